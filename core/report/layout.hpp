// What the report and the panel must draw alike.
#pragma once

#include <cmath>

#include "core/result.hpp"

namespace dibit::core {

/// For the ticks of an axis: the next of 1, 2 or 5 times a power of ten.
inline double round_step(double rough) {
  const double decade = std::pow(10, std::floor(std::log10(rough)));
  return decade * (rough > 5 * decade ? 10 : rough > 2 * decade ? 5 : rough > decade ? 2 : 1);
}

/// Whether a step's mark goes above this rung. The operator's answer ends one step at the very
/// instant that the next begins.
inline bool is_marked_before(const StepResult& step, const TraceEvent& event) {
  return step.start < event.time || (step.start == event.time && event.to != "Operator");
}

}  // namespace dibit::core
