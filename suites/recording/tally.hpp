#pragma once

#include <map>

#include "core/result.hpp"

namespace dibit::suites {

/// What a check of a whole stream of frames concludes.
struct Finding {
  core::Verdict verdict = core::Verdict::skipped;
  /// A sentence without its capital and its full stop.
  std::string text;
  std::vector<Comparison> comparisons;
  /// The start of the frame that a failure rests on.
  std::optional<Time> culprit;
};

/// Weighs the times that a rule was kept against the times that it was not. A recording that was
/// cut can break any rule of sequence once, so only a breach that recurs is held against the unit.
class Tally {
 public:
  void kept() { ++kept_; }
  /// Breaches with the same `kind` count as recurring.
  void broken(const std::string& kind, Time at, std::string text,
              std::vector<Comparison> comparisons);
  /// No cut can have caused this one.
  void broken_beyond_doubt(Time at, std::string text, std::vector<Comparison> comparisons);

  std::size_t times_kept() const { return kept_; }
  bool has_breach() const { return !breaches_.empty(); }

  enum class Excuse {
    /// The frames came straight from the unit.
    none,
    /// A breach counts from its third time, or its second if the rule was kept no more often.
    isolated,
    /// A breach counts only if it is more common than the rule being kept.
    minority
  };
  /// `held` says what was seen when the rule was kept.
  Finding conclude(const std::string& held, Excuse excuse) const;

 private:
  struct Breach {
    Finding first;
    std::size_t count = 0;
    bool beyond_doubt = false;
  };

  std::size_t kept_ = 0;
  std::map<std::string, Breach> breaches_;
};

/// The result of a suite that the recordings gave nothing, or not enough, to judge.
core::CaseResult no_signal(std::string suite, std::string reason);

/// `heading` with the verdict and the reason of the finding, as its one step.
core::CaseResult with_finding(core::CaseResult heading, const Finding& finding, int step = 1);

}  // namespace dibit::suites
