#pragma once

#include <ctime>
#include <string>

namespace dibit {

/// ISO 8601: "2026-03-01T12:00:00Z".
std::string utc_text(std::time_t time);
std::string utc_now();

}  // namespace dibit
