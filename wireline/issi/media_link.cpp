#include "wireline/issi/media_link.hpp"

#include "wireline/issi/filler.hpp"

namespace dibit::wireline::issi {
namespace {

constexpr Duration usual_heartbeat_period = 10s;
constexpr Duration muted_heartbeat_period = 500ms;
constexpr Duration request_period = 500ms;
constexpr Duration request_period_when_waiting = 5s;
constexpr Duration start_period = 360ms;
constexpr Duration answer_period = 100ms;
constexpr Duration frame_period = 20ms;
constexpr Duration voice_loss_time = 1s;
constexpr int copies_of_start_and_end = 4;
/// So that one lost Wait does not let the peer's Request time out.
constexpr int copies_of_answer = 3;
constexpr int samples_per_frame = 160;
constexpr Duration sample_period = frame_period / samples_per_frame;
constexpr int highest_tsn = 127;

}  // namespace

MediaLink::MediaLink(net::Loop& loop, const Settings& settings)
    : loop_(&loop),
      settings_(settings),
      sequence_(static_cast<std::uint16_t>(loop.random() % 0x8000)),
      heartbeat_period_(usual_heartbeat_period),
      tsn_(settings.is_master ? 1 : 0),
      socket_(loop, settings.local, [this](const net::Packet& datagram) { receive(datagram); }) {}

void MediaLink::connect(const net::Endpoint& peer, Rate rate) {
  rate_ = rate;
  if (std::exchange(peer_, peer)) return;
  last_heard_ = loop_->now();
  keep_alive(heartbeat_period_);
  if (owes_heartbeat_) send(own(PacketType::heartbeat));
  if (settings_.is_master) query();
  if (answer_given_) answer(*answer_given_);
}

void MediaLink::close() {
  peer_.reset();
  for (net::Timer* timer : {&heartbeat_, &signalling_, &speaking_, &answering_}) timer->cancel();
}

bool MediaLink::is_lost() const {
  return peer_ && loop_->now() - last_heard_ > 4 * usual_heartbeat_period;
}

void MediaLink::keep_alive(Duration period) {
  heartbeat_ = loop_->every(period, [this] { send(own(PacketType::heartbeat)); });
}

void MediaLink::query() {
  const net::Action action = [this] { send(own(PacketType::query)); };
  querying_ = loop_->every(request_period, action);
  action();
}

Control MediaLink::own(PacketType type) const {
  if (type != PacketType::heartbeat && type != PacketType::query)
    return {.type = type, .tsn = tsn_, .emergency = emergency_};
  const bool is_muted = is_muted_ && type == PacketType::heartbeat;
  return {.type = type,
          .tsn = is_muted ? tsn_ : 0,
          .muted = is_muted,
          .interval = static_cast<int>(usual_heartbeat_period / 1s)};
}

void MediaLink::send(Control control, std::vector<Block> blocks) {
  if (!peer_) return;
  PttPacket packet{{.payload_type = static_cast<std::uint8_t>(rate_),
                    .timestamp = static_cast<std::uint32_t>(loop_->now() / sample_period),
                    .ssrc = ssrc_of(settings_.group.has_value(), settings_.is_master)},
                   Payload::of(control, std::move(blocks))};
  if (before_sending && !before_sending(packet)) return;
  packet.rtp.sequence = ++sequence_;
  packet.rtp.payload = packet.payload.octets();
  if (std::optional<std::string> refusal = socket_.send(*peer_, packet.rtp.octets())) {
    refusal_ = std::move(refusal);
  } else if (on_sent) {
    on_sent(packet);
  }
}

void MediaLink::repeat(net::Timer& timer, int times, Duration period, const net::Action& action) {
  timer = loop_->every(period, [&timer, action, left = times - 1]() mutable {
    action();
    if (--left == 0) timer.cancel();
  });
  action();
}

void MediaLink::press(std::vector<Block> words, bool emergency, bool asks_first) {
  words_ = std::move(words);
  emergency_ = emergency;
  tsn_ = tsn_ + 2 > highest_tsn ? 2 - tsn_ % 2 : tsn_ + 2;
  if (settings_.is_master || !asks_first) return talk();
  floor_ = Floor::requesting;
  ask(request_period);
  send(own(PacketType::request), words_);
}

void MediaLink::ask(Duration period) {
  signalling_ = loop_->every(period, [this] { send(own(PacketType::request), words_); });
}

void MediaLink::talk() {
  floor_ = Floor::talking;
  frames_sent_ = 0;
  signalling_.cancel();
  if (settings_.is_master) {
    repeat(signalling_, copies_of_start_and_end, start_period,
           [this] { send(own(PacketType::start), words_); });
  }
  speaking_ = loop_->every(frame_period * settings_.frames_per_packet, [this] { send_voice(); });
}

void MediaLink::send_voice() {
  if (is_muted_) return;
  const bool is_half = rate_ == Rate::half;
  std::vector<Block> blocks = words_;
  if (frames_sent_ == 0) {
    const std::uint32_t group = settings_.group ? settings_.group->number : 0;
    blocks.push_back(is_half ? settings_.half_rate->header(group)
                             : header_word(group, settings_.frames_per_packet));
  }
  for (int place = 0; place < settings_.frames_per_packet; ++place, ++frames_sent_) {
    blocks.push_back(is_half ? settings_.half_rate->frame(frames_sent_) : imbe_frame(frames_sent_));
    blocks.back().offset = place * samples_per_frame;
  }
  send(own(PacketType::progress), std::move(blocks));
}

void MediaLink::release() {
  if (floor_ == Floor::denied) floor_ = Floor::idle;
  if (floor_ != Floor::idle) stop(Floor::idle);
}

void MediaLink::stop(Floor next) {
  floor_ = next;
  speaking_.cancel();
  if (std::exchange(is_muted_, false)) keep_alive(heartbeat_period_);
  repeat(signalling_, copies_of_start_and_end, frame_period,
         [this, control = own(PacketType::end)] { send(control); });
}

void MediaLink::set_answer(PacketType answer_to_give) {
  next_answer_ = answer_to_give;
  if (answer_given_ == PacketType::wait && next_answer_ != PacketType::wait &&
      !reception_->has_ended)
    answer(next_answer_);
}

void MediaLink::answer(PacketType type) {
  answer_given_ = type;
  const Control control{.type = type, .tsn = reception_->tsn, .emergency = reception_->emergency};
  repeat(answering_, copies_of_answer, answer_period, [this, control] { send(control); });
}

bool MediaLink::is_hearing() const {
  return reception_ && reception_->frames > 0 && !reception_->has_ended &&
         loop_->now() - reception_->last_heard < voice_loss_time;
}

int MediaLink::voice_frames_in(const Payload& payload) const {
  const int half_rate = rate_ == Rate::full ? 0 : payload.count(settings_.half_rate->voice_type());
  return payload.count(block_type::imbe) + half_rate;
}

void MediaLink::receive(const net::Packet& datagram) {
  using Arrival = sip::RtpSequence::Arrival;
  std::optional<sip::RtpPacket> rtp = sip::RtpPacket::parse(datagram.payload);
  if (is_filler(datagram.payload, rtp)) {
    if (rtp && !sip::is_rtcp(datagram.payload)) arrivals_.note(rtp->sequence);
    return;
  }
  if (!rtp || rtp->payload_type < static_cast<int>(Rate::full) ||
      rtp->payload_type > static_cast<int>(Rate::native)) {
    if (on_garbage) on_garbage(datagram);
    return;
  }
  Payload payload = Payload::read(rtp->payload);
  PttPacket packet{std::move(*rtp), std::move(payload)};
  if (before_hearing && !before_hearing(packet)) return;
  last_heard_ = loop_->now();
  const Arrival arrival = arrivals_.note(packet.rtp.sequence);
  if (on_heard && arrival != Arrival::repeated) on_heard(packet, arrival);
  // A repeat is acted on again: some senders give each copy of a packet the same number.
  if (const std::optional<Control> control = packet.payload.control()) {
    obey(*control);
    follow(*control, packet.payload, arrival == Arrival::fresh);
  }
}

/// What the peer says of the link, and of our transmission.
void MediaLink::obey(const Control& control) {
  using enum PacketType;
  if (control.type == heartbeat) querying_.cancel();
  if (control.type == query) {
    owes_heartbeat_ = !peer_;
    send(own(heartbeat));
  }
  const Duration wanted_period = std::chrono::seconds(control.interval);
  if (control.interval > 0 && std::exchange(heartbeat_period_, wanted_period) != wanted_period &&
      !is_muted_)
    keep_alive(wanted_period);
  if (control.tsn != tsn_) return;

  const bool is_asking = floor_ == Floor::requesting || floor_ == Floor::waiting;
  if (control.type == grant && is_asking) talk();
  if (control.type == deny && is_asking) stop(Floor::denied);
  if (control.type == wait && floor_ == Floor::requesting) {
    floor_ = Floor::waiting;
    ask(request_period_when_waiting);
  }
  if ((control.type == mute || control.type == unmute) && floor_ == Floor::talking) {
    is_muted_ = control.type == mute;
    keep_alive(is_muted_ ? muted_heartbeat_period : heartbeat_period_);
    send(own(heartbeat));
  }
}

/// The peer's transmission.
void MediaLink::follow(const Control& control, const Payload& payload, bool is_fresh) {
  using enum PacketType;
  const bool is_current = reception_ && reception_->tsn == control.tsn;
  if (control.type == end && is_current) {
    reception_->has_ended = true;
    answering_.cancel();
  }
  if (control.type != request && control.type != start && control.type != progress) return;
  if (!is_current) {
    if (reception_ && !is_fresh) return;
    reception_ = Reception{control.tsn};
    answer_given_.reset();
    answering_.cancel();
  }
  if (const std::optional<Subscriber> talker = payload.talker()) reception_->talker = talker;
  reception_->emergency = control.emergency;
  reception_->frames += voice_frames_in(payload);
  reception_->last_heard = loop_->now();
  if (control.type == progress && answer_given_ == grant) answering_.cancel();
  if (control.type == request && settings_.is_master && !reception_->has_ended) {
    reception_->was_requested = true;
    answer(answer_given_.value_or(next_answer_));
  }
}

}  // namespace dibit::wireline::issi
