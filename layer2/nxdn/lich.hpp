#pragma once

#include <string_view>

#include "base/bits.hpp"

namespace dibit::layer2::nxdn {

/// Type-D trunking uses the code of the composite control channel.
enum class RfChannel : std::uint8_t { rcch, rtch, rdch, rtch_c };
enum class Direction : std::uint8_t { inbound, outbound };

/// What follows the LICH.
enum class Body : std::uint8_t {
  cac,
  long_cac,
  short_cac,
  single_sacch,
  superframe_sacch,
  /// A superframe SACCH, and nothing to read after it.
  idle_sacch,
  data,
  undefined
};

/// The link information channel: seven bits that say how to read the rest of the frame.
struct Lich {
  static constexpr std::size_t coded_bits = 16;
  // Options of an outbound control frame.
  static constexpr std::uint8_t normal_data = 0;
  static constexpr std::uint8_t idle_data = 1;
  static constexpr std::uint8_t common_data = 2;
  // Steal flags of a traffic frame. A data frame has both set for UDCH and neither for FACCH2.
  static constexpr std::uint8_t first_half_voice = 2;
  static constexpr std::uint8_t second_half_voice = 1;
  static constexpr std::uint8_t nothing_stolen = 3;

  RfChannel channel = RfChannel::rcch;
  std::uint8_t function = 0;
  std::uint8_t option = 0;
  Direction direction = Direction::inbound;

  static Lich of(RfChannel channel, Direction direction, Body body, std::uint8_t option = 0);
  static Lich from_value(unsigned value);
  unsigned value() const;
  Body body() const;
  bool has_sacch() const;
  bool half_is_voice(int half) const;
  /// Whether TS 1-A gives this combination a meaning.
  bool is_defined() const;

  bool operator==(const Lich&) const = default;
};

/// The 16 bits before scrambling.
Bits encode_lich(Lich lich);

struct DecodedLich {
  /// The most likely value with good parity.
  Lich lich;
  /// Whether the eight signs, taken as they came, have good parity.
  bool parity_ok;
};
DecodedLich decode_lich(SoftView descrambled);

std::string_view name_of(RfChannel channel);
std::string_view name_of(Direction direction);

}  // namespace dibit::layer2::nxdn
