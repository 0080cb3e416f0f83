#include "base/bits.hpp"

#include <algorithm>
#include <cctype>

#include "base/error.hpp"

namespace dibit {
namespace {

constexpr std::string_view hex_digits = "0123456789ABCDEF";

}  // namespace

void append_number(Bits& bits, std::uint64_t value, int width) {
  for (int bit = width - 1; bit >= 0; --bit) bits.push_back((value >> bit) & 1U);
}

void append(std::vector<std::uint8_t>& to, std::span<const std::uint8_t> more) {
  const std::size_t old_size = to.size();
  to.resize(old_size + more.size());
  std::ranges::copy(more, to.data() + old_size);
}

std::uint64_t to_number(BitView bits) {
  std::uint64_t value = 0;
  for (const std::uint8_t bit : bits) value = (value << 1) | bit;
  return value;
}

Bits unpack(OctetView octets) {
  Bits bits(octets.size() * 8);
  for (std::size_t i = 0; i < bits.size(); ++i) bits[i] = (octets[i / 8] >> (7 - i % 8)) & 1U;
  return bits;
}

Octets pack(BitView bits) {
  Octets octets((bits.size() + 7) / 8);
  for (std::size_t i = 0; i < bits.size(); ++i) octets[i / 8] |= bits[i] << (7 - i % 8);
  return octets;
}

Bits harden(SoftView soft) {
  Bits bits(soft.size());
  std::ranges::transform(soft, bits.begin(), [](float ratio) { return ratio < 0; });
  return bits;
}

SoftBits soften(BitView bits) {
  constexpr float certain = 12;
  SoftBits soft(bits.size());
  std::ranges::transform(bits, soft.begin(), [](auto bit) { return bit ? -certain : certain; });
  return soft;
}

int count_differences(BitView first, BitView second) {
  int count = 0;
  const std::size_t common = std::min(first.size(), second.size());
  for (std::size_t i = 0; i < common; ++i) count += first[i] != second[i];
  return count;
}

std::string to_hex(OctetView octets) {
  std::string hex;
  hex.reserve(octets.size() * 2);
  for (const std::uint8_t octet : octets) {
    hex += hex_digits[octet >> 4];
    hex += hex_digits[octet & 0xF];
  }
  return hex;
}

Bits bits_from_hex(std::string_view hex) {
  Bits bits;
  for (const unsigned char character : hex) {
    if (character == ' ') continue;
    const std::size_t digit = hex_digits.find(static_cast<char>(std::toupper(character)));
    // The text may be a key, so the message does not repeat it.
    if (digit == std::string_view::npos) throw InputError("hex digits must be 0-9 or A-F");
    append_number(bits, digit, 4);
  }
  return bits;
}

Octets octets_from_hex(std::string_view hex) {
  const Bits bits = bits_from_hex(hex);
  if (bits.size() % 8 != 0) throw InputError("hex needs two digits for each octet");
  return pack(bits);
}

}  // namespace dibit
