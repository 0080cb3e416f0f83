#pragma once

#include <deque>
#include <optional>

#include "dsp/resampler.hpp"
#include "phy/frame_shape.hpp"
#include "phy/modulation_sums.hpp"

namespace dibit::phy {

/// With y the filtered frequency at the symbol centres and s the symbols, y = g s + c is fitted.
/// Audio has no scale, so it gives no frequency, deviation or power.
struct ModulationReadings {
  std::size_t symbols = 0;
  /// c.
  std::optional<double> frequency_error_hz;
  /// 3 g: the outer symbol.
  std::optional<double> deviation_hz;
  /// The root mean square of what the fit leaves, over 3 g. Each unbroken transmission has one g
  /// and one c, so a carrier that wanders shows here.
  double fsk_error_pct = 0;
  /// Positive is fast. Needs two runs of symbols that follow one another.
  std::optional<double> clock_error_ppm;
  std::optional<double> power_dbfs;
  /// The root mean square variation of the envelope at the symbol centres, over its mean.
  std::optional<double> magnitude_error_pct;
  /// The furthest that the frequency goes from c, before the receive filter.
  std::optional<double> peak_deviation_hz;
  /// Those that lie between two measured runs of one transmission, and could not be read.
  std::size_t skipped_symbols = 0;
  /// Those that the meter itself reads otherwise than it was told.
  std::size_t wrong_bits = 0;

  /// Standard errors.
  struct Scatter {
    double frequency_hz = 0, deviation_hz = 0, clock_ppm = 0;
  } scatter;

  /// Noise moves envelope and phase alike, so the smaller of the two errors bounds it. These are
  /// that bound and what it would add to each reading, as root mean squares. Zero for audio.
  struct Noise {
    /// In a hertz, and in the meter's whole channel, against the carrier.
    double density = 0, share = 0;
    double fsk_error_pct = 0, magnitude_error_pct = 0, peak_deviation_hz = 0;
  } noise;

  SymbolPicture picture;
};

/// Measures a transmitter over the runs of symbols that it is pointed to. Its filters are wide and
/// long, so that they add no error of their own.
class ModulationMeter {
 public:
  ModulationMeter(const Modulation& modulation, const dsp::StreamFormat& format);

  /// It keeps the last second or so.
  void push(dsp::SampleView samples);

  /// Measures a run that a receiver has found. `decided` are its symbols, as well as they are
  /// known. If the samples just after it are not in yet, it waits for them.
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
    double count = 0, x = 0, y = 0, xx = 0, xy = 0, yy = 0;
    double spread() const { return count > 0 ? xx - x * x / count : 0; }
    double covariance() const { return count > 0 ? xy - x * y / count : 0; }
    double variation() const { return count > 0 ? yy - y * y / count : 0; }
  };

  /// A run of symbols, and where its grid lies in the history.
  struct Run {
    std::int64_t traced_from;
    double traced_offset;
    SymbolGrid grid;
    double error;
    Symbols decided;
    RunSummary summary;
  };

  bool has_samples_after(const Reception& reception, std::size_t symbols) const;
  void measure_now(const Reception& reception, SymbolView decided);
  bool trace(std::int64_t first, std::size_t symbols, double offset);
  std::optional<SymbolGrid> find_grid() const;
  std::optional<Run> read_next_stretch();
  void record(const Run& run);
  /// Returns true if the run keeps the timing of the one before.
  bool record_timing(double position, bool is_new_keying);
  bool was_unkeyed_before(double start, double power) const;
  void estimate_clock(ModulationReadings& readings) const;
  ModulationReadings::Noise bound_noise(double deviation_hz) const;

  Modulation modulation_;
  bool is_iq_;
  dsp::Resampler resampler_;
  double spacing_;
  std::int64_t slack_;
  FrequencyTrack track_;
  RunSummariser summariser_;
  dsp::History history_;
  std::int64_t explored_until_;
  std::int64_t traced_from_ = 0;
  double traced_offset_ = 0;
  std::deque<std::pair<Reception, Symbols>> waiting_;
  std::optional<Run> latest_stretch_;
  int clean_in_a_row_ = 0;

  /// Sums over the symbols measured.
  double symbols_ = 0, offsets_ = 0, gains_ = 0, squared_errors_ = 0, powers_ = 0;
  TimingLine line_;
  double earlier_spread_ = 0, earlier_covariance_ = 0, earlier_variation_ = 0;
  double runs_ = 0, lines_ = 0, skipped_ = 0, peak_ = 0, squared_ripples_ = 0;
  std::size_t wrong_bits_ = 0;
  SymbolPicture picture_;
  /// The transmission under way, where its latest run ends, and the errors of those before it.
  ModulationSums transmission_;
  double transmission_end_ = 0, earlier_fsk_errors_ = 0, earlier_magnitude_errors_ = 0;
};

}  // namespace dibit::phy
