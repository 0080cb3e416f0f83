#pragma once

#include <deque>

#include "layer3/nxdn/framing.hpp"
#include "layer3/nxdn/voice_cipher.hpp"
#include "layer3/nxdn/voice_mode.hpp"

namespace dibit::layer3::nxdn {

struct Speech {
  VoiceMode mode;
  VoicePattern pattern = VoicePattern::tone;
  Key key;
  std::uint64_t first_iv = 0;
};

/// The frames of one voice transmission: an opening frame, superframes, and a closing frame.
class VoiceSender {
 public:
  /// `announcement` is the VCALL, sent as it is. `release` is the TX_REL.
  VoiceSender(const Link& link, Message announcement, Message release, const Speech& speech);

  /// Leaves out the opening frame, as if the listener had tuned in late.
  void skip_opening() { opened_ = true; }
  /// Sends a message in the next FACCH1, stealing from the voice if it must.
  void insert(Message message) { inserts_.push_back(std::move(message)); }
  bool has_inserts() const { return !inserts_.empty(); }
  /// Closes after the superframe under way.
  void stop() { stopping_ = true; }
  bool is_finished() const { return closed_; }

  Frame next();

 private:
  Frame superframe_part();
  Bits voice_half(int half);

  Link link_;
  Message announcement_;
  Message release_;
  Speech speech_;
  VoiceCipher cipher_;
  std::deque<Message> inserts_;
  std::int64_t frame_ = 0;
  std::size_t vch_sent_ = 0;
  bool opened_ = false;
  bool stopping_ = false;
  bool closed_ = false;
};

/// The PROP_FORM messages of a talker alias of up to 14 octets. Throws InputError if longer.
std::vector<Message> alias_messages(std::string_view alias);

}  // namespace dibit::layer3::nxdn
