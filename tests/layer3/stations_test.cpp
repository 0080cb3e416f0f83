// The reference radio against the reference repeater, for what no case of TS 2-D reaches.
#include <gtest/gtest.h>

#include "layer3/nxdn/stations/controller.hpp"
#include "layer3/nxdn/stations/conventional_repeater.hpp"
#include "layer3/nxdn/stations/conventional_unit.hpp"
#include "layer3/nxdn/stations/trunked_unit.hpp"

namespace dibit::layer3::nxdn {
namespace {

using Activity = SubscriberUnit::Activity;

/// Carries frames between a site and its radios, with no modulation and no loss.
class FrameEther {
 public:
  FrameEther(Station& site, std::vector<Station*> radios)
      : site_(&site), radios_(std::move(radios)) {}

  void run(Duration length) {
    for (const Time end = now_ + length; now_ < end; now_ += 10ms) {
      for (AirFrame& frame : site_->advance(now_, now_ + 20ms))
        outbound_.push_back(std::move(frame));
      for (Station* radio : radios_) {
        for (AirFrame& frame : radio->advance(now_, now_ + 20ms))
          inbound_.push_back(std::move(frame));
      }
      deliver(outbound_, radios_);
      deliver(inbound_, {site_});
    }
  }

 private:
  void deliver(std::deque<AirFrame>& frames, const std::vector<Station*>& listeners) const {
    for (; !frames.empty() && frames.front().start + 80ms <= now_; frames.pop_front()) {
      AirFrame& frame = frames.front();
      frame.frame = decode_frame(soften(encode_frame(frame.frame)), layer2::nxdn::FrameHint{});
      for (Station* listener : listeners) listener->hear(frame);
    }
  }

  Station* site_;
  std::vector<Station*> radios_;
  std::deque<AirFrame> outbound_, inbound_;
  Time now_{};
};

class Trunked : public testing::Test {
 protected:
  explicit Trunked(std::vector<int> traffic = {3}) : site({.sites = {{{}, std::move(traffic)}}}) {
    for (TrunkedUnit* radio : {&a, &b, &c, &d}) {
      radio->power_on();
      ether.run(2s);
    }
  }

  static UnitSettings radio(int unit, int group) {
    return {.unit = unit,
            .group = group,
            .priority_group = unit == 2 ? 200 : 0,
            .seed = static_cast<std::uint32_t>(unit)};
  }

  Controller site;
  TrunkedUnit a{radio(1, 100)}, b{radio(2, 100)}, c{radio(3, 200)}, d{radio(4, 400)};
  FrameEther ether{site, {&a, &b, &c, &d}};
};

struct TwoChannels : Trunked {
  TwoChannels() : Trunked({3, 4}) {}
};

TEST_F(Trunked, AnEmergencyGoesToTheHeadOfTheQueue) {
  a.press_ptt({.destination = 100});
  ether.run(2s);
  c.press_ptt({.destination = 200});
  ether.run(1s);
  d.press_ptt({.destination = 400, .emergency = true});
  ether.run(1s);
  EXPECT_GT(b.indications().tone_frames, 100);
  EXPECT_EQ(d.activity(), Activity::queued);
  a.release_ptt();
  ether.run(2s);
  EXPECT_EQ(d.activity(), Activity::transmitting);
  EXPECT_EQ(c.activity(), Activity::queued);
}

TEST_F(TwoChannels, AListenerFollowsItsPriorityGroup) {
  a.press_ptt({.destination = 100});
  ether.run(2s);
  EXPECT_EQ(b.channel(), 3);
  c.press_ptt({.destination = 200});
  ether.run(2s);
  EXPECT_EQ(b.channel(), 4);
}

TEST_F(Trunked, ConfirmedDataCrossesInSeveralPackets) {
  const Octets data(700, 0x5A);
  a.place({.kind = Kind::dcall_req,
           .call_type = call_type::individual,
           .destination = 3,
           .confirmed = true,
           .data = data});
  ether.run(14s);
  EXPECT_EQ(c.indications().data, data);
  EXPECT_EQ(a.activity(), Activity::idle);
}

TEST_F(Trunked, AUnitThatHasLeftIsReportedToTheCaller) {
  b.power_off();
  ether.run(2s);
  a.place({.kind = Kind::stat_inq_req, .call_type = call_type::individual, .destination = 2});
  ether.run(2s);
  EXPECT_EQ(a.indications().outcome, cause::called_not_registered);
}

TEST_F(Trunked, RadiosFollowTheControlChannel) {
  site.move_control_channel(0, 9);
  ether.run(5s);
  a.place({.kind = Kind::stat_req, .destination = 100, .status = 7});
  ether.run(2s);
  EXPECT_EQ(b.channel(), 9);
  EXPECT_EQ(b.indications().status, 7);
}

TEST_F(Trunked, InFailsoftRadiosTalkWithoutAsking) {
  site.enter_failsoft();
  ether.run(1s);
  a.press_ptt({.destination = 100});
  ether.run(2s);
  EXPECT_GT(b.indications().tone_frames, 50);
  EXPECT_EQ(c.indications().voice_frames, 0);
}

TEST(Responder, AReservedRemoteCommandStunsNothing) {
  const UnitSettings settings{.unit = 1};
  Indications shown;
  Responder responder(settings, shown);
  for (const int command : {3, remote_command::stun}) {
    const Message request =
        Message(Kind::rem_con_req).with("destination", id::all).with("command", command);
    responder.answer({{{request, 0, Channel::facch1, true}}});
    EXPECT_EQ(responder.may_transmit(), command == 3);
  }
}

TEST(Conventional, StatusIsConfirmedThroughARepeater) {
  ConventionalRepeater repeater({});
  ConventionalUnit a({.unit = 1});
  ConventionalUnit b({.unit = 2});
  FrameEther ether(repeater, {&a, &b});
  a.power_on();
  b.power_on();
  a.place({.kind = Kind::stat_req,
           .call_type = call_type::individual,
           .destination = 2,
           .confirmed = true,
           .status = 9});
  ether.run(3s);
  EXPECT_EQ(b.indications().status, 9);
  EXPECT_EQ(a.indications().outcome, cause::received);
  EXPECT_TRUE(repeater.is_keyed());
  ether.run(4s);
  EXPECT_FALSE(repeater.is_keyed());
}

}  // namespace
}  // namespace dibit::layer3::nxdn
