#pragma once

#include "core/comparison.hpp"

namespace dibit::core {

std::string comparison_text(const RunComparison& comparison);
std::string comparison_json(const RunComparison& comparison);
std::string comparison_html(const RunComparison& comparison);

}  // namespace dibit::core
