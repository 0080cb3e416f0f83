#pragma once

#include "air/signal.hpp"
#include "dsp/noise.hpp"
#include "dsp/resampler.hpp"
#include "phy/modulator.hpp"

namespace dibit::air {

struct Impairments {
  phy::TransmitterErrors transmitter;
  /// Eb is per channel bit. Nothing: no noise.
  std::optional<double> ebn0_db;
  bool inverted = false;
  std::uint64_t seed = 1;
};

struct GeneratorSettings {
  SignalSettings signal;
  Impairments impairments;
  dsp::StreamFormat format;
  Duration length = 10s;
  /// Of IQ. Left out: -6 dBFS, or as much lower as keeps the noise from clipping.
  std::optional<double> level_dbfs;
};

/// Makes the samples of a signal. Audio is what an FM receiver would make of the IQ, with the outer
/// symbol at a quarter of full scale.
class Generator {
 public:
  /// Throws InputError if the settings do not go together.
  explicit Generator(const GeneratorSettings& settings);

  std::uint64_t total_samples() const { return total_samples_; }
  double level_dbfs() const { return level_dbfs_; }

  /// The next block, valid until the next call. Empty at the end.
  dsp::SampleView next();

 private:
  void render_iq();
  dsp::SampleView to_audio();

  GeneratorSettings settings_;
  double iq_rate_;
  double noise_power_;
  double level_dbfs_;
  std::uint64_t total_samples_;
  std::uint64_t samples_given_ = 0;
  std::uint64_t iq_samples_ = 0;
  phy::Modulator modulator_;
  SymbolStream runs_;
  std::optional<SymbolRun> next_run_;
  dsp::NoiseSource noise_;
  dsp::Samples block_;

  std::vector<float> channel_taps_;
  dsp::Samples unfiltered_, filtered_;
  std::vector<float> frequency_;
  dsp::Resampler audio_resampler_;
};

}  // namespace dibit::air
