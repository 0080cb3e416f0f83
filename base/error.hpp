#pragma once

#include <stdexcept>

namespace dibit {

/// Something the user gave is unusable. The message names the cause and what to do.
class InputError : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

/// The instrument itself failed. Never the fault of the unit under test.
class InstrumentError : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

}  // namespace dibit
