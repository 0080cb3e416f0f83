#include "layer2/nxdn/collision_control.hpp"

#include <fmt/core.h>

namespace dibit::layer2::nxdn {

Bits encode_collision_control(const CollisionControl& field) {
  const bool check = (field.idle != field.permit) == field.parity_ok;
  Bits bits;
  // Each flag is an outer symbol, read by its sign.
  for (const bool flag : {field.idle, field.permit, check, field.received}) {
    append_number(bits, flag ? 0b11 : 0b01, 2);
  }
  append_number(bits, field.echo, 16);
  return bits;
}

CollisionControl decode_collision_control(SoftView descrambled) {
  const Bits bits = harden(descrambled.first(CollisionControl::coded_bits));
  return {.idle = bits[0] != 0,
          .permit = bits[2] != 0,
          .parity_ok = (bits[0] ^ bits[2]) == bits[4],
          .received = bits[6] != 0,
          .echo = static_cast<std::uint16_t>(to_number(BitView(bits).subspan(8)))};
}

std::string to_text(const CollisionControl& field) {
  return fmt::format("I/B={} P/D={} CK={} R/N={} PE={:04X}", field.idle ? 'I' : 'B',
                     field.permit ? 'P' : 'D', field.parity_ok ? "OK" : "NG",
                     field.received ? 'R' : 'N', field.echo);
}

}  // namespace dibit::layer2::nxdn
