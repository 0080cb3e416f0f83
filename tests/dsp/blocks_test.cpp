#include <gtest/gtest.h>

#include <algorithm>
#include <numbers>

#include "dsp/clip_detector.hpp"
#include "dsp/fader.hpp"
#include "dsp/kernels.hpp"
#include "dsp/resampler.hpp"

namespace dibit::dsp {
namespace {

using std::numbers::pi;

TEST(Kernels, AgreeWithTheStandardLibrary) {
  std::vector<float> turns(999);
  for (std::size_t n = 0; n < turns.size(); ++n) turns[n] = std::sin(static_cast<float>(n * n)) * 3;
  Samples phasors(turns.size());
  std::vector<float> angles(turns.size() - 1);
  to_phasors(turns, phasors);
  discriminate(phasors, angles);
  for (std::size_t n = 0; n < angles.size(); ++n) {
    EXPECT_LT(std::abs(std::complex<double>(phasors[n]) - std::polar(1.0, 2 * pi * turns[n])),
              1e-5);
    EXPECT_NEAR(angles[n], std::arg(phasors[n + 1] * std::conj(phasors[n])), 2e-5);
  }
}

TEST(Resampler, KeepsTheTimeOfEverySample) {
  for (const double rate : {8000.0, 44100.0, 48001.0, 195312.5}) {
    Samples tone(static_cast<std::size_t>(rate / 5));
    for (std::size_t n = 0; n < tone.size(); ++n)
      tone[n] = std::polar(1.0, 2 * pi * 1000 * static_cast<double>(n) / rate);
    Resampler resampler(rate, 24000, 3000);
    const SampleView out = resampler.process(tone);
    ASSERT_GT(out.size(), 4000U);
    EXPECT_LT(std::abs(std::complex<double>(out[4000]) -
                       std::polar(1.0, 2 * pi * 1000 * 4000 / resampler.output_rate())),
              1e-3)
        << rate;
  }
}

TEST(Fader, HasRayleighsDepthsAndClarkesRateOfFades) {
  constexpr double doppler = 0.002;
  Samples gains(1'000'000, 1);
  RayleighFader(doppler, 5).apply(gains);
  const auto count = static_cast<double>(gains.size());
  double power = 0, deep = 0, fades = 0;
  for (std::size_t n = 1; n < gains.size(); ++n) {
    const bool is_deep = std::norm(gains[n]) < 0.1;
    power += std::norm(gains[n]);
    deep += is_deep ? 1 : 0;
    fades += is_deep && std::norm(gains[n - 1]) >= 0.1 ? 1 : 0;
  }
  EXPECT_NEAR(power / count, 1, 0.02);
  EXPECT_NEAR(deep / count, 1 - std::exp(-0.1), 0.008);
  EXPECT_NEAR(fades / count / doppler, std::sqrt(2 * pi * 0.1) * std::exp(-0.1), 0.06);
}

TEST(Fader, IsTheSameHoweverTheStreamIsCut) {
  Samples whole(1000, 1), cut(1000, 1);
  RayleighFader(0.0004, 5).apply(whole);
  RayleighFader fader(0.0004, 5);
  fader.apply(std::span(cut).first(333));
  fader.apply(std::span(cut).subspan(333));
  EXPECT_EQ(whole, cut);
}

TEST(ClipDetector, TellsClippingFromFullScale) {
  const auto has_clipped = [](double magnitude, float rail) {
    Samples samples;
    for (int n = 0; n < 1000; ++n) {
      const Sample sample(std::polar(magnitude, 0.1 * n));
      samples.emplace_back(std::clamp(sample.real(), -rail, rail),
                           std::clamp(sample.imag(), -rail, rail));
    }
    ClipDetector detector;
    detector.push(samples);
    return detector.has_clipped();
  };
  EXPECT_FALSE(has_clipped(1, 1));
  EXPECT_TRUE(has_clipped(1.02, 1));
  EXPECT_TRUE(has_clipped(3, 127.0F / 128));
  EXPECT_FALSE(has_clipped(1.2, 100)) << "floating point has no rail";
}

}  // namespace
}  // namespace dibit::dsp
