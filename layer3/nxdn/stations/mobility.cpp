#include "layer3/nxdn/stations/mobility.hpp"

#include <algorithm>

namespace dibit::layer3::nxdn {
namespace {

/// A channel with no signal at all is left this soon.
constexpr Duration empty_channel_dwell = 400ms;

int subscriber_type(const UnitSettings& settings) {
  const int rates = settings.habits.declares_both_rates   ? 0x60
                    : settings.mode.rate == Rate::bps4800 ? 0x20
                                                          : 0x40;
  return rates | (settings.mode.vocoder == Vocoder::full_rate ? 0x18 : 0x08);
}

}  // namespace

void Mobility::power_on() {
  candidates_ = handset_->settings.control_channels;
  next_candidate_ = 0;
  refusing_sites_.clear();
  registered_on_.reset();
  start_hunt();
}

void Mobility::power_off() {
  if ((state_ == State::camped || state_ == State::registering) && registered_on_) {
    ask(identified(Kind::reg_c_req), State::leaving);
  } else if (state_ != State::leaving) {
    exchange_.reset();
    handset_->terminal.tune(0);
    state_ = State::off;
  }
}

void Mobility::select_group(int group) {
  handset_->settings.group = group;
  if (state_ == State::camped || state_ == State::registering) register_group(group);
}

void Mobility::start_hunt() {
  exchange_.reset();
  state_ = State::hunting;
  try_channel(candidates_.empty() ? 0 : candidates_[next_candidate_++ % candidates_.size()]);
}

void Mobility::try_channel(int channel) {
  handset_->terminal.tune(channel);
  dwell_until_ = handset_->now + handset_->settings.timers.hunt_dwell;
}

void Mobility::leave_for_good() {
  refusing_sites_.insert(site_.value);
  registered_on_.reset();
  start_hunt();
}

void Mobility::return_to_control() {
  if (state_ == State::hunting) return start_hunt();
  handset_->terminal.tune(control_channel_);
  camp();
}

Message Mobility::identified(Kind kind) const {
  return Message(kind)
      .with("system_id", handset_->settings.home.system_id())
      .with("source", handset_->settings.unit);
}

void Mobility::ask(const Message& request, State state) {
  exchange_.reset();
  exchange_.emplace(*handset_, std::vector{request});
  state_ = state;
}

void Mobility::register_unit() {
  const UnitSettings& settings = handset_->settings;
  ask(identified(Kind::reg_req)
          .with("group", settings.group)
          .with("subscriber_type", subscriber_type(settings))
          .with("version", 1),
      State::registering);
}

void Mobility::register_group(int group) {
  if ((services_ & service::group_registration) == 0) return;
  ask(Message(Kind::grp_reg_req).with("source", handset_->settings.unit).with("group", group),
      State::registering);
}

void Mobility::camp() {
  exchange_.reset();
  state_ = State::camped;
  camped_at_ = handset_->now;
}

void Mobility::consider(const Message& site_info, std::optional<int> ran) {
  const UnitSettings& settings = handset_->settings;
  const LocationId location{static_cast<std::uint32_t>(site_info["location_id"])};
  const bool barred = (site_info["restriction"] & restriction::registration_barred) != 0;
  if (location.system_id() != settings.home.system_id() || ran != location.ran() ||
      refusing_sites_.contains(location.value) || (barred && registered_on_ != location)) {
    return start_hunt();
  }
  const int second = site_info["control_channel_2"];
  const int own = settings.unit % 2 == 1 ? site_info["control_channel_1"] : second;
  if (second != 0 && own != handset_->terminal.channel()) return try_channel(own);

  control_channel_ = handset_->terminal.channel();
  site_ = location;
  services_ = site_info["service"];
  restriction_ = site_info["restriction"];
  handset_->terminal.set_ran(location.ran());
  camp();
  const bool due = registered_on_ != location || settings.habits.registers_every;
  if (due && (services_ & service::registration) != 0) register_unit();
}

void Mobility::follow_channel_change(const Message& cch_info) {
  if (!cch_info.has("change") || cch_info.get("location_id") != site_.value) return;
  const int channel = cch_info["control_channel_1"];
  const int change = cch_info["change"];
  if (change == channel_change::current) return;
  std::erase(candidates_, channel);
  if (change != channel_change::remove) candidates_.push_back(channel);
  if (change == channel_change::replacement && channel != control_channel_) {
    exchange_.reset();
    state_ = State::hunting;
    try_channel(channel);
  }
}

void Mobility::take_answer(const Message& answer) {
  const UnitHabits& habits = handset_->settings.habits;
  if (state_ == State::leaving) {
    state_ = State::hunting;
    return power_off();
  }
  // Later editions set a bit that says the ESN was valid.
  const int cause = answer["cause"] & ~0x20;
  if (cause == registration_cause::refused || cause == registration_cause::group_refused) {
    return leave_for_good();
  }
  const bool accepted = cause == registration_cause::accepted;
  if (!accepted && habits.hunts_after_failed_registration) return start_hunt();
  camp();
  if (answer.kind() != Kind::reg_resp) return;
  if (accepted || cause == registration_cause::group_failed) registered_on_ = site_;
  if (accepted && habits.registers_group_separately) register_group(handset_->settings.group);
}

void Mobility::hear(const Message& message, std::optional<int> ran) {
  if (state_ == State::hunting) {
    if (message.kind() == Kind::site_info) consider(message, ran);
    return;
  }
  if (exchange_ && exchange_->is_answered_by(message)) return take_answer(message);
  if (state_ == State::leaving) return;
  if (message.kind() == Kind::cch_info) follow_channel_change(message);
  if (message.kind() == Kind::srv_info) restriction_ = message["restriction"];
  if (message.kind() == Kind::reg_comm && message["destination"] == handset_->settings.unit) {
    register_unit();
  }
}

void Mobility::advance() {
  const UnitSettings& settings = handset_->settings;
  const Duration silence = handset_->terminal.silence();
  if (state_ == State::off) return;
  if (state_ == State::hunting) {
    if (handset_->now > dwell_until_ || silence > empty_channel_dwell) start_hunt();
    return;
  }
  if (silence > settings.timers.channel_loss || (exchange_ && !exchange_->advance())) {
    const bool was_leaving = state_ == State::leaving;
    start_hunt();
    if (was_leaving) power_off();
  }
}

}  // namespace dibit::layer3::nxdn
