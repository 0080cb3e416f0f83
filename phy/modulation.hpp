#pragma once

#include <vector>

#include "base/bits.hpp"

namespace dibit::phy {

/// Four-level FSK with root raised cosine shaping of roll-off 0.2, as NXDN and dPMR use it.
struct Modulation {
  double symbol_rate;
  /// The deviation of symbol +1, in hertz; +3 has three times as much.
  double unit_deviation;

  constexpr double bit_rate() const { return 2 * symbol_rate; }
  /// Half the bandwidth that holds 99 % of the power.
  constexpr double half_bandwidth() const { return 4.8 * unit_deviation; }

  bool operator==(const Modulation&) const = default;
};

constexpr Modulation fsk4800{2400, 350};
constexpr Modulation fsk9600{4800, 800};

/// How far from the tuned frequency a receiver looks for a carrier, in hertz.
constexpr double capture_range = 1500;

/// Nominally -3, -1, +1 or +3.
using Symbols = std::vector<float>;
using SymbolView = std::span<const float>;

/// Of each pair of bits, the first is the sign (1 is negative) and the second says outer.
Symbols to_symbols(BitView bits);

double sinc(double f);

/// The standard's frequency responses, with f in multiples of the symbol rate. The transmitter
/// adds a sinc to the root raised cosine and the receiver takes it out.
double transmit_response(double f);
double receive_response(double f);

}  // namespace dibit::phy
