#include "layer3/nxdn/voice_sender.hpp"

#include <numeric>

#include "base/error.hpp"

namespace dibit::layer3::nxdn {

using layer2::nxdn::Body;
using layer2::nxdn::Lich;

VoiceSender::VoiceSender(const Link& link, Message announcement, Message release,
                         const Speech& speech)
    : link_(link),
      announcement_(std::move(announcement)),
      release_(std::move(release)),
      speech_(speech),
      cipher_(speech.key, speech.mode.vocoder, speech.first_iv) {}

Frame VoiceSender::next() {
  if (!opened_) {
    opened_ = true;
    if (!needs_iv(speech_.key.cipher)) return signalling_frame(link_, announcement_);
    return signalling_frame(link_, announcement_,
                            Message(Kind::vcall_iv).with("iv", speech_.first_iv));
  }
  if (stopping_ && frame_ % superframe_frames == 0) {
    closed_ = true;
    return signalling_frame(link_, release_);
  }
  Frame frame = superframe_part();
  ++frame_;
  return frame;
}

Frame VoiceSender::superframe_part() {
  const int quarter = static_cast<int>(frame_ % superframe_frames);
  const bool announces_iv = needs_iv(speech_.key.cipher) && frame_ / superframe_frames % 2 == 1;
  const Message slow =
      announces_iv ? Message(Kind::vcall_iv).with("iv", cipher_.iv_after(frame_)) : announcement_;
  Frame frame{Lich::of(link_.channel, link_.direction, Body::superframe_sacch),
              {sacch_quarter(slow, link_.ran, quarter)}};

  // At 9600 bit/s half-rate voice fills only every other frame, and the rest have room to spare.
  const bool has_spare_frames = speech_.mode == VoiceMode{Rate::bps9600, Vocoder::half_rate};
  const bool spare = has_spare_frames && quarter % 2 == 1;
  for (const int half : {0, 1}) {
    if (has_inserts() && (spare || (!has_spare_frames && half == 0))) {
      frame.blocks.push_back(make_block(Channel::facch1, inserts_.front(), 0));
      inserts_.pop_front();
    } else if (spare) {
      frame.blocks.push_back(make_block(Channel::facch1, announcement_, 0));
    } else {
      frame.lich.option |= half == 0 ? Lich::first_half_voice : Lich::second_half_voice;
      frame.voice[half] = voice_half(half);
    }
  }
  return frame;
}

Bits VoiceSender::voice_half(int half) {
  const Vocoder vocoder = speech_.mode.vocoder;
  Bits coded;
  for (int i = 0; i < vch_per_half(vocoder); ++i) {
    Bits bits = voice_pattern(vocoder, speech_.pattern, vch_sent_++);
    cipher_.apply(bits, frame_, half * vch_per_half(vocoder) + i);
    append(coded, encode_voice(vocoder, bits));
  }
  return coded;
}

std::vector<Message> alias_messages(std::string_view alias) {
  constexpr std::size_t text_octets = 14;
  constexpr std::size_t segments = 4;
  if (alias.size() > text_octets) throw InputError("a talker alias has at most 14 octets");
  Octets body(alias.begin(), alias.end());
  body.resize(text_octets);
  Bits sum;
  append_number(sum, std::accumulate(body.begin(), body.end(), 0U), 16);
  append(body, pack(sum));

  std::vector<Message> messages;
  for (std::size_t i = 0; i < segments; ++i) {
    messages.push_back(Message(Kind::prop_form)
                           .with("manufacturer", 0x68)
                           .with("subtype", 0x8204)
                           .with("segment", i + 1)
                           .with("segments", segments));
    messages.back().set_octets("text", OctetView(body).subspan(4 * i, 4));
  }
  return messages;
}

}  // namespace dibit::layer3::nxdn
