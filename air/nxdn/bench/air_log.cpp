#include "air/nxdn/bench/air_log.hpp"

#include <algorithm>

#include "air/nxdn/heard_messages.hpp"

namespace dibit::air::nxdn {

const Message* AirEvent::find(Kind kind) const { return first_whole(messages, kind); }

AirEvent EventReader::read(const AirFrame& frame) {
  constexpr std::size_t protected_bits = 24;
  const Frame& content = frame.frame;
  Reading reading = reader_.read(frame.start, content);
  AirEvent event{.start = frame.start,
                 .rate = rate_,
                 .channel = frame.channel,
                 .lich = content.lich,
                 .lich_parity_ok = content.lich_parity_ok,
                 .lich_beyond_doubt = content.lich_beyond_doubt,
                 .ran = content.ran(),
                 .type_d = reading.type_d,
                 .collision = content.collision,
                 .collision_beyond_doubt = content.collision_beyond_doubt,
                 .messages = std::move(reading.messages),
                 .overruled_lich = content.overruled_lich};
  if (!content.blocks.empty()) {
    const Block& first = content.blocks.front();
    event.intact = first.crc_ok;
    event.beyond_doubt = first.beyond_doubt;
    event.structure = first.structure;
    event.whole = std::ranges::all_of(content.blocks, &Block::crc_ok);
    if (event.is_control() && content.lich.direction == Direction::inbound)
      event.crc = crc_of(first);
  }
  if (reading.packet) event.packet = std::make_shared<ReceivedPacket>(std::move(*reading.packet));
  for (const HeardVoice& voice : reading.voice) {
    event.voice.push_back(to_number(BitView(voice.decoded.bits).first(protected_bits)));
    event.pattern_frames += voice.in_clear && voice.pattern;
  }
  return event;
}

void AirLog::add(Side sender, AirEvent event) {
  std::erase_if(event.messages, [&](const HeardMessage& heard) {
    const Message& message = heard.message;
    const bool is_chatter = message.kind() == Kind::srv_info ||
                            message.kind() == Kind::adj_site_info || message.kind() == Kind::idle ||
                            (message.has("change") && message["change"] == channel_change::current);
    const bool is_head = event.is_control() && (event.structure & Block::superframe_head) != 0;
    return message.is_truncated() || (is_chatter && !is_head);
  });
  event.messages.shrink_to_fit();
  events_[static_cast<std::size_t>(sender)].push_back(std::move(event));
}

void AirLog::amend(Side sender, const AirFrame& frame) {
  std::deque<AirEvent>& events = events_[static_cast<std::size_t>(sender)];
  const auto found = std::find_if(events.rbegin(), events.rend(), [&](const AirEvent& event) {
    return event.channel == frame.channel && event.start == frame.start;
  });
  if (found != events.rend()) found->collision = frame.frame.collision;
}

void AirLog::sort() {
  for (std::deque<AirEvent>& events : events_)
    std::ranges::stable_sort(events, {}, &AirEvent::start);
}

void AirLog::note_recording(Side sender, int channel, bool is_control) {
  const Coverage coverage{sender, channel, is_control};
  if (std::ranges::count(coverage_, coverage) == 0) coverage_.push_back(coverage);
}

bool AirLog::covers(Side sender, int channel, bool is_control) const {
  return std::ranges::any_of(coverage_, [&](const Coverage& one) {
    const bool numbered = one.channel != unknown_channel && channel != unknown_channel;
    return one.sender == sender &&
           (numbered ? one.channel == channel : one.is_control == is_control);
  });
}

}  // namespace dibit::air::nxdn
