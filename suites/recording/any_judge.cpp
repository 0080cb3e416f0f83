#include "suites/recording/any_judge.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "base/error.hpp"
#include "suites/dpmr/recording/recording_judge.hpp"
#include "suites/dpmr/suite.hpp"
#include "suites/nxdn/recording/recording_judge.hpp"
#include "suites/recording/tally.hpp"

namespace dibit::suites {
namespace {

bool only_dpmr_is_wanted(const Recording& first, const core::Profile& profile,
                         const JudgeOptions& options) {
  if (options.mode) return !is_nxdn(*options.mode);
  const auto suite = first.notes.find("suite");
  if (suite != first.notes.end() && suite->second == "dpmr") return true;
  if (nxdn::is_stream_check(options.case_id)) return false;
  return std::ranges::count(dpmr::interoperability_suite().cases(), options.case_id,
                            &core::CaseInfo::id) > 0 ||
         dpmr::RecordingJudge::knows(options.case_id, profile);
}

}  // namespace

RecordedVerdicts judge_any(std::span<Recording> recordings, const core::Profile& profile,
                           const JudgeOptions& options) {
  const std::string& id = options.case_id;
  const bool only_dpmr = only_dpmr_is_wanted(recordings.front(), profile, options);
  const bool only_nxdn =
      !only_dpmr && (options.mode || (!id.empty() && !dpmr::RecordingJudge::knows(id, profile)));
  if (only_dpmr && !id.empty() && !dpmr::RecordingJudge::knows(id, profile)) {
    throw InputError(
        fmt::format("'{}' is no dPMR case that a recording can show. Leave out --case to see those "
                    "that this one does.",
                    id));
  }
  std::optional<dpmr::RecordingJudge> dpmr_judge;
  if (!only_nxdn) dpmr_judge.emplace(recordings, profile);
  RecordedVerdicts verdicts{only_dpmr ? "recorded dPMR" : "recorded NXDN"};
  if (!only_dpmr) verdicts.cases = nxdn::judge_recordings(recordings, profile, options);
  if (std::vector<core::CaseResult> more =
          dpmr_judge ? dpmr_judge->finish(id) : std::vector<core::CaseResult>{};
      !more.empty()) {
    verdicts.subject = verdicts.cases.empty() ? "recorded dPMR" : "recorded NXDN and dPMR";
    std::ranges::move(more, std::back_inserter(verdicts.cases));
  }
  if (verdicts.cases.empty()) {
    verdicts.cases.push_back(no_signal(
        only_dpmr ? "dpmr-air" : "nxdn-air",
        fmt::format("No {} signal was found{}. Check --offset, --rate and --format.",
                    only_dpmr ? "dPMR" : "NXDN", only_dpmr || only_nxdn ? "" : ", and no dPMR")));
  }
  return verdicts;
}

}  // namespace dibit::suites
