#pragma once

#include <functional>

#include "layer3/nxdn/channel_reader.hpp"
#include "layer3/nxdn/stations/station.hpp"

namespace dibit::layer3::nxdn {

/// The one place where a station's mistakes are injected: between its call control and the air.
/// Each hook may change what passes; one that returns false drops it. Left alone, none does either.
struct Seam {
  std::function<bool(AirFrame&)> frame_in = [](AirFrame&) { return true; };
  std::function<void(Reading&)> read = [](Reading&) {};
  std::function<bool(Message&)> write = [](Message&) { return true; };
  std::function<bool(AirFrame&)> frame_out = [](AirFrame&) { return true; };

  std::vector<Message> written(std::vector<Message> messages) const {
    return kept(std::move(messages), write);
  }
  /// For a message that a frame cannot do without: IDLE stands in if it is dropped.
  Message written_or_idle(Message message) const {
    return write(message) ? message : Message(Kind::idle);
  }
  std::vector<AirFrame> sent(std::vector<AirFrame> frames) const {
    return kept(std::move(frames), frame_out);
  }

 private:
  template <class Item>
  static std::vector<Item> kept(std::vector<Item> items, const std::function<bool(Item&)>& hook) {
    std::vector<Item> passed;
    for (Item& item : items) {
      if (hook(item)) passed.push_back(std::move(item));
    }
    return passed;
  }
};

}  // namespace dibit::layer3::nxdn
