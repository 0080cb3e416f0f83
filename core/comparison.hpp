#pragma once

#include "core/result.hpp"

namespace dibit::core {

/// What changed between two runs of the same cases.
struct RunComparison {
  struct Change {
    std::string label;
    std::string title;
    /// Nothing if the case is not in that run.
    std::optional<Verdict> before;
    std::optional<Verdict> after;
    std::string reason;
    bool provisional = false;
  };
  struct Move {
    std::string label;
    std::string timing;
    Duration before;
    Duration after;
  };
  struct ReadingMove {
    std::string label;
    Reading before;
    Reading after;
  };
  struct Section {
    std::string_view key;
    std::string_view heading;
    const std::vector<Change>* changes;
  };

  RunRecord before;
  RunRecord after;
  /// Fails now, and before did not, or only provisionally where now it is firm.
  std::vector<Change> newly_failing;
  /// Passed before, and is now inconclusive or an error.
  std::vector<Change> no_longer_shown;
  std::vector<Change> fixed;
  std::vector<Change> still_failing;
  /// Skipped in one run, in one run only, or any other change.
  std::vector<Change> other;
  std::vector<Move> moved_timings;
  std::size_t unchanged = 0;
  /// Those whose bounds in the two runs do not meet.
  std::vector<ReadingMove> moved_readings;
  bool after_is_complete = true;

  std::vector<Section> sections() const;
  /// Fail: a firm regression. Inconclusive: only provisional ones, passes that are gone, or a later
  /// run that did not reach its end.
  Verdict verdict() const;
};

/// A timing has moved if it differs by more than `tolerance`. Of the repetitions of a case, the
/// worst verdict counts.
RunComparison compare_runs(const RunResult& before, const RunResult& after, Duration tolerance);

}  // namespace dibit::core
