#pragma once

#include "suites/nxdn/recording/derived_checks.hpp"

namespace dibit::suites::nxdn {

/// Runs case 5.2.1 and the derived checks on the frames of one sender, in constant memory.
class StreamJudge {
 public:
  StreamJudge(const core::Profile& profile, Side sender);

  void take(const AirEvent& event);
  /// Leaves out the checks that found nothing to apply to. `label` tells several streams apart.
  std::vector<core::CaseResult> finish(Time end, const std::string& label);

 private:
  struct Entry {
    DerivedCheck rule;
    /// The frames up to the first breach, or else the first that kept the rule.
    std::vector<AirEvent> evidence;
    bool shows_breach = false;
  };

  core::CaseResult result_of(const Entry& entry, const Finding& finding) const;

  Side sender_;
  std::vector<Entry> entries_;
  std::deque<AirEvent> recent_;
};

}  // namespace dibit::suites::nxdn
