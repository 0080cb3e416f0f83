#include "core/result.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>

#include "base/error.hpp"
#include "base/text.hpp"

namespace dibit::core {
namespace {

constexpr std::array<std::string_view, 5> verdict_names{"pass", "fail", "inconclusive", "error",
                                                        "skipped"};

bool is_firm_fail(const CaseResult& result) {
  return result.verdict == Verdict::fail && !result.is_provisional();
}

}  // namespace

std::string_view name_of(Verdict verdict) {
  return verdict_names[static_cast<std::size_t>(verdict)];
}

Verdict parse_verdict(std::string_view name) {
  const auto* found = std::ranges::find(verdict_names, name);
  if (found == verdict_names.end()) throw InputError(fmt::format("'{}' is not a verdict", name));
  return static_cast<Verdict>(found - verdict_names.begin());
}

std::string_view name_of(ServiceResult::Standing standing) {
  constexpr std::array names{"conforms", "does not conform", "not shown", "not implemented"};
  return names[static_cast<std::size_t>(standing)];
}

int CaseResult::severity() const {
  constexpr std::array ranks{1, 6, 2, 3, 0};
  return 2 * ranks[static_cast<std::size_t>(verdict)] +
         (is_provisional() ? (verdict == Verdict::fail ? -1 : 1) : 0);
}

std::string CaseResult::file_name() const {
  std::string name = label();
  const auto is_unsafe = [](unsigned char letter) {
    return std::isalnum(letter) == 0 && letter != '.' && letter != '-';
  };
  std::ranges::replace_if(name, is_unsafe, '_');
  return name;
}

std::string CaseResult::label() const {
  std::string text = variant.empty() ? id : id + " " + variant;
  return repetition > 1 ? fmt::format("{} #{}", text, repetition) : text;
}

std::size_t RunResult::count(Verdict verdict) const {
  return std::ranges::count(cases, verdict, &CaseResult::verdict);
}

Verdict RunResult::verdict() const {
  if (std::ranges::any_of(cases, is_firm_fail)) return Verdict::fail;
  if (count(Verdict::error) > 0) return Verdict::error;
  const bool in_doubt = count(Verdict::fail) + count(Verdict::inconclusive) > 0;
  return in_doubt || !complete || count(Verdict::pass) == 0 ? Verdict::inconclusive : Verdict::pass;
}

bool RunResult::is_provisional() const {
  return verdict() != Verdict::fail && std::ranges::any_of(cases, &CaseResult::is_provisional);
}

std::string RunResult::tally() const {
  std::vector<std::string> parts{fmt::format("{} passed", count(Verdict::pass)),
                                 fmt::format("{} failed", count(Verdict::fail))};
  const std::size_t provisional = count(Verdict::fail) - std::ranges::count_if(cases, is_firm_fail);
  if (provisional > 0) parts.back() += fmt::format(" ({} provisionally)", provisional);
  for (const Verdict other : {Verdict::inconclusive, Verdict::error, Verdict::skipped}) {
    if (count(other) > 0) parts.push_back(fmt::format("{} {}", count(other), name_of(other)));
  }
  return join(parts, ", ");
}

}  // namespace dibit::core
