#include "layer3/nxdn/pattern.hpp"

#include <algorithm>

namespace dibit::layer3::nxdn {

Pattern Pattern::with_rule(FieldRule rule) const {
  rule.field = format_of(kind()).layout.field(rule.field).name;
  Pattern changed = *this;
  const auto earlier = std::ranges::find(changed.rules_, rule.field, &FieldRule::field);
  if (earlier != changed.rules_.end()) {
    *earlier = std::move(rule);
  } else {
    changed.rules_.push_back(std::move(rule));
  }
  return changed;
}

Pattern Pattern::with(std::string_view field, std::uint64_t value) const {
  return with_rule({field, {value}});
}

Pattern Pattern::with_any_of(std::string_view field, std::vector<std::uint64_t> values) const {
  return with_rule({field, std::move(values)});
}

Pattern Pattern::with_range(std::string_view field, std::uint64_t lowest,
                            std::uint64_t highest) const {
  return with_rule({field, {}, lowest, highest});
}

Pattern Pattern::or_kind(Kind kind) const {
  Pattern changed = *this;
  changed.kinds_.push_back(kind);
  return changed;
}

bool Pattern::has_kind_of(const Message& message) const {
  return std::ranges::find(kinds_, message.kind()) != kinds_.end();
}

bool Pattern::matches(const Message& message) const {
  return has_kind_of(message) &&
         std::ranges::all_of(rules_, [&](const FieldRule& rule) { return rule.accepts(message); });
}

std::vector<Comparison> Pattern::compare(const Message& message) const {
  std::vector<Comparison> comparisons;
  comparisons.reserve(rules_.size());
  for (const FieldRule& rule : rules_) comparisons.push_back(rule.compare(message));
  return comparisons;
}

Message Pattern::example() const {
  Message message(kind());
  for (const FieldRule& rule : rules_) {
    message.set(rule.field, rule.values.empty() ? rule.lowest : rule.values.front());
  }
  return message;
}

}  // namespace dibit::layer3::nxdn
