#pragma once

#include <string>

#include "base/bits.hpp"

namespace dibit::layer2::nxdn {

/// The E field of an outbound control frame (TS 1-A 5.6). The defaults are its value at rest.
struct CollisionControl {
  static constexpr std::size_t coded_bits = 24;

  /// I/B: the inbound frame of the same number is open.
  bool idle = true;
  /// P/D: the sender of the frame being answered may go on.
  bool permit = false;
  /// Whether CK is the parity of the two above.
  bool parity_ok = true;
  /// R/N: the inbound frame being answered had a good CRC.
  bool received = false;
  /// PE: that CRC.
  std::uint16_t echo = 0;

  bool operator==(const CollisionControl&) const = default;
};

Bits encode_collision_control(const CollisionControl& field);
CollisionControl decode_collision_control(SoftView descrambled);

/// "I/B=I P/D=D CK=OK R/N=R PE=DD26".
std::string to_text(const CollisionControl& field);

}  // namespace dibit::layer2::nxdn
