#pragma once

#include "layer3/nxdn/channel_reader.hpp"
#include "layer3/nxdn/stations/unit.hpp"

namespace dibit::layer3::nxdn {

/// For a parameter that the authenticator does not know, a filler that a real system will refuse.
Message authentication_answer(const Message& challenge, const Authenticator& authenticator);

/// The called party of status, inquiry, remote control, authentication and data, trunked or
/// conventional. It shows what arrives and words the answers.
class Responder {
 public:
  Responder(const UnitSettings& settings, Indications& shown)
      : settings_(&settings), shown_(&shown) {}

  void set_own_status(int status) { own_status_ = status; }

  std::vector<Message> answer(const Reading& reading);
  /// Plays the voice of a frame, if it belongs to a call for this unit.
  void listen(const Reading& reading);

  bool may_transmit() const { return !transmit_barred_; }
  /// The order that a remote monitor command gives, and for how long; each is taken once.
  std::optional<std::pair<Order, Duration>> take_monitor_order();

 private:
  std::optional<Message> answer_message(const Message& request);
  void obey(const Message& request);
  std::optional<Message> answer_short_data(const ReceivedPacket& packet);
  std::optional<Message> answer_data(const ReceivedPacket& packet);

  const UnitSettings* settings_;
  Indications* shown_;
  int own_status_ = 1;
  bool transmit_barred_ = false;
  bool receive_barred_ = false;
  bool killed_ = false;
  std::optional<std::pair<Order, Duration>> monitor_order_;
  Octets fragments_;
  /// The fragment count that the next packet must have.
  std::optional<int> fragment_due_;
};

}  // namespace dibit::layer3::nxdn
