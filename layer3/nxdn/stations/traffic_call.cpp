#include "layer3/nxdn/stations/traffic_call.hpp"

#include <utility>

namespace dibit::layer3::nxdn {
namespace {

/// The channel counts as in use for this long after a frame of voice or data.
constexpr Duration busy_hold = 250ms;
/// A unit in failsoft looks for a working site this often.
constexpr Duration failsoft_stay = 30s;

}  // namespace

TrafficCall::TrafficCall(Handset& handset, Message assignment, const Role& role)
    : handset_(&handset),
      assignment_(std::move(assignment)),
      failsoft_(role.failsoft),
      began_(handset.now),
      ptt_served_(handset.ptt.has_value()) {
  handset.terminal.tune(assignment_["channel"]);
  handset.shown.transmissions_on_assignment = 0;
  if (role.data) data_ = handset.data_sender_for(*role.data);
  if (role.talks_first && handset.ptt) talk();
  send_data();
}

void TrafficCall::talk() {
  Order order = handset_->ptt.value_or(Order{});
  if (!failsoft_) {
    const bool called = assignment_["call_type"] == call_type::individual &&
                        assignment_["source"] != handset_->settings.unit;
    order.call_type = assignment_["call_type"];
    order.destination = assignment_[called ? "source" : "destination"];
    order.emergency = (assignment_["cc_option"] & cc_option::emergency) != 0;
  }
  handset_->start_talking(RfChannel::rtch, order);
  ++handset_->shown.transmissions_on_assignment;
  ptt_served_ = true;
  talk_until_.reset();
  if (const int code = assignment_["call_timer"]; code != 0) {
    talk_until_ = handset_->now + call_timer_limit(code);
  }
}

bool TrafficCall::may_talk_again() const {
  const bool only_listens = assignment_["call_type"] == call_type::broadcast &&
                            assignment_["source"] != handset_->settings.unit;
  const bool is_voice =
      assignment_.kind() == Kind::vcall_assgn || assignment_.kind() == Kind::vcall_assgn_dup;
  return (failsoft_ || handset_->settings.message_trunking) && is_voice && !inhibited_ &&
         !only_listens && handset_->now >= busy_until_;
}

void TrafficCall::hear(const Frame& frame, const Reading& reading) {
  const int ran = handset_->terminal.ran();
  const bool sure_of_ran = !frame.blocks.empty() && frame.blocks[0].beyond_doubt;
  if (frame.ran().value_or(ran) != ran) {
    over_ = over_ || sure_of_ran;
    return;
  }
  if (!reading.voice.empty() ||
      (!frame.blocks.empty() && frame.blocks[0].channel == Channel::udch)) {
    busy_until_ = handset_->now + busy_hold;
  }
  handset_->responder.listen(reading);
  for (const HeardMessage& heard : reading.messages) hear_message(heard.message);
  for (Message& answer : handset_->responder.answer(reading)) answers_ = {std::move(answer)};
}

void TrafficCall::hear_message(const Message& message) {
  if (data_) data_->hear(message);
  switch (message.kind()) {
    case Kind::disc: over_ = true; break;
    case Kind::tx_rel: inhibited_ = false; break;
    case Kind::tx_rel_ex: inhibited_ = message["may_transmit"] == 0; break;
    case Kind::vcall_assgn:
    case Kind::vcall_assgn_dup: {
      const int priority = handset_->settings.priority_group;
      if (priority != 0 && message["call_type"] <= call_type::conference &&
          message["destination"] == priority && assignment_["destination"] != priority) {
        priority_call_ = message;
      }
      break;
    }
    default: break;
  }
}

void TrafficCall::send_data() {
  if (handset_->now < busy_until_) return;
  std::vector<Message> messages = std::exchange(answers_, {});
  if (messages.empty() && data_) messages = data_->take_due(handset_->now);
  if (!messages.empty()) handset_->send_on_channel(RfChannel::rtch, std::move(messages));
}

void TrafficCall::advance() {
  const Time now = handset_->now;
  if (!handset_->ptt) ptt_served_ = false;
  if (handset_->terminal.is_transmitting()) {
    last_sent_ = now;
    if (!handset_->ptt || !ptt_served_ || (talk_until_ && now >= *talk_until_)) {
      handset_->stop_talking();
    }
    return;
  }
  if (has_unserved_ptt() && may_talk_again()) return talk();
  send_data();
  const Duration silence = std::min(handset_->terminal.silence(), now - last_sent_);
  const bool time_to_hunt = failsoft_ && now > std::max(began_ + failsoft_stay, busy_until_);
  over_ = over_ || silence > handset_->settings.timers.channel_loss || time_to_hunt;
}

}  // namespace dibit::layer3::nxdn
