#include "dsp/fft.hpp"

#include <fftw3.h>

#include <mutex>

namespace dibit::dsp {
namespace {

/// Only the running of a plan is thread-safe.
std::mutex planner;

/// A plan runs on other arrays than its own only if they are aligned alike, to 16 bytes.
constexpr unsigned alignment = __STDCPP_DEFAULT_NEW_ALIGNMENT__ >= 16 ? 0 : FFTW_UNALIGNED;

fftwf_complex* as_fftw(const Sample* samples) {
  return reinterpret_cast<fftwf_complex*>(const_cast<Sample*>(samples));
}

}  // namespace

Fft::Fft(std::size_t size) {
  Samples in(size);
  Samples out(size);
  const std::scoped_lock lock(planner);
  plan_.reset(fftwf_plan_dft_1d(static_cast<int>(size), as_fftw(in.data()), as_fftw(out.data()),
                                FFTW_FORWARD, FFTW_ESTIMATE | FFTW_PRESERVE_INPUT | alignment),
              [](fftwf_plan plan) {
                const std::scoped_lock destroying(planner);
                fftwf_destroy_plan(plan);
              });
}

void Fft::run(const Sample* in, Sample* out) const {
  fftwf_execute_dft(plan_.get(), as_fftw(in), as_fftw(out));
}

void transform_even(std::span<float> side) {
  const std::scoped_lock lock(planner);
  fftwf_plan plan = fftwf_plan_r2r_1d(static_cast<int>(side.size()), side.data(), side.data(),
                                      FFTW_REDFT00, FFTW_ESTIMATE | FFTW_UNALIGNED);
  fftwf_execute(plan);
  fftwf_destroy_plan(plan);
}

}  // namespace dibit::dsp
