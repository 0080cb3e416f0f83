#include "dsp/noise.hpp"

#include <algorithm>
#include <array>
#include <cmath>

#include "dsp/kernels.hpp"

namespace dibit::dsp {

/// Box and Muller's method, since std::normal_distribution differs between libraries.
void NoiseSource::refill() {
  constexpr std::size_t batch = 256;
  std::array<float, batch> turns{};
  std::array<float, batch> radii{};
  for (std::size_t n = 0; n < batch; ++n) {
    const std::uint64_t bits = random_();
    turns[n] = static_cast<float>(static_cast<std::int32_t>(bits & 0xFFFFFF)) * 0x1p-24F;
    const float uniform = static_cast<float>(static_cast<std::int64_t>(bits >> 24) + 1) * 0x1p-40F;
    radii[n] = std::sqrt(-std::log(uniform));
  }
  ready_.resize(batch);
  to_phasors(turns, ready_);
  for (std::size_t n = 0; n < batch; ++n) ready_[n] *= radii[n];
  used_ = 0;
}

void NoiseSource::add(std::span<Sample> samples, double power) {
  const auto scale = static_cast<float>(std::sqrt(power));
  while (!samples.empty()) {
    if (used_ == ready_.size()) refill();
    const std::size_t count = std::min(samples.size(), ready_.size() - used_);
    for (std::size_t n = 0; n < count; ++n) samples[n] += scale * ready_[used_ + n];
    used_ += count;
    samples = samples.subspan(count);
  }
}

double noise_power_for(double ebn0_db, double bit_rate, double sample_rate) {
  return sample_rate / bit_rate / std::pow(10, ebn0_db / 10);
}

}  // namespace dibit::dsp
