#include "phy/modulation_sums.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>

#include "dsp/filter_design.hpp"
#include "dsp/kernels.hpp"

namespace dibit::phy {
namespace {

using std::numbers::pi;

SymbolPicture draw(std::span<const float> track, SymbolGrid grid, SymbolView symbols) {
  constexpr std::size_t symbols_per_trace = 5;
  SymbolPicture picture;
  const auto bins = static_cast<double>(picture.histogram.size());
  for (const float symbol : symbols) {
    const double place = (symbol / SymbolPicture::reach + 1) / 2 * bins;
    ++picture.histogram[static_cast<std::size_t>(place > 0 ? std::min(place, bins - 1) : 0)];
  }
  const double spacing = grid.spacing;
  grid.spacing /= 10;
  for (std::size_t k = 0; k + 2 < symbols.size(); k += symbols_per_trace) {
    SymbolPicture::Trace& trace = picture.eye.emplace_back();
    std::ranges::copy(read_symbols(track, grid, trace.size()), trace.begin());
    grid.position += symbols_per_trace * spacing;
  }
  return picture;
}

}  // namespace

void SymbolPicture::add(const SymbolPicture& more) {
  for (std::size_t bin = 0; bin < histogram.size(); ++bin) histogram[bin] += more.histogram[bin];
  const std::size_t taken = std::min(more.eye.size(), most_traces - eye.size());
  eye.insert(eye.end(), more.eye.begin(), more.eye.begin() + static_cast<std::ptrdiff_t>(taken));
}

void ModulationSums::add(const ModulationSums& more) {
  *this = {count + more.count, s + more.s,   ss + more.ss, y + more.y,
           sy + more.sy,       yy + more.yy, m + more.m,   mm + more.mm};
}

double ModulationSums::squared_fsk_errors() const {
  if (count == 0) return 0;
  const double covariance = sy - s * y / count;
  const double gain = covariance / (ss - s * s / count);
  return std::max(0.0, yy - y * y / count - gain * covariance) / (9 * gain * gain);
}

double ModulationSums::squared_magnitude_errors() const {
  if (m == 0) return 0;
  const double mean = m / count;
  return std::max(0.0, mm - m * mean) / (mean * mean);
}

RunSummariser::RunSummariser(const Modulation& modulation, double rate) {
  const double samples_per_symbol = rate / modulation.symbol_rate;
  peak_taps_ = dsp::design_from_response(
      [&](double f) {
        const double into_slope =
            std::clamp(2 * (f * samples_per_symbol / peak_cutoff - 0.75), 0.0, 1.0);
        // A phase difference is the frequency averaged over one sample, which droops.
        const double droop = sinc(f);
        return (0.5 + 0.5 * std::cos(pi * into_slope)) / droop;
      },
      std::lround(6 * samples_per_symbol));
  for (float& tap : peak_taps_)
    tap *= static_cast<float>(rate / (2 * pi * modulation.unit_deviation));
}

double RunSummariser::find_peak(const FrequencyTrack& track, const SymbolGrid& grid,
                                std::size_t symbols) {
  smoothed_.resize(static_cast<std::size_t>(static_cast<double>(symbols) * grid.spacing));
  dsp::correlate(track.phase_steps(std::lround(grid.position) - std::ssize(peak_taps_) / 2),
                 peak_taps_, smoothed_);
  const auto size_at = [&](std::size_t n) { return std::abs(smoothed_[n] - grid.offset); };
  double peak = 0;
  for (std::size_t n = 1; n + 1 < smoothed_.size(); ++n) {
    const double here = size_at(n);
    if (here < 0.95 * peak) continue;
    const double before = size_at(n - 1);
    const double after = size_at(n + 1);
    if (here <= before || here < after) continue;
    // The top of the parabola through the three.
    peak = std::max(peak,
                    here + (after - before) * (after - before) / (8 * (2 * here - before - after)));
  }
  return peak;
}

RunSummary RunSummariser::summarise(const FrequencyTrack& track, const SymbolGrid& grid,
                                    double tuning, SymbolView decided) {
  const Symbols symbols = read_symbols(track.values(), grid, decided.size());
  RunSummary run{.picture = draw(track.values(), grid, symbols)};
  const dsp::SampleView channel = track.channel();
  for (std::size_t k = 0; k < decided.size(); ++k) {
    const double s = grid.gain < 0 ? -decided[k] : decided[k];
    const double y = tuning + grid.offset + grid.gain * symbols[k];
    const auto centre =
        static_cast<std::size_t>(grid.position + static_cast<double>(k) * grid.spacing + 1);
    const double m = channel.empty() ? 0 : std::sqrt(std::norm(channel[centre]));
    run.wrong_bits += (symbols[k] < 0) != (decided[k] < 0) ? 1 : 0;
    run.wrong_bits += (std::abs(symbols[k]) > 2) != (std::abs(decided[k]) > 2) ? 1 : 0;
    run.sums.add({1, s, s * s, y, s * y, y * y, m, m * m});
  }
  if (channel.empty()) return run;
  const dsp::SampleView span =
      channel.subspan(std::lround(grid.position), std::lround(run.sums.count * grid.spacing));
  run.power = dsp::mean_power(span);
  run.is_cut_short =
      dsp::mean_power(span.last(std::lround(std::min(run.sums.count, 4.0) * grid.spacing))) <
      run.power / 4;
  run.peak = find_peak(track, grid, decided.size());
  return run;
}

}  // namespace dibit::phy
