#pragma once

#include <optional>

#include "dsp/resampler.hpp"
#include "phy/frame_shape.hpp"
#include "phy/frequency_track.hpp"
#include "phy/symbol_fit.hpp"

namespace dibit::phy {

/// With y the filtered frequency at the symbol centres and s the symbols, y = g s + c is fitted.
/// Audio has no scale, so it gives no frequency, deviation or power.
struct ModulationReadings {
  std::size_t symbols = 0;
  /// c.
  std::optional<double> frequency_error_hz;
  /// 3 g: the outer symbol.
  std::optional<double> deviation_hz;
  /// The root mean square of what the fit leaves, over 3 g.
  double fsk_error_pct = 0;
  /// Positive is fast. Needs two runs of symbols that follow one another.
  std::optional<double> clock_error_ppm;
  std::optional<double> power_dbfs;
};

/// Measures a transmitter over the runs of symbols that it is pointed to. Its filters are wide and
/// long, so that they add no error of their own.
class ModulationMeter {
 public:
  ModulationMeter(const Modulation& modulation, const dsp::StreamFormat& format);

  /// It keeps the last second or so.
  void push(dsp::SampleView samples);

  /// Measures a run that a receiver has found. `decided` are its symbols, as well as they are
  /// known.
  void measure(const Reception& reception, SymbolView decided);

  /// Reads the next stretch without help. Measures one, and returns its symbols, when it is clean
  /// 4FSK and so are both its neighbours: where a signal starts or stops, part of a stretch is not
  /// it. Call it while has_unexplored() holds.
  std::optional<Symbols> explore();
  bool has_unexplored() const;

  /// Nothing if no run was measured.
  std::optional<ModulationReadings> readings() const;

 private:
  /// A straight line through the timing of runs that follow one another.
  struct TimingLine {
    double origin = 0, latest = 0, symbols = 0;
    double count = 0, x = 0, y = 0, xx = 0, xy = 0;
    double spread() const { return count > 0 ? xx - x * x / count : 0; }
    double covariance() const { return count > 0 ? xy - x * y / count : 0; }
  };

  /// A run of symbols, and where its grid lies in the history.
  struct Run {
    std::int64_t traced_from;
    double traced_offset;
    SymbolGrid grid;
    double error;
    Symbols decided;
  };

  bool trace(std::int64_t first, std::size_t symbols, double offset);
  std::optional<SymbolGrid> find_grid() const;
  std::optional<Run> read_next_stretch();
  void record(const Run& run);
  void record_timing(double position);

  Modulation modulation_;
  bool is_iq_;
  dsp::Resampler resampler_;
  double spacing_;
  std::int64_t slack_;
  FrequencyTrack track_;
  dsp::History history_;
  std::int64_t explored_until_;
  std::int64_t traced_from_ = 0;
  double traced_offset_ = 0;
  std::optional<Run> latest_stretch_;
  int clean_in_a_row_ = 0;

  /// Sums over the symbols measured.
  double symbols_ = 0, offsets_ = 0, gains_ = 0, squared_errors_ = 0, powers_ = 0;
  TimingLine line_;
  double earlier_spread_ = 0, earlier_covariance_ = 0;
};

}  // namespace dibit::phy
