#pragma once

#include "suites/nxdn/stage.hpp"

namespace dibit::suites::nxdn {

/// The names of the two ends in a ladder diagram.
struct Parties {
  std::string subscriber;
  std::string site;

  const std::string& of(Side side) const { return side == Side::site ? site : subscriber; }
};

/// Where and how a frame travelled: "RCCH 1, SHORT_CAC, RAN 1".
std::string route_of(const AirEvent& event, std::string_view carrier);

struct TraceWindow {
  Time from{};
  Time to = Time::max();
  /// Leaves out the control channel's business with other units.
  std::optional<int> only_unit;
};

/// Adds what the log holds to the trace of a case, with repeats folded, and sorts it by time.
void add_air_trace(core::CaseResult& result, const AirLog& log, const Parties& parties,
                   const TraceWindow& window, const Culprit& culprit);

}  // namespace dibit::suites::nxdn
