#pragma once

#include "suites/network_module.hpp"

namespace dibit::instrument {

std::vector<const suites::NetworkModule*> network_modules();

/// Null for a suite of the air.
const suites::NetworkModule* module_of(const core::Suite& suite);

/// For a suite on the network, the way to its unit, which becomes the bench of `conditions`.
/// Null for a suite of the air. Throws InputError.
std::unique_ptr<core::Bench> open_network_bench(const core::Suite& suite,
                                                core::RunConditions& conditions);

/// Whether someone must work the keys of a unit on the network during this suite.
bool needs_network_operator(const core::Suite& suite, const core::Profile& profile);

/// What the unit must hold before this suite is run. Throws InputError.
std::vector<std::string> provisioning_for(const core::Suite& suite, const core::Profile& profile);

}  // namespace dibit::instrument
