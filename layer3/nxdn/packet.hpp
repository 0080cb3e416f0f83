#pragma once

#include <array>
#include <optional>

#include "layer3/nxdn/cipher.hpp"
#include "layer3/nxdn/message.hpp"

/// User data in packets: a header, for short data perhaps an IV, and 1 to 16 blocks that hold the
/// data, its CRC-32 and a pad.
namespace dibit::layer3::nxdn {

constexpr std::size_t most_packet_blocks = 16;

std::uint32_t message_crc(OctetView data);

/// The most user octets that one packet holds on this carrier.
std::size_t packet_capacity(Channel carrier);

/// The messages of one packet. `header` is a DCALL or SDCALL_REQ header with its addresses, its
/// delivery flag and its place among the fragments; the rest is filled in here.
/// Throws InputError if the data is too long.
std::vector<Message> make_packet(Message header, OctetView data, Channel carrier,
                                 const Key& key = {}, std::uint64_t iv = 0);

/// The answer to a selective retry: the header and the blocks flagged in `error_blocks`.
std::vector<Message> select_blocks(std::span<const Message> packet, unsigned error_blocks);

/// How many frames follow this message in its packet: none unless it is a header.
int frames_after(const Message& message);

struct ReceivedPacket {
  enum class Status { good, bad_crc, blocks_missing, no_key };

  Message header;
  Status status;
  /// Deciphered if there was a key. Missing blocks read as zeros.
  Octets data;
  /// Bit n: block number n did not arrive.
  unsigned missing_blocks = 0;
  /// No padded sample is published, so a pad before the CRC is accepted too.
  bool pad_before_crc = false;
  /// Everything that arrived, as it arrived.
  std::vector<Message> messages;
};

std::string_view name_of(ReceivedPacket::Status status);

class PacketAssembler {
 public:
  /// Takes every message of a channel, and returns the packet that this one completes or cuts off.
  std::optional<ReceivedPacket> push(const Message& message, const KeyRing& keys);
  /// Gives up on the packet under way, if any.
  std::optional<ReceivedPacket> flush(const KeyRing& keys);

  bool is_assembling() const { return !messages_.empty(); }

 private:
  void begin(const Message& header);
  void read_body(ReceivedPacket& packet, const KeyRing& keys) const;

  std::vector<Message> messages_;
  /// These outlive a packet, since a selective retry adds to them.
  std::array<Octets, most_packet_blocks> blocks_;
  std::optional<Message> first_header_;
  std::uint64_t iv_ = 0;
};

}  // namespace dibit::layer3::nxdn
