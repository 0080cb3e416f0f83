#include "layer2/nxdn/lich.hpp"

#include <array>
#include <bit>
#include <cmath>

namespace dibit::layer2::nxdn {
namespace {

/// The parity covers the first four bits only.
unsigned parity_of(unsigned value) { return std::popcount(value >> 3) & 1; }

}  // namespace

Lich Lich::of(RfChannel channel, Direction direction, Body body, std::uint8_t option) {
  Lich lich{channel, 0, option, direction};
  while (lich.function < 3 && lich.body() != body) ++lich.function;
  return lich;
}

Lich Lich::from_value(unsigned value) {
  return {static_cast<RfChannel>((value >> 5) & 3U), static_cast<std::uint8_t>((value >> 3) & 3U),
          static_cast<std::uint8_t>((value >> 1) & 3U), static_cast<Direction>(value & 1U)};
}

unsigned Lich::value() const {
  return static_cast<unsigned>(channel) << 5 | function << 3 | option << 1 |
         static_cast<unsigned>(direction);
}

Body Lich::body() const {
  using enum Body;
  constexpr std::array traffic{single_sacch, data, superframe_sacch, idle_sacch};
  constexpr std::array control_out{cac, undefined, undefined, undefined};
  constexpr std::array control_in{undefined, long_cac, undefined, short_cac};
  if (channel != RfChannel::rcch) return traffic[function];
  return direction == Direction::outbound ? control_out[function] : control_in[function];
}

bool Lich::has_sacch() const { return channel != RfChannel::rcch && body() != Body::data; }

bool Lich::half_is_voice(int half) const {
  return has_sacch() && body() != Body::idle_sacch &&
         (option & (half == 0 ? first_half_voice : second_half_voice)) != 0;
}

bool Lich::is_defined() const {
  if (channel == RfChannel::rtch_c && direction == Direction::inbound) return false;
  switch (body()) {
    case Body::cac: return option <= common_data;
    case Body::long_cac:
    case Body::short_cac:
    case Body::idle_sacch: return option == 0;
    case Body::data: return option == 0 || option == nothing_stolen;
    case Body::single_sacch:
    case Body::superframe_sacch: return true;
    case Body::undefined: break;
  }
  return false;
}

Bits encode_lich(Lich lich) {
  const unsigned word = lich.value() << 1 | parity_of(lich.value());
  Bits bits(Lich::coded_bits, 1);
  for (std::size_t i = 0; i < 8; ++i) bits[2 * i] = (word >> (7 - i)) & 1U;
  return bits;
}

DecodedLich decode_lich(SoftView descrambled) {
  unsigned word = 0;
  for (std::size_t i = 0; i < 8; ++i) word = word << 1 | (descrambled[2 * i] < 0 ? 1U : 0U);
  const bool parity_ok = parity_of(word >> 1) == (word & 1U);
  if (!parity_ok) {
    std::size_t weakest = 7;
    for (std::size_t i = 0; i < 4; ++i) {
      if (std::abs(descrambled[2 * i]) < std::abs(descrambled[2 * weakest])) weakest = i;
    }
    word ^= 0x80U >> weakest;
  }
  return {Lich::from_value(word >> 1), parity_ok};
}

std::string_view name_of(RfChannel channel) {
  constexpr std::array names{"RCCH", "RTCH", "RDCH", "RTCH_C"};
  return names[static_cast<std::size_t>(channel)];
}

std::string_view name_of(Direction direction) {
  return direction == Direction::inbound ? "inbound" : "outbound";
}

}  // namespace dibit::layer2::nxdn
