#include "layer3/nxdn/packet.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <functional>
#include <utility>

#include "base/error.hpp"
#include "layer2/coding/crc.hpp"

namespace dibit::layer3::nxdn {
namespace {

constexpr std::size_t crc_octets = 4;

std::size_t block_size(Channel carrier) {
  return carrier == Channel::udch ? 20 : carrier == Channel::facch1 ? 8 : 14;
}

bool is_header(const Message& message) {
  return message.kind() == Kind::dcall_header || message.kind() == Kind::sdcall_header;
}

Kind block_kind(const Message& header) {
  return header.kind() == Kind::dcall_header ? Kind::dcall_block : Kind::sdcall_block;
}

Cipher cipher_of(const Message& header) { return static_cast<Cipher>(header["cipher"]); }

bool has_iv_frame(const Message& header) {
  return header.kind() == Kind::sdcall_header && needs_iv(cipher_of(header));
}

void apply_key(Octets& octets, const Key& key, std::uint64_t iv) {
  std::ranges::transform(octets, key_stream(key, iv, octets.size()), octets.begin(),
                         std::bit_xor<std::uint8_t>());
}

bool crc_holds(OctetView data, OctetView crc) {
  return message_crc(data) == to_number(unpack(crc.first(crc_octets)));
}

}  // namespace

std::uint32_t message_crc(OctetView data) { return layer2::Crc{32, 0x04C11DB7}.of(unpack(data)); }

std::size_t packet_capacity(Channel carrier) {
  return most_packet_blocks * block_size(carrier) - crc_octets;
}

std::vector<Message> make_packet(Message header, OctetView data, Channel carrier, const Key& key,
                                 std::uint64_t iv) {
  if (data.size() > packet_capacity(carrier)) {
    throw InputError(fmt::format("{} octets of data do not fit in one packet. Send at most {}.",
                                 data.size(), packet_capacity(carrier)));
  }
  Octets body(data.begin(), data.end());
  Bits crc;
  append_number(crc, message_crc(data), 32);
  append(body, pack(crc));
  apply_key(body, key, iv);
  const std::size_t size = block_size(carrier);
  const std::size_t count = (body.size() + size - 1) / size;
  header.set("cipher", static_cast<unsigned>(key.cipher));
  header.set("key_id", key.id);
  header.set("block_count", count - 1);
  header.set("pad", count * size - body.size());
  body.resize(count * size);
  if (header.kind() == Kind::sdcall_header) {
    header.set("start", 1);
  } else if (needs_iv(key.cipher)) {
    header.set("iv", iv);
  }

  std::vector messages{header};
  if (has_iv_frame(header)) messages.push_back(Message(Kind::sdcall_iv).with("iv", iv));
  for (std::size_t i = 0; i < count; ++i) {
    const std::size_t number = count - 1 - i;
    messages.push_back(Message(block_kind(header)).with("frame", number).with("block", number));
    messages.back().set_octets("data", OctetView(body).subspan(i * size, size));
  }
  return messages;
}

std::vector<Message> select_blocks(std::span<const Message> packet, unsigned error_blocks) {
  std::vector messages{packet.front()};
  for (const Message& block : packet.subspan(1)) {
    if ((error_blocks >> block["block"] & 1U) != 0) messages.push_back(block);
  }
  if (messages.size() == 1) return {packet.begin(), packet.end()};
  messages.front().set("selective_retry", 1);
  messages.front().set("block_count", messages.size() - 2);
  for (std::size_t i = 1; i < messages.size(); ++i) {
    messages[i].set("frame", messages.size() - 1 - i);
  }
  return messages;
}

int frames_after(const Message& message) {
  return is_header(message) ? message["block_count"] + 1 + (has_iv_frame(message) ? 1 : 0) : 0;
}

std::string_view name_of(ReceivedPacket::Status status) {
  constexpr std::array names{"good", "bad message CRC", "blocks missing", "no key"};
  return names[static_cast<std::size_t>(status)];
}

std::optional<ReceivedPacket> PacketAssembler::push(const Message& message, const KeyRing& keys) {
  if (message.is_truncated()) return std::nullopt;
  if (is_header(message)) {
    // A header sent again before any block is a retry of random access, not a lost packet.
    if (messages_.size() == 1) messages_.clear();
    std::optional<ReceivedPacket> cut_off = flush(keys);
    begin(message);
    return cut_off;
  }
  if (!is_assembling()) return std::nullopt;
  if (message.kind() == Kind::tx_rel) return flush(keys);
  if (message.kind() == Kind::sdcall_iv) {
    iv_ = message.get("iv");
    messages_.push_back(message);
    if (messages_.size() > most_packet_blocks + 1) return flush(keys);
  } else if (message.kind() == block_kind(messages_.front())) {
    blocks_[message["block"]] = message.get_octets("data");
    messages_.push_back(message);
    if (message["frame"] == 0 || messages_.size() > most_packet_blocks + 1) return flush(keys);
  }
  return std::nullopt;
}

void PacketAssembler::begin(const Message& header) {
  messages_ = {header};
  if (header["selective_retry"] != 0 && first_header_ &&
      (*first_header_)["source"] == header["source"]) {
    return;
  }
  first_header_ = header;
  blocks_ = {};
  iv_ = header.has("iv") ? header.get("iv") : 0;
}

std::optional<ReceivedPacket> PacketAssembler::flush(const KeyRing& keys) {
  if (!is_assembling() || !first_header_) return std::nullopt;
  ReceivedPacket packet{*first_header_, ReceivedPacket::Status::good};
  packet.messages = std::exchange(messages_, {});
  read_body(packet, keys);
  return packet;
}

void PacketAssembler::read_body(ReceivedPacket& packet, const KeyRing& keys) const {
  using enum ReceivedPacket::Status;
  const Message& header = packet.header;
  const std::size_t size = std::ranges::max(blocks_, {}, &Octets::size).size();
  Octets body;
  for (int number = header["block_count"]; number >= 0; --number) {
    if (blocks_[number].empty()) packet.missing_blocks |= 1U << number;
    const std::size_t end = body.size() + size;
    append(body, blocks_[number]);
    body.resize(end);
  }
  const Key* key = find_key(keys, cipher_of(header), header["key_id"]);
  const bool iv_missing = needs_iv(cipher_of(header)) && iv_ == 0;
  if (key != nullptr && !iv_missing) apply_key(body, *key, iv_);

  const std::size_t trailer = crc_octets + header["pad"];
  const bool fits = body.size() >= trailer;
  const OctetView whole = body;
  const OctetView data = whole.first(fits ? body.size() - trailer : 0);
  packet.data.assign(data.begin(), data.end());
  if (packet.missing_blocks != 0 || iv_missing) {
    packet.status = blocks_missing;
  } else if (key == nullptr) {
    packet.status = no_key;
  } else if (!fits) {
    packet.status = bad_crc;
  } else if (!crc_holds(data, whole.subspan(data.size()))) {
    const OctetView crc = whole.last(crc_octets);
    packet.pad_before_crc =
        crc_holds(data, crc) || crc_holds(whole.first(body.size() - crc_octets), crc);
    if (!packet.pad_before_crc) packet.status = bad_crc;
  }
}

}  // namespace dibit::layer3::nxdn
