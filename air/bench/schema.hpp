#pragma once

#include "core/profile.hpp"

namespace dibit::air {

/// The keys that describe the tester's signal, the radio and the wiring.
core::Schema bench_settings();

double reference_uncertainty_ppm(const core::Profile& profile, bool is_free_running = false);
double rated_power_dbm(const core::Profile& profile);

}  // namespace dibit::air
