#pragma once

#include "radio/sample_source.hpp"

namespace dibit::radio {

/// WAV, and whatever else libsndfile reads. Two channels are IQ and one is discriminator audio.
std::unique_ptr<SampleSource> open_sound_file(const SampleFile& file);

}  // namespace dibit::radio
