#include "suites/nxdn/recording/finding.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "base/text.hpp"

namespace dibit::suites::nxdn {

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

double slip_symbols(const AirEvent& event, const AirEvent& previous) {
  const double frames =
      to_seconds(event.start - previous.start) / to_seconds(frame_period(event.rate));
  return (frames - std::round(frames)) * frame_symbols;
}

bool follows(const AirEvent& event, const AirEvent* previous) {
  return previous != nullptr && previous->rate == event.rate &&
         nearest_count(event.start - previous->start, frame_period(event.rate)) == 1 &&
         std::abs(slip_symbols(event, *previous)) < 0.5;
}

}  // namespace dibit::suites::nxdn
