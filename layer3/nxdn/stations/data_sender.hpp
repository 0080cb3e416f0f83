#pragma once

#include <deque>

#include "layer3/nxdn/stations/unit.hpp"

namespace dibit::layer3::nxdn {

/// The packets of a data call, each with up to `fragment_octets` of the data and the next IV.
std::vector<std::vector<Message>> make_fragments(const Message& header, OctetView data,
                                                 std::size_t fragment_octets, const Key& key,
                                                 std::uint64_t first_iv);

/// The sending side of a data call. Unconfirmed packets go in one transmission; a confirmed one
/// waits for its DCALL_ACK, and is repeated whole or in part as that asks.
class DataSender {
 public:
  DataSender(std::vector<std::vector<Message>> packets, const UnitTimers& timers);

  /// Call it while the channel is free. Returns the next transmission, or nothing.
  std::vector<Message> take_due(Time now);
  void hear(const Message& message);

  bool is_done() const { return packets_.empty(); }
  bool has_failed() const { return failed_; }

 private:
  void repeat(std::vector<Message> messages);

  std::deque<std::vector<Message>> packets_;
  UnitTimers timers_;
  bool confirmed_;
  std::vector<Message> due_;
  std::optional<Time> answer_deadline_;
  int repeats_ = 0;
  bool failed_ = false;
};

}  // namespace dibit::layer3::nxdn
