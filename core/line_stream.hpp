#pragma once

#include <optional>
#include <string>

#include "base/time.hpp"

namespace dibit::core {

/// Reads lines from a file descriptor that it does not own, without blocking for long.
class LineStream {
 public:
  /// `name` says who is at the far end.
  LineStream(int descriptor, std::string name) : descriptor_(descriptor), name_(std::move(name)) {}

  /// Throws InstrumentError at the end of the input, or for a line of over 64 KiB.
  std::optional<std::string> read_line(Duration patience);
  /// Forgets the lines that a person has typed so far. A pipe's are meant to wait, and stay.
  void drop_typed_ahead();

 private:
  int descriptor_;
  std::string name_;
  std::string held_;
};

}  // namespace dibit::core
