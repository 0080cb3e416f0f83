#pragma once

#include "base/bits.hpp"

/// The rate 1/2, K = 5 code with generators 1 + D^3 + D^4 and 1 + D + D^2 + D^4.
namespace dibit::layer2 {

constexpr int convolutional_tail = 4;

/// Two bits for each of `bits` and of the tail of zeros that it adds.
Bits convolve(BitView bits);

/// The most likely input of `convolve`, without the tail.
Bits viterbi_decode(SoftView coded);

}  // namespace dibit::layer2
