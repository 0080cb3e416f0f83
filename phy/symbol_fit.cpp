#include "phy/symbol_fit.hpp"

#include <algorithm>
#include <array>
#include <cmath>

namespace dibit::phy {
namespace {

struct Point {
  float value;
  float slope;
};

/// The cubic through the four nearest values.
Point interpolate(std::span<const float> track, double position) {
  const auto whole = static_cast<std::ptrdiff_t>(position);
  const auto x = static_cast<float>(position - static_cast<double>(whole));
  const float* y = &track[whole];
  const float cube = (y[2] - y[-1]) * (1.0F / 6) + (y[0] - y[1]) * 0.5F;
  const float square = (y[1] + y[-1]) * 0.5F - y[0];
  const float linear = y[1] - y[0] - square - cube;
  return {y[0] + x * (linear + x * (square + x * cube)), linear + x * (2 * square + 3 * x * cube)};
}

/// Normal equations for gain, offset, timing and timing drift, with the right side last.
class LeastSquares {
 public:
  using Terms = std::array<float, 4>;

  void add(const Terms& terms, float value) {
    for (std::size_t row = 0; row < terms.size(); ++row) {
      for (std::size_t column = 0; column < terms.size(); ++column) {
        products_[row][column] += terms[row] * terms[column];
      }
      right_[row] += terms[row] * value;
    }
  }

  /// Solves for the first `unknowns`; the others stay zero.
  Terms solve(std::size_t unknowns) {
    for (std::size_t pivot = 0; pivot < unknowns; ++pivot) {
      for (std::size_t row = 0; row < unknowns; ++row) {
        if (row == pivot) continue;
        const float factor = products_[row][pivot] / products_[pivot][pivot];
        for (std::size_t column = 0; column < unknowns; ++column) {
          products_[row][column] -= factor * products_[pivot][column];
        }
        right_[row] -= factor * right_[pivot];
      }
    }
    Terms solution{};
    for (std::size_t row = 0; row < unknowns; ++row)
      solution[row] = right_[row] / products_[row][row];
    return solution;
  }

 private:
  std::array<Terms, 4> products_{};
  Terms right_{};
};

/// A click of the discriminator is an outlier, and must not drag the fit.
constexpr float largest_pull = 1.5F;

}  // namespace

float nearest_level(float symbol) {
  return std::copysign(std::abs(symbol) > 2 ? 3.0F : 1.0F, symbol);
}

Symbols read_symbols(std::span<const float> track, const SymbolGrid& grid, std::size_t count) {
  Symbols symbols(count);
  const auto offset = static_cast<float>(grid.offset);
  const auto scale = static_cast<float>(1 / grid.gain);
  double position = grid.position;
  for (float& symbol : symbols) {
    symbol = (interpolate(track, position).value - offset) * scale;
    position += grid.spacing;
  }
  return symbols;
}

double symbol_error(SymbolView symbols, SymbolView known) {
  float sum = 0;
  for (std::size_t k = 0; k < symbols.size(); ++k) {
    const float error = symbols[k] - (k < known.size() ? known[k] : nearest_level(symbols[k]));
    sum += error * error;
  }
  return std::sqrt(sum / static_cast<double>(symbols.size()));
}

std::optional<SymbolGrid> fit_grid(std::span<const float> track, const SymbolGrid& guess,
                                   const FitOptions& options) {
  const auto count = static_cast<double>(options.count);
  SymbolGrid grid = guess;
  for (int round = 0; round < options.most_rounds; ++round) {
    LeastSquares equations;
    const auto offset = static_cast<float>(grid.offset);
    const auto scale = static_cast<float>(1 / grid.gain);
    for (std::size_t k = 0; k < options.count; ++k) {
      const auto index = static_cast<double>(k);
      const Point point = interpolate(track, grid.position + index * grid.spacing);
      const float symbol = (point.value - offset) * scale;
      const float level = k < options.known.size() ? options.known[k] : nearest_level(symbol);
      const float lag = -point.slope * scale;
      equations.add({level, 1, lag, lag * static_cast<float>(index / count - 0.5)},
                    std::clamp(symbol - level, -largest_pull, largest_pull));
    }
    const auto [gain, shift, delay, drift] = equations.solve(options.fit_spacing ? 4 : 3);
    grid.offset += shift * grid.gain;
    grid.gain *= 1 + gain;
    grid.position += delay - drift / 2;
    grid.spacing += drift / count;

    const double moved =
        std::abs(grid.position - guess.position) + std::abs(grid.spacing - guess.spacing) * count;
    // Written so that a NaN, from silence or from a track with no edges, fails too.
    const bool sane = moved < largest_grid_move * guess.spacing && grid.gain / guess.gain > 0.1 &&
                      std::isfinite(grid.gain + grid.offset);
    if (!sane) return std::nullopt;
    if (std::abs(delay) / grid.spacing + std::abs(gain) < options.settled) break;
  }
  return grid;
}

}  // namespace dibit::phy
