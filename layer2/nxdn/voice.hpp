#pragma once

#include <optional>
#include <string_view>

#include "base/bits.hpp"

/// The FEC around vocoder frames (TS 1-A 7). The vocoder itself is licensed and not here.
namespace dibit::layer2::nxdn {

enum class Vocoder { half_rate, full_rate };

/// Each vocoder frame is 20 ms of sound.
constexpr std::size_t vocoder_bits(Vocoder vocoder) {
  return vocoder == Vocoder::half_rate ? 49 : 88;
}
constexpr std::size_t vch_bits(Vocoder vocoder) { return vocoder == Vocoder::half_rate ? 72 : 144; }
constexpr int vch_per_half(Vocoder vocoder) { return vocoder == Vocoder::half_rate ? 2 : 1; }

struct DecodedVoice {
  Bits bits;
  int corrected_bits = 0;
  /// False if a code word had more errors than it can correct.
  bool ok = true;
};

Bits encode_voice(Vocoder vocoder, BitView bits);
DecodedVoice decode_voice(Vocoder vocoder, BitView vch);

enum class VoicePattern { tone, silence };

/// The standard's test frames. At full rate two frames alternate, so they take an index.
Bits voice_pattern(Vocoder vocoder, VoicePattern pattern, std::size_t index);

/// Allows for a few errors, since many vocoder bits have no FEC.
std::optional<VoicePattern> recognise_pattern(Vocoder vocoder, BitView bits);

std::string_view name_of(Vocoder vocoder);
std::string_view name_of(VoicePattern pattern);

}  // namespace dibit::layer2::nxdn
