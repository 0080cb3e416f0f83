#include "layer3/nxdn/stations/transmission.hpp"

namespace dibit::layer3::nxdn {

Transmission::Transmission(const Link& link, std::span<const Message> messages, bool in_facch1) {
  for (const Message& message : messages) {
    const bool fits = message.format().may_ride(Channel::facch1);
    frames_.push_back(in_facch1 && fits ? signalling_frame(link, message)
                                        : data_frame(link, message));
  }
}

Frame Transmission::next() {
  if (voice_) return voice_->next();
  Frame frame = std::move(frames_.at(0));
  frames_.pop_front();
  return frame;
}

}  // namespace dibit::layer3::nxdn
