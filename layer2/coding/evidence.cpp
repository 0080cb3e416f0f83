#include "layer2/coding/evidence.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <numbers>

namespace dibit::layer2 {
namespace {

constexpr float steps_per_unit = 8;
using CostTable = std::array<float, 96>;

/// -log2 of the probability that a hard decision is right, by the size of its soft bit.
CostTable make_doubt_costs() {
  CostTable costs{};
  for (std::size_t i = 0; i < costs.size(); ++i) {
    costs[i] = std::log2(1 + std::exp(-static_cast<float>(i) / steps_per_unit));
  }
  return costs;
}

}  // namespace

float evidence(SoftView soft, BitView word, int free_bits) {
  static const CostTable doubt_costs = make_doubt_costs();
  constexpr float last_step = std::tuple_size_v<CostTable> - 1;
  float cost = 0;
  for (std::size_t i = 0; i < word.size(); ++i) {
    const float against = soft[i] * (2 * static_cast<float>(word[i]) - 1);
    const float step = std::min(last_step, std::abs(against) * steps_per_unit);
    cost += doubt_costs[static_cast<int>(step)] +
            std::max(against, 0.0F) * std::numbers::log2e_v<float>;
  }
  return static_cast<float>(std::ssize(word) - free_bits) - cost;
}

}  // namespace dibit::layer2
