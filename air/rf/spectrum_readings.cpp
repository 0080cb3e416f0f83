#include <fmt/core.h>

#include <algorithm>

#include "air/rf/standard.hpp"
#include "air/rf/subject.hpp"
#include "dsp/decibels.hpp"

namespace dibit::air::rf {
namespace {

using dsp::from_db;
using dsp::to_db;

/// The spectrum against the carrier, and how much of it may not be the unit's.
class View {
 public:
  explicit View(const Subject& subject)
      : spectrum_(&*subject.seen.carrier->spectrum),
        carrier_(carrier_power(subject)),
        span_(usable_span(subject)),
        seconds_(subject.seen.carrier->spectrum_seconds),
        reference_hz_(subject.path.reference_hz()) {
    const double inside =
        subject.seen.modulation ? subject.seen.modulation->readings.noise.density : 0;
    const double outside =
        floor_beyond(0.75 * standard_of(subject.seen.mode).spacing_hz).value_or(inside);
    // An ideal signal shows the meter's own floor inside the channel, and nothing outside.
    const bool is_noisy = subject.seen.modulation &&
                          subject.seen.modulation->readings.noise.magnitude_error_pct > 0.3;
    const bool is_uneven = is_noisy && inside > from_db(15) * outside;
    if (subject.path.may_be_filtered && is_uneven) filtered_db_ = to_db(inside) - to_db(outside);
    noise_ = from_db(1) * (filtered_db_ ? inside : outside) +
             from_db(subject.profile.number("rf.phase_noise_dbc_hz"));
  }

  double span() const { return span_; }
  /// The most that the bench may add in a hertz.
  double noise() const { return noise_; }
  /// By how much the floor outside the channel is too low to be true, if it is.
  std::optional<double> filtered_db() const { return filtered_db_; }

  double power(double centre, double width) const {
    return spectrum_->power_between(centre - width / 2, centre + width / 2) / carrier_;
  }

  /// How far the mean over this band may be from that of a long measurement.
  double scatter_db(double width) const { return 0.2 + 8.7 / std::sqrt(seconds_ * width); }

  /// The least and the most that `measure(centre)` gives, wherever the bench's reference puts the
  /// true centre of the channel.
  template <class Measure>
  std::pair<double, double> over_reference(Measure measure) const {
    const int steps = static_cast<int>(std::min(std::ceil(reference_hz_ / 100), 32.0));
    std::pair range(measure(0.0), measure(0.0));
    for (int step = -steps; step <= steps && steps > 0; ++step) {
      const double value = measure(reference_hz_ * step / steps);
      range = {std::min(range.first, value), std::max(range.second, value)};
    }
    return range;
  }

 private:
  /// The median, so that a spur or a neighbour does not count.
  std::optional<double> floor_beyond(double from_hz) const {
    constexpr double width = 250;
    std::vector<double> densities;
    for (double hz = from_hz + width / 2; hz < span_; hz += width) {
      for (const double centre : {-hz, hz}) densities.push_back(power(centre, width) / width);
    }
    if (densities.empty()) return std::nullopt;
    std::ranges::sort(densities);
    return densities[densities.size() / 2];
  }

  const dsp::Spectrum* spectrum_;
  double carrier_, span_, seconds_, reference_hz_;
  double noise_ = 0;
  std::optional<double> filtered_db_;
};

/// Says why, if the spectrum is missing or does not reach `needed_hz` from the centre.
std::optional<std::string> lack(const Subject& subject, double needed_hz) {
  const auto& carrier = subject.seen.carrier;
  if (!carrier) return "audio has no spectrum";
  if (!carrier->spectrum) return "it needs a steady carrier for 110 symbols";
  if (usable_span(subject) >= needed_hz) return std::nullopt;
  return fmt::format("it needs {:.1f} kHz to either side, and the samples hold {:.1f}",
                     needed_hz / 1000, std::max(0.0, usable_span(subject)) / 1000);
}

void limit_on_data(Reading& reading, Interval limit, std::string_view name,
                   const Subject& subject) {
  if (subject.is_deviation_pattern()) {
    reading.remark = "a deviation pattern is narrower than data, so it has no limit";
  } else {
    subject.limit(reading, limit, name);
    assume(reading, subject.path.assumed.flatness);
  }
}

/// A filter hides emissions and adds none, so a filtered recording can fail and cannot pass.
Reading unless_filtered(Reading reading, const View& view) {
  if (!view.filtered_db()) return reading;
  (reading.key == "mask_margin" ? reading.bounds.low : reading.bounds.high).reset();
  if (reading.verdict() == core::Verdict::fail) return reading;
  return invalid(
      std::move(reading), Validity::no_signal,
      fmt::format("the recording looks filtered: its noise is {:.0f} dB lower outside the "
                  "channel. If it is not, set rf.recording.flat_hz",
                  *view.filtered_db()));
}

/// The band that leaves half a percent of the power on each side, with `noise` a hertz taken off.
double width_of_99_percent(const View& view, double reach, double noise) {
  constexpr double step = 2;
  const double total = view.power(0, 2 * reach) - 2 * reach * noise;
  const auto edge = [&](double side) {
    double outside = 0;
    while (outside < 2 * reach &&
           view.power(side * (reach - outside / 2), outside) - noise * outside < 0.005 * total) {
      outside += step;
    }
    return reach - outside + step / 2;
  };
  return edge(-1) + edge(1);
}

Reading occupied_bandwidth(const Subject& subject) {
  const double spacing = standard_of(subject.seen.mode).spacing_hz;
  Reading reading{"occupied_bandwidth", "Occupied bandwidth", "Hz", 0};
  limit_on_data(reading, {.high = subject.number("occupied_bandwidth_hz")}, "occupied_bandwidth_hz",
                subject);
  if (const auto why = lack(subject, 0.6 * spacing))
    return invalid(reading, Validity::no_signal, *why);
  const View view(subject);
  const double reach = std::min(view.span(), spacing);
  reading.value = width_of_99_percent(view, reach, 0);
  const double symbols =
      subject.seen.carrier->spectrum_seconds * modulation_of(subject.seen.mode).symbol_rate;
  const double scatter = *reading.value * (0.003 + 1 / std::sqrt(symbols));
  reading.bounds = around(*reading.value, scatter);
  const double least = std::min(*reading.value, width_of_99_percent(view, reach, view.noise()));
  const Interval wider{std::max(0.0, least - scatter), reading.bounds.high};
  return unless_filtered(allowing_for_noise(reading, wider, "noise may have widened it"), view);
}

Reading channel_power(const Subject& subject, int channels_away) {
  const std::string name = channels_away == 1 ? "adjacent_power" : "alternate_power";
  Reading reading{name, channels_away == 1 ? "Adjacent channel power" : "Alternate channel power",
                  "dB", 1};
  limit_on_data(reading, {.high = subject.number(name + "_db")}, name + "_db", subject);
  rely_on(reading, subject.profile, key_of(subject.seen.mode, "adjacent_bandwidth_hz"));
  assume(reading, subject.path.assumed.reference);
  const double offset = channels_away * standard_of(subject.seen.mode).spacing_hz;
  const double width = subject.number("adjacent_bandwidth_hz");
  if (const auto why = lack(subject, offset + width / 2))
    return invalid(reading, Validity::no_signal, *why);
  const View view(subject);
  const auto worse = [&](double centre) {
    return std::max(view.power(centre - offset, width), view.power(centre + offset, width));
  };
  reading.value = to_db(worse(0));
  if (reading.remark.empty()) {
    reading.remark =
        fmt::format("{:.1f} below and {:.1f} above, in {:g} kHz", to_db(view.power(-offset, width)),
                    to_db(view.power(offset, width)), width / 1000);
  }
  // Most of a skirt's power lies in its first few hundred hertz, and comes in rare peaks.
  const double scatter = view.scatter_db(50);
  const auto [least, most] = view.over_reference(worse);
  reading.bounds = {to_db(least) - scatter, to_db(most) + scatter};
  Interval wider{.high = reading.bounds.high};
  const double own = from_db(*reading.bounds.low) - view.noise() * width;
  if (own > 0) wider.low = to_db(own);
  return unless_filtered(allowing_for_noise(reading, wider, "the bench's noise may be the cause"),
                         view);
}

/// Whether a level that is under the mask would be over it, if the mask steps to its cap early.
bool hangs_on_step(const Subject& subject, const View& view) {
  const Standard& standard = standard_of(subject.seen.mode);
  if (!standard.recalled_step_hz) return false;
  const double rated_w = subject.profile.number("wiring.unit_power_w");
  const double cap_db = standard.mask_db(2 * standard.spacing_hz, rated_w);
  const double most = from_db(-cap_db - subject.number("mask_margin_db"));
  for (double hz = *standard.recalled_step_hz; standard.mask_db(hz, rated_w) < cap_db;
       hz += mask_bandwidth_hz / 4) {
    if (std::max(view.power(-hz, mask_bandwidth_hz), view.power(hz, mask_bandwidth_hz)) > most)
      return true;
  }
  return false;
}

Reading mask_margin(const Subject& subject) {
  const Standard& standard = standard_of(subject.seen.mode);
  Reading reading{"mask_margin", "Emission mask margin", "dB", 1};
  limit_on_data(reading, {.low = subject.number("mask_margin_db")}, "mask_margin_db", subject);
  assume(reading, subject.path.assumed.reference);
  if (const auto why = lack(subject, 1.25 * standard.spacing_hz))
    return invalid(reading, Validity::no_signal, *why);
  const View view(subject);
  const double rated_w = subject.profile.number("wiring.unit_power_w");
  const double scatter = view.scatter_db(mask_bandwidth_hz / 4);
  // The least margin, and where it is, with the levels lowered by `gain` and then by `noise`.
  const auto closest = [&](double centre, double gain, double noise) {
    std::pair least(HUGE_VAL, 0.0);
    for (double hz = standard.mask_start_hz; hz < view.span(); hz += mask_bandwidth_hz / 4) {
      for (const double offset : {-hz, hz}) {
        const double level =
            gain * view.power(centre + offset, mask_bandwidth_hz) - noise * mask_bandwidth_hz;
        least = std::min(least, {-standard.mask_db(hz, rated_w) - to_db(level), offset});
      }
    }
    return least;
  };
  const auto [margin, where] = closest(0, 1, 0);
  reading.value = margin;
  if (margin >= subject.number("mask_margin_db") && hangs_on_step(subject, view)) {
    assume(reading,
           "mask E may step to its cap at 4.6 kHz, which this spectrum would break; see FCC "
           "90.210(e)");
  }
  if (reading.remark.empty()) {
    reading.remark =
        fmt::format("least at {:+.2f} kHz, of ±{:.1f}", where / 1000, view.span() / 1000);
  }
  const auto [least, most] =
      view.over_reference([&](double centre) { return closest(centre, 1, 0).first; });
  reading.bounds = {least - scatter, most + scatter};
  const double best = view.over_reference([&](double centre) {
                            return closest(centre, from_db(-scatter), view.noise()).first;
                          })
                          .second;
  Interval wider{.low = reading.bounds.low};
  if (best < margin + 60) wider.high = best;
  return unless_filtered(allowing_for_noise(reading, wider, "the bench's noise may be the cause"),
                         view);
}

}  // namespace

double usable_span(const Subject& subject) {
  return std::min({subject.path.flat_hz, subject.seen.carrier->flat_hz,
                   2.5 * standard_of(subject.seen.mode).spacing_hz});
}

double carrier_power(const Subject& subject) {
  const double reach = standard_of(subject.seen.mode).spacing_hz;
  return subject.seen.carrier->spectrum->power_between(-reach, reach);
}

std::vector<Reading> spectrum_readings(const Subject& subject) {
  return {occupied_bandwidth(subject), channel_power(subject, 1), channel_power(subject, 2),
          mask_margin(subject)};
}

}  // namespace dibit::air::rf
