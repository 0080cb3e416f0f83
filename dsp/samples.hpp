#pragma once

#include <complex>
#include <span>
#include <vector>

namespace dibit::dsp {

/// Full scale is magnitude 1, which is 0 dBFS.
using Sample = std::complex<float>;
using Samples = std::vector<Sample>;
using SampleView = std::span<const Sample>;

enum class SampleKind {
  iq,
  /// The output of an FM discriminator, in the real part. Its scale and zero are arbitrary.
  audio
};

struct StreamFormat {
  double rate = 48000;
  SampleKind kind = SampleKind::iq;
};

}  // namespace dibit::dsp
