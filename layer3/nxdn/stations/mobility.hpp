#pragma once

#include <set>

#include "layer3/nxdn/stations/exchange.hpp"

namespace dibit::layer3::nxdn {

/// Keeps a subscriber unit on a control channel and registered there.
class Mobility {
 public:
  enum class State { off, hunting, registering, camped, leaving };

  explicit Mobility(Handset& handset) : handset_(&handset) {}

  State state() const { return state_; }
  int restriction() const { return restriction_; }
  /// How long it has been camped without a break.
  Duration time_camped() const { return handset_->now - camped_at_; }

  void power_on();
  /// Clears the registration first, if it can.
  void power_off();
  void select_group(int group);

  void start_hunt();
  void register_unit();
  void register_group(int group);
  /// The site has barred this unit.
  void leave_for_good();
  /// Back from a traffic channel.
  void return_to_control();

  /// Takes what is heard on the control channel, or while hunting.
  void hear(const Message& message, std::optional<int> ran);
  /// Call it only while the unit is not on a traffic channel.
  void advance();

 private:
  void try_channel(int channel);
  void consider(const Message& site_info, std::optional<int> ran);
  void follow_channel_change(const Message& cch_info);
  void take_answer(const Message& answer);
  Message identified(Kind kind) const;
  void ask(const Message& request, State state);
  void camp();

  Handset* handset_;
  State state_ = State::off;
  std::vector<int> candidates_;
  std::size_t next_candidate_ = 0;
  Time dwell_until_{};
  std::set<std::uint32_t> refusing_sites_;
  int control_channel_ = 0;
  LocationId site_;
  int services_ = 0;
  int restriction_ = 0;
  std::optional<LocationId> registered_on_;
  std::optional<Exchange> exchange_;
  Time camped_at_{};
};

}  // namespace dibit::layer3::nxdn
