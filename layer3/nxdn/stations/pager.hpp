#pragma once

#include "layer3/nxdn/stations/network.hpp"

namespace dibit::layer3::nxdn {

/// Sends something to a unit until it answers, and tells the caller if it never does.
class Pager {
 public:
  explicit Pager(Network& network) : network_(&network) {}

  /// `request` is what the caller sent, and `page` what the called unit gets.
  void page(const Message& request, std::vector<Message> page);
  /// The request whose page this message answers, which is then done with.
  std::optional<Message> take_answered(const Message& answer);
  void cancel_from(int caller);

  void advance();

 private:
  struct Page {
    Message request;
    std::vector<Message> messages;
    Time next_try;
    int tries = 0;
  };

  Network* network_;
  std::vector<Page> pages_;
};

}  // namespace dibit::layer3::nxdn
