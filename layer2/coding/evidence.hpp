#pragma once

#include "base/bits.hpp"

namespace dibit::layer2 {

/// How much better `word` explains `soft` than chance does, in bits, for a word chosen from
/// 2^`free_bits`. Random input reaches e bits with probability at most 2^-e, and the evidence of
/// separate fields adds up, so one threshold bounds the rate of false frames.
float evidence(SoftView soft, BitView word, int free_bits);

}  // namespace dibit::layer2
