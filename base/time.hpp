#pragma once

#include <chrono>
#include <cmath>
#include <cstdint>

namespace dibit {

using Duration = std::chrono::nanoseconds;
/// An instant, counted from the first sample of the stream.
using Time = Duration;

using std::chrono_literals::operator""s;   // NOLINT(misc-unused-using-decls)
using std::chrono_literals::operator""ms;  // NOLINT(misc-unused-using-decls)

constexpr double to_seconds(Duration duration) {
  return std::chrono::duration<double>(duration).count();
}

inline Duration from_seconds(double seconds) { return Duration{std::llround(seconds * 1e9)}; }

/// The whole number of periods nearest to `span`.
inline std::int64_t nearest_count(Duration span, Duration period) {
  return std::llround(to_seconds(span) / to_seconds(period));
}

}  // namespace dibit
