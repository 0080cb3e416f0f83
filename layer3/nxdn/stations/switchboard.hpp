#pragma once

#include <list>

#include "layer3/nxdn/stations/pager.hpp"
#include "layer3/nxdn/stations/site_call.hpp"

namespace dibit::layer3::nxdn {

/// The controller's side of setting calls up: paging, ringing, queuing and assigning channels.
class Switchboard {
 public:
  Switchboard(Network& network, Pager& pager) : network_(&network), pager_(&pager) {}

  void hear_on_control(const Message& message, int control_channel);
  void hear_on_traffic(const AirFrame& heard, const Reading& reading);
  void advance();

  std::size_t calls_in_progress() const { return calls_.size(); }

 private:
  struct Waiting {
    Message request;
    /// In the queue: not before this. Ringing: until this.
    Time time;
    bool told = false;
  };

  void take_request(const Message& request, int control_channel);
  void take_page_answer(const Message& answer);
  void forget_caller(int caller);
  void enqueue(const Message& request);
  std::optional<std::vector<SiteCall::Leg>> free_legs(const Message& request) const;
  void serve_queue();

  Network* network_;
  Pager* pager_;
  std::vector<Waiting> ringing_;
  std::vector<Waiting> queue_;
  std::list<SiteCall> calls_;
  Time next_mention_{};
};

}  // namespace dibit::layer3::nxdn
