#pragma once

#include "air/signal.hpp"

/// Signals that carry no messages, and how to recognise them.
namespace dibit::air {

SymbolStream pn9_signal(const SignalSettings& settings, Duration length);
/// The NXDN sync word and then 364 bits of PN9, unscrambled, in each frame.
SymbolStream framed_pn9_signal(const SignalSettings& settings, Duration length);
SymbolStream deviation_signal(const SignalSettings& settings, Duration length);
SymbolStream low_deviation_signal(const SignalSettings& settings, Duration length);
SymbolStream carrier_signal(const SignalSettings& settings, Duration length);

/// `count` bits of PN9, from `phase` bits into it.
Bits pn9_bits(std::size_t phase, std::size_t count);

/// The stretch of PN9 that these bits are, if they are within `error_share` of one.
std::optional<Bits> match_pn9(BitView bits, double error_share);

/// Whether the signs run + + - - throughout, as in both deviation patterns.
bool is_deviation_pattern(phy::SymbolView symbols);

}  // namespace dibit::air
