#pragma once

#include <cstdint>

namespace dibit::layer2 {

/// The 511-bit sequence of ITU-T O.153: b[n] = b[n-5] xor b[n-9].
class Pn9 {
 public:
  static constexpr int period = 511;

  /// The state holds the next nine bits, the first in bit 0.
  constexpr explicit Pn9(std::uint16_t state = 0x1FF) : state_(state) {}

  constexpr std::uint8_t next() {
    const std::uint8_t bit = state_ & 1U;
    state_ = (state_ >> 1) | (((state_ ^ (state_ >> 4)) & 1U) << 8);
    return bit;
  }

 private:
  std::uint16_t state_;
};

}  // namespace dibit::layer2
