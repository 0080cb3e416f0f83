#pragma once

#include "layer3/nxdn/stations/data_sender.hpp"
#include "layer3/nxdn/stations/responder.hpp"
#include "layer3/nxdn/stations/terminal.hpp"

namespace dibit::layer3::nxdn {

/// The parts of a subscriber unit that its procedures share, and what they all do with them.
class Handset {
 public:
  Handset(UnitSettings programmed, Seam seam);
  Handset(const Handset&) = delete;
  Handset& operator=(const Handset&) = delete;

  /// The RAN is the terminal's.
  void start_talking(RfChannel channel, const Order& order);
  void stop_talking();
  /// Closes the messages with TX_REL, and puts the unit's lead-in before them.
  void send_on_channel(RfChannel channel, std::vector<Message> messages);

  /// The message or the packet that asks for an order on this carrier.
  std::vector<Message> request_for(const Order& order, Channel carrier);
  DataSender data_sender_for(const Order& order);
  bool has_key_for(const Order& order) const;

  UnitSettings settings;
  Indications shown;
  Terminal terminal;
  Responder responder{settings, shown};
  /// What the PTT would call, while it is held.
  std::optional<Order> ptt;
  Time now{};

 private:
  Key key_for(const Order& order) const;
  std::uint64_t fresh_iv();

  std::mt19937_64 random_;
};

}  // namespace dibit::layer3::nxdn
