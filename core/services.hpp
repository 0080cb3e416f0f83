#pragma once

#include "core/suite.hpp"

namespace dibit::core {

/// Applies the pass rules to each service of which some case was run. A service conforms when all
/// its required cases passed firmly in every variant, and one branch of each choice did.
std::vector<ServiceResult> judge_services(const Suite& suite, std::span<const CaseResult> results);

}  // namespace dibit::core
