#include "suites/live_run.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "base/text.hpp"

namespace dibit::suites {
namespace {

namespace fs = std::filesystem;

fs::path relative_folder(const core::CaseResult& heading) {
  return fs::path("samples") / heading.file_name();
}

/// What a later `dibit judge` needs and cannot hear: which case it was, and when the operator
/// acted.
air::ConnectedBench::Notes notes_for(const core::CaseResult& result, const core::Profile& profile) {
  std::vector<std::string> times;
  for (const core::TraceEvent& event : result.trace) {
    if (event.from == "Operator") times.push_back(fmt::format("{:.3f}", to_seconds(event.time)));
  }
  air::ConnectedBench::Notes notes{{"suite", result.suite},
                                   {"case", result.id},
                                   {"variant", result.variant},
                                   {"actions", join(times, " ")}};
  if (profile.source().empty()) notes["built_in_profile"] = "yes";
  return notes;
}

}  // namespace

std::optional<std::string> missing_feature(std::span<const std::string> needs,
                                           const core::Profile& profile, std::string_view key) {
  for (const std::string& need : needs) {
    const std::vector<std::string> alternatives = split(need, '|');
    const auto is_listed = [&](const std::string& feature) { return profile.lists(key, feature); };
    if (std::ranges::none_of(alternatives, is_listed)) {
      return fmt::format("The profile's {} does not list {}.", key,
                         join_alternatives(alternatives));
    }
  }
  return std::nullopt;
}

fs::path sample_folder(const core::CaseResult& heading, const core::RunConditions& conditions) {
  if (conditions.keep_samples == core::Keep::none) return {};
  return conditions.folder / relative_folder(heading);
}

bool blame_clipping(core::CaseResult& result, air::Connection& connection) {
  if (result.verdict != core::Verdict::fail || !connection.has_clipped()) return false;
  result.verdict = result.steps.back().verdict = core::Verdict::error;
  result.reason =
      "The SDR's receiver clipped, so what it heard cannot fail the unit. Lower "
      "radio.receive_gain_db.";
  result.assumptions.clear();
  return true;
}

void doubt_silence(core::CaseResult& result) {
  const std::vector<core::Check>& checks = result.steps.back().checks;
  if (checks.empty() || checks.back().witness != "air") return;
  result.assumptions.emplace_back(
      "nothing at all was heard from the unit, so the cable or the frequency may be at fault");
}

void keep_samples(core::CaseResult& result, air::ConnectedBench& bench,
                  const core::RunConditions& conditions) {
  const bool is_wanted =
      conditions.keep_samples == core::Keep::all ||
      (conditions.keep_samples == core::Keep::failed && result.verdict != core::Verdict::pass);
  if (!is_wanted) return;
  const std::string description =
      fmt::format("{} {}: {}", result.suite, result.label(), result.title);
  for (const fs::path& file :
       bench.keep_samples(description, notes_for(result, *conditions.profile))) {
    result.recordings.push_back((relative_folder(result) / file.filename()).string());
  }
}

}  // namespace dibit::suites
