#pragma once

#include "layer3/nxdn/stations/handset.hpp"

namespace dibit::layer3::nxdn {

/// A request on the control channel, repeated until it is answered.
class Exchange {
 public:
  Exchange(Handset& handset, std::vector<Message> request);
  Exchange(const Exchange&) = delete;
  Exchange& operator=(const Exchange&) = delete;
  ~Exchange() { *ticket_ = Terminal::Progress::cancelled; }

  const Message& request() const { return request_.front(); }
  bool is_answered_by(const Message& message) const;

  /// Sends it again at once. Returns false if it has been repeated as often as it may be.
  bool repeat();
  /// Stops repeating, and waits this long for the next word.
  void hold(Duration length);
  bool is_held() const { return held_; }

  /// Returns false once it has failed: at random access, or for want of an answer.
  bool advance();

 private:
  Handset* handset_;
  std::vector<Message> request_;
  Terminal::Ticket ticket_;
  std::optional<Time> deadline_;
  int repeats_ = 0;
  bool held_ = false;
};

}  // namespace dibit::layer3::nxdn
