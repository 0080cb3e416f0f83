#include "layer3/nxdn/stations/data_sender.hpp"

#include <algorithm>
#include <utility>

#include "layer3/nxdn/packet.hpp"

namespace dibit::layer3::nxdn {

std::vector<std::vector<Message>> make_fragments(const Message& header, OctetView data,
                                                 std::size_t fragment_octets, const Key& key,
                                                 std::uint64_t first_iv) {
  const std::size_t count =
      std::max<std::size_t>((data.size() + fragment_octets - 1) / fragment_octets, 1);
  std::vector<std::vector<Message>> packets;
  for (std::uint64_t iv = first_iv; packets.size() < count; iv = next_iv(iv)) {
    const OctetView part = data.first(std::min(data.size(), fragment_octets));
    data = data.subspan(part.size());
    const Message numbered = header.with("start", packets.empty() ? 1 : 0)
                                 .with("fragment_count", count - 1 - packets.size());
    packets.push_back(make_packet(numbered, part, Channel::udch, key, iv));
  }
  return packets;
}

DataSender::DataSender(std::vector<std::vector<Message>> packets, const UnitTimers& timers)
    : packets_(packets.begin(), packets.end()),
      timers_(timers),
      confirmed_(wants_confirmation(packets.at(0).at(0))),
      due_(packets.front()) {}

std::vector<Message> DataSender::take_due(Time now) {
  if (is_done()) return {};
  if (!confirmed_) {
    std::vector<Message> all;
    for (const auto& packet : std::exchange(packets_, {})) {
      all.insert(all.end(), packet.begin(), packet.end());
    }
    return all;
  }
  if (due_.empty()) {
    if (!answer_deadline_) answer_deadline_ = now + timers_.answer_wait;
    if (now > *answer_deadline_) repeat(packets_.front());
  }
  if (!due_.empty()) answer_deadline_.reset();
  return std::exchange(due_, {});
}

void DataSender::repeat(std::vector<Message> messages) {
  failed_ = ++repeats_ > timers_.repeats;
  if (failed_) packets_.clear();
  if (!failed_) due_ = std::move(messages);
}

void DataSender::hear(const Message& message) {
  if (is_done() || message.kind() != Kind::dcall_ack || !due_.empty()) return;
  const std::vector<Message>& packet = packets_.front();
  if (message["destination"] != packet.front()["source"] ||
      message["fragment_count"] != packet.front()["fragment_count"]) {
    return;
  }
  switch (message["response"]) {
    case data_response::received:
      packets_.pop_front();
      repeats_ = 0;
      if (!is_done()) due_ = packets_.front();
      break;
    case data_response::full_retry: repeat(packet); break;
    case data_response::selective_retry:
      repeat(select_blocks(packet, message["error_blocks"]));
      break;
    default: failed_ = true; packets_.clear();
  }
}

}  // namespace dibit::layer3::nxdn
