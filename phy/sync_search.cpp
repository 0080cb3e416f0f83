#include "phy/sync_search.hpp"

#include <cmath>
#include <numeric>

#include "dsp/kernels.hpp"

namespace dibit::phy {
namespace {

/// The share of the variance that the sync word, and then the whole head, must explain.
constexpr float least_sync_score = 0.66F;
constexpr double least_head_score = 0.74;
/// Deviation, against nominal. Wider than the 25 % promised, since a head is a short measure.
constexpr double least_gain = 0.5;
constexpr double most_gain = 1.6;

struct Line {
  double gain;
  double offset;
  /// The share of the variance explained.
  double score;
};

Line fit_line(SymbolView levels, std::span<const float> values) {
  const auto count = static_cast<double>(levels.size());
  const double mean_level = std::accumulate(levels.begin(), levels.end(), 0.0) / count;
  const double mean_value = std::accumulate(values.begin(), values.end(), 0.0) / count;
  double cross = 0;
  double level_spread = 0;
  double value_spread = 0;
  for (std::size_t k = 0; k < levels.size(); ++k) {
    cross += (levels[k] - mean_level) * (values[k] - mean_value);
    level_spread += (levels[k] - mean_level) * (levels[k] - mean_level);
    value_spread += (values[k] - mean_value) * (values[k] - mean_value);
  }
  const double gain = cross / level_spread;
  return {gain, mean_value - gain * mean_level, gain * cross / value_spread};
}

}  // namespace

SyncSearch::SyncSearch(const FrameShape& shape, const dsp::StreamFormat& format)
    : shape_(shape),
      scale_is_known_(format.kind == dsp::SampleKind::iq),
      samples_per_symbol_(format.rate / shape.modulation.symbol_rate),
      stride_(std::lround(samples_per_symbol_)),
      head_samples_(static_cast<std::int64_t>((shape.sync.size() + shape.outer_symbols) * stride_)),
      track_(shape.modulation, format,
             {.cutoff = shape.modulation.half_bandwidth() + capture_range,
              .channel_reach = 1.6,
              .shaping_reach = 3.4}),
      template_(shape.sync),
      ones_(shape.sync.size(), 1) {
  const float mean = std::accumulate(template_.begin(), template_.end(), 0.0F) /
                     static_cast<float>(template_.size());
  for (float& symbol : template_) symbol -= mean;
  const float size =
      std::sqrt(std::inner_product(template_.begin(), template_.end(), template_.begin(), 0.0F));
  for (float& symbol : template_) symbol /= size;
}

void SyncSearch::score_positions(std::size_t count) {
  const std::span<const float> values = track_.values();
  squares_.resize(values.size());
  for (std::size_t n = 0; n < values.size(); ++n) squares_[n] = values[n] * values[n];
  for (auto* buffer : {&products_, &sums_, &energies_, &scores_}) buffer->resize(count);
  dsp::correlate(values, template_, products_, stride_);
  dsp::correlate(values, ones_, sums_, stride_);
  dsp::correlate(squares_, ones_, energies_, stride_);
  const float per_symbol = 1 / static_cast<float>(ones_.size());
  for (std::size_t n = 0; n < count; ++n) {
    // The small terms keep rounding in a steady or silent track from scoring.
    const float spread = energies_[n] * 1.0001F - sums_[n] * sums_[n] * per_symbol + 1e-30F;
    scores_[n] = products_[n] * products_[n] / spread;
  }
}

std::optional<SymbolGrid> SyncSearch::examine(std::size_t peak) const {
  std::vector<float> head(shape_.sync.size() + shape_.outer_symbols);
  for (std::size_t k = 0; k < head.size(); ++k) head[k] = track_.values()[peak + k * stride_];
  Symbols levels = shape_.sync;
  Line line = fit_line(levels, std::span(head).first(levels.size()));
  for (std::size_t k = levels.size(); k < head.size(); ++k) {
    levels.push_back((head[k] - line.offset) / line.gain > 0 ? 3 : -3);
  }
  line = fit_line(levels, head);
  const double gain = std::abs(line.gain);
  if (line.score < least_head_score ||
      (scale_is_known_ && (gain < least_gain || gain > most_gain))) {
    return std::nullopt;
  }
  const float before = scores_[peak - 1];
  const float after = scores_[peak + 1];
  const double vertex = 0.5 * (before - after) / (before - 2 * scores_[peak] + after);
  return SymbolGrid{static_cast<double>(peak) + vertex + track_.skew(), samples_per_symbol_,
                    line.gain, line.offset};
}

std::vector<SymbolGrid> SyncSearch::search(const dsp::History& history, std::int64_t first,
                                           std::size_t count) {
  // One position more at each end shows whether the outermost ones are peaks.
  track_.trace(history, first - 1, count + 2 + head_samples_, 0);
  score_positions(count + 2);
  std::vector<SymbolGrid> found;
  for (std::size_t n = 1; n <= count; ++n) {
    const float score = scores_[n];
    if (score > least_sync_score && score > scores_[n - 1] && score >= scores_[n + 1]) {
      if (std::optional<SymbolGrid> grid = examine(n)) {
        grid->position += static_cast<double>(first - 1);
        found.push_back(*grid);
      }
    }
  }
  return found;
}

}  // namespace dibit::phy
