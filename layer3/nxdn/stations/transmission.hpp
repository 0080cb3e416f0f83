#pragma once

#include <deque>
#include <optional>

#include "layer3/nxdn/voice_sender.hpp"

namespace dibit::layer3::nxdn {

/// The frames of one keying of a transmitter on a traffic or conventional channel: some frames of
/// signalling or data, or voice until it is stopped.
class Transmission {
 public:
  Transmission() = default;
  explicit Transmission(VoiceSender voice) : voice_(std::move(voice)) {}
  /// A frame for each message: UDCH or FACCH2, or with `in_facch1` both halves of a voice frame.
  Transmission(const Link& link, std::span<const Message> messages, bool in_facch1 = false);

  bool is_over() const { return frames_.empty() && (!voice_ || voice_->is_finished()); }
  Frame next();

  /// Null unless voice is being sent.
  VoiceSender* voice() { return voice_ && !voice_->is_finished() ? &*voice_ : nullptr; }

 private:
  std::deque<Frame> frames_;
  std::optional<VoiceSender> voice_;
};

}  // namespace dibit::layer3::nxdn
