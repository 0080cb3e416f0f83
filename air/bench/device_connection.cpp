#include "air/bench/device_connection.hpp"

#include <algorithm>

#include "air/bench/power_budget.hpp"
#include "air/bench/schema.hpp"
#include "air/bench/shifted_port.hpp"
#include "air/bench/simulated_connection.hpp"
#include "air/bench/tuning.hpp"

namespace dibit::air {
namespace {

/// Below this, a 12-bit converter's own noise and spurs begin to count.
constexpr double lowest_hardware_dbfs = -50;
constexpr double lowest_float_dbfs = -140;
/// The level of one carrier on a sample link, whatever else is sent, so that the far end knows it.
constexpr double link_dbfs = -20;
constexpr double longest_settling_s = 0.2;

double carrier_dbfs(const ConnectionRequest& request, const DeviceConnectionSetup& setup) {
  if (!setup.device->identity().is_hardware) return link_dbfs;
  const double parties = setup.occupant == Occupant::both ? 2 : 1;
  return -20 * std::log10(parties * request.headroom) - 1;
}

class DeviceConnection : public Connection {
 public:
  DeviceConnection(const ConnectionRequest& request, const core::RunConditions& conditions,
                   const DeviceConnectionSetup& setup)
      : setup_(setup),
        profile_(conditions.profile),
        scale_(*profile_, *setup.calibration, *setup.device, setup.port.tuning),
        nominal_dbfs_(carrier_dbfs(request, setup)),
        setting_(first_setting()),
        port_(*setup.device, setup.port),
        tester_(port_, conditions.seed),
        unit_(port_, ~conditions.seed) {
    tester_.sent.gain_db = setting_.dbfs;
    tester_.heard.shift_hz = unit_.sent.shift_hz = setup.inbound_shift_hz;
    unit_.sent.gain_db = nominal_dbfs_;
    // A radio of its own gives the unit noise and a scale that nobody knows.
    if (setup.occupant == Occupant::unit && is_hardware()) return;
    unit_.heard.gain_db = -nominal_dbfs_ - setup.loop_gain_db;
    unit_.noise_power = receiver_noise_power(port_.rate());
  }

  radio::Port& tester_end() override { return tester_; }
  radio::Port* unit_end() override {
    return setup_.occupant == Occupant::tester ? nullptr : &unit_;
  }

  void next_block() override {
    port_.next_block();
    if (setup_.attenuator == nullptr || setup_.attenuator->is_settled()) return;
    // Waiting may make the radio run dry, but an error is better than a wrong level.
    unsettled_samples_ += port_.block_size();
    if (static_cast<double>(unsettled_samples_) > longest_settling_s * port_.rate())
      setup_.attenuator->confirm();
  }

  void confirm() override {
    port_.finish();
    if (setup_.attenuator != nullptr) setup_.attenuator->confirm();
  }

  void set_level(double dbm) override {
    setting_ = apply(range().setting_for(dbm), false);
    unsettled_samples_ = 0;
    tester_.sent.gain_db = setting_.dbfs;
  }

  Accuracy accuracy() const override {
    if (setup_.occupant == Occupant::both) {
      return {rated_power_dbm(*profile_) - nominal_dbfs_ - setup_.loop_gain_db, true, true};
    }
    const double reference_ppm =
        is_hardware() ? reference_uncertainty_ppm(*profile_, setup_.port.tuning.is_free_running)
                      : 0;
    Accuracy known{scale_.received_dbm, scale_.sent_is_calibrated, setup_.delay_is_calibrated,
                   scale_.uncertainty_db, reference_ppm};
    if (known.received_dbm_offset && attenuator_is_in_both_paths(*profile_))
      *known.received_dbm_offset += setting_.attenuation_db;
    if (setting_.gain_db != setup_.port.tuning.transmit->gain_db)
      known.level_db = std::hypot(known.level_db, gain_step_doubt_db);
    return known;
  }

  bool has_clipped() override { return port_.has_clipped(); }

 private:
  bool is_hardware() const { return setup_.device->identity().is_hardware; }

  LevelRange range() const {
    const double gain = setup_.port.tuning.transmit->gain_db;
    // The gain and the attenuator would change the unit's signal too, and a link has no gain.
    if (setup_.occupant == Occupant::both || !is_hardware()) {
      const bool has_scale = setup_.occupant == Occupant::tester && scale_.sent_is_calibrated;
      return {has_scale ? scale_.sent_dbm : standard_level_dbm - nominal_dbfs_,
              gain,
              {gain, gain},
              is_hardware() ? nominal_dbfs_ : 0,
              lowest_float_dbfs,
              nullptr};
    }
    return {scale_.sent_dbm,
            gain,
            setup_.device->transmit_gains(),
            nominal_dbfs_,
            lowest_hardware_dbfs,
            setup_.attenuator};
  }

  /// A level that the user did not ask for gives way to what the bench can do.
  LevelSetting first_setting() const {
    if (setup_.occupant == Occupant::unit) return {};
    const LevelRange levels = range();
    const double dbm = profile_->number("tester.level_dbm");
    return apply(
        levels.setting_for(profile_->is_set("tester.level_dbm")
                               ? dbm
                               : std::clamp(dbm, levels.lowest_dbm(), levels.highest_dbm())),
        true);
  }

  /// What the gain or the attenuator misses, the samples make up.
  LevelSetting apply(LevelSetting wanted, bool may_wait) const {
    LevelSetting done = wanted;
    if (setup_.attenuator != nullptr) {
      done.attenuation_db = may_wait ? setup_.attenuator->set(wanted.attenuation_db)
                                     : setup_.attenuator->start_setting(wanted.attenuation_db);
    }
    done.gain_db = setup_.device->set_transmit_gain(wanted.gain_db);
    done.dbfs += wanted.gain_db - done.gain_db + done.attenuation_db - wanted.attenuation_db;
    return done;
  }

  DeviceConnectionSetup setup_;
  const core::Profile* profile_;
  LevelScale scale_;
  double nominal_dbfs_;
  LevelSetting setting_;
  radio::DevicePort port_;
  ShiftedPort tester_, unit_;
  std::size_t unsettled_samples_ = 0;
};

}  // namespace

Layout::Layout(const ConnectionRequest& request, Occupant occupant, const core::Profile& profile,
               const radio::Device& device)
    : sent_hz(request.sent_hz), heard_hz(request.heard_hz) {
  if (occupant == Occupant::both) {
    const Band outbound(sent_hz);
    const Band inbound(heard_hz);
    inbound_shift_hz = std::round(outbound.centre_hz - inbound.centre_hz +
                                  (outbound.width_hz + inbound.width_hz) / 2);
    for (const double frequency : heard_hz) sent_hz.push_back(frequency + inbound_shift_hz);
    heard_hz = sent_hz;
  } else if (occupant == Occupant::unit) {
    std::swap(sent_hz, heard_hz);
  }
  const Band sent(sent_hz);
  const Band heard(heard_hz);
  tuning = tuning_for(profile, device, stream_rate_for(std::max(sent.width_hz, heard.width_hz)),
                      heard.centre_hz, sent.centre_hz);
}

std::unique_ptr<Connection> connect_device(const ConnectionRequest& request,
                                           const core::RunConditions& conditions,
                                           const DeviceConnectionSetup& setup) {
  return std::make_unique<DeviceConnection>(request, conditions, setup);
}

}  // namespace dibit::air
