#pragma once

#include "base/time.hpp"

namespace dibit::layer2::nxdn {

enum class Rate { bps4800, bps9600 };

constexpr int frame_symbols = 192;

constexpr int bit_rate(Rate rate) { return rate == Rate::bps4800 ? 4800 : 9600; }
constexpr Duration frame_period(Rate rate) { return rate == Rate::bps4800 ? 80ms : 40ms; }

constexpr Duration symbol_span(Rate rate, int symbols) {
  return frame_period(rate) * symbols / frame_symbols;
}

/// On a control channel: from the start of outbound frame n to the start of inbound frame n.
constexpr Duration access_offset(Rate rate) { return rate == Rate::bps4800 ? 120ms : 80ms; }

/// Inbound frame n is answered in the collision-control field of outbound frame n + this.
constexpr int answer_lag(Rate rate) { return rate == Rate::bps4800 ? 3 : 4; }

/// On a traffic channel, inbound frames start this long after the start of an outbound frame.
/// At 9600 bit/s that is a whole frame, so the two are aligned.
constexpr Duration traffic_offset = 40ms;

}  // namespace dibit::layer2::nxdn
