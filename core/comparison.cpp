#include "core/comparison.hpp"

#include <algorithm>
#include <array>
#include <map>

namespace dibit::core {
namespace {

using Key = std::array<std::string, 3>;

Key key_of(const CaseResult& result) { return {result.suite, result.id, result.variant}; }

std::map<Key, const CaseResult*> worst_of_each(const RunResult& run) {
  std::map<Key, const CaseResult*> worst;
  for (const CaseResult& result : run.cases) {
    const CaseResult*& known = worst[key_of(result)];
    if (known == nullptr || result.severity() > known->severity()) known = &result;
  }
  return worst;
}

void add_change(RunComparison& comparison, const CaseResult* before, const CaseResult* after) {
  const CaseResult& named = after != nullptr ? *after : *before;
  RunComparison::Change change{named.label(), named.title,  std::nullopt,
                               std::nullopt,  named.reason, named.is_provisional()};
  if (before != nullptr) change.before = before->verdict;
  if (after != nullptr) change.after = after->verdict;
  const bool in_doubt = change.after == Verdict::inconclusive || change.after == Verdict::error;
  if (change.after == Verdict::fail) {
    const bool is_old =
        change.before == Verdict::fail && (change.provisional || !before->is_provisional());
    (is_old ? comparison.still_failing : comparison.newly_failing).push_back(change);
  } else if (change.before == change.after) {
    ++comparison.unchanged;
  } else if (change.before == Verdict::fail && change.after == Verdict::pass) {
    comparison.fixed.push_back(change);
  } else {
    (change.before == Verdict::pass && in_doubt ? comparison.no_longer_shown : comparison.other)
        .push_back(change);
  }
}

bool lies_above(const Reading& first, const Reading& second) {
  return first.bounds.low && second.bounds.high && *first.bounds.low > *second.bounds.high;
}

void add_moved_readings(RunComparison& comparison, const CaseResult& before,
                        const CaseResult& after) {
  for (const Reading& now : after.readings) {
    const auto was = std::ranges::find(before.readings, now.key, &Reading::key);
    if (was == before.readings.end() || was->unit != now.unit) continue;
    if (lies_above(now, *was) || lies_above(*was, now)) {
      comparison.moved_readings.push_back({after.label(), *was, now});
    }
  }
}

}  // namespace

std::vector<RunComparison::Section> RunComparison::sections() const {
  return {{"newly_failing", "Newly failing", &newly_failing},
          {"no_longer_shown", "Passed before, no verdict now", &no_longer_shown},
          {"fixed", "Fixed", &fixed},
          {"still_failing", "Still failing", &still_failing},
          {"other", "Other changes", &other}};
}

Verdict RunComparison::verdict() const {
  if (!std::ranges::all_of(newly_failing, &Change::provisional)) return Verdict::fail;
  return newly_failing.empty() && no_longer_shown.empty() && after_is_complete
             ? Verdict::pass
             : Verdict::inconclusive;
}

RunComparison compare_runs(const RunResult& before, const RunResult& after, Duration tolerance) {
  RunComparison comparison{before.record, after.record};
  comparison.after_is_complete = after.complete;
  const auto earlier = worst_of_each(before);
  const auto later = worst_of_each(after);
  for (const CaseResult& result : after.cases) {
    if (later.at(key_of(result)) != &result) continue;
    const auto old = earlier.find(key_of(result));
    add_change(comparison, old == earlier.end() ? nullptr : old->second, &result);
    if (old == earlier.end()) continue;
    add_moved_readings(comparison, *old->second, result);
    for (const Timing& timing : result.timings) {
      const auto was = std::ranges::find(old->second->timings, timing.name, &Timing::name);
      if (was != old->second->timings.end() &&
          std::chrono::abs(timing.value - was->value) > tolerance) {
        comparison.moved_timings.push_back({result.label(), timing.name, was->value, timing.value});
      }
    }
  }
  for (const CaseResult& result : before.cases) {
    if (earlier.at(key_of(result)) == &result && !later.contains(key_of(result)))
      add_change(comparison, &result, nullptr);
  }
  return comparison;
}

}  // namespace dibit::core
