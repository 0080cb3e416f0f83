#pragma once

#include <atomic>

#include "base/time.hpp"
#include "dsp/clip_detector.hpp"
#include "instrument/radio_settings.hpp"
#include "radio/sample_source.hpp"

namespace dibit::instrument {

struct InputSettings {
  radio::SampleFile file;
  /// Picks the channel that lies this far from the centre of the recording.
  double offset_hz = 0;
  /// In place of the file.
  std::optional<RadioSettings> radio;
};

/// One channel of a recording or a radio, a block at a time.
class Input {
 public:
  /// A radio needs the profile. Throws InputError.
  Input(const InputSettings& settings, const std::atomic<bool>& stop,
        const core::Profile* profile = nullptr);

  /// With the frequency of the channel picked.
  const radio::SourceInfo& info() const { return info_; }
  /// Empty at the end, or once `stop` is set.
  dsp::SampleView next();

  Duration length_read() const;
  /// Anything odd about the samples so far, in sentences.
  std::vector<std::string> warnings() const;

  /// Nothing for a file.
  const std::optional<air::Accuracy>& accuracy() const { return accuracy_; }
  std::span<const radio::Gap> gaps() const { return source_->gaps(); }
  /// By the radio, now or when it made the recording.
  std::uint64_t samples_lost() const;
  bool has_lost_reference() const {
    return source_->has_lost_reference() || info_.notes.contains("reference_lost");
  }
  /// How the radio has spoilt the samples, in a sentence. Empty if it has not.
  std::string damage() const;

  /// Counts clipped samples afresh from here on.
  void watch_for_clipping() { clipping_ = dsp::ClipDetector(info_.format.kind); }
  bool has_clipped() const { return clipping_.has_clipped(); }

 private:
  std::unique_ptr<radio::SampleSource> open(const InputSettings& settings,
                                            const std::atomic<bool>& stop,
                                            const core::Profile* profile);

  std::optional<air::Accuracy> accuracy_;
  std::unique_ptr<radio::SampleSource> source_;
  radio::SourceInfo info_;
  double offset_hz_;
  const std::atomic<bool>* stop_;
  dsp::Samples block_;
  dsp::ClipDetector clipping_;
};

}  // namespace dibit::instrument
