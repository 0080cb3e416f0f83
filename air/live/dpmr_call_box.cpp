#include <fmt/core.h>

#include "air/dpmr/bench/requests.hpp"
#include "air/dpmr/bench/transceiver.hpp"
#include "air/dpmr/reference/reference_unit.hpp"
#include "air/live/call_box.hpp"
#include "base/error.hpp"
#include "base/text.hpp"
#include "layer3/dpmr/stations/radio.hpp"

namespace dibit::air::dpmr {
namespace {

using Outcome = CallOutcome::State;
using Wish = CallOrder::Kind;

Order order_for(const CallOrder& wish, const Ids& ids) {
  if (wish.kind == Wish::stun || wish.kind == Wish::revive)
    throw InputError("dPMR Mode 1 has no stun or revive.");
  const std::string_view dialled = trim(wish.destination);
  const Address usual = wish.to_group ? ids.talkgroup : ids.unit;
  Order order{.target = Target{dialled.empty() ? usual : parse_address(dialled), wish.to_group,
                               false, wish.emergency}};
  if (wish.kind == Wish::page) order.service = Service::call_setup;
  if (wish.kind == Wish::status) {
    if (wish.status < 0 || wish.status > highest_status)
      throw InputError("a dPMR status is 0 to 31.");
    order.service = Service::status;
    order.status = wish.status;
  }
  if (wish.kind == Wish::short_data) {
    order.service = Service::short_data;
    order.data = wish.data;
  }
  return order;
}

RadioSettings peer_settings(const core::Profile& profile, const BenchSettings& settings) {
  RadioSettings radio = ask::usual_program(profile, settings).radio;
  radio.address = settings.ids.peer;
  radio.access = Access::polite_to_colour_code;
  radio.habits.confirms_everything = true;
  return radio;
}

class PeerCallBox : public CallBox, private Station {
 public:
  PeerCallBox(const BenchSettings& settings, const core::RunConditions& conditions)
      : CallBox(Mode::dpmr, connection_request(settings.frequency_hz, settings.frequency_hz),
                Duration::max(), conditions),
        settings_(settings),
        radio_(peer_settings(*conditions.profile, settings)) {
    const core::Profile& profile = *conditions.profile;
    Transceiver::Setup setup{settings.frequency_hz, settings.frequency_hz,
                             settings.data_restarts_scrambler};
    Station& peer = *this;
    auto ours = std::make_unique<Transceiver>(tester_port(), peer, setup);
    radio::Port* end = connection().unit_end();
    if (end != nullptr) {
      unit_ = make_radio(conditions);
      unit_->handle(ask::program_radio(ask::usual_program(profile, settings)));
      unit_->handle(ask::power_on());
    }
    setup.offset_hz = profile.number("bench.offset_hz");
    setup.clock_ppm = profile.number("bench.clock_ppm");
    attach(std::move(ours), unit_ ? std::make_unique<Transceiver>(*end, *unit_, setup) : nullptr);
  }

  using CallBox::advance;

  const core::SimulatedUnit* reference_unit() const override { return unit_.get(); }

  void press_unit_ptt(bool pressed) override {
    const Order call{.target = Target{settings_.ids.talkgroup, true}};
    if (unit_) unit_->handle(pressed ? ask::place(call) : ask::release_ptt());
  }

  void place(const CallOrder& wish) override {
    constexpr Duration longest_wait = 30s;
    if (wish.kind == Wish::hang_up) {
      radio_.release_ptt();
      radio_.place({Service::cancel});
      return conclude(Outcome::sent, "The call is ended.");
    }
    if (radio_.activity() == Radio::Activity::sending)
      return conclude(Outcome::refused, "The tester is still sending.");
    plays_back_ = wish.kind == Wish::play_back;
    if (plays_back_ && recorded_.empty())
      return conclude(Outcome::refused, "No voice has been heard to play back.");
    to_play_ = plays_back_ ? recorded_ : std::deque<Octets>{};
    asked_ = order_for(wish, settings_.ids);
    asked_until_ = now() + longest_wait;
    state_.outcome = {Outcome::pending, "Waiting for " + addressee() + "."};
    radio_.display() = {};
    radio_.place(*asked_);
  }

 private:
  std::string addressee() const {
    return address_text(asked_->target->address, settings_.ids.peer);
  }

  void conclude(Outcome outcome, std::string text) {
    asked_.reset();
    state_.outcome = {outcome, std::move(text)};
  }

  void follow_order(Time time, bool has_sent_voice) {
    if (!asked_) return;
    const Display& shown = radio_.display();
    const Radio::Activity activity = radio_.activity();
    if (!shown.error.empty()) {
      conclude(shown.error == "no answer." ? Outcome::unanswered : Outcome::refused,
               fmt::format("Not delivered to {}: {}", addressee(), shown.error));
    } else if (has_sent_voice) {
      conclude(Outcome::sent, "The call to " + addressee() + " is on the air.");
    } else if (activity != Radio::Activity::sending && activity != Radio::Activity::calling) {
      const bool is_answered = shown.is_delivered || asked_->service == Service::call_setup;
      conclude(is_answered ? Outcome::answered : Outcome::sent,
               (is_answered ? "Acknowledged by " : "Sent to ") + addressee() + ".");
    } else if (time > asked_until_) {
      radio_.place({Service::cancel});
      conclude(Outcome::unanswered, "The channel did not come free.");
    }
  }

  static bool is_voice(const Frame& frame) {
    return frame.is_payload() && frame.traffic == Traffic::voice;
  }

  void note_call(const Message& header, Time time) {
    state_.call = fmt::format("{} calls {}", address_text(header.source(), header.destination()),
                              address_text(header.destination(), header.source()));
    last_call_ = time;
  }

  void hear(const AirFrame& heard) override {
    radio_.hear(heard);
    if (heard_.read(heard.start, heard.frame).identified) recording_is_over_ = true;
    const std::optional<Item>& item = heard_.item();
    const std::optional<Message> header =
        item ? item->header
        : heard.frame.type == FrameType::header && heard.frame.block.crc_ok
            ? std::optional(Message::parse(heard.frame.block))
            : std::nullopt;
    if (!header || !header->has("source")) return;
    note_radio(address_text(header->source(), header->destination()));
    if (!is_voice(heard.frame)) return;
    note_call(*header, heard.start);
    if (std::exchange(recording_is_over_, false)) recorded_.clear();
    if (std::ssize(recorded_) * frame_period < longest_play_back)
      recorded_.push_back(heard.frame.payload);
    state_.recorded = std::ssize(recorded_) * frame_period;
  }

  std::vector<AirFrame> advance(Time time, Time horizon) override {
    heard_.expire(time);
    std::vector<AirFrame> frames = radio_.advance(time, horizon);
    bool has_sent_voice = false;
    for (AirFrame& air : frames) {
      sent_.read(air.start, air.frame);
      if (!is_voice(air.frame)) continue;
      has_sent_voice = true;
      if (sent_.item() && sent_.item()->header) note_call(*sent_.item()->header, time);
      if (!plays_back_) continue;
      air.frame.payload =
          to_play_.empty() ? voice_payload(VoicePattern::silence) : to_play_.front();
      if (!to_play_.empty()) to_play_.pop_front();
      if (to_play_.empty()) radio_.release_ptt();
    }
    follow_order(time, has_sent_voice);
    if (time > last_call_ + 500ms) state_.call.clear();
    return frames;
  }

  BenchSettings settings_;
  Radio radio_;
  ItemReader heard_, sent_;
  std::unique_ptr<ReferenceUnit> unit_;
  std::optional<Order> asked_;
  Time asked_until_{};
  Time last_call_{};

  std::deque<Octets> recorded_, to_play_;
  bool recording_is_over_ = false;
  bool plays_back_ = false;
};

}  // namespace

std::unique_ptr<CallBox> make_call_box(const core::RunConditions& conditions) {
  return std::make_unique<PeerCallBox>(usual_settings(*conditions.profile), conditions);
}

void check_order(const CallOrder& order, const core::Profile& profile) {
  order_for(order, usual_settings(profile).ids);
}

}  // namespace dibit::air::dpmr
