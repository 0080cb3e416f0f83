#include "core/report/svg.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <cmath>

#include "core/report/layout.hpp"
#include "core/report/markup.hpp"

namespace dibit::core {
namespace {

using Series = Plot::Series;
using enum Series::Kind;

constexpr std::string_view grid_colour = "var(--line,#d5dae2)";
constexpr std::string_view dim_colour = "var(--dim,#5b6676)";
constexpr std::array<std::string_view, 4> trace_colours{"#2f7ed8", "#d9822b", "#2a9d8f", "#9b5de5"};
constexpr double left = 62, right = 16, top = 48, bottom = 42;

/// Maps values to pixels, over a range that it widens to round numbers.
class Axis {
 public:
  explicit Axis(bool is_logarithmic) : is_logarithmic_(is_logarithmic) {}

  void include(double value) {
    const double place = scaled(value);
    if (!(std::abs(place) < 1e15)) return;
    low_ = std::min(low_, place);
    high_ = std::max(high_, place);
  }

  void settle(double first_pixel, double last_pixel, bool to_round_ends) {
    first_pixel_ = first_pixel;
    last_pixel_ = last_pixel;
    if (low_ > high_) low_ = high_ = 0;
    if (high_ - low_ < 1e-9 * std::max(1.0, std::abs(high_))) {
      const double room = std::max(1.0, 1e-6 * std::abs(high_));
      low_ -= room;
      high_ += room;
    }
    step_ = round_step((high_ - low_) / 8);
    if (is_logarithmic_) step_ = std::max(step_, 1.0);
    const double room = 0.02 * (high_ - low_);
    low_ = to_round_ends ? std::floor(low_ / step_) * step_ : low_ - room;
    high_ = to_round_ends ? std::ceil(high_ / step_) * step_ : high_ + room;
  }

  /// What lies off the axis, as zero does on a logarithmic one, is put at its end.
  double pixel(double value) const {
    const double share = std::clamp((scaled(value) - low_) / (high_ - low_), 0.0, 1.0);
    return first_pixel_ + share * (last_pixel_ - first_pixel_);
  }

  std::vector<double> ticks() const {
    std::vector<double> values;
    for (double count = std::ceil(low_ / step_ - 1e-6); count < high_ / step_ + 1e-6; ++count) {
      values.push_back(is_logarithmic_ ? std::pow(10, count * step_) : count * step_ + 0.0);
    }
    return values;
  }

 private:
  double scaled(double value) const {
    return is_logarithmic_ ? std::log10(std::max(value, 0.0)) : value;
  }

  bool is_logarithmic_;
  double low_ = HUGE_VAL, high_ = -HUGE_VAL, step_ = 1;
  double first_pixel_ = 0, last_pixel_ = 0;
};

struct Frame {
  Axis x, y;
  double width, height;
};

Frame frame_for(const Plot& plot, double width, double height) {
  Frame frame{Axis(false), Axis(plot.is_logarithmic), width, height};
  for (const Series& series : plot.series) {
    for (const double value : series.x) frame.x.include(value);
    for (const auto* values : {&series.y, &series.low, &series.high}) {
      for (const double value : *values) frame.y.include(value);
    }
    if (series.kind == bars) frame.y.include(0);
  }
  frame.x.settle(left, width - right, false);
  frame.y.settle(height - bottom, top, true);
  return frame;
}

std::string text_at(double x, double y, std::string_view anchor, std::string_view colour,
                    std::string_view text) {
  return fmt::format(R"(<text x="{:.1f}" y="{:.1f}" text-anchor="{}" style="fill:{}">{}</text>)", x,
                     y, anchor, colour, escaped(text));
}

std::string stroke(const std::string& path, std::string_view colour, std::string_view more) {
  return fmt::format("<path d=\"{}\" style=\"fill:none;stroke:{};{}\"/>\n", path, colour, more);
}

std::string render_axes(const Plot& plot, const Frame& frame) {
  const double floor = frame.height - bottom;
  std::string grid = fmt::format("M{} {}H{}V{}H{}Z", left, top, frame.width - right, floor, left);
  std::string svg;
  for (const double tick : frame.x.ticks()) {
    grid += fmt::format("M{:.1f} {}V{}", frame.x.pixel(tick), top, floor);
    svg +=
        text_at(frame.x.pixel(tick), floor + 16, "middle", dim_colour, fmt::format("{:.9g}", tick));
  }
  for (const double tick : frame.y.ticks()) {
    grid += fmt::format("M{} {:.1f}H{}", left, frame.y.pixel(tick), frame.width - right);
    svg +=
        text_at(left - 6, frame.y.pixel(tick) + 4, "end", dim_colour, fmt::format("{:.9g}", tick));
  }
  svg += text_at((left + frame.width - right) / 2, frame.height - 8, "middle", dim_colour,
                 plot.x_label);
  return fmt::format("{}{}<g transform=\"rotate(-90)\">{}</g>\n", stroke(grid, grid_colour, ""),
                     svg, text_at(-(top + floor) / 2, 14, "middle", dim_colour, plot.y_label));
}

std::string joined(const Series& series, const Frame& frame) {
  std::string path;
  char command = 'M';
  for (std::size_t n = 0; n < std::min(series.x.size(), series.y.size()); ++n) {
    const bool is_drawn = std::isfinite(series.x[n]) && std::isfinite(series.y[n]);
    if (is_drawn) {
      path += fmt::format("{}{:.1f} {:.1f}", command, frame.x.pixel(series.x[n]),
                          frame.y.pixel(series.y[n]));
    }
    command = is_drawn ? 'L' : 'M';
  }
  return path;
}

/// A path of `mark(index, x, y)` for each point, in pixels.
template <class Mark>
std::string marks(const Series& series, const Frame& frame, Mark mark) {
  std::string path;
  for (std::size_t n = 0; n < std::min(series.x.size(), series.y.size()); ++n) {
    if (std::isfinite(series.x[n]) && std::isfinite(series.y[n])) {
      path += mark(n, frame.x.pixel(series.x[n]), frame.y.pixel(series.y[n]));
    }
  }
  return path;
}

std::string render_points(const Series& series, const Frame& frame, std::string_view colour) {
  const auto dot = [](std::size_t, double x, double y) {
    return fmt::format("M{:.1f} {:.1f}h0", x, y);
  };
  const auto error_bar = [&](std::size_t n, double x, double) {
    if (n >= series.low.size() || n >= series.high.size()) return std::string();
    // An open bound runs off the plot.
    return fmt::format("M{0:.1f} {1:.1f}h6m-3 0V{2:.1f}m-3 0h6", x - 3,
                       frame.y.pixel(std::isnan(series.low[n]) ? -HUGE_VAL : series.low[n]),
                       frame.y.pixel(std::isnan(series.high[n]) ? HUGE_VAL : series.high[n]));
  };
  return stroke(joined(series, frame), colour, "stroke-opacity:.5") +
         stroke(marks(series, frame, error_bar), colour, "") +
         stroke(marks(series, frame, dot), colour, "stroke-width:6;stroke-linecap:round");
}

std::string render_series(const Series& series, const Frame& frame, std::string_view colour) {
  const double floor = frame.height - bottom;
  std::string path;
  switch (series.kind) {
    case line: return stroke(joined(series, frame), colour, "stroke-width:1.3");
    case overlay:
      return stroke(joined(series, frame), colour, "stroke-opacity:.55;stroke-width:.7");
    case limit:
      return stroke(joined(series, frame), colour, "stroke-width:1.5;stroke-dasharray:6 3");
    case points: return render_points(series, frame, colour);
    case bars:
      path = marks(series, frame, [&](std::size_t, double x, double y) {
        return fmt::format("M{:.1f} {}V{:.1f}", x, floor, y);
      });
      return stroke(
          path, colour,
          fmt::format("stroke-width:{:.1f}",
                      0.85 * (frame.width - left - right) /
                          static_cast<double>(std::max<std::size_t>(series.x.size(), 8))));
    case gaps: break;
  }
  for (const double x : series.x) {
    if (!std::isfinite(x)) continue;
    path += fmt::format("M{:.1f} {}l8 8m0 -8l-8 8", frame.x.pixel(x) - 4, top + 4);
  }
  return stroke(path, colour, "stroke-width:2");
}

}  // namespace

std::string render_svg(const Plot& plot, int width, int height) {
  const Frame frame = frame_for(plot, width, height);
  std::string svg = fmt::format(
      "<svg xmlns=\"http://www.w3.org/2000/svg\" viewBox=\"0 0 {0} {1}\" role=\"img\" "
      "style=\"font:12px system-ui,sans-serif\"><title>{2}</title>\n"
      "<rect width=\"{0}\" height=\"{1}\" style=\"fill:var(--paper,#fff)\"/>"
      "<text x=\"{3}\" y=\"20\" style=\"font-size:14px;font-weight:700;fill:var(--ink,#1c2430)\">"
      "{2}</text>\n{4}",
      width, height, escaped(plot.title), left, render_axes(plot, frame));
  std::string legend;
  std::size_t traces = 0;
  for (const Series& series : plot.series) {
    const std::string_view colour = series.kind == limit  ? "var(--fail,#b3261e)"
                                    : series.kind == gaps ? "var(--doubt,#8a5a00)"
                                                          : trace_colours[traces++ % 4];
    svg += render_series(series, frame, colour);
    if (series.name.empty()) continue;
    const std::string_view sign = series.kind == limit ? "- -" : series.kind == gaps ? "×" : "—";
    legend += fmt::format(R"(<tspan dx="{}" style="fill:{}">{} {}</tspan>)",
                          legend.empty() ? 0 : 16, colour, sign, escaped(series.name));
  }
  return fmt::format("{}<text x=\"{}\" y=\"39\">{}</text></svg>\n", svg, left, legend);
}

}  // namespace dibit::core
