#pragma once

#include <array>
#include <optional>

#include "layer2/nxdn/block.hpp"
#include "layer2/nxdn/collision_control.hpp"
#include "layer2/nxdn/lich.hpp"

namespace dibit::layer2::nxdn {

constexpr std::size_t frame_bits = 384;
constexpr std::size_t sync_bits = 20;
/// The sync word and the LICH.
constexpr std::size_t head_bits = 36;
/// An inbound control frame stops here; the rest is guard time.
constexpr std::size_t inbound_control_bits = 288;
/// Where the collision-control field of an outbound control frame begins.
constexpr std::size_t collision_first_bit = 336;
constexpr std::size_t half_bits = 144;

const Bits& sync_word();
/// Sent before the first frame on a conventional channel, and as the Post of a control frame.
const Bits& preamble();

struct Frame {
  Lich lich;
  /// In the order sent: a CAC; a UDCH or FACCH2; or a SACCH and a FACCH1 for each stolen half.
  std::vector<Block> blocks;
  /// The coded bits of each half that carries voice.
  std::array<Bits, 2> voice;
  /// Outbound control frames only.
  CollisionControl collision;

  // What the decoder found.
  bool lich_parity_ok = true;
  /// Whether the LICH, or the collision-control field, came through so clearly that noise cannot
  /// have changed it. Neither has a CRC.
  bool lich_beyond_doubt = true;
  bool collision_beyond_doubt = true;
  /// That this is a frame and not noise, in bits; see layer2::evidence.
  float evidence = 0;
  /// The LICH as it came, if the frame could be read only with another.
  std::optional<Lich> overruled_lich;

  /// The RAN of the first block with an SR octet and a good CRC.
  std::optional<int> ran() const;
  bool has_good_block() const;
};

/// The bits on air.
Bits encode_frame(const Frame& frame);

/// What the frames just before suggest about the next one.
struct FrameHint {
  /// Tried when the LICH as received leads to no good CRC.
  std::optional<Lich> lich;
  /// Settles the rare block that passes both as a SACCH and as Type-D's SCCH.
  bool type_d = false;
};

/// Bits missing at the end count as erased.
Frame decode_frame(SoftView soft, const FrameHint& hint = {});

/// Sets each good block's count of corrected bits by another reading of the same frame.
void count_corrections(Frame& frame, SoftView soft);

}  // namespace dibit::layer2::nxdn
