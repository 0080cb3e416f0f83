#include "phy/modulation_meter.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <utility>

#include "dsp/kernels.hpp"

namespace dibit::phy {
namespace {

constexpr double samples_per_symbol = 10;
constexpr double kept_seconds = 1.5;
constexpr std::size_t explored_symbols = 192;
/// In units of symbol +1. Noise fitted with four levels leaves about 0.5.
constexpr double clean_error = 0.38;
constexpr FitOptions thorough{.most_rounds = 8, .settled = 1e-4, .fit_spacing = true};

double channel_cutoff(const Modulation& modulation) { return 2.1 * modulation.half_bandwidth(); }

FitOptions fit_of(std::size_t count, SymbolView known) {
  FitOptions options = thorough;
  options.count = count;
  options.known = known;
  return options;
}

bool has_inner_symbols(SymbolView symbols) {
  return std::ranges::count_if(symbols, [](float symbol) { return std::abs(symbol) < 2; }) >
         std::ssize(symbols) / 16;
}

/// A discriminator's noise rises with the square of frequency. This is its integral through the
/// receive filter, for a symbol rate of 1.
double symbol_noise_factor() {
  constexpr int steps = 200;
  double sum = 0;
  for (int step = 0; step < steps; ++step) {
    const double f = (step + 0.5) / steps;
    sum += std::pow(f * receive_response(f), 2) / steps;
  }
  return sum;
}

}  // namespace

ModulationMeter::ModulationMeter(const Modulation& modulation, const dsp::StreamFormat& format)
    : modulation_(modulation),
      is_iq_(format.kind == dsp::SampleKind::iq),
      resampler_(format.rate, samples_per_symbol * modulation.symbol_rate,
                 channel_cutoff(modulation) + capture_range),
      spacing_(resampler_.output_rate() / modulation.symbol_rate),
      slack_(std::lround((largest_grid_move + 2) * spacing_)),
      track_(modulation, {resampler_.output_rate(), format.kind},
             {.cutoff = channel_cutoff(modulation),
              .channel_reach = 4,
              .shaping_reach = 17,
              .is_precise = true}),
      summariser_(modulation, resampler_.output_rate()),
      history_(track_.margin() + 2 * slack_),
      explored_until_(2 * track_.margin()) {}

void ModulationMeter::push(dsp::SampleView samples) {
  history_.forget_before(history_.end() - std::llround(kept_seconds * resampler_.output_rate()));
  history_.append(resampler_.process(samples));
  for (; !waiting_.empty(); waiting_.pop_front()) {
    const auto& [reception, decided] = waiting_.front();
    if (!has_samples_after(reception, decided.size())) break;
    measure_now(reception, decided);
  }
}

bool ModulationMeter::has_samples_after(const Reception& reception, std::size_t symbols) const {
  const double end = to_seconds(reception.start) * resampler_.output_rate() +
                     (static_cast<double>(symbols) + 0.5) * spacing_;
  return std::llround(end) + slack_ + track_.margin() < history_.end();
}

bool ModulationMeter::trace(std::int64_t first, std::size_t symbols, double offset) {
  const std::int64_t count = std::llround(static_cast<double>(symbols) * spacing_) + 2 * slack_;
  // A run at the very edge of a recording would show the cut, not the transmitter.
  const std::int64_t earliest = std::max<std::int64_t>(history_.begin(), -track_.margin() / 2);
  if (first - track_.margin() < earliest || first + count + track_.margin() > history_.end()) {
    return false;
  }
  track_.trace(history_, first, count, offset);
  traced_from_ = first;
  traced_offset_ = offset;
  return true;
}

void ModulationMeter::measure(const Reception& reception, SymbolView decided) {
  if (waiting_.empty() && has_samples_after(reception, decided.size()))
    return measure_now(reception, decided);
  waiting_.emplace_back(reception, Symbols(decided.begin(), decided.end()));
}

void ModulationMeter::measure_now(const Reception& reception, SymbolView decided) {
  const double centre = to_seconds(reception.start) * resampler_.output_rate() + spacing_ / 2;
  const double offset = is_iq_ ? reception.offset_hz / modulation_.unit_deviation : 0;
  if (!trace(std::llround(centre) - slack_, decided.size(), offset)) return;

  // The scale of audio is unknown, so the first gain comes from the symbols themselves.
  SymbolGrid guess{centre - static_cast<double>(traced_from_) - track_.skew(), spacing_};
  const Symbols raw = read_symbols(track_.values(), guess, decided.size());
  const auto count = static_cast<double>(decided.size());
  const double mean_raw = std::accumulate(raw.begin(), raw.end(), 0.0) / count;
  const double mean_level = std::accumulate(decided.begin(), decided.end(), 0.0) / count;
  const auto covariance = [&](SymbolView values, double mean) {
    return std::inner_product(values.begin(), values.end(), decided.begin(), 0.0) / count -
           mean * mean_level;
  };
  guess.gain = covariance(raw, mean_raw) / covariance(decided, mean_level);
  guess.offset = mean_raw - guess.gain * mean_level;

  if (const auto grid = fit_grid(track_.values(), guess, fit_of(decided.size(), decided))) {
    const Symbols symbols = read_symbols(track_.values(), *grid, decided.size());
    record({traced_from_, traced_offset_, *grid, symbol_error(symbols, decided),
            Symbols(decided.begin(), decided.end()),
            summariser_.summarise(track_, *grid, traced_offset_, decided)});
  }
}

bool ModulationMeter::has_unexplored() const {
  const auto stretch = std::llround(explored_symbols * spacing_);
  return explored_until_ + stretch + 2 * slack_ + track_.margin() <= history_.end();
}

/// Tries each sampling phase, taking the outer levels from the spread of the values.
std::optional<SymbolGrid> ModulationMeter::find_grid() const {
  std::optional<SymbolGrid> best;
  double least_cost = clean_error;
  for (int phase = 0; phase < samples_per_symbol; ++phase) {
    SymbolGrid guess{static_cast<double>(slack_ + phase) - spacing_ / 2, spacing_};
    Symbols sorted = read_symbols(track_.values(), guess, explored_symbols);
    std::ranges::sort(sorted);
    const double low = sorted[explored_symbols / 12];
    const double high = sorted[explored_symbols - 1 - explored_symbols / 12];
    guess.gain = (high - low) / 6;
    guess.offset = (high + low) / 2;
    const auto grid = fit_grid(track_.values(), guess, fit_of(explored_symbols, {}));
    if (!grid) continue;
    // The sine of a deviation pattern also fits four levels, at the wrong phase. Two win a tie.
    const Symbols symbols = read_symbols(track_.values(), *grid, explored_symbols);
    const double error = symbol_error(symbols, {});
    const double cost = has_inner_symbols(symbols) ? error : error / 2 - 0.02;
    if (error < clean_error && cost < least_cost) {
      least_cost = cost;
      best = grid;
    }
  }
  return best;
}

std::optional<Symbols> ModulationMeter::explore() {
  std::optional<Run> previous = std::exchange(latest_stretch_, read_next_stretch());
  clean_in_a_row_ = latest_stretch_ ? clean_in_a_row_ + 1 : 0;
  if (clean_in_a_row_ < 3) return std::nullopt;
  record(*previous);
  return std::move(previous->decided);
}

std::optional<ModulationMeter::Run> ModulationMeter::read_next_stretch() {
  const std::int64_t first = explored_until_;
  explored_until_ += std::llround(explored_symbols * spacing_);
  if (!trace(first, explored_symbols, 0)) return std::nullopt;
  if (is_iq_) {
    const std::span<const float> values = track_.values();
    const double mean =
        std::accumulate(values.begin(), values.end(), 0.0) / static_cast<double>(values.size());
    trace(first, explored_symbols, mean);
    // A burst that starts or ends inside the stretch would spoil it.
    const dsp::SampleView channel = track_.channel();
    const float floor = 0.1F * dsp::mean_power(channel);
    if (std::ranges::any_of(channel, [&](dsp::Sample x) { return std::norm(x) <= floor; })) {
      return std::nullopt;
    }
  }
  std::optional<SymbolGrid> grid = find_grid();
  if (!grid) return std::nullopt;
  Symbols symbols = read_symbols(track_.values(), *grid, explored_symbols);
  Symbols decided(symbols.size());
  std::ranges::transform(symbols, decided.begin(), nearest_level);
  // Two levels at well under the nominal deviation are the inner two.
  if (is_iq_ && grid->gain < 0.5 && !has_inner_symbols(symbols)) {
    grid->gain *= 3;
    for (Symbols* run : {&symbols, &decided}) {
      for (float& symbol : *run) symbol /= 3;
    }
  }
  if (is_iq_ && (grid->gain < 0.5 || grid->gain > 1.6)) return std::nullopt;
  return Run{traced_from_, traced_offset_,
             *grid,        symbol_error(symbols, decided),
             decided,      summariser_.summarise(track_, *grid, traced_offset_, decided)};
}

void ModulationMeter::record(const Run& run) {
  // A transmitter may stop in the middle of its last frame.
  if (run.summary.is_cut_short && symbols_ > 0) return;
  const SymbolGrid& grid = run.grid;
  const auto weight = static_cast<double>(run.decided.size());
  symbols_ += weight;
  offsets_ += weight * (grid.offset + run.traced_offset);
  gains_ += weight * std::abs(grid.gain);
  squared_errors_ += weight * run.error * run.error;
  powers_ += weight * run.summary.power;
  squared_ripples_ += run.summary.sums.squared_magnitude_errors();
  peak_ = std::max(peak_, run.summary.peak);
  wrong_bits_ += run.summary.wrong_bits;
  picture_.add(run.summary.picture);

  const double start = static_cast<double>(run.traced_from) + grid.position;
  // The middle of a run is where its timing is known best.
  const bool keeps_timing = record_timing(start + grid.spacing * weight / 2,
                                          was_unkeyed_before(start, run.summary.power));
  const double gap = (start - transmission_end_) / spacing_;
  if (!keeps_timing || gap > 2) {
    earlier_fsk_errors_ += transmission_.squared_fsk_errors();
    earlier_magnitude_errors_ += transmission_.squared_magnitude_errors();
    transmission_ = {};
    if (keeps_timing) skipped_ += std::round(gap);
  }
  transmission_.add(run.summary.sums);
  transmission_end_ = start + grid.spacing * weight;
}

/// A radio may start its symbol clock afresh each time that it keys up.
bool ModulationMeter::was_unkeyed_before(double start, double power) const {
  const std::int64_t count = std::llround(4 * spacing_);
  const std::int64_t first = std::llround((transmission_end_ + start) / 2) - count / 2;
  return is_iq_ && start - transmission_end_ > 4 * spacing_ && first >= history_.begin() &&
         dsp::mean_power(history_.view(first, count)) < power / 4;
}

bool ModulationMeter::record_timing(double position, bool is_new_keying) {
  constexpr double longest_gap = 600;
  constexpr double largest_slip = 0.2;
  const double gap = (position - line_.latest) / spacing_;
  const bool keeps_timing = line_.count > 0 && !is_new_keying && gap < longest_gap &&
                            std::abs(gap - std::round(gap)) < largest_slip;
  if (keeps_timing) {
    line_.symbols += std::round(gap);
  } else {
    earlier_spread_ += line_.spread();
    earlier_covariance_ += line_.covariance();
    earlier_variation_ += line_.variation();
    lines_ += 1;
    line_ = {.origin = position};
  }
  line_.latest = position;
  const double lateness = (position - line_.origin) / spacing_ - line_.symbols;
  line_.count += 1;
  line_.x += line_.symbols;
  line_.y += lateness;
  line_.xx += line_.symbols * line_.symbols;
  line_.xy += line_.symbols * lateness;
  line_.yy += lateness * lateness;
  runs_ += 1;
  return keeps_timing;
}

void ModulationMeter::estimate_clock(ModulationReadings& readings) const {
  // Sampling 1 % of a symbol off adds 1.15 % of FSK error.
  constexpr double error_per_lateness = 3 * 1.15;
  const double spread = earlier_spread_ + line_.spread();
  if (spread <= 0) return;
  const double stretch = (earlier_covariance_ + line_.covariance()) / spread;
  readings.clock_error_ppm = 1e6 * (1 / (1 + stretch) - 1);
  // The variance of a run's timing is what its errors imply, or what the line leaves if more.
  double variance =
      squared_errors_ / symbols_ / (symbols_ / runs_) / std::pow(error_per_lateness, 2);
  if (const double freedom = runs_ - lines_ - 1; freedom > 0) {
    const double left = earlier_variation_ + line_.variation() - stretch * stretch * spread;
    variance = std::max(variance, left / freedom);
  }
  readings.scatter.clock_ppm = 1e6 * std::sqrt(variance / spread);
}

ModulationReadings::Noise ModulationMeter::bound_noise(double deviation_hz) const {
  // A recorder's filter may have cut some of the noise that the envelope would show.
  constexpr double margin = 1.5;
  // The variances that a density of 1 gives: of the envelope, and of frequency after each filter.
  const double bandwidth = 2 * channel_cutoff(modulation_);
  const double of_envelope = bandwidth / 2;
  const double of_symbols = std::pow(modulation_.symbol_rate, 3) * symbol_noise_factor();
  const double of_peak = std::pow(RunSummariser::peak_cutoff * modulation_.symbol_rate, 3) / 3;
  const double residual = squared_errors_ / symbols_ * std::pow(deviation_hz / 3, 2);
  const double density =
      margin * std::min(squared_ripples_ / symbols_ / of_envelope, residual / of_symbols);
  return {density, density * bandwidth, 100 * std::sqrt(density * of_symbols) / deviation_hz,
          100 * std::sqrt(density * of_envelope), std::sqrt(density * of_peak)};
}

std::optional<ModulationReadings> ModulationMeter::readings() const {
  if (symbols_ == 0) return std::nullopt;
  const auto percent = [&](double squares) { return 100 * std::sqrt(squares / symbols_); };
  ModulationReadings readings{
      .symbols = static_cast<std::size_t>(symbols_),
      .fsk_error_pct = percent(earlier_fsk_errors_ + transmission_.squared_fsk_errors()),
      .skipped_symbols = static_cast<std::size_t>(skipped_),
      .wrong_bits = wrong_bits_,
      .picture = picture_};
  estimate_clock(readings);
  if (!is_iq_) return readings;
  const double unit = modulation_.unit_deviation;
  const double deviation = 3 * gains_ / symbols_ * unit;
  readings.frequency_error_hz = offsets_ / symbols_ * unit;
  readings.deviation_hz = deviation;
  readings.power_dbfs = 10 * std::log10(powers_ / symbols_);
  readings.magnitude_error_pct =
      percent(earlier_magnitude_errors_ + transmission_.squared_magnitude_errors());
  readings.peak_deviation_hz = peak_ * unit;
  readings.scatter.frequency_hz = std::sqrt(squared_errors_) / symbols_ * deviation / 3;
  readings.scatter.deviation_hz =
      3 * readings.scatter.frequency_hz / std::sqrt(transmission_.ss / transmission_.count);
  readings.noise = bound_noise(deviation);
  return readings;
}

}  // namespace dibit::phy
