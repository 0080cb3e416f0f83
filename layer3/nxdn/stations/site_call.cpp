#include "layer3/nxdn/stations/site_call.hpp"

#include <algorithm>

namespace dibit::layer3::nxdn {
namespace {

/// A talker that has not been heard for this long has gone without its TX_REL.
constexpr Duration talker_loss = 1s;
/// Enough for the last repeated frames to go out, and then at least four of DISC.
constexpr int release_frames = 8;

}  // namespace

SiteCall::SiteCall(Network& network, Message request, std::vector<Leg> legs)
    : network_(&network),
      request_(std::move(request)),
      legs_(std::move(legs)),
      talker_release_(request_.as(Kind::tx_rel)) {
  for (const Leg& leg : legs_) {
    const int ran = network.settings.sites[leg.site].parameters.location.ran();
    network.radio.open_traffic(leg.channel, {RfChannel::rtch, Direction::outbound, ran});
  }
  enter(State::waiting_for_talker, network.settings.start_wait + network.settings.habits.reaction,
        Message(Kind::idle));
  announce();
}

bool SiteCall::uses(int channel) const {
  return std::ranges::count(legs_, channel, &Leg::channel) > 0;
}

Message SiteCall::assignment(const Leg& leg, bool duplicate) const {
  const Kind kind = is_voice() ? (duplicate ? Kind::vcall_assgn_dup : Kind::vcall_assgn)
                               : (duplicate ? Kind::dcall_assgn_dup : Kind::dcall_assgn);
  return request_.as(kind)
      .with("call_timer", network_->settings.call_timer)
      .with("channel", leg.channel);
}

void SiteCall::announce() {
  for (const Leg& leg : legs_) {
    for (const int channel : network_->control_channels(leg.site)) {
      network_->send(channel, {assignment(leg, false), assignment(leg, false)});
    }
  }
  next_repeat_ = network_->now + network_->settings.assignment_repeat;
}

void SiteCall::mention(const SiteCall& other) {
  if (is_to_unit(other.request_) || !other.is_voice() || other.is_releasing()) return;
  for (const Leg& own : legs_) {
    for (const Leg& leg : other.legs_) {
      if (leg.site != own.site) continue;
      network_->radio.traffic(own.channel)
          ->steal_for(network_->radio.seam().written_or_idle(other.assignment(leg, true)));
    }
  }
}

void SiteCall::enter(State state, Duration length, const Message& filler) {
  state_ = state;
  state_ends_ = network_->now + length;
  const Message written = network_->radio.seam().written_or_idle(filler);
  for (const Leg& leg : legs_)
    network_->radio.traffic(leg.channel)->set_filler(written, !is_voice());
}

void SiteCall::release() {
  const ControllerSettings& settings = network_->settings;
  enter(State::releasing, release_frames * frame_period(settings.rate),
        request_.as(Kind::disc).with("cause", settings.habits.disconnect_cause));
}

void SiteCall::end_transmission() {
  const ControllerSettings& settings = network_->settings;
  // A data call needs its channel for the answer and for the packets that follow.
  if (!is_voice()) return enter(State::holding, settings.hold_time, Message(Kind::idle));
  if (settings.trunking == Trunking::release_at_once) return release();
  const bool permit = settings.trunking == Trunking::hold_and_permit;
  enter(State::holding, settings.hold_time,
        settings.trunking == Trunking::hold_with_release
            ? talker_release_
            : talker_release_.as(Kind::tx_rel_ex).with("may_transmit", permit ? 1 : 0));
}

void SiteCall::hear(const AirFrame& heard, const Reading& reading) {
  const bool inhibited = state_ == State::holding && is_voice() &&
                         network_->settings.trunking == Trunking::hold_and_inhibit;
  if (is_releasing() || inhibited || heard.frame.lich.channel != RfChannel::rtch) return;
  const auto holds = [&](Kind kind) {
    return std::ranges::find(reading.messages, kind,
                             [](const HeardMessage& one) { return one.message.kind(); });
  };
  if (holds(Kind::disc_req) != reading.messages.end()) return release();
  for (const Leg& leg : legs_)
    network_->radio.traffic(leg.channel)->repeat(heard.start, heard.frame);
  if (const auto closing = holds(Kind::tx_rel); closing != reading.messages.end()) {
    // Only its fields: in a FACCH2 it may have come with more than a FACCH1 holds.
    talker_release_ = closing->message.as(Kind::tx_rel);
    end_transmission();
  } else if (state_ == State::talking) {
    state_ends_ = network_->now + talker_loss;
  } else {
    enter(State::talking, talker_loss, Message(Kind::idle));
  }
}

void SiteCall::advance() {
  const ControllerSettings& settings = network_->settings;
  if (!is_releasing() && network_->now >= next_repeat_) {
    next_repeat_ += settings.assignment_repeat;
    for (const Leg& leg : legs_) {
      for (const int channel : network_->control_channels(leg.site)) {
        network_->radio.send(channel,
                             {assignment(leg, !settings.habits.repeats_the_assignment_itself)});
      }
    }
  }
  if (network_->now < state_ends_) return;
  if (state_ == State::talking) return end_transmission();
  if (!is_releasing()) return release();
  state_ = State::over;
  for (const Leg& leg : legs_) network_->radio.close(leg.channel);
}

}  // namespace dibit::layer3::nxdn
