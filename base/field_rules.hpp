#pragma once

#include <string>
#include <vector>

#include "base/fields.hpp"

namespace dibit {

/// One thing that was checked, with the expected value beside the one seen.
struct Comparison {
  std::string field;
  std::string expected;
  std::string seen;
  bool ok = true;
};

/// The values that one field may take: any of `values`, or if there are none, lowest to highest.
struct FieldRule {
  std::string_view field;
  std::vector<std::uint64_t> values;
  std::uint64_t lowest = 0;
  std::uint64_t highest = 0;

  bool accepts(std::uint64_t value) const;
  bool accepts(const Record& record) const;
  Comparison compare(const Record& record) const;
};

}  // namespace dibit
