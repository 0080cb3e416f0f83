#pragma once

#include <cstdint>
#include <span>
#include <string>
#include <string_view>
#include <vector>

namespace dibit {

/// One bit an element, in order of transmission.
using Bits = std::vector<std::uint8_t>;
using BitView = std::span<const std::uint8_t>;

/// Eight bits an element, the most significant sent first.
using Octets = std::vector<std::uint8_t>;
using OctetView = std::span<const std::uint8_t>;

/// Log-likelihood ratios ln(P(0) / P(1)); zero is an erasure.
using SoftBits = std::vector<float>;
using SoftView = std::span<const float>;

void append_number(Bits& bits, std::uint64_t value, int width);
void append(std::vector<std::uint8_t>& to, std::span<const std::uint8_t> more);
std::uint64_t to_number(BitView bits);

Bits unpack(OctetView octets);
/// A last partial octet is filled with zeros.
Octets pack(BitView bits);

Bits harden(SoftView soft);
/// Bits as a receiver with no noise would report them.
SoftBits soften(BitView bits);
int count_differences(BitView first, BitView second);

std::string to_hex(OctetView octets);
/// Four bits a digit; blanks are skipped. Throws InputError on any other character.
Bits bits_from_hex(std::string_view hex);
Octets octets_from_hex(std::string_view hex);

}  // namespace dibit
