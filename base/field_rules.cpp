#include "base/field_rules.hpp"

#include <algorithm>

#include "base/text.hpp"

namespace dibit {

bool FieldRule::accepts(std::uint64_t value) const {
  if (values.empty()) return value >= lowest && value <= highest;
  return std::ranges::find(values, value) != values.end();
}

bool FieldRule::accepts(const Record& record) const {
  return record.has(field) && accepts(record.get(field));
}

Comparison FieldRule::compare(const Record& record) const {
  const Field& place = record.layout().field(field);
  std::vector<std::string> allowed;
  allowed.reserve(values.size());
  for (const std::uint64_t value : values) allowed.push_back(value_text(place, value));
  return {.field = std::string(field),
          .expected = values.empty()
                          ? value_text(place, lowest) + " to " + value_text(place, highest)
                          : join_alternatives(allowed),
          .seen = record.has(field) ? value_text(place, record.get(field)) : "absent",
          .ok = accepts(record)};
}

}  // namespace dibit
