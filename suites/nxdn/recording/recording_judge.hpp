#pragma once

#include "air/nxdn/modem.hpp"
#include "core/profile.hpp"
#include "suites/recording/recording.hpp"

namespace dibit::suites::nxdn {

using suites::JudgeOptions;
using suites::Recording;

/// Whether this is the id of a derived check of a stream of frames, and not of a suite's case.
bool is_stream_check(std::string_view id);

/// Judges recordings that start at the same instant. Empty if there was no NXDN in them.
std::vector<core::CaseResult> judge_recordings(std::span<Recording> recordings,
                                               const core::Profile& profile,
                                               const JudgeOptions& options);

}  // namespace dibit::suites::nxdn
