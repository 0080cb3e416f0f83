#include "layer3/nxdn/stations/subscriber_unit.hpp"

#include <array>

namespace dibit::layer3::nxdn {

void SubscriberUnit::press_ptt(const Order& order) {
  if (!handset_.responder.may_transmit() || !handset_.has_key_for(order)) return;
  handset_.ptt = order;
  begin(order);
}

void SubscriberUnit::place(const Order& order) {
  if (handset_.responder.may_transmit() && handset_.has_key_for(order)) begin(order);
}

std::vector<int> SubscriberUnit::channels_heard() const {
  return channel() == 0 ? std::vector<int>{} : std::vector{channel()};
}

void SubscriberUnit::run_remote_monitor() {
  if (const auto order = handset_.responder.take_monitor_order()) {
    monitored_until_ = handset_.now + order->second;
    press_ptt(order->first);
  }
  if (monitored_until_ && handset_.now > *monitored_until_) {
    monitored_until_.reset();
    release_ptt();
  }
}

std::string_view name_of(SubscriberUnit::Activity activity) {
  constexpr std::array names{"off",    "hunting", "registering", "idle",      "requesting",
                             "queued", "waiting", "ringing",     "receiving", "transmitting"};
  return names[static_cast<std::size_t>(activity)];
}

}  // namespace dibit::layer3::nxdn
