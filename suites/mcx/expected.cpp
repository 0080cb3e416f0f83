#include "suites/mcx/expected.hpp"

#include <algorithm>

#include "base/text.hpp"

namespace dibit::suites::mcx {
namespace {

bool list_holds(const std::string& list, const std::string& item) {
  return std::ranges::count(items_of(list), item) > 0;
}

std::string fact_text(const std::string& value) {
  constexpr std::size_t longest = 300;
  return value.empty() ? "(none)" : printable(value.substr(0, longest));
}

}  // namespace

std::vector<std::string> items_of(std::string list) {
  std::ranges::replace(list, ',', ' ');
  std::vector<std::string> items = split(list, ' ');
  std::erase(items, "");
  return items;
}

Expected Expected::with(Rule rule) const {
  Expected longer = *this;
  longer.rules_.push_back(std::move(rule));
  return longer;
}

Expected Expected::which(std::string fact, std::string item) const {
  Expected narrower = *this;
  narrower.selecting_fact_ = std::move(fact);
  narrower.item_ = std::move(item);
  return narrower;
}

Expected Expected::is(std::string fact, std::string value) const {
  return with(
      {std::move(fact), fact_text(value), [=](const std::string& seen) { return seen == value; }});
}

Expected Expected::is_one_of(std::string fact, const std::vector<std::string>& values) const {
  return with({std::move(fact), join_alternatives(values), [=](const std::string& seen) {
                 return std::ranges::any_of(values, [&](const std::string& value) {
                   return lower_case(value) == lower_case(seen);
                 });
               }});
}

Expected Expected::is_uri(std::string fact, std::string uri) const {
  return with({std::move(fact), fact_text(uri), [=](const std::string& seen) {
                 const auto one = wireline::sip::Uri::parse(seen);
                 const auto other = wireline::sip::Uri::parse(uri);
                 return one && other && one->is_equivalent(*other);
               }});
}

Expected Expected::is_given(std::string fact) const {
  return with(
      {std::move(fact), "any value", [](const std::string& seen) { return !seen.empty(); }});
}

Expected Expected::is_at_most(std::string fact, std::uint64_t highest) const {
  return with({std::move(fact), "at most " + std::to_string(highest), [=](const std::string& seen) {
                 return wireline::sip::parse_number(seen).value_or(0) <= highest;
               }});
}

Expected Expected::is_within(std::string fact, const std::vector<std::string>& items) const {
  return with({std::move(fact), "no more than " + join(items, ", "), [=](const std::string& seen) {
                 return std::ranges::all_of(items_of(seen), [&](const std::string& item) {
                   return std::ranges::count(items, item) > 0;
                 });
               }});
}

Expected Expected::holds(std::string fact, std::string item) const {
  return with({std::move(fact), "with " + item,
               [=](const std::string& seen) { return list_holds(seen, item); }});
}

Expected Expected::lacks(std::string fact, std::string item) const {
  return with({std::move(fact), "without " + item,
               [=](const std::string& seen) { return !list_holds(seen, item); }});
}

Expected Expected::assuming(std::string_view doubt) const {
  Expected doubtful = *this;
  doubtful.rules_.back().doubt = doubt;
  return doubtful;
}

bool Expected::means(const Event& event) const {
  if (event.kind == wireline::mcx::event::floor_message) return kind_.starts_with("Floor ");
  if (event.kind != kind_) return false;
  if (item_.empty() || list_holds(event.fact(selecting_fact_), item_)) return true;
  return !event.problem.empty() && event.fact(selecting_fact_).empty();
}

bool Expected::surely_means(const Event& event) const {
  return event.kind == kind_ && (item_.empty() || list_holds(event.fact(selecting_fact_), item_));
}

std::vector<Comparison> Expected::compare(const Event& event) const {
  std::vector<Comparison> comparisons;
  for (const Rule& rule : rules_) {
    const std::string seen = event.fact(rule.fact);
    comparisons.push_back({rule.fact, rule.wanted, fact_text(seen), rule.accepts(seen)});
  }
  return comparisons;
}

std::vector<std::string> Expected::doubts(const Event& event) const {
  std::vector<std::string> doubts;
  for (const Rule& rule : rules_) {
    if (rule.accepts(event.fact(rule.fact))) continue;
    if (rule.doubt.empty()) return {};
    doubts.push_back(rule.doubt);
  }
  return doubts;
}

}  // namespace dibit::suites::mcx
