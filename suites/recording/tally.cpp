#include "suites/recording/tally.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cctype>

namespace dibit::suites {

using core::Verdict;

void Tally::broken(const std::string& kind, Time at, std::string text,
                   std::vector<Comparison> comparisons) {
  constexpr std::size_t most_kinds = 256;
  Breach& breach =
      breaches_[breaches_.size() < most_kinds || breaches_.contains(kind) ? kind : "other"];
  if (breach.count++ == 0)
    breach.first = {Verdict::fail, std::move(text), std::move(comparisons), at};
}

void Tally::broken_beyond_doubt(Time at, std::string text, std::vector<Comparison> comparisons) {
  Breach& breach = breaches_["beyond doubt"];
  breach.beyond_doubt = true;
  if (breach.count++ == 0)
    breach.first = {Verdict::fail, std::move(text), std::move(comparisons), at};
}

Finding Tally::conclude(const std::string& held, Excuse excuse) const {
  if (breaches_.empty()) return {kept_ > 0 ? Verdict::pass : Verdict::skipped, held};
  const Breach& worst = std::ranges::max_element(breaches_, {}, [](const auto& entry) {
                          return std::pair(entry.second.beyond_doubt, entry.second.count);
                        })->second;
  std::size_t total = 0;
  for (const auto& [kind, breach] : breaches_) total += breach.count;
  const bool recurs = excuse == Excuse::minority
                          ? worst.count >= 3 && worst.count > kept_
                          : worst.count >= 3 || (worst.count == 2 && total >= kept_);
  Finding finding = worst.first;
  if (worst.beyond_doubt || recurs || excuse == Excuse::none) {
    if (worst.count > 1) finding.text += fmt::format("; this happened {} times", worst.count);
    return finding;
  }
  if (kept_ >= 2 * total) {
    return {Verdict::pass,
            fmt::format("{}. {} put down to the recording: {}", held,
                        total == 1 ? "One exception is" : fmt::format("{} exceptions are", total),
                        finding.text)};
  }
  finding.verdict = Verdict::inconclusive;
  finding.text += ", but a cut or a fade in the recording would look the same. Record for longer";
  return finding;
}

core::CaseResult no_signal(std::string suite, std::string reason) {
  return {.suite = std::move(suite),
          .id = "D-SIGNAL",
          .title = "There is something to judge",
          .verdict = core::Verdict::inconclusive,
          .reason = std::move(reason)};
}

core::CaseResult with_finding(core::CaseResult heading, const Finding& finding, int step) {
  heading.verdict = finding.verdict;
  heading.reason = finding.text + ".";
  heading.reason[0] =
      static_cast<char>(std::toupper(static_cast<unsigned char>(heading.reason[0])));
  const core::Check check{heading.reason, finding.verdict, "air", finding.comparisons};
  heading.steps.push_back({step, heading.title, finding.verdict, {}, {check}});
  return heading;
}

}  // namespace dibit::suites
