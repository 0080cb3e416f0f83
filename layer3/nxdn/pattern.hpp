#pragma once

#include "base/field_rules.hpp"
#include "layer3/nxdn/message.hpp"

namespace dibit::layer3::nxdn {

/// What a message must look like. It names only the fields that matter.
class Pattern {
 public:
  explicit Pattern(Kind kind) : kinds_{kind} {}

  /// Each of these replaces an earlier rule for the same field.
  Pattern with(std::string_view field, std::uint64_t value) const;
  Pattern with_any_of(std::string_view field, std::vector<std::uint64_t> values) const;
  Pattern with_range(std::string_view field, std::uint64_t lowest, std::uint64_t highest) const;
  /// Also accepts another kind that has the same fields.
  Pattern or_kind(Kind kind) const;

  Kind kind() const { return kinds_.front(); }
  std::string_view name() const { return format_of(kind()).layout.name; }

  bool has_kind_of(const Message& message) const;
  bool matches(const Message& message) const;
  /// Every rule against a message of the right kind.
  std::vector<Comparison> compare(const Message& message) const;

  /// The matching message that a tester sends: each field at the first value allowed.
  Message example() const;

 private:
  Pattern with_rule(FieldRule rule) const;

  std::vector<Kind> kinds_;
  std::vector<FieldRule> rules_;
};

}  // namespace dibit::layer3::nxdn
