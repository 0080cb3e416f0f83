#include "wireline/mcx/server/server_media.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "base/text.hpp"

namespace dibit::wireline::mcx {
namespace {

using MediaPort = MediaSockets::Port;

constexpr std::size_t most_recorded = 500;
constexpr std::uint32_t samples_in_a_frame = 320;
constexpr Duration frame_length = 20ms;

MessageView rtp_view(const sip::RtpPacket& packet, std::string name) {
  return {std::move(name),
          to_hex(packet.octets()),
          {{"payload_type", packet.payload_type, std::to_string(packet.payload_type)},
           {"sequence", packet.sequence, std::to_string(packet.sequence)},
           {"ssrc", packet.ssrc, fmt::format("0x{:08X}", packet.ssrc)}}};
}

std::string call_kinds_in(unsigned indicator) {
  std::vector<std::string> kinds;
  if ((indicator & floor_indicator::normal) != 0) kinds.emplace_back("normal");
  if ((indicator & floor_indicator::emergency) != 0) kinds.emplace_back("emergency");
  if ((indicator & floor_indicator::imminent_peril) != 0) kinds.emplace_back("imminent-peril");
  return join(kinds, ", ");
}

}  // namespace

ServerMedia::ServerMedia(ServerContext& context, Protection protection)
    : context_(&context),
      protection_(std::move(protection)),
      ssrc_(static_cast<std::uint32_t>(context.loop.random())),
      floor_({.ssrc = ssrc_,
              .other_user = context.settings.others[0].id,
              .talk_limit = context.settings.talk_limit}),
      sockets_(context.loop, context.settings.audio, context.settings.floor,
               [this](MediaPort port, OctetView packet) { receive(port, packet); }),
      clock_(context.loop.every(frame_length, [this] {
        steer([](FloorServer& floor, Time now) { floor.advance(now); });
        replay();
      })) {}

void ServerMedia::connect(const MediaDescription& client, const MediaDescription& own,
                          const net::Address& signalling) {
  sockets_.connect(client, signalling);
  payload_type_ = own.payload_type;
  has_floor_ = client.floor && own.floor;
  FloorServer::Settings& floor = floor_.settings();
  floor.ssrc = client.floor_options.ssrc.value_or(ssrc_);
  floor.queueing = client.floor_options.queueing && own.floor_options.queueing;
  floor.highest_priority = client.floor_options.priority.value_or(0);
}

void ServerMedia::show(bool is_sent, const MediaChannel& channel, MessageView message,
                       bool is_routine) const {
  if (!context_->observer.on_crossing) return;
  const bool is_audio = message.name.starts_with("Audio");
  const std::string route =
      std::string(channel.is_protected() ? "S" : "") + (is_audio ? "RTP" : "RTCP");
  context_->observer.on_crossing({lane::server, is_sent, route, std::move(message), is_routine});
}

void ServerMedia::steer(const std::function<void(FloorServer&, Time)>& work) {
  work(floor_, context_->loop.now());
  for (const FloorMessage& message : floor_.take_output()) {
    if (has_floor_) send_floor_octets(message.encode(), message.view());
  }
}

void ServerMedia::send_floor_octets(OctetView packet, MessageView shown) {
  sockets_.send(MediaPort::floor, protection_.floor.seal(packet));
  show(true, protection_.floor, std::move(shown), false);
}

void ServerMedia::receive(MediaPort port, OctetView packet) {
  // What keeps a NAT open is not RTP, and no fault.
  if (packet.empty() || packet[0] >> 6 != 2) {
    return context_->report(lane::server,
                            {net::Failure::Kind::garbled,
                             fmt::format("a datagram of {} on a media port is not RTP or RTCP",
                                         counted(packet.size(), "octet"))});
  }
  const bool is_audio = !is_rtcp(packet) && port == MediaPort::audio;
  try {
    if (is_audio) {
      take_audio(packet);
    } else {
      take_rtcp(port, packet);
    }
  } catch (const BadMessage& error) {
    const bool is_control = FloorMessage::is_application_packet(packet) ||
                            (port == MediaPort::floor && !is_rtcp(packet));
    const std::string label = is_audio ? "Audio (unreadable)" : "RTCP (unreadable)";
    show(false, is_audio ? protection_.audio : protection_.floor,
         {label, to_hex(packet), {{"problem", std::nullopt, error.what()}}}, true);
    context_->note({is_audio     ? event::audio
                    : is_control ? event::floor_message
                                 : event::other,
                    label,
                    {},
                    error.what(),
                    is_audio ? protection_.doubts : std::vector<std::string>{}});
  }
}

/// Every source of the client comes back as one, so a new source's numbers go on from the last's.
void ServerMedia::echo(const sip::RtpPacket& heard, Octets plain) {
  if (echoed_source_ && *echoed_source_ != heard.ssrc) echo_shift_ = echoed_ + 1 - heard.sequence;
  echoed_source_ = heard.ssrc;
  echoed_ = heard.sequence + echo_shift_;
  std::ranges::copy(number_octets(echoed_, 2), plain.begin() + 2);
  try {
    sockets_.send(MediaPort::audio, protection_.audio.looped(std::move(plain), ssrc_));
  } catch (const BadMessage&) {
    // libsrtp will not use a number twice. The lost echo is no fault of the client.
  }
}

void ServerMedia::take_audio(OctetView packet) {
  Octets plain = protection_.audio.open(packet);
  const std::optional<sip::RtpPacket> heard = sip::RtpPacket::parse(plain);
  if (!heard) throw BadMessage("the padding of an RTP packet does not fit it");
  if (heard->payload.empty()) return;
  bool is_admitted = true;
  if (has_floor_)
    steer([&](FloorServer& floor, Time now) { is_admitted = floor.admit_media(now); });
  if (is_admitted) echo(*heard, std::move(plain));

  if (is_admitted && recorded_.size() < most_recorded) recorded_.push_back(*heard);
  show(false, protection_.audio, rtp_view(*heard, "Audio"), true);
  if (is_admitted) show(true, protection_.audio, {"Audio, looped back"}, true);
  context_->note({event::audio,
                  "Audio",
                  {{"payload type", std::to_string(heard->payload_type) == payload_type_
                                        ? "as agreed"
                                        : std::to_string(heard->payload_type)},
                   {"permission to talk", is_admitted ? "yes" : "no"}}});
}

void ServerMedia::take_rtcp(MediaPort port, OctetView packet) {
  if (!is_rtcp(packet)) throw BadMessage("RTP came to a port for RTCP");
  // Reports on the audio may be under its key or under the CSK.
  const bool is_control = port == MediaPort::floor || FloorMessage::is_application_packet(packet) ||
                          protection_.floor.is_named_by(packet);
  MediaChannel& channel = is_control ? protection_.floor : protection_.audio;
  Octets plain = channel.open(packet);
  if (FloorMessage::is_application_packet(plain))
    return take_floor_message(FloorMessage::decode(plain));
  if (port == MediaPort::floor) return;
  sockets_.send(port, channel.looped(std::move(plain), ssrc_));
  show(false, channel, {"Report"}, true);
  show(true, channel, {"Report, looped back"}, true);
}

void ServerMedia::take_floor_message(const FloorMessage& message) {
  const MessageView view = message.view();
  show(false, protection_.floor, view, false);
  Event event{view.name, view.name};
  for (const FieldValue& field : view.fields) event.facts[field.name] = field.text;
  event.facts["kind of call"] = call_kinds_in(message.number(FloorField::indicator).value_or(0));
  context_->note(event);
  if (message.type == FloorType::request && context_->twists.floor_requests_to_ignore > 0) {
    --context_->twists.floor_requests_to_ignore;
    return;
  }
  steer([&](FloorServer& floor, Time now) { floor.receive(message, now); });
}

void ServerMedia::replay() {
  const Time now = context_->loop.now();
  if (!is_replaying_ || floor_.state() != FloorServer::State::other_talks || recorded_.size() < 2 ||
      now < next_replay_)
    return;
  const std::uint32_t frames = std::clamp<std::uint32_t>(
      (recorded_[1].timestamp - recorded_[0].timestamp) / samples_in_a_frame, 1, 12);
  next_replay_ = now + frames * frame_length - frame_length / 2;
  sip::RtpPacket packet = recorded_[replayed_ % recorded_.size()];
  packet.ssrc = ssrc_ + 1;
  packet.sequence = static_cast<std::uint16_t>(replayed_);
  packet.timestamp = replayed_++ * frames * samples_in_a_frame;
  Octets sealed = protection_.audio.seal(packet.octets());
  const bool tampers = context_->twists.tampers_with_audio;
  if (tampers) sealed.at(packet.octets().size() - 1) ^= 1;
  sockets_.send(MediaPort::audio, sealed);
  show(true, protection_.audio,
       rtp_view(packet, tampers ? "Audio, tampered with" : "Audio of another user"), true);
}

}  // namespace dibit::wireline::mcx
