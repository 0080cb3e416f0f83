#pragma once

#include <cstdint>

#include "dsp/samples.hpp"

namespace dibit::dsp {

/// Shifts a run of samples up by `frequency`, in cycles a sample. `first` is the number of the
/// first sample in its stream, which sets the phase. `in` and `out` may be the same.
void shift_frequency(SampleView in, double frequency, std::int64_t first, std::span<Sample> out);

}  // namespace dibit::dsp
