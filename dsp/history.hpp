#pragma once

#include <cstdint>
#include <stdexcept>

#include "dsp/samples.hpp"

namespace dibit::dsp {

/// The recent part of a stream, addressed by sample number.
class History {
 public:
  /// The `lead_in` samples before number 0 read as silence.
  explicit History(std::size_t lead_in)
      : samples_(lead_in), first_(-static_cast<std::int64_t>(lead_in)) {}

  void append(SampleView more) { samples_.insert(samples_.end(), more.begin(), more.end()); }

  std::int64_t begin() const { return first_; }
  std::int64_t end() const { return first_ + std::ssize(samples_); }

  SampleView view(std::int64_t first, std::size_t count) const {
    if (first < first_ || first + static_cast<std::int64_t>(count) > end()) {
      throw std::out_of_range("samples outside the history");
    }
    return SampleView(samples_).subspan(first - first_, count);
  }

  /// Frees them only once that pays for moving the rest.
  void forget_before(std::int64_t number) {
    const std::int64_t count = std::min(number, end()) - first_;
    if (count < std::ssize(samples_) * 3 / 4) return;
    samples_.erase(samples_.begin(), samples_.begin() + count);
    first_ += count;
  }

 private:
  Samples samples_;
  std::int64_t first_;
};

}  // namespace dibit::dsp
