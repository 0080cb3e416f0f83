#include "dsp/mixer.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <numbers>

#include "dsp/kernels.hpp"

namespace dibit::dsp {

void shift_frequency(SampleView in, double frequency, std::int64_t first, std::span<Sample> out) {
  // The phase is worked out afresh at fixed places in the stream, so no error builds up and the
  // result is the same however the stream is cut.
  constexpr int stretch = 128;
  std::array<float, stretch> turns{};
  for (int n = 0; n < stretch; ++n) turns[n] = static_cast<float>(frequency * n);
  std::array<Sample, stretch> phasors;
  to_phasors(turns, phasors);

  for (std::size_t done = 0; done < out.size();) {
    const std::int64_t number = first + static_cast<std::int64_t>(done);
    const std::int64_t into = number & (stretch - 1);
    const std::size_t count = std::min<std::size_t>(stretch - into, out.size() - done);
    const double whole_turns = frequency * static_cast<double>(number - into);
    const double angle = 2 * std::numbers::pi * (whole_turns - std::floor(whole_turns));
    multiply(in.subspan(done), SampleView(phasors).subspan(into),
             std::polar(1.0F, static_cast<float>(angle)), out.subspan(done, count));
    done += count;
  }
}

}  // namespace dibit::dsp
