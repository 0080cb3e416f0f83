#include "gui/plots/plot_scale.hpp"

#include <algorithm>
#include <cmath>

#include "core/report/layout.hpp"

namespace dibit::gui {
namespace {

class Extent {
 public:
  void include(double value) {
    if (!(std::abs(value) < 1e15)) return;
    span_ = {std::min(span_.low, value), std::max(span_.high, value)};
  }

  Span widened_to(double least) const {
    if (span_.low > span_.high) return {0, 1};
    const double lack = std::max(least - (span_.high - span_.low), 0.0);
    return {span_.low - lack / 2, span_.high + lack / 2};
  }

 private:
  Span span_{HUGE_VAL, -HUGE_VAL};
};

bool has_kind(const core::Plot& plot, core::Plot::Series::Kind kind) {
  return std::ranges::count(plot.series, kind, &core::Plot::Series::kind) > 0;
}

}  // namespace

Span x_span(const core::Plot& plot) {
  Extent extent;
  for (const core::Plot::Series& series : plot.series) {
    for (const double x : series.x) extent.include(x);
  }
  const Span span = extent.widened_to(0);
  if (span.low == span.high) return extent.widened_to(2);
  const double room =
      has_kind(plot, core::Plot::Series::Kind::points) ? 0.03 * (span.high - span.low) : 0;
  return {span.low - room, span.high + room};
}

Span y_span(const core::Plot& plot, const std::optional<Span>& before) {
  Extent extent;
  for (const core::Plot::Series& series : plot.series) {
    for (const auto* values : {&series.y, &series.low, &series.high}) {
      for (const double y : *values) extent.include(plot.is_logarithmic ? std::log10(y) : y);
    }
  }
  if (plot.is_logarithmic) {
    const Span decades = extent.widened_to(1);
    return {std::pow(10, std::floor(decades.low)), std::pow(10, std::ceil(decades.high))};
  }
  const bool stands_on_zero = has_kind(plot, core::Plot::Series::Kind::bars);
  if (stands_on_zero) extent.include(0);
  // A steady level is drawn as a line, not as its last decimal magnified.
  const bool is_level = plot.y_label.find("(dB") != std::string::npos;
  Span data = extent.widened_to(is_level ? 6 : 0);
  if (data.low == data.high) data = extent.widened_to(2);
  const double height = data.high - data.low;
  if (before && before->low <= data.low && before->high >= data.high &&
      height > 0.45 * (before->high - before->low)) {
    return *before;
  }
  const double step = core::round_step(height / 12);
  return {stands_on_zero ? 0 : std::floor((data.low - 0.03 * height) / step) * step,
          std::ceil((data.high + 0.06 * height) / step) * step};
}

}  // namespace dibit::gui
