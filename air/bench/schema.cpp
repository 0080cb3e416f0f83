#include "air/bench/schema.hpp"

#include <cmath>

#include "air/bench/connection.hpp"

namespace dibit::air {

core::Schema bench_settings() {
  return {
      {"tester.level_dbm", standard_level_dbm, "The level of each of our carriers at the unit.",
       -150, 0},
      {"tester.offset_hz", 0.0, "An error that we add to the frequency that we send on.", -5000,
       5000},
      {"tester.deviation_error_pct", 0.0, "An error that we add to our deviation.", -90, 100},
      {"wiring.unit_power_w", 5.0, "The unit's rated power, as it is programmed for the test.",
       1e-9, 500},
      {"wiring.pad_db", 0.0,
       "The fixed power attenuator at the unit. A run on a radio is refused until the padding is "
       "enough.",
       0, 200},
      {"wiring.receive_loss_db", 0.0,
       "From that pad to the SDR's receiver: splitter, cables and further pads.", 0, 200},
      {"wiring.transmit_loss_db", 0.0,
       "Likewise to the SDR's transmitter, with any step attenuator at 0 dB.", 0, 200},
      {"wiring.attenuator", std::string(),
       "The step attenuator: \"fixture\", or \"rcdat:HOST[:PORT][/CHANNEL]\". Empty: the "
       "fixture's, if a run has one."},
      {"wiring.attenuator_path",
       std::string("transmit"),
       "Whether it is in our transmit path alone, or in both.",
       0,
       0,
       core::Setting::Trait::plain,
       {"transmit", "both"}},
      {"wiring.attenuator_most_input_dbm", 20.0, "What it can bear.", -30, 60},
      {"radio.most_input_dbm", -15.0, "What the SDR's ports can bear.", -60, 30},
      {"radio.receive_gain_db", 20.0, "Of the SDR.", 0, 100},
      {"radio.transmit_gain_db", 50.0,
       "Of the SDR. Unless set, it is 40 dB below the most. A run changes it to reach a level.", 0,
       100},
      {"radio.receive_antenna", std::string(), "The connector. Empty: RX2."},
      {"radio.transmit_antenna", std::string(), "The connector. Empty: TX/RX."},
      {"radio.lo_offset_hz", 500e3,
       "Keeps the oscillator's leak off the channels. Unless set, it is no less than the sample "
       "rate.",
       -20e6, 20e6},
      {"radio.reference",
       std::string("internal"),
       "The SDR's frequency reference.",
       0,
       0,
       core::Setting::Trait::plain,
       {"internal", "external", "gpsdo"}},
      {"radio.reference_ppm", 2.0,
       "How far off that may be. Unless set, it is 2 for the internal one or a GPSDO with no "
       "satellites, and 0.05 for another.",
       0, 100},
      {"radio.level_uncertainty_db", 1.0, "Of the source that the levels were calibrated with.", 0,
       20},
      {"radio.lead_ms", 15.0,
       "How early the SDR is given its samples. A run raises it if the SDR needs more.", 2, 400},
      {"radio.retries", std::int64_t{2},
       "How often a case is run again after samples were lost or late.", 0, 10},
      {"fixture.relay_is_switch", false,
       "The relay works the unit's ignition or power switch, not its supply."},
      {"fixture.selected_group", std::int64_t{0},
       "The group that PTT calls after power-on. 0: not known.", 0, 9999999},
      {"fixture.programmed", std::string(),
       "For a run with no operator: how the unit is programmed, such as \"mode=4800/EHR "
       "unit=1001\"."},
  };
}

double reference_uncertainty_ppm(const core::Profile& profile, bool is_free_running) {
  constexpr double disciplined_ppm = 0.05;
  const bool is_disciplined = profile.text("radio.reference") != "internal" && !is_free_running;
  return is_disciplined && !profile.is_set("radio.reference_ppm")
             ? disciplined_ppm
             : profile.number("radio.reference_ppm");
}

double rated_power_dbm(const core::Profile& profile) {
  return 30 + 10 * std::log10(profile.number("wiring.unit_power_w"));
}

}  // namespace dibit::air
