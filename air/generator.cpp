#include "air/generator.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <numbers>

#include "base/error.hpp"
#include "dsp/filter_design.hpp"
#include "dsp/kernels.hpp"

namespace dibit::air {
namespace {

constexpr std::size_t block_size = 4096;
/// Room for the carrier to ramp up at the start, and down at the end.
constexpr Duration edge = 10ms;

double iq_rate_for(const dsp::StreamFormat& format) {
  constexpr double least_rate_for_discriminator = 48000;
  double rate = format.rate;
  while (format.kind == dsp::SampleKind::audio && rate < least_rate_for_discriminator) rate *= 2;
  return rate;
}

double noise_power_for(const GeneratorSettings& settings, double iq_rate) {
  const std::optional<double> ebn0_db = settings.impairments.ebn0_db;
  if (!ebn0_db) return 0;
  return dsp::noise_power_for(*ebn0_db, modulation_of(settings.signal.mode).bit_rate(), iq_rate);
}

double level_for(const GeneratorSettings& settings, double noise_power) {
  const double peak = 1 + 4.5 * std::sqrt(noise_power / 2);
  return settings.level_dbfs.value_or(std::min(-6.0, -20 * std::log10(peak)));
}

/// How far from zero the signal reaches, in hertz.
double signal_edge(const GeneratorSettings& settings) {
  const phy::TransmitterErrors& errors = settings.impairments.transmitter;
  return std::abs(errors.offset_hz) +
         modulation_of(settings.signal.mode).half_bandwidth() * (1 + errors.deviation_pct / 100);
}

/// The time that the signal may take, on the transmitter's own clock.
Duration signal_length(const GeneratorSettings& settings) {
  const double pace = 1 + settings.impairments.transmitter.clock_ppm * 1e-6;
  return from_seconds(to_seconds(settings.length) * pace) - 2 * edge;
}

}  // namespace

Generator::Generator(const GeneratorSettings& settings)
    : settings_(settings),
      iq_rate_(iq_rate_for(settings.format)),
      noise_power_(noise_power_for(settings, iq_rate_)),
      level_dbfs_(level_for(settings, noise_power_)),
      total_samples_(std::llround(to_seconds(settings.length) * settings.format.rate)),
      modulator_(modulation_of(settings.signal.mode), iq_rate_, settings.impairments.transmitter),
      runs_(make_signal(settings.signal, signal_length(settings))),
      next_run_(runs_()),
      noise_(settings.impairments.seed),
      block_(block_size),
      audio_resampler_(iq_rate_, settings.format.rate,
                       0.6 * modulation_of(settings.signal.mode).symbol_rate) {
  if (!next_run_) throw InputError("that is too short for one frame. Give more --seconds.");
  if (signal_edge(settings) > iq_rate_ / 2) {
    throw InputError(fmt::format(
        "the signal reaches {:.0f} Hz from the centre. Give a --rate of {:.0f} or more.",
        signal_edge(settings), std::ceil(2 * signal_edge(settings))));
  }
  if (settings.format.kind == dsp::SampleKind::audio) {
    const phy::Modulation& modulation = modulation_of(settings.signal.mode);
    const double cutoff = signal_edge(settings) + 0.6 * modulation.half_bandwidth();
    const auto half_length = static_cast<std::size_t>(3 * iq_rate_ / modulation.symbol_rate);
    channel_taps_ = dsp::design_low_pass(std::min(cutoff / iq_rate_, 0.49), half_length, 50);
    unfiltered_.resize(half_length);
  }
}

void Generator::render_iq() {
  iq_samples_ += block_size;
  const double pace = 1 + settings_.impairments.transmitter.clock_ppm * 1e-6;
  const Time horizon =
      from_seconds(static_cast<double>(iq_samples_) / iq_rate_ * pace) + modulator_.lead_time();
  for (; next_run_ && edge + next_run_->start <= horizon; next_run_ = runs_()) {
    if (settings_.impairments.inverted) {
      for (float& symbol : next_run_->symbols) symbol = -symbol;
    }
    modulator_.send(edge + next_run_->start, next_run_->symbols);
  }
  block_.resize(block_size);
  modulator_.render(block_);
  if (noise_power_ > 0) noise_.add(block_, noise_power_);
  const auto gain = static_cast<float>(std::pow(10, level_dbfs_ / 20));
  for (dsp::Sample& sample : block_) sample *= gain;
}

dsp::SampleView Generator::to_audio() {
  unfiltered_.insert(unfiltered_.end(), block_.begin(), block_.end());
  if (unfiltered_.size() <= channel_taps_.size()) return {};
  filtered_.resize(unfiltered_.size() + 1 - channel_taps_.size());
  dsp::correlate(unfiltered_, channel_taps_, filtered_);
  frequency_.resize(filtered_.size() - 1);
  dsp::discriminate(filtered_, frequency_);
  unfiltered_.erase(unfiltered_.begin(), unfiltered_.begin() + std::ssize(frequency_));

  const double full_scale_hz = 4 * 3 * modulation_of(settings_.signal.mode).unit_deviation;
  const auto scale = static_cast<float>(iq_rate_ / (2 * std::numbers::pi * full_scale_hz));
  block_.resize(frequency_.size());
  std::ranges::transform(frequency_, block_.begin(),
                         [&](float step) { return std::clamp(step * scale, -1.0F, 1.0F); });
  return audio_resampler_.process(block_);
}

dsp::SampleView Generator::next() {
  dsp::SampleView out;
  while (out.empty() && samples_given_ < total_samples_) {
    render_iq();
    out = settings_.format.kind == dsp::SampleKind::iq ? block_ : to_audio();
  }
  out = out.first(std::min<std::uint64_t>(out.size(), total_samples_ - samples_given_));
  samples_given_ += out.size();
  return out;
}

}  // namespace dibit::air
