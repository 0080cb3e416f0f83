#pragma once

#include <atomic>
#include <functional>

#include "air/nxdn/modem.hpp"
#include "core/profile.hpp"

namespace dibit::suites::nxdn {

/// One channel of samples to be judged.
struct Recording {
  std::string name;
  dsp::StreamFormat format;
  std::optional<double> frequency;
  /// What Dibit noted in a recording that it made itself.
  std::map<std::string, std::string> notes;
  /// The next block, or an empty one at the end.
  std::function<dsp::SampleView()> next;
};

struct JudgeOptions {
  std::optional<air::Mode> mode;
  /// The one case that the recordings hold, and its variant. Empty: go by their notes, or search.
  std::string case_id;
  std::string variant;
  /// Searches even if the notes name a case.
  bool search = false;
  const std::atomic<bool>* stop = nullptr;
  /// The recordings are all that a run kept of a case, even if only one side sent anything.
  bool whole_folder = false;
};

/// Judges recordings that start at the same instant. Empty if there was no NXDN in them.
std::vector<core::CaseResult> judge_recordings(std::span<Recording> recordings,
                                               const core::Profile& profile,
                                               const JudgeOptions& options);

}  // namespace dibit::suites::nxdn
