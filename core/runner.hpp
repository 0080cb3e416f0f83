#pragma once

#include <functional>

#include "core/suite.hpp"

namespace dibit::core {

/// Which cases of a suite to run.
struct Selection {
  /// Shell patterns on the id, and on the variant. None means all.
  std::vector<std::string> cases;
  std::vector<std::string> variants;
  bool mandatory_only = false;
  int repetitions = 1;
  /// Takes every `shards`th run, starting with run `shard`, which counts from 1.
  int shard = 1;
  int shards = 1;
};

/// The headings of the runs, in the suite's order. Those that the profile rules out already have
/// their verdict. Throws InputError for a pattern that matches nothing.
std::vector<CaseResult> plan_runs(const Suite& suite, const Profile& profile,
                                  const Selection& selection);

/// The seed of a run depends on the run's own identity, not on what is run with it. After an
/// error it is run again, as often as its bench says.
CaseResult run_one(const Suite& suite, CaseResult heading, RunConditions conditions);

/// Calls `work` with each number below `count`, on up to `jobs` threads. Interrupted ends it early
/// and makes it return false; any other exception is thrown on once the threads have stopped.
bool for_each_in_parallel(std::size_t count, int jobs,
                          const std::function<void(std::size_t)>& work);

/// How many jobs can run at once: at least one.
int core_count();

}  // namespace dibit::core
