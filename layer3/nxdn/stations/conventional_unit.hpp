#pragma once

#include "layer3/nxdn/stations/subscriber_unit.hpp"

namespace dibit::layer3::nxdn {

/// A conventional radio, direct or through a repeater. It waits for a free channel before it sends
/// signalling or data. Short data goes inside its voice, so it needs the PTT held.
class ConventionalUnit : public SubscriberUnit {
 public:
  explicit ConventionalUnit(UnitSettings settings, Seam seam = {})
      : SubscriberUnit(std::move(settings), std::move(seam)) {}

  Activity activity() const override;
  void power_on() override;
  void power_off() override { handset_.terminal.tune(0); }

  void hear(const AirFrame& heard) override;
  std::vector<AirFrame> advance(Time now, Time horizon) override;

 private:
  struct Unanswered {
    std::vector<Message> request;
    std::optional<Time> deadline;
    int repeats = 0;
  };

  void begin(const Order& order) override;
  void take_answer(const Message& message);
  void use_free_channel();

  std::deque<Order> orders_;
  std::vector<Message> answers_;
  std::optional<Unanswered> unanswered_;
  std::optional<DataSender> data_;
  bool wants_to_talk_ = false;
  Time busy_until_{};
  Time audio_until_{};
};

}  // namespace dibit::layer3::nxdn
