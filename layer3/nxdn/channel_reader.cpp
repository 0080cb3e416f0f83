#include "layer3/nxdn/channel_reader.hpp"

#include <algorithm>

namespace dibit::layer3::nxdn {
namespace {

using layer2::nxdn::Body;

/// After a silence this long, what follows belongs to another transmission.
constexpr int frames_of_silence = 12;
/// The blocks of a packet may wait for paging frames, but not for longer than this.
constexpr int frames_between_blocks = 20;
constexpr std::size_t dual_message_octets = 9;
constexpr std::size_t alias_octets = 14;

bool belongs_to_packet(Kind kind) {
  return kind == Kind::dcall_header || kind == Kind::dcall_block || kind == Kind::sdcall_header ||
         kind == Kind::sdcall_iv || kind == Kind::sdcall_block;
}

}  // namespace

Reading ChannelReader::read(Time start, const Frame& frame) {
  Reading reading{.packet = expire(start)};
  if (start - latest_frame_ > frames_of_silence * frame_period(rate_)) {
    voice_.reset();
    alias_segments_ = {};
  }
  latest_frame_ = start;
  if (frame.blocks.empty()) return reading;

  if (frame.lich.channel != RfChannel::rtch_c) {
    type_d_ = false;
  } else if (frame.lich.direction == Direction::inbound) {
    type_d_ = true;
  } else if (frame.lich.has_sacch() && frame.blocks[0].crc_ok) {
    type_d_ = frame.blocks[0].channel == Channel::scch;
  }
  reading.type_d = type_d_;
  if (type_d_) return reading;

  reading.voice = voice_.hear_frame(start, frame, keys_);
  if (!reading.voice.empty()) reading.announcement = voice_.announcement();
  for (std::size_t index = 0; index < frame.blocks.size(); ++index) {
    if (frame.blocks[index].crc_ok) read_block(start, frame, index, reading);
  }
  for (const HeardMessage& heard : reading.messages) {
    const Message& message = heard.message;
    if (message.is_truncated()) continue;
    voice_.hear_message(heard.carrier, message);
    if (belongs_to_packet(message.kind())) latest_packet_message_ = start;
    if (auto packet = packets_.push(message, keys_)) reading.packet = std::move(packet);
    if (message.kind() == Kind::site_info) direct_frequency_ = message["channel_access"] >> 23 != 0;
    if (message.kind() == Kind::tx_rel) alias_segments_ = {};
    if (auto alias = add_alias_segment(message)) reading.alias = std::move(alias);
  }
  return reading;
}

std::optional<ReceivedPacket> ChannelReader::expire(Time now) {
  if (now <= latest_packet_message_ + frames_between_blocks * frame_period(rate_)) return {};
  return packets_.flush(keys_);
}

void ChannelReader::read_block(Time start, const Frame& frame, std::size_t index,
                               Reading& reading) {
  const Block& block = frame.blocks[index];
  const auto add = [&](OctetView octets, bool beyond_doubt) {
    reading.messages.push_back(
        {Message::parse(octets, block.channel, frame.lich.direction, direct_frequency_), index,
         block.channel, beyond_doubt});
  };
  const OctetView octets = block.octets;
  if (block.channel == Channel::sacch && frame.lich.body() != Body::single_sacch) {
    if (const auto whole = add_quarter(start, block)) add(*whole, quarters_beyond_doubt_);
  } else if (block.channel == Channel::cac && (block.structure & Block::dual_message) != 0 &&
             octets.size() > dual_message_octets) {
    add(octets.first(dual_message_octets), true);
    add(octets.subspan(dual_message_octets), true);
  } else {
    add(octets, block.beyond_doubt);
  }
}

std::optional<Octets> ChannelReader::add_quarter(Time start, const Block& block) {
  const std::size_t size = layer3_bits(Channel::sacch);
  const std::size_t quarter = 3 - block.structure;
  const bool next_frame = nearest_count(start - latest_quarter_, frame_period(rate_)) == 1;
  latest_quarter_ = start;
  if (quarter == 0 || !next_frame || quarters_.size() != quarter * size) {
    quarters_.clear();
    quarters_beyond_doubt_ = true;
    if (quarter != 0) return std::nullopt;
  }
  append(quarters_, unpack(block.octets));
  quarters_.resize((quarter + 1) * size);
  quarters_beyond_doubt_ = quarters_beyond_doubt_ && block.beyond_doubt;
  return quarter == 3 ? std::optional(pack(quarters_)) : std::nullopt;
}

std::optional<std::string> ChannelReader::add_alias_segment(const Message& message) {
  if (message.kind() != Kind::prop_form || !message.has("segment")) return std::nullopt;
  const std::size_t segment = message["segment"];
  const std::size_t count = message["segments"];
  if (segment == 0 || segment > count || count > alias_segments_.size()) return std::nullopt;
  alias_segments_[segment - 1] = message.get_octets("text");
  std::string text;
  for (const Octets& part : std::span(alias_segments_).first(count)) {
    if (part.empty()) return std::nullopt;
    text.append(part.begin(), part.end());
  }
  alias_segments_ = {};
  // The last two octets are a sum that some radios leave at zero, so it proves nothing.
  return std::string(text.substr(0, std::min(alias_octets, text.find('\0'))));
}

}  // namespace dibit::layer3::nxdn
