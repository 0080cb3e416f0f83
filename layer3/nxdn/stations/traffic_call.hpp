#pragma once

#include "layer3/nxdn/stations/handset.hpp"

namespace dibit::layer3::nxdn {

/// A subscriber unit's stay on one traffic channel.
class TrafficCall {
 public:
  struct Role {
    bool talks_first = false;
    /// The data to send, for the caller of a data call.
    std::optional<Order> data;
    /// The site has no controller: anyone may talk at any time.
    bool failsoft = false;
  };

  /// Tunes to the channel of the assignment.
  TrafficCall(Handset& handset, Message assignment, const Role& role);

  const Message& assignment() const { return assignment_; }
  bool is_over() const { return over_; }
  /// An assignment for the priority group, if one has been heard.
  const std::optional<Message>& priority_call() const { return priority_call_; }
  /// Whether the PTT went down after the last transmission and is still waiting for a channel.
  bool has_unserved_ptt() const { return handset_->ptt && !ptt_served_; }

  void hear(const Frame& frame, const Reading& reading);
  void advance();

 private:
  void hear_message(const Message& message);
  bool may_talk_again() const;
  void talk();
  void send_data();

  Handset* handset_;
  Message assignment_;
  bool failsoft_;
  Time began_;
  bool over_ = false;
  bool inhibited_ = false;
  bool ptt_served_ = false;
  std::optional<Time> talk_until_;
  Time busy_until_{};
  Time last_sent_{};
  std::optional<Message> priority_call_;
  std::optional<DataSender> data_;
  std::vector<Message> answers_;
};

}  // namespace dibit::layer3::nxdn
