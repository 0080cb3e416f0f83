#pragma once

#include "suites/nxdn/air_suite.hpp"

/// Method 2: the cases of Method 1, played on recordings of both sides in place of a live bench.
namespace dibit::suites::nxdn {

/// Recordings that are known to hold one case, from its start.
core::CaseResult replay_case(const AirSuite& suite, std::string_view id, VoiceMode mode,
                             const AirLog& log, const core::Profile& profile,
                             std::optional<std::vector<Time>> action_times);

/// Every SU and TR case that took place, each time that it did.
std::vector<core::CaseResult> find_cases(const AirLog& log, const core::Profile& profile,
                                         const std::atomic<bool>* stop);

}  // namespace dibit::suites::nxdn
