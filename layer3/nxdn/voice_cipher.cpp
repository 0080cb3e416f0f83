#include "layer3/nxdn/voice_cipher.hpp"

namespace dibit::layer3::nxdn {

VoiceCipher::VoiceCipher(Key key, layer2::nxdn::Vocoder vocoder, std::uint64_t first_iv)
    : key_(std::move(key)),
      vocoder_(vocoder),
      session_frames_(needs_iv(key_.cipher) ? 2 * superframe_frames : superframe_frames),
      iv_(first_iv) {}

void VoiceCipher::move_to(std::int64_t frame) {
  for (; session_ < frame / session_frames_; ++session_) {
    iv_ = next_iv(iv_);
    stream_.clear();
  }
}

void VoiceCipher::apply(Bits& bits, std::int64_t frame, int slot) {
  if (key_.cipher == Cipher::clear) return;
  move_to(frame);
  const std::size_t slot_bits = vocoder_bits(vocoder_);
  const std::size_t frame_share = slot_bits * 2 * vch_per_half(vocoder_);
  if (stream_.empty()) stream_ = unpack(key_stream(key_, iv_, frame_share * session_frames_ / 8));
  const std::size_t first = frame % session_frames_ * frame_share + slot * slot_bits;
  for (std::size_t i = 0; i < slot_bits; ++i) bits[i] ^= stream_[first + i];
}

std::uint64_t VoiceCipher::iv_after(std::int64_t frame) {
  move_to(frame);
  return next_iv(iv_);
}

}  // namespace dibit::layer3::nxdn
