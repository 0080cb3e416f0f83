#pragma once

#include <memory>

#include "dsp/samples.hpp"

namespace dibit::dsp {

/// Changes the rate of a stream. Output sample n stands at exactly n / output_rate() seconds on the
/// input's clock: the filters' delay shows as samples held back, not as a shift in time.
class Resampler {
 public:
  /// Keeps what lies within `bandwidth` hertz of zero.
  Resampler(double input_rate, double wanted_rate, double bandwidth);
  Resampler(Resampler&&) noexcept;
  Resampler& operator=(Resampler&&) noexcept;
  ~Resampler();

  /// The wanted rate if the ratio is a fraction of small numbers, and within 0.2 % of it otherwise.
  double output_rate() const { return output_rate_; }

  /// The result is valid until the next call, and may be `in` itself.
  SampleView process(SampleView in);

  class Stage;

 private:
  std::vector<std::unique_ptr<Stage>> stages_;
  double output_rate_;
};

}  // namespace dibit::dsp
