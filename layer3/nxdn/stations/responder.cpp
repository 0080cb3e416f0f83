#include "layer3/nxdn/stations/responder.hpp"

#include <algorithm>
#include <utility>

namespace dibit::layer3::nxdn {

Message authentication_answer(const Message& challenge, const Authenticator& authenticator) {
  constexpr std::uint64_t filler = 0x55555555555555;
  const auto known = authenticator ? authenticator(challenge["parameter"]) : std::nullopt;
  return challenge.reply(Kind::auth_inq_resp).with("value", known.value_or(filler));
}

std::vector<Message> Responder::answer(const Reading& reading) {
  std::vector<Message> answers;
  if (killed_) return answers;
  const auto add = [&](const std::optional<Message>& answer) {
    if (answer && std::ranges::count(answers, *answer) == 0) answers.push_back(*answer);
  };
  for (const HeardMessage& heard : reading.messages) {
    if (settings_->is_addressed_by(heard.message)) add(answer_message(heard.message));
  }
  if (reading.packet && !receive_barred_ && settings_->is_addressed_by(reading.packet->header)) {
    const bool is_short = reading.packet->header.kind() == Kind::sdcall_header;
    add(is_short ? answer_short_data(*reading.packet) : answer_data(*reading.packet));
  }
  return answers;
}

std::optional<Message> Responder::answer_message(const Message& request) {
  Message answer = request.reply(answer_kind(request.kind()));
  switch (request.kind()) {
    case Kind::auth_inq_req: return authentication_answer(request, settings_->authenticator);
    case Kind::stat_req:
      shown_->status = request["status"];
      shown_->emergency = shown_->emergency || request["status"] == status::emergency;
      break;
    case Kind::stat_inq_req: answer.set("status", own_status_); break;
    case Kind::rem_con_req:
      if (request["command"] > remote_command::kill &&
          request["command"] != remote_command::monitor)
        return std::nullopt;
      obey(request);
      break;
    default: return std::nullopt;
  }
  if (!wants_confirmation(request)) return std::nullopt;
  return answer.with("cause", cause::received);
}

void Responder::obey(const Message& request) {
  const int command = request["command"];
  shown_->remote_command = command;
  if (command == remote_command::monitor) {
    monitor_order_ = {{.call_type = call_type::individual, .destination = request["source"]},
                      (request["parameter"] & 0xFF) * 1s};
    return;
  }
  killed_ = command == remote_command::kill;
  transmit_barred_ = command != remote_command::revive;
  receive_barred_ =
      killed_ || (transmit_barred_ && (request["parameter"] & remote_command::bars_reception) != 0);
}

std::optional<std::pair<Order, Duration>> Responder::take_monitor_order() {
  return std::exchange(monitor_order_, std::nullopt);
}

std::optional<Message> Responder::answer_short_data(const ReceivedPacket& packet) {
  const bool good = packet.status == ReceivedPacket::Status::good;
  if (good) shown_->data = packet.data;
  if (!wants_confirmation(packet.header)) return std::nullopt;
  return packet.header.reply(Kind::sdcall_resp)
      .with("cause", good ? cause::received : cause::full_retry);
}

std::optional<Message> Responder::answer_data(const ReceivedPacket& packet) {
  const Message& header = packet.header;
  const int count = header["fragment_count"];
  Message answer = header.reply(Kind::dcall_ack).with("response", data_response::full_retry);
  if (packet.status == ReceivedPacket::Status::good) {
    answer.set("response", data_response::received);
    if (header["start"] != 0) {
      fragments_.clear();
      fragment_due_ = count;
    }
    // A packet sent again because its answer was lost is answered, but not kept twice.
    if (fragment_due_ == count) {
      append(fragments_, packet.data);
      fragment_due_ = count - 1;
      if (count == 0) shown_->data = fragments_;
    }
  } else if (packet.missing_blocks != 0) {
    answer.set("response", data_response::selective_retry);
    answer.set("error_blocks", packet.missing_blocks);
  }
  return wants_confirmation(header) ? std::optional(answer) : std::nullopt;
}

void Responder::listen(const Reading& reading) {
  const std::optional<Message>& announcement = reading.announcement;
  if (receive_barred_ || !announcement) return;
  const bool unaddressed =
      (*announcement)["call_type"] == call_type::conference && (*announcement)["destination"] == 0;
  if (!unaddressed && !settings_->is_addressed_by(*announcement)) return;
  if (((*announcement)["cc_option"] & cc_option::emergency) != 0) shown_->emergency = true;
  for (const HeardVoice& voice : reading.voice) {
    if (!voice.in_clear) continue;
    ++shown_->voice_frames;
    shown_->tone_frames += voice.pattern == VoicePattern::tone;
  }
}

}  // namespace dibit::layer3::nxdn
