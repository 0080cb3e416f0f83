#pragma once

#include <optional>

#include "phy/modulation.hpp"

namespace dibit::phy {

/// Where a run of symbols lies in a frequency track: symbol k is
/// (track(position + k * spacing) - offset) / gain.
struct SymbolGrid {
  double position = 0;
  double spacing = 0;
  /// Negative if the signal is inverted.
  double gain = 1;
  double offset = 0;
};

struct FitOptions {
  /// How many symbols to fit.
  std::size_t count;
  /// The first symbols, as far as they are known. The rest are decided as the fit goes.
  SymbolView known;
  int most_rounds = 3;
  /// A round that moves the grid by less than this many symbols is the last.
  double settled = 0.01;
  bool fit_spacing = false;
};

/// The grid may move this many symbols from the guess, so the track must reach one further.
constexpr double largest_grid_move = 1;

float nearest_level(float symbol);

Symbols read_symbols(std::span<const float> track, const SymbolGrid& grid, std::size_t count);

/// The root mean square distance of `symbols` from those in `known`, then from the nearest level.
double symbol_error(SymbolView symbols, SymbolView known);

/// Least squares on timing, gain and offset, starting from `guess`. Nothing if that leads nowhere.
std::optional<SymbolGrid> fit_grid(std::span<const float> track, const SymbolGrid& guess,
                                   const FitOptions& options);

}  // namespace dibit::phy
