#include "phy/modulation.hpp"

#include <cmath>
#include <numbers>

namespace dibit::phy {
namespace {

using std::numbers::pi;

double root_raised_cosine(double f) {
  constexpr double roll_off = 0.2;
  const double into_slope = (f - (1 - roll_off) / 2) / roll_off;
  return into_slope <= 0 ? 1 : into_slope >= 1 ? 0 : std::cos(pi / 2 * into_slope);
}

}  // namespace

double sinc(double f) { return f == 0 ? 1 : std::sin(pi * f) / (pi * f); }

Symbols to_symbols(BitView bits) {
  Symbols symbols(bits.size() / 2);
  for (std::size_t k = 0; k < symbols.size(); ++k) {
    symbols[k] = static_cast<float>((1 - 2 * bits[2 * k]) * (1 + 2 * bits[2 * k + 1]));
  }
  return symbols;
}

double transmit_response(double f) { return root_raised_cosine(f) * sinc(f); }

double receive_response(double f) {
  const double shaping = root_raised_cosine(f);
  return shaping == 0 ? 0 : shaping / sinc(f);
}

}  // namespace dibit::phy
