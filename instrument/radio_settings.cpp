#include "instrument/radio_settings.hpp"

#include "air/bench/levels.hpp"
#include "air/bench/schema.hpp"
#include "air/bench/tuning.hpp"
#include "air/rf/interface.hpp"
#include "radio/sample_source.hpp"

namespace dibit::instrument {

UsualFrequencies usual_frequencies(const core::Profile& profile, bool for_dpmr) {
  constexpr std::string_view dpmr = "dpmr.frequency_mhz";
  constexpr std::string_view outbound = "nxdn.channels.control.outbound_mhz";
  const auto hertz = [&](std::string_view key) { return std::round(profile.number(key) * 1e6); };
  if (for_dpmr || (profile.is_set(dpmr) && !profile.is_set(outbound))) {
    const double hz = air::rf::interface_of(air::Mode::dpmr).frequencies({}, profile).to_unit_hz;
    return {hz, hz};
  }
  return {hertz(outbound), hertz("nxdn.channels.control.inbound_mhz")};
}

radio::Tuning tune(radio::Device& device, const RadioSettings& settings,
                   const core::Profile& profile, bool to_transmit) {
  const double rate = settings.rate.value_or(air::stream_rates.front());
  radio::require_usable_rate(rate, "the radio");
  const std::optional frequency =
      settings.frequency_hz.value_or(usual_frequencies(profile, settings.is_for_dpmr).outbound_hz);
  radio::Tuning wanted =
      air::tuning_for(profile, device, rate, to_transmit ? std::nullopt : frequency,
                      to_transmit ? frequency : std::nullopt);
  radio::Direction& direction = to_transmit ? *wanted.transmit : *wanted.receive;
  direction.gain_db = settings.gain_db.value_or(direction.gain_db);
  return device.tune(wanted);
}

air::Accuracy accuracy_of(const radio::Device& device, const radio::Tuning& tuning,
                          const core::Profile& profile) {
  const radio::DeviceIdentity& identity = device.identity();
  const air::LevelScale scale(profile, radio::load_calibration(radio::calibration_path(identity)),
                              device, tuning);
  return {.received_dbm_offset = scale.received_dbm,
          .level_db = scale.uncertainty_db,
          .reference_ppm = identity.is_hardware
                               ? air::reference_uncertainty_ppm(profile, tuning.is_free_running)
                               : 0};
}

}  // namespace dibit::instrument
