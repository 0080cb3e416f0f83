#pragma once

#include "layer3/nxdn/stations/handset.hpp"

namespace dibit::layer3::nxdn {

/// A radio as its user handles it, trunked or conventional.
class SubscriberUnit : public Station {
 public:
  enum class Activity {
    off,
    hunting,
    registering,
    idle,
    requesting,
    queued,
    /// For the far end: its answer, or its user.
    waiting,
    ringing,
    receiving,
    transmitting
  };

  SubscriberUnit(UnitSettings settings, Seam seam)
      : handset_(std::move(settings), std::move(seam)) {}

  virtual Activity activity() const = 0;
  int channel() const { return handset_.terminal.channel(); }
  const UnitSettings& settings() const { return handset_.settings; }
  Indications& indications() { return handset_.shown; }
  const Indications& indications() const { return handset_.shown; }

  virtual void power_on() = 0;
  virtual void power_off() = 0;
  virtual void select_group(int group) { handset_.settings.group = group; }
  void set_own_status(int status) { handset_.responder.set_own_status(status); }

  /// A stunned radio, or one that lacks the key, does nothing.
  void press_ptt(const Order& order);
  void release_ptt() { handset_.ptt.reset(); }
  /// Anything but voice.
  void place(const Order& order);

  std::vector<int> channels_heard() const override;

 protected:
  /// Starts on an order as soon as it can.
  virtual void begin(const Order& order) = 0;
  /// Keys the radio for as long as a remote monitor command says.
  void run_remote_monitor();

  Handset handset_;

 private:
  std::optional<Time> monitored_until_;
};

std::string_view name_of(SubscriberUnit::Activity activity);

}  // namespace dibit::layer3::nxdn
