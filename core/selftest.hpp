#pragma once

#include <functional>

#include "core/runner.hpp"

namespace dibit::core {

struct SelftestCase {
  std::string suite;
  std::string id;
  /// In every variant.
  bool passes_sound_unit = true;
  bool passes_awkward_unit = true;
  /// Faults that failed the case in every variant tried, at the step meant to catch them.
  std::vector<std::string> caught_faults;
  /// What went wrong, in sentences.
  std::vector<std::string> problems;

  bool holds() const { return problems.empty() && !caught_faults.empty(); }
};

struct SelftestResult {
  std::vector<SelftestCase> cases;
  /// Those of a whole suite that no case caught.
  std::vector<std::string> uncaught_faults;
  bool complete = true;

  bool holds() const;
};

struct SelftestOptions {
  Selection selection;
  /// Tries every fault on every case, not only those that the case is meant to catch.
  bool every_fault = false;
  int jobs = 1;
  RunConditions conditions;
  std::function<void(std::size_t done, std::size_t total)> on_progress;
};

/// Shows that each case passes a sound reference unit and fails a faulty one. Adds to `result`.
void run_selftest(const Suite& suite, const SelftestOptions& options, SelftestResult& result);

}  // namespace dibit::core
