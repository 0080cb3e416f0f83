#pragma once

#include "layer3/nxdn/stations/mobility.hpp"
#include "layer3/nxdn/stations/subscriber_unit.hpp"
#include "layer3/nxdn/stations/traffic_call.hpp"

namespace dibit::layer3::nxdn {

/// A Type-C subscriber unit.
class TrunkedUnit : public SubscriberUnit {
 public:
  explicit TrunkedUnit(UnitSettings settings, Seam seam = {})
      : SubscriberUnit(std::move(settings), std::move(seam)) {}

  Activity activity() const override;
  void power_on() override { mobility_.power_on(); }
  void power_off() override;
  void select_group(int group) override;

  void hear(const AirFrame& heard) override;
  std::vector<AirFrame> advance(Time now, Time horizon) override;

 private:
  struct DueAnswer {
    Time due;
    Message message;
  };

  void begin(const Order& order) override;
  void start_next_order();
  void hear_on_control(const Message& message);
  void take_answer(const Message& answer);
  void take_page(const Message& page);
  void take_assignment(const Message& assignment);
  void enter_failsoft(const Message& notice, std::optional<int> ran);
  void end_request(int outcome);
  void run_control();
  void run_traffic();
  void answer_later(Message answer);

  Mobility mobility_{handset_};
  std::optional<Order> next_order_;
  /// The order being asked for, its request, and how far that has got.
  Order order_;
  std::optional<Exchange> request_;
  Activity stage_ = Activity::requesting;
  /// The page of a call that waits for this unit's user.
  std::optional<Message> ringing_;
  Time ringing_until_{};
  std::deque<DueAnswer> answers_;
  std::optional<TrafficCall> call_;
  Time only_priority_until_{};
};

}  // namespace dibit::layer3::nxdn
