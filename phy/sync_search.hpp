#pragma once

#include "phy/frame_shape.hpp"
#include "phy/frequency_track.hpp"
#include "phy/symbol_fit.hpp"

namespace dibit::phy {

/// Finds places that look like the head of a frame, at any offset, deviation and polarity.
/// It needs no preamble, and leaves the last word to whoever decodes the frame.
class SyncSearch {
 public:
  /// The rate must be close to a whole number of samples a symbol.
  SyncSearch(const FrameShape& shape, const dsp::StreamFormat& format);

  /// Samples needed before a stretch, and after it.
  std::int64_t margin_before() const { return track_.margin() + 1; }
  std::int64_t margin_after() const { return margin_before() + head_samples_; }

  /// Heads whose first symbol lies in the stretch, in order, with positions in stream samples.
  std::vector<SymbolGrid> search(const dsp::History& history, std::int64_t first,
                                 std::size_t count);

 private:
  void score_positions(std::size_t count);
  std::optional<SymbolGrid> examine(std::size_t peak) const;

  FrameShape shape_;
  bool scale_is_known_;
  double samples_per_symbol_;
  std::size_t stride_;
  std::int64_t head_samples_;
  FrequencyTrack track_;
  /// The sync word without its mean, with an energy of 1.
  std::vector<float> template_;
  std::vector<float> ones_;
  std::vector<float> squares_, products_, sums_, energies_, scores_;
};

}  // namespace dibit::phy
