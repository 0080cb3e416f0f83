#include "phy/frequency_track.hpp"

#include <cmath>
#include <numbers>

#include "dsp/filter_design.hpp"
#include "dsp/kernels.hpp"
#include "dsp/mixer.hpp"

namespace dibit::phy {

FrequencyTrack::FrequencyTrack(const Modulation& modulation, const dsp::StreamFormat& format,
                               const Design& design)
    : is_iq_(format.kind == dsp::SampleKind::iq),
      unit_cycles_(modulation.unit_deviation / format.rate) {
  using std::numbers::pi;
  const double channel_attenuation_db = design.is_precise ? 70 : 50;
  const double samples_per_symbol = format.rate / modulation.symbol_rate;
  const auto half_length = [&](double symbols) {
    return std::lround(symbols * samples_per_symbol);
  };
  channel_taps_ = dsp::design_low_pass(design.cutoff / format.rate,
                                       half_length(design.channel_reach), channel_attenuation_db);
  shaping_taps_ = dsp::design_from_response(
      [&](double f) {
        // A phase difference is the frequency averaged over one sample, which droops.
        const double droop = is_iq_ ? sinc(f) : 1;
        return receive_response(f * samples_per_symbol) / droop;
      },
      half_length(design.shaping_reach));
  if (design.is_precise) dsp::taper_ends(shaping_taps_, half_length(4));
  if (is_iq_) {
    for (float& tap : shaping_taps_) tap /= static_cast<float>(2 * pi * unit_cycles_);
  }
  margin_ = std::ssize(channel_taps_) / 2 + std::ssize(shaping_taps_) / 2 + 1;
}

void FrequencyTrack::trace(const dsp::History& history, std::int64_t first, std::size_t count,
                           double offset) {
  frequency_.resize(count + shaping_taps_.size() - 1);
  first -= std::ssize(shaping_taps_) / 2;
  if (is_iq_) {
    filtered_.resize(frequency_.size() + 1);
    dsp::SampleView in = history.view(first - std::ssize(channel_taps_) / 2,
                                      filtered_.size() + channel_taps_.size() - 1);
    if (offset != 0) {
      tuned_.resize(in.size());
      dsp::shift_frequency(in, -offset * unit_cycles_, 0, tuned_);
      in = tuned_;
    }
    dsp::correlate(in, channel_taps_, filtered_);
    dsp::discriminate(filtered_, frequency_);
  } else {
    const dsp::SampleView in = history.view(first, frequency_.size());
    for (std::size_t n = 0; n < in.size(); ++n) {
      frequency_[n] = in[n].real() - static_cast<float>(offset);
    }
  }
  values_.resize(count);
  dsp::correlate(frequency_, shaping_taps_, values_);
}

dsp::SampleView FrequencyTrack::channel() const {
  if (!is_iq_) return {};
  return dsp::SampleView(filtered_).subspan(shaping_taps_.size() / 2, values_.size());
}

}  // namespace dibit::phy
