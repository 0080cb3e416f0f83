#pragma once

#include "air/mode.hpp"
#include "base/time.hpp"

namespace dibit::air::rf {

/// A mode's figures. Those that are limits are only the defaults of profile keys.
struct Standard {
  /// The name of a case's run in this mode.
  std::string_view variant;
  double spacing_hz;
  /// The profile's key for what a unit sends on, if a recording does not say.
  std::string_view carrier_key;
  double adjacent_bandwidth_hz;
  double adjacent_power_db;
  double alternate_power_db;
  double occupied_bandwidth_hz;
  double frequency_error_ppm;
  double reference_ber_pct;
  double sensitivity_dbm;
  double offset_tolerance_hz;
  double adjacent_rejection_db;
  /// From `mask_start_hz` off the centre outwards: how far below the carrier the power in 100 Hz
  /// must be.
  double mask_start_hz;
  double (*mask_db)(double offset_hz, double rated_w);

  struct Access {
    Duration period;
    /// From the start of a control frame to the start of its slot.
    Duration offset;
    Duration longest_ramp;
  };
  /// Nothing if the mode has no slots.
  std::optional<Access> access;
  /// Where the mask is recalled, with no source to confirm it, to step from its slope to its cap.
  std::optional<double> recalled_step_hz;
};

const Standard& standard_of(Mode mode);

}  // namespace dibit::air::rf
