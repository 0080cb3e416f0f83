#pragma once

#include "core/profile.hpp"

namespace dibit::air::nxdn {

/// The profile's [nxdn] tables, and [bench].
core::Schema profile_settings();

/// Sets what is known of the reference units, so that their verdicts are firm.
void describe_reference_unit(core::Profile& profile);

}  // namespace dibit::air::nxdn
