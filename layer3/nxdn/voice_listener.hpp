#pragma once

#include <optional>

#include "layer3/nxdn/framing.hpp"
#include "layer3/nxdn/voice_cipher.hpp"
#include "layer3/nxdn/voice_mode.hpp"

namespace dibit::layer3::nxdn {

/// One VCH: 20 ms of sound.
struct HeardVoice {
  Vocoder vocoder;
  /// Deciphered if `in_clear`.
  layer2::nxdn::DecodedVoice decoded;
  /// False while the key, the IV or the VCALL that would say what is needed is missing.
  bool in_clear = false;
  std::optional<VoicePattern> pattern;
};

/// Follows one transmission at a time and takes the FEC and the cipher off its voice.
class VoiceListener {
 public:
  explicit VoiceListener(Rate rate) : rate_(rate) {}

  std::vector<HeardVoice> hear_frame(Time start, const Frame& frame, const KeyRing& keys);
  /// Takes the messages of each frame after the frame itself.
  void hear_message(Channel carrier, const Message& message);
  void reset() { *this = VoiceListener(rate_); }

  /// The VCALL of the transmission under way.
  const std::optional<Message>& announcement() const { return announcement_; }

 private:
  void follow_sessions(Time start, const Frame& frame, const KeyRing& keys);
  /// `half` is looked at only while there is no announcement.
  Vocoder vocoder_in(BitView half) const;

  Rate rate_;
  std::optional<Message> announcement_;
  /// An IV that takes effect with the next session.
  std::optional<std::uint64_t> announced_iv_;
  std::optional<VoiceCipher> cipher_;
  /// The latest frame and its number in the cipher's count. Clocks drift, so each is counted from
  /// the one before.
  Time latest_start_{};
  std::int64_t latest_number_ = 0;
  /// That number counts from the start of the announced IV's session.
  bool knows_session_ = false;
};

}  // namespace dibit::layer3::nxdn
