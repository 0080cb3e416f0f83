#pragma once

#include <atomic>

#include "base/time.hpp"
#include "radio/sample_source.hpp"

namespace dibit::instrument {

struct InputSettings {
  radio::SampleFile file;
  /// Picks the channel that lies this far from the centre of the recording.
  double offset_hz = 0;
};

/// One channel of a recording, a block at a time.
class Input {
 public:
  /// Throws InputError.
  Input(const InputSettings& settings, const std::atomic<bool>& stop);

  /// With the frequency of the channel picked.
  const radio::SourceInfo& info() const { return info_; }
  /// Empty at the end, or once `stop` is set.
  dsp::SampleView next();

  Duration length_read() const;
  /// Anything odd about the samples so far, in sentences.
  std::vector<std::string> warnings() const;

 private:
  std::unique_ptr<radio::SampleSource> source_;
  radio::SourceInfo info_;
  double offset_hz_;
  const std::atomic<bool>* stop_;
  dsp::Samples block_;
};

}  // namespace dibit::instrument
