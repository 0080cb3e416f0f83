#pragma once

#include <map>

#include "air/bench/device_connection.hpp"
#include "radio/probes.hpp"

namespace dibit::air {

/// A radio, or a sample link, as the bench of a run. It sends nothing between cases.
class DeviceBench : public RadioBench {
 public:
  /// Throws InputError if the radio cannot be opened, or the wiring is not safe for it.
  DeviceBench(std::string arguments, Occupant occupant, const core::Profile& profile,
              radio::Attenuator* attenuator = nullptr);

  std::string description() const override;
  std::string calibration() const override;
  bool is_exclusive() const override { return true; }
  int retries() const override { return retries_; }

  /// Ends a wait for the far end of a link.
  void give_up_when(std::function<bool()> is_cancelled) {
    if (device_) device_->give_up_when(std::move(is_cancelled));
  }
  bool is_hardware() const { return identity_.is_hardware; }
  Duration reply_delay(const ConnectionRequest& request, const core::Profile& profile) override;
  bool has_reference_unit() const override { return occupant_ != Occupant::tester; }
  std::unique_ptr<Connection> connect(const ConnectionRequest& request,
                                      const core::RunConditions& conditions) override;

 private:
  /// What is found out once for each stream rate.
  struct Habits {
    Duration lead{};
    Duration loop_delay{};
    bool delay_is_calibrated = false;
  };

  void check_wiring(const core::Profile& profile) const;
  DeviceConnectionSetup prepare(const ConnectionRequest& request, const core::Profile& profile);
  const Habits& habits_at(const radio::Tuning& tuning, const core::Profile& profile);
  const radio::Echo& echo_at(const radio::Tuning& tuning);
  Duration find_lead(const radio::Tuning& tuning, const core::Profile& profile);

  std::string arguments_;
  Occupant occupant_;
  radio::Attenuator* attenuator_;
  int retries_;
  /// Null after it has failed, until it is opened again.
  std::unique_ptr<radio::Device> device_;
  radio::DeviceIdentity identity_;
  radio::Calibration calibration_;
  std::map<double, Habits> habits_;
  /// By rate and frequency.
  std::map<std::pair<double, double>, radio::Echo> echoes_;
  std::optional<LevelScale> scale_;
};

/// The simulated cable, with its level set through a real attenuator.
class AttenuatedSimulation : public RadioBench {
 public:
  explicit AttenuatedSimulation(radio::Attenuator& attenuator) : attenuator_(&attenuator) {}

  std::string description() const override;
  std::string calibration() const override { return std::string(simulated_calibration); }
  bool is_exclusive() const override { return true; }
  bool has_reference_unit() const override { return true; }
  std::unique_ptr<Connection> connect(const ConnectionRequest& request,
                                      const core::RunConditions& conditions) override;

 private:
  radio::Attenuator* attenuator_;
};

}  // namespace dibit::air
