#pragma once

#include <cstdint>
#include <vector>

namespace dibit::layer2 {

/// A short systematic linear code, decoded by a table of syndromes. Words are data, then parity.
class BlockCode {
 public:
  struct Decoded {
    std::uint32_t data;
    int corrected_bits;
    /// False when the word has more errors than the code corrects; `data` is then as received.
    bool ok;
  };

  /// `parities` holds the parity of each data bit alone, the most significant first.
  BlockCode(std::vector<std::uint32_t> parities, int parity_bits, int correctable_bits);

  int data_bits() const { return static_cast<int>(parities_.size()); }
  int word_bits() const { return data_bits() + parity_bits_; }
  std::uint32_t encode(std::uint32_t data) const;
  Decoded decode(std::uint32_t word) const;

 private:
  std::uint32_t syndrome(std::uint32_t word) const;
  void tabulate(std::uint32_t error, int first_bit, int bits_left);

  std::vector<std::uint32_t> parities_;
  int parity_bits_;
  std::vector<std::uint32_t> errors_by_syndrome_;
};

const BlockCode& golay_23_12();
const BlockCode& golay_24_12();
const BlockCode& hamming_15_11();

}  // namespace dibit::layer2
