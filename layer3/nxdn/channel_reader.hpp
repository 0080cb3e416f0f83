#pragma once

#include <array>
#include <optional>
#include <string>

#include "layer3/nxdn/packet.hpp"
#include "layer3/nxdn/voice_listener.hpp"

namespace dibit::layer3::nxdn {

struct HeardMessage {
  Message message;
  /// The block of the frame that held it, or held its last quarter.
  std::size_t block;
  Channel carrier;
  /// False if noise could have made it from another message.
  bool beyond_doubt;
};

/// Everything that one frame adds.
struct Reading {
  std::vector<HeardMessage> messages;
  std::optional<ReceivedPacket> packet;
  std::vector<HeardVoice> voice;
  /// The VCALL of the transmission that the voice belongs to, if it has been heard.
  std::optional<Message> announcement;
  /// A talker alias, once its last segment is in. Raw octets from the unit.
  std::optional<std::string> alias;
  /// Nothing above is filled in for Type-D.
  bool type_d = false;
};

/// Turns the frames of one channel, in one direction, into messages, packets and voice.
class ChannelReader {
 public:
  ChannelReader(Rate rate, KeyRing keys) : rate_(rate), keys_(std::move(keys)), voice_(rate) {}

  Reading read(Time start, const Frame& frame);
  /// Returns a packet whose remaining blocks are overdue at `now`.
  std::optional<ReceivedPacket> expire(Time now);

 private:
  void read_block(Time start, const Frame& frame, std::size_t index, Reading& reading);
  std::optional<Octets> add_quarter(Time start, const Block& block);
  std::optional<std::string> add_alias_segment(const Message& message);

  Rate rate_;
  KeyRing keys_;
  VoiceListener voice_;
  PacketAssembler packets_;
  Time latest_frame_{};
  Time latest_packet_message_{};
  bool direct_frequency_ = false;
  bool type_d_ = false;
  Bits quarters_;
  Time latest_quarter_{};
  bool quarters_beyond_doubt_ = true;
  std::array<Octets, 4> alias_segments_;
};

}  // namespace dibit::layer3::nxdn
