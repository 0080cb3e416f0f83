#include "layer2/coding/convolutional.hpp"

#include <algorithm>
#include <array>

namespace dibit::layer2 {
namespace {

constexpr std::size_t states = 16;
constexpr std::size_t butterflies = states / 2;

// A history holds the newest bit in bit 0.
constexpr unsigned first_output(unsigned history) {
  return (history ^ (history >> 3) ^ (history >> 4)) & 1U;
}
constexpr unsigned second_output(unsigned history) {
  return (history ^ (history >> 1) ^ (history >> 2) ^ (history >> 4)) & 1U;
}

constexpr std::array<float, butterflies> branch_signs(unsigned (*output)(unsigned)) {
  std::array<float, butterflies> signs{};
  for (unsigned state = 0; state < butterflies; ++state) {
    signs[state] = output(state << 1) != 0 ? -1.0F : 1.0F;
  }
  return signs;
}

}  // namespace

Bits convolve(BitView bits) {
  Bits coded(2 * (bits.size() + convolutional_tail));
  unsigned history = 0;
  for (std::size_t i = 0; 2 * i < coded.size(); ++i) {
    history = (history << 1) | (i < bits.size() ? bits[i] : 0U);
    coded[2 * i] = first_output(history);
    coded[2 * i + 1] = second_output(history);
  }
  return coded;
}

Bits viterbi_decode(SoftView coded) {
  constexpr auto first_signs = branch_signs(first_output);
  constexpr auto second_signs = branch_signs(second_output);
  const std::size_t steps = coded.size() / 2;
  if (steps <= convolutional_tail) return {};

  // Positive where the better path into a state comes from the one whose oldest bit is 1.
  std::vector<std::array<float, states>> advantages(steps);
  std::array<float, states> scores{};
  std::fill(scores.begin() + 1, scores.end(), -1e9F);
  for (std::size_t step = 0; step < steps; ++step) {
    const float first = coded[2 * step];
    const float second = coded[2 * step + 1];
    std::array<float, states> next{};
    // Both generators tap the newest and the oldest bit, so one metric serves four branches.
#pragma GCC unroll 1
    for (std::size_t j = 0; j < butterflies; ++j) {
      const float branch = first_signs[j] * first + second_signs[j] * second;
      const float low = scores[j];
      const float high = scores[j + butterflies];
      next[2 * j] = std::max(low + branch, high - branch);
      next[2 * j + 1] = std::max(low - branch, high + branch);
      advantages[step][2 * j] = high - low - 2 * branch;
      advantages[step][2 * j + 1] = high - low + 2 * branch;
    }
    scores = next;
  }

  Bits bits(steps);
  unsigned state = 0;
  for (std::size_t step = steps; step-- > 0;) {
    bits[step] = state & 1U;
    state = (state >> 1) | (static_cast<unsigned>(advantages[step][state] > 0) << 3);
  }
  bits.erase(bits.end() - convolutional_tail, bits.end());
  return bits;
}

}  // namespace dibit::layer2
