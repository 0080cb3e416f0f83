#pragma once

#include "layer2/nxdn/voice.hpp"
#include "layer3/nxdn/cipher.hpp"

namespace dibit::layer3::nxdn {

constexpr int superframe_frames = 4;

/// The key stream of one voice transmission. It runs in sessions: one superframe for the
/// scrambler, two for DES and AES, each with the next IV. Stolen halves use up their share too.
class VoiceCipher {
 public:
  VoiceCipher(Key key, layer2::nxdn::Vocoder vocoder, std::uint64_t first_iv);

  /// Enciphers or deciphers the vocoder bits of one VCH. `frame` counts from the first of the
  /// first session and must not go back; `slot` counts the VCH in that frame.
  void apply(Bits& bits, std::int64_t frame, int slot);

  /// The IV of the session after the one that holds `frame`.
  std::uint64_t iv_after(std::int64_t frame);

 private:
  void move_to(std::int64_t frame);

  Key key_;
  layer2::nxdn::Vocoder vocoder_;
  int session_frames_;
  std::uint64_t iv_;
  std::int64_t session_ = 0;
  Bits stream_;
};

}  // namespace dibit::layer3::nxdn
