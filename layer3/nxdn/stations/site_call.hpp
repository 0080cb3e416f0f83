#pragma once

#include "layer3/nxdn/stations/network.hpp"

namespace dibit::layer3::nxdn {

/// The controller's side of one call, from its assignment to the release of its channels.
class SiteCall {
 public:
  /// A traffic channel on each site that the call involves.
  struct Leg {
    std::size_t site;
    int channel;
  };

  /// Brings the channels up and announces them.
  SiteCall(Network& network, Message request, std::vector<Leg> legs);

  const Message& request() const { return request_; }
  bool uses(int channel) const;
  bool is_releasing() const { return state_ >= State::releasing; }
  bool is_over() const { return state_ == State::over; }

  /// Announces the assignment again, for a caller that missed it.
  void announce();
  /// Tells the listeners of this call about another group call on their site.
  void mention(const SiteCall& other);

  void hear(const AirFrame& heard, const Reading& reading);
  void advance();

 private:
  enum class State { waiting_for_talker, talking, holding, releasing, over };

  bool is_voice() const { return request_.kind() == Kind::vcall_req; }
  Message assignment(const Leg& leg, bool duplicate) const;
  void enter(State state, Duration length, const Message& filler);
  void end_transmission();
  void release();

  Network* network_;
  Message request_;
  std::vector<Leg> legs_;
  State state_ = State::waiting_for_talker;
  Time state_ends_{};
  Time next_repeat_{};
  Message talker_release_;
};

}  // namespace dibit::layer3::nxdn
