#include "layer3/nxdn/voice_listener.hpp"

#include <utility>

namespace dibit::layer3::nxdn {

using layer2::nxdn::Body;

void VoiceListener::hear_message(Channel carrier, const Message& message) {
  if (message.kind() == Kind::vcall) {
    if (announcement_ && *announcement_ != message) reset();
    announcement_ = message;
  } else if (message.kind() == Kind::vcall_iv) {
    announced_iv_ = message.get("iv");
    // On the SACCH it ends with the session, which shows a late listener where sessions start.
    if (carrier == Channel::sacch) {
      cipher_.reset();
      latest_number_ = -1;
      knows_session_ = true;
    }
  } else if (message.kind() == Kind::tx_rel || message.kind() == Kind::tx_rel_ex ||
             message.kind() == Kind::disc) {
    reset();
  }
}

void VoiceListener::follow_sessions(Time start, const Frame& frame, const KeyRing& keys) {
  latest_number_ += nearest_count(start - latest_start_, frame_period(rate_));
  latest_start_ = start;
  const Block& slow = frame.blocks.front();
  if (frame.lich.body() == Body::single_sacch && frame.lich.option == 0 && slow.crc_ok) {
    cipher_.reset();
    knows_session_ = false;
  }
  if (!announcement_) return;
  const auto cipher = static_cast<Cipher>((*announcement_)["cipher"]);
  if (cipher_) {
    if (!announced_iv_ || latest_number_ % (std::int64_t{2} * superframe_frames) != 0) return;
    latest_number_ = 0;
  } else {
    if (frame.lich.body() == Body::single_sacch || !slow.crc_ok) return;
    if (needs_iv(cipher) && !announced_iv_) return;
    if (!std::exchange(knows_session_, false)) latest_number_ = 3 - slow.structure;
  }
  if (const Key* key = find_key(keys, cipher, (*announcement_)["key_id"])) {
    cipher_.emplace(*key, vocoder_in({}), announced_iv_.value_or(0));
  }
  announced_iv_.reset();
}

Vocoder VoiceListener::vocoder_in(BitView half) const {
  if (rate_ == Rate::bps4800) return Vocoder::half_rate;
  if (announcement_) return vocoder_of((*announcement_)["option"]);
  // The LICH does not say. The full-rate codes are perfect: other bits need about 14 corrections.
  constexpr int plausible_corrections = 7;
  return decode_voice(Vocoder::full_rate, half).corrected_bits <= plausible_corrections
             ? Vocoder::full_rate
             : Vocoder::half_rate;
}

std::vector<HeardVoice> VoiceListener::hear_frame(Time start, const Frame& frame,
                                                  const KeyRing& keys) {
  if (!frame.lich.has_sacch()) return {};
  follow_sessions(start, frame, keys);
  std::vector<HeardVoice> heard;
  for (const int half : {0, 1}) {
    const BitView bits = frame.voice[half];
    if (bits.empty()) continue;
    const Vocoder vocoder = vocoder_in(bits);
    const std::size_t size = vch_bits(vocoder);
    for (int i = 0; i < vch_per_half(vocoder); ++i) {
      HeardVoice voice{vocoder, decode_voice(vocoder, bits.subspan(i * size, size))};
      voice.in_clear = cipher_ || (announcement_ && (*announcement_)["cipher"] == 0);
      if (cipher_) {
        cipher_->apply(voice.decoded.bits, latest_number_, half * vch_per_half(vocoder) + i);
      }
      voice.pattern = recognise_pattern(vocoder, voice.decoded.bits);
      heard.push_back(std::move(voice));
    }
  }
  return heard;
}

}  // namespace dibit::layer3::nxdn
