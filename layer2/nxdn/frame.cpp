#include "layer2/nxdn/frame.hpp"

#include <algorithm>
#include <cmath>

#include "layer2/coding/evidence.hpp"
#include "layer2/coding/pn9.hpp"

namespace dibit::layer2::nxdn {
namespace {

constexpr std::size_t first_half_bit = 96;
constexpr int lich_value_bits = 7;

/// 1 for each bit that the scrambler flips: the sign bits of symbols from the LICH on.
constexpr std::array<std::uint8_t, frame_bits> scrambling = [] {
  std::array<std::uint8_t, frame_bits> mask{};
  Pn9 sequence(0x0E4);
  for (std::size_t bit = sync_bits; bit < frame_bits; bit += 2) mask[bit] = sequence.next();
  return mask;
}();

using SoftFrame = std::array<float, frame_bits>;

SoftFrame descramble(SoftView soft) {
  SoftFrame clear{};
  for (std::size_t i = 0; i < std::min(soft.size(), frame_bits); ++i) {
    clear[i] = soft[i] * (1 - 2 * static_cast<float>(scrambling[i]));
  }
  return clear;
}

/// Whether every `stride`th bit is far from its threshold.
bool is_clear_cut(SoftView soft, std::size_t stride) {
  constexpr float decisive = 7;
  for (std::size_t i = 0; i < soft.size(); i += stride) {
    if (std::abs(soft[i]) < decisive) return false;
  }
  return true;
}

Block decode_slow_channel(Lich lich, SoftView body, bool type_d_likely) {
  if (lich.channel != RfChannel::rtch_c) return decode_block(Channel::sacch, body);
  // Type-D shares this LICH with the composite control channel; only the CRC tells them apart.
  Block scch = decode_block(Channel::scch, body);
  if (lich.direction == Direction::inbound) return scch;
  Block sacch = decode_block(Channel::sacch, body);
  return (scch.crc_ok == sacch.crc_ok ? type_d_likely : scch.crc_ok) ? scch : sacch;
}

void decode_halves(Frame& frame, SoftView clear) {
  for (const int half : {0, 1}) {
    const SoftView soft = clear.subspan(first_half_bit + half * half_bits, half_bits);
    if (frame.lich.half_is_voice(half)) {
      frame.voice[half] = harden(soft);
    } else {
      frame.blocks.push_back(decode_block(Channel::facch1, soft));
    }
  }
}

Frame decode_as(Lich lich, SoftView clear, bool type_d_likely) {
  Frame frame{lich};
  const SoftView body = clear.subspan(head_bits);
  switch (lich.body()) {
    case Body::cac: {
      frame.blocks.push_back(decode_block(Channel::cac, body));
      const SoftView field = clear.subspan(collision_first_bit, CollisionControl::coded_bits);
      frame.collision = decode_collision_control(field);
      frame.collision_beyond_doubt =
          is_clear_cut(field.first(8), 2) && is_clear_cut(field.subspan(8), 1);
      break;
    }
    case Body::long_cac: frame.blocks.push_back(decode_block(Channel::long_cac, body)); break;
    case Body::short_cac: frame.blocks.push_back(decode_block(Channel::short_cac, body)); break;
    case Body::data:
      frame.blocks.push_back(
          decode_block(lich.option == 0 ? Channel::facch2 : Channel::udch, body));
      break;
    case Body::idle_sacch:
      frame.blocks.push_back(decode_slow_channel(lich, body, type_d_likely));
      break;
    case Body::single_sacch:
    case Body::superframe_sacch:
      frame.blocks.push_back(decode_slow_channel(lich, body, type_d_likely));
      decode_halves(frame, clear);
      break;
    case Body::undefined: break;
  }
  frame.evidence = evidence(clear, sync_word(), 0) +
                   evidence(clear.subspan(sync_bits), encode_lich(lich), lich_value_bits);
  for (const Block& block : frame.blocks) frame.evidence += block.evidence;
  return frame;
}

}  // namespace

const Bits& sync_word() {
  static const Bits bits = bits_from_hex("CDF59");
  return bits;
}

const Bits& preamble() {
  static const Bits bits = bits_from_hex("5775FD");
  return bits;
}

std::optional<int> Frame::ran() const {
  for (const Block& block : blocks) {
    if (block.crc_ok && has_sr(block.channel)) return block.ran;
  }
  return std::nullopt;
}

bool Frame::has_good_block() const { return std::ranges::any_of(blocks, &Block::crc_ok); }

Bits encode_frame(const Frame& frame) {
  Bits bits = sync_word();
  bits.reserve(frame_bits);
  append(bits, encode_lich(frame.lich));
  if (frame.lich.channel == RfChannel::rcch || frame.lich.body() == Body::data) {
    append(bits, encode_block(frame.blocks.at(0)));
  } else {
    std::size_t next = 0;
    append(bits, encode_block(frame.blocks.at(next++)));
    for (const Bits& voice : frame.voice) {
      if (!voice.empty()) {
        append(bits, voice);
      } else if (next < frame.blocks.size()) {
        append(bits, encode_block(frame.blocks[next++]));
      }
    }
    bits.resize(frame_bits);
  }
  const bool outbound_control = frame.blocks[0].channel == Channel::cac;
  if (outbound_control) append(bits, encode_collision_control(frame.collision));
  for (std::size_t i = 0; i < bits.size(); ++i) bits[i] ^= scrambling[i];
  if (outbound_control) append(bits, preamble());
  return bits;
}

Frame decode_frame(SoftView soft, const FrameHint& hint) {
  const SoftFrame clear = descramble(soft);
  const SoftView lich_bits = SoftView(clear).subspan(sync_bits, Lich::coded_bits);
  const DecodedLich read = decode_lich(lich_bits);
  Frame frame = decode_as(read.lich, clear, hint.type_d);
  if (hint.lich && *hint.lich != read.lich && !frame.has_good_block()) {
    Frame retried = decode_as(*hint.lich, clear, hint.type_d);
    retried.overruled_lich = read.lich;
    if (retried.has_good_block()) frame = std::move(retried);
  }
  frame.lich_parity_ok = read.parity_ok;
  frame.lich_beyond_doubt = is_clear_cut(lich_bits, 2);
  return frame;
}

void count_corrections(Frame& frame, SoftView soft) {
  const SoftFrame clear = descramble(soft);
  std::size_t first = head_bits;
  for (Block& block : frame.blocks) {
    if (first == first_half_bit && frame.lich.half_is_voice(0)) first += half_bits;
    const std::size_t size = coded_bits(block.channel);
    if (block.crc_ok)
      block.corrected_bits =
          count_differences(encode_block(block), harden(SoftView(clear).subspan(first, size)));
    first += size;
  }
}

}  // namespace dibit::layer2::nxdn
