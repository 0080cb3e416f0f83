#include "layer2/coding/block_code.hpp"

#include <bit>

namespace dibit::layer2 {
namespace {

std::vector<std::uint32_t> golay_parities(bool extended) {
  constexpr std::uint32_t generator = 0xC75;
  std::vector<std::uint32_t> parities;
  for (int data_bit = 22; data_bit >= 11; --data_bit) {
    std::uint32_t remainder = 1U << data_bit;
    for (int bit = data_bit; bit >= 11; --bit) {
      if (((remainder >> bit) & 1U) != 0) remainder ^= generator << (bit - 11);
    }
    const std::uint32_t overall = (std::popcount(remainder) + 1) & 1;
    parities.push_back(extended ? (remainder << 1) | overall : remainder);
  }
  return parities;
}

}  // namespace

BlockCode::BlockCode(std::vector<std::uint32_t> parities, int parity_bits, int correctable_bits)
    : parities_(std::move(parities)),
      parity_bits_(parity_bits),
      errors_by_syndrome_(std::size_t{1} << parity_bits) {
  tabulate(0, 0, correctable_bits);
}

void BlockCode::tabulate(std::uint32_t error, int first_bit, int bits_left) {
  errors_by_syndrome_[syndrome(error)] = error;
  if (bits_left == 0) return;
  for (int bit = first_bit; bit < word_bits(); ++bit) {
    tabulate(error | (1U << bit), bit + 1, bits_left - 1);
  }
}

std::uint32_t BlockCode::encode(std::uint32_t data) const {
  std::uint32_t parity = 0;
  for (int bit = 0; bit < data_bits(); ++bit) {
    parity ^= ((data >> (data_bits() - 1 - bit)) & 1U) * parities_[bit];
  }
  return (data << parity_bits_) | parity;
}

std::uint32_t BlockCode::syndrome(std::uint32_t word) const {
  return encode(word >> parity_bits_) ^ word;
}

BlockCode::Decoded BlockCode::decode(std::uint32_t word) const {
  const std::uint32_t found = syndrome(word);
  const std::uint32_t error = errors_by_syndrome_[found];
  return {(word ^ error) >> parity_bits_, std::popcount(error), found == 0 || error != 0};
}

const BlockCode& golay_23_12() {
  static const BlockCode code(golay_parities(false), 11, 3);
  return code;
}

const BlockCode& golay_24_12() {
  static const BlockCode code(golay_parities(true), 12, 3);
  return code;
}

const BlockCode& hamming_15_11() {
  static const BlockCode code({0xF, 0xE, 0xD, 0xC, 0xB, 0xA, 0x9, 0x7, 0x6, 0x5, 0x3}, 4, 1);
  return code;
}

}  // namespace dibit::layer2
