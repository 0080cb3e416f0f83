#include "core/selftest.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <map>
#include <mutex>
#include <set>

namespace dibit::core {
namespace {

struct Trial {
  CaseResult heading;
  bool awkward = false;
  std::string fault;
  /// Where the fault must be caught. Nothing if the case is not meant for it.
  std::optional<int> step;
  /// Empty if all went as it should.
  std::optional<std::string> problem;
};

std::vector<Trial> plan_trials(const Suite& suite, const SelftestOptions& options) {
  std::vector<Trial> trials;
  std::set<std::string> seen;
  for (const CaseResult& heading :
       plan_runs(suite, *options.conditions.profile, options.selection)) {
    if (heading.verdict == Verdict::skipped) continue;
    trials.push_back({heading, false});
    trials.push_back({heading, true});
    const std::vector<Proof>& proofs = suite.find_case(heading.id).proofs;
    for (const Proof& proof : proofs) trials.push_back({heading, false, proof.fault, proof.step});
    if (!options.every_fault || !seen.insert(heading.id).second) continue;
    for (const FaultInfo& fault : suite.faults()) {
      if (std::ranges::count(proofs, fault.name, &Proof::fault) == 0) {
        trials.push_back({heading, false, fault.name});
      }
    }
  }
  return trials;
}

std::optional<std::string> find_problem(const Trial& trial, const CaseResult& result) {
  const std::string outcome =
      fmt::format("{} gave {}: {}", result.variant, name_of(result.verdict), result.reason);
  if (trial.fault.empty()) {
    if (result.verdict == Verdict::pass) return std::nullopt;
    return fmt::format("the {} unit at {}", trial.awkward ? "awkward" : "sound", outcome);
  }
  const auto step = std::ranges::find(result.steps, Verdict::fail, &StepResult::verdict);
  const bool is_at_step = step != result.steps.end() && step->number == trial.step;
  if (result.verdict == Verdict::fail && (!trial.step || is_at_step)) return std::nullopt;
  return fmt::format("{} should fail step {}, but {}", trial.fault, trial.step.value_or(0),
                     outcome);
}

SelftestCase summarise(std::span<const Trial> trials) {
  SelftestCase summary{trials.front().heading.suite, trials.front().heading.id};
  std::map<std::string, bool> caught;
  for (const Trial& trial : trials) {
    if (trial.problem && (trial.fault.empty() || trial.step))
      summary.problems.push_back(*trial.problem);
    if (!trial.fault.empty()) {
      caught.emplace(trial.fault, true).first->second &= !trial.problem;
    } else if (trial.problem) {
      (trial.awkward ? summary.passes_awkward_unit : summary.passes_sound_unit) = false;
    }
  }
  for (const auto& [fault, always] : caught) {
    if (always) summary.caught_faults.push_back(fault);
  }
  return summary;
}

}  // namespace

bool SelftestResult::holds() const {
  return complete && uncaught_faults.empty() && std::ranges::all_of(cases, &SelftestCase::holds);
}

void run_selftest(const Suite& suite, const SelftestOptions& options, SelftestResult& result) {
  std::vector<Trial> trials = plan_trials(suite, options);
  std::mutex guard;
  std::size_t done = 0;
  const bool complete = for_each_in_parallel(trials.size(), options.jobs, [&](std::size_t index) {
    Trial& trial = trials[index];
    RunConditions conditions = options.conditions;
    conditions.fault = trial.fault;
    conditions.awkward = trial.awkward;
    trial.problem = find_problem(trial, run_one(suite, trial.heading, conditions));
    const std::scoped_lock lock(guard);
    if (options.on_progress) options.on_progress(++done, trials.size());
  });
  if (!complete) {
    result.complete = false;
    return;
  }

  const std::size_t cases_before = result.cases.size();
  std::set<std::string> caught;
  for (auto first = trials.begin(); first != trials.end();) {
    const auto last = std::find_if(first, trials.end(), [&](const Trial& trial) {
      return trial.heading.id != first->heading.id;
    });
    result.cases.push_back(summarise({first, last}));
    caught.insert(result.cases.back().caught_faults.begin(),
                  result.cases.back().caught_faults.end());
    first = last;
  }
  // A fault may belong to a case or a variant that was left out.
  if (!options.selection.cases.empty() || !options.selection.variants.empty() ||
      result.cases.size() - cases_before < suite.cases().size())
    return;
  for (const FaultInfo& fault : suite.faults()) {
    if (!caught.contains(fault.name)) result.uncaught_faults.push_back(fault.name);
  }
}

}  // namespace dibit::core
