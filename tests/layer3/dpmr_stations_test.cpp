#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include <numeric>

#include "base/text.hpp"
#include "layer3/dpmr/stations/radio.hpp"
#include "layer3/dpmr/stations/repeater.hpp"

namespace dibit::layer3::dpmr {
namespace {

using Activity = Radio::Activity;
using testing::HasSubstr;

const Address alice = dialled_address("1234501");
const Address bob = dialled_address("1234502");
const Address carol = dialled_address("1239903");
const Address team = dialled_address("1230100");

/// Hands each frame to the other stations when it is over. With a repeater, the radios hear only
/// that.
class DpmrRadios : public testing::Test {
 protected:
  Radio& add(RadioSettings settings) {
    settings.uses_repeater = repeater_.has_value();
    return radios_.emplace_back(std::move(settings));
  }

  void run(Duration length) {
    for (const Time end = now_ + length; now_ < end; now_ += 10ms) {
      for (Radio& radio : radios_) collect(radio);
      if (repeater_) collect(*repeater_);
      std::erase_if(in_flight_, [&](const auto& entry) {
        if (entry.second.end() > now_) return false;
        deliver(entry.first, entry.second);
        return true;
      });
    }
  }

  void talk(Radio& radio, Order order, Duration length = 1s) {
    radio.place(std::move(order));
    run(length);
    radio.release_ptt();
    run(1s);
  }

  /// The frames that the radios could hear, with runs folded.
  std::string transcript() const {
    std::vector<std::pair<std::string, int>> runs;
    for (const AirFrame& air : heard_) {
      const std::string name(Message::parse(air.frame.block).name());
      if (runs.empty() || runs.back().first != name) runs.emplace_back(name, 0);
      ++runs.back().second;
    }
    std::vector<std::string> words;
    for (const auto& [name, count] : runs)
      words.push_back(count == 1 ? name : name + "*" + std::to_string(count));
    return join(words, " ");
  }

  std::optional<Repeater> repeater_;
  /// False loses the frame.
  std::function<bool(AirFrame&)> path_ = [](AirFrame&) { return true; };
  std::vector<AirFrame> heard_;

 private:
  void collect(Station& station) {
    for (AirFrame& air : station.advance(now_, now_ + 20ms)) {
      EXPECT_GE(air.start, now_ + 10ms);
      in_flight_.emplace_back(&station, std::move(air));
    }
  }

  void deliver(const Station* sender, AirFrame air) {
    const bool is_uplink = repeater_ && sender != &*repeater_;
    if ((is_uplink || !repeater_) && !path_(air)) return;
    if (is_uplink) return repeater_->hear(air);
    heard_.push_back(air);
    for (Radio& radio : radios_) {
      if (&radio != sender) radio.hear(air);
    }
  }

  std::deque<Radio> radios_;
  std::vector<std::pair<const Station*, AirFrame>> in_flight_;
  Time now_{};
};

Octets counting_from_one(std::size_t length) {
  Octets octets(length);
  std::iota(octets.begin(), octets.end(), 1);
  return octets;
}

bool is(const AirFrame& air, Kind kind) { return Message::parse(air.frame.block).kind() == kind; }

TEST_F(DpmrRadios, ACallReachesOnlyThoseItIsFor) {
  Radio& caller = add({.address = alice});
  Radio& near = add({.address = bob});
  Radio& member = add({.address = carol, .talkgroups = {team}});
  Radio& stranger = add({.address = bob, .colour_code = 1});
  for (const auto& [number, reaches_near, reaches_member] : {std::tuple{"1234502", true, false},
                                                             {"12345**", true, false},
                                                             {"123****", true, true},
                                                             {"1230100", false, true},
                                                             {"*******", true, true},
                                                             {"2******", false, false}}) {
    near.display() = member.display() = {};
    talk(caller, {.target = Target{dialled_address(number)}});
    EXPECT_EQ(near.display().has_played_tone(), reaches_near) << number;
    EXPECT_EQ(member.display().has_played_tone(), reaches_member) << number;
  }
  EXPECT_FALSE(stranger.display().has_played_tone());
  EXPECT_THAT(transcript(), testing::Not(HasSubstr("ACK")));
}

TEST_F(DpmrRadios, ACommonIdIsSharedAnd255CallsEveryone) {
  const auto radio = [&](int id) -> Radio& {
    return add({.address = common_address(id), .has_common_id = true});
  };
  Radio& caller = radio(87);
  Radio& same = radio(87);
  Radio& other = radio(88);
  talk(caller, {});
  EXPECT_TRUE(same.display().has_played_tone());
  EXPECT_FALSE(other.display().has_played_tone());
  talk(caller, {.target = Target{common_address(common_all)}});
  EXPECT_TRUE(other.display().has_played_tone());
}

TEST_F(DpmrRadios, ACallIsSetUpTalkedInAndDisconnected) {
  Radio& caller = add({.address = alice, .sets_up_calls = true});
  Radio& called = add({.address = bob});
  caller.press_keys("2#");
  run(1s);
  EXPECT_EQ(called.activity(), Activity::alerting);
  talk(called, {}, 600ms);
  EXPECT_EQ(caller.display().caller, bob);
  called.place({Service::disconnect});
  run(1s);
  EXPECT_EQ(caller.activity(), Activity::standby);
  EXPECT_EQ(transcript(), "CONNECT_REQ END ACK COMM_START CCH*8 END DISCONNECT END DISCONNECT END");
}

TEST_F(DpmrRadios, AnUnansweredRequestIsTriedThreeTimes) {
  Radio& caller = add({.address = alice, .sets_up_calls = true});
  caller.place({.target = Target{bob}});
  run(12s);
  EXPECT_EQ(transcript(), "CONNECT_REQ END CONNECT_REQ END CONNECT_REQ END");
  EXPECT_EQ(caller.display().error, "no answer.");
}

TEST_F(DpmrRadios, TwoHashesAbandonASetUp) {
  Radio& caller = add({.address = alice, .sets_up_calls = true});
  caller.press_keys("2#");
  run(1s);
  caller.press_keys("##");
  run(8s);
  EXPECT_EQ(transcript(), "CONNECT_REQ END");
}

TEST_F(DpmrRadios, OnlyTheCallerEndsAGroupCall) {
  Radio& caller = add({.address = alice, .talkgroups = {team}});
  Radio& member = add({.address = bob, .talkgroups = {team}});
  talk(caller, {});
  member.place({Service::disconnect});
  run(1s);
  EXPECT_THAT(transcript(), testing::Not(HasSubstr("DISCONNECT")));
  EXPECT_EQ(caller.activity(), Activity::in_call);
}

TEST_F(DpmrRadios, APollFetchesTheStatus) {
  Radio& asking = add({.address = alice});
  add({.address = bob}).set_status(17);
  asking.place({Service::status_poll, Target{bob}});
  run(1s);
  EXPECT_EQ(asking.display().status, (Display::Status{bob, 17}));
  EXPECT_EQ(asking.activity(), Activity::standby);
}

TEST_F(DpmrRadios, DamagedShortDataIsSentAgain) {
  Radio& sender = add({.address = alice});
  Radio& receiver = add({.address = bob});
  path_ = [lost = false](AirFrame& air) mutable {
    return !is(air, Kind::appended_data) || std::exchange(lost, true);
  };
  sender.place(
      {.service = Service::short_data, .target = Target{bob}, .data = counting_from_one(20)});
  run(3s);
  EXPECT_TRUE(receiver.display().shows(counting_from_one(20)));
  EXPECT_TRUE(sender.display().is_delivered);
}

TEST_F(DpmrRadios, PacketsSurviveADamagedFrameAndALostAnswer) {
  Radio& sender = add({.address = alice});
  Radio& receiver = add({.address = bob});
  path_ = [packets = 0, answers = 0](AirFrame& air) mutable {
    if (is(air, Kind::par) && ++packets == 6) air.frame.payload_ok = false;
    return !is(air, Kind::ack) || ++answers != 4;
  };
  sender.place({Service::data, Target{bob}, mode::t3, counting_from_one(600)});
  run(12s);
  EXPECT_EQ(*receiver.display().latest_data(), counting_from_one(600));
  EXPECT_THAT(
      transcript(),
      testing::StartsWith("CONNECT_REQ END ACK COMM_START PAR*8 END ACK COMM_START PAR*3 END ACK "
                          "COMM_START PAR*8 END COMM_START PAR*8 END ACK"));
}

TEST_F(DpmrRadios, WhatCannotBeSentShowsWhy) {
  Radio& radio = add({.address = alice});
  const Target group{team, true};
  for (const auto& [order, reason] :
       {std::pair{Order{}, "nobody has been selected"},
        {{Service::data, group, mode::t3, counting_from_one(3)}, "a group cannot answer"},
        {{Service::data, group, mode::t1}, "no data"},
        {{Service::short_data, group, mode::voice, counting_from_one(33)}, "32 at most"},
        {{.service = Service::status, .target = group, .status = 32}, "0 to 31"}}) {
    radio.place(order);
    EXPECT_THAT(radio.display().error, HasSubstr(reason));
  }
  run(1s);
  EXPECT_EQ(transcript(), "");
}

TEST_F(DpmrRadios, APoliteRadioWaitsForTheEndAndItsTxWait) {
  Radio& first = add({.address = alice, .habits = {.tx_wait = 4}});
  Radio& polite = add({.address = carol, .access = Access::polite_to_colour_code});
  first.place({.target = Target{bob}});
  run(1s);
  polite.place({.target = Target{bob}});
  run(1s);
  first.release_ptt();
  run(2s);
  const auto end = std::ranges::find_if(heard_, [](auto& air) { return is(air, Kind::end); });
  EXPECT_TRUE(is(end[1], Kind::communication_start));
  EXPECT_THAT((end[1].start - end->end()) / 1ms,
              testing::AllOf(testing::Ge(320), testing::Le(360)));
}

TEST_F(DpmrRadios, WakeUpHeadersReachASleeperAtAnyPhase) {
  Radio& waking = add({.address = alice, .wake_up_headers = 8});
  Radio& plain = add({.address = carol});
  Radio& sleeper = add({.address = bob, .timers = {.hang = 1s, .sleep = sleep_for(8)}});
  int missed_without = 0;
  for (int phase = 0; phase < 14; ++phase) {
    for (Radio* caller : {&waking, &plain}) {
      run(2s + 10ms * phase);
      sleeper.display() = {};
      caller->place({.service = Service::status, .target = Target{bob}, .status = 1});
      run(1s);
      EXPECT_TRUE(caller == &plain || sleeper.display().status) << phase;
      missed_without += sleeper.display().status ? 0 : 1;
    }
  }
  EXPECT_GT(missed_without, 7);
}

class DpmrRepeater : public DpmrRadios {
 protected:
  DpmrRepeater() { repeater_.emplace(RepeaterSettings{}); }

  void expect_unbroken_downlink() const {
    for (std::size_t i = 0; i < heard_.size(); ++i) {
      const Message message = Message::parse(heard_[i].frame.block);
      EXPECT_TRUE(!message.has("format") || message["format"] == format::downlink);
      EXPECT_TRUE(i == 0 || heard_[i].start == heard_[i - 1].end()) << i;
    }
  }
};

TEST_F(DpmrRepeater, ACallIsFollowedByTheHangTimeAndADisconnect) {
  Radio& caller = add({.address = alice});
  Radio& called = add({.address = bob});
  talk(caller, {.target = Target{bob}});
  run(2s);
  EXPECT_EQ(transcript(), "COMM_START CCH*12 END MAINTENANCE*13 DISCONNECT END");
  expect_unbroken_downlink();
  const Message hanging = Message::parse(heard_[14].frame.block);
  EXPECT_EQ(std::tuple(hanging["preservation"], hanging.source(), hanging.destination()),
            std::tuple(1, alice, bob));
  EXPECT_TRUE(called.display().has_played_tone());
  EXPECT_EQ(called.activity(), Activity::standby);
  EXPECT_EQ(repeater_->activity(), Repeater::Activity::idle);
}

TEST_F(DpmrRepeater, AnswersAndLongPacketsGoOutWithinTheHangTime) {
  Radio& sender = add({.address = alice});
  Radio& receiver = add({.address = bob});
  sender.place({.service = Service::data,
                .target = Target{bob},
                .mode = mode::t3,
                .data = counting_from_one(400),
                .packet_size = 3});
  run(8s);
  EXPECT_TRUE(receiver.display().shows(counting_from_one(400)));
  EXPECT_TRUE(sender.display().is_delivered);
  expect_unbroken_downlink();
}

TEST_F(DpmrRepeater, LostFramesAreMadeUp) {
  Radio& caller = add({.address = alice});
  path_ = [count = 0](AirFrame& air) mutable {
    return ++count != 1 && count != 11 && !is(air, Kind::end);
  };
  talk(caller, {.target = Target{bob}}, 1500ms);
  run(3s);
  EXPECT_THAT(transcript(),
              testing::MatchesRegex("COMM_START CCH.(16|20) END MAINTENANCE.13 DISCONNECT END"));
  expect_unbroken_downlink();
}

TEST_F(DpmrRepeater, AnotherColourCodeIsNotRepeated) {
  talk(add({.address = alice, .colour_code = 5}), {.target = Target{bob}});
  EXPECT_EQ(transcript(), "");
}

}  // namespace
}  // namespace dibit::layer3::dpmr
