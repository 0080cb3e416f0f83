#pragma once

#include "base/bits.hpp"

namespace dibit::layer2 {

/// A CRC of up to 32 bits, most significant bit first, with no reflection or final inversion.
struct Crc {
  int width;
  /// Without its top term.
  std::uint32_t polynomial;
  bool preset_ones = true;

  constexpr std::uint32_t of(BitView bits) const {
    const std::uint32_t mask = 0xFFFFFFFFU >> (32 - width);
    std::uint32_t state = preset_ones ? mask : 0;
    for (const std::uint8_t bit : bits) {
      const std::uint32_t feedback = ((state >> (width - 1)) ^ bit) & 1U;
      state = ((state << 1) ^ (feedback * polynomial)) & mask;
    }
    return state;
  }
};

}  // namespace dibit::layer2
