#include "core/runner.hpp"

#include <fmt/core.h>
#include <fnmatch.h>

#include <algorithm>
#include <mutex>
#include <thread>

#include "base/error.hpp"
#include "base/text.hpp"
#include "core/case_run.hpp"

namespace dibit::core {
namespace {

bool matches(const std::string& pattern, const std::string& text) {
  return fnmatch(pattern.c_str(), text.c_str(), FNM_CASEFOLD) == 0;
}

/// "ISSI-RFSS/3.1.1" also goes by its number alone. In "5.1.1.2/5.1.1.1.1.1" that is another
/// case's.
bool matches_id(const std::string& pattern, const std::string& id) {
  const bool names_document = std::isalpha(static_cast<unsigned char>(id.front())) != 0;
  return matches(pattern, id) || (names_document && matches(pattern, id.substr(id.find('/') + 1)));
}

bool matches_any(const std::vector<std::string>& patterns, const std::string& text) {
  return patterns.empty() ||
         std::ranges::any_of(patterns, [&](const auto& pattern) { return matches(pattern, text); });
}

void require_matches(const Suite& suite, const Selection& selection) {
  for (const std::string& pattern : selection.cases) {
    const auto is_match = [&](const CaseInfo& info) { return matches_id(pattern, info.id); };
    if (std::ranges::any_of(suite.cases(), is_match)) continue;
    throw InputError(
        fmt::format("no case of {0} matches '{1}'. A clause needs a pattern such as '5.1.1.*'; "
                    "'dibit list {0}' "
                    "shows the ids.",
                    suite.name(), pattern));
  }
}

/// FNV-1a, since std::hash may differ between builds.
std::uint64_t mix(std::uint64_t seed, std::string_view text) {
  std::uint64_t hash = 0xCBF29CE484222325;
  for (const unsigned char letter : fmt::format("{} {}", seed, text)) {
    hash = (hash ^ letter) * 0x100000001B3;
  }
  return hash;
}

CaseResult attempt(const Suite& suite, CaseResult heading, const RunConditions& conditions) {
  try {
    return suite.run(heading, conditions);
  } catch (const InstrumentError& error) {
    heading.verdict = Verdict::error;
    heading.reason = "The instrument failed: " + printable(error.what());
    return heading;
  }
}

}  // namespace

std::vector<CaseResult> plan_runs(const Suite& suite, const Profile& profile,
                                  const Selection& selection) {
  require_matches(suite, selection);
  std::vector<CaseResult> all;
  for (const CaseInfo& info : suite.cases()) {
    const auto is_match = [&](const std::string& pattern) { return matches_id(pattern, info.id); };
    if (!selection.cases.empty() && std::ranges::none_of(selection.cases, is_match)) continue;
    if (selection.mandatory_only && !info.is_mandatory()) continue;
    if (const std::optional<std::string> reason = suite.reason_to_skip(info, profile)) {
      all.push_back(suite.heading(info, ""));
      all.back().verdict = Verdict::skipped;
      all.back().reason = *reason;
      continue;
    }
    const std::vector<std::string> variants = suite.variants(info, profile);
    for (const std::string& variant : variants) {
      if (!matches_any(selection.variants, variant)) continue;
      for (int repetition = 1; repetition <= selection.repetitions; ++repetition) {
        all.push_back(suite.heading(info, variant));
        all.back().repetition = repetition;
        all.back().variants = static_cast<int>(variants.size());
      }
    }
  }
  if (all.empty()) {
    throw InputError("that selects no run. Check --variant against the profile, and --mandatory.");
  }
  std::vector<CaseResult> share;
  for (std::size_t i = selection.shard - 1; i < all.size(); i += selection.shards) {
    share.push_back(std::move(all[i]));
  }
  return share;
}

CaseResult run_one(const Suite& suite, CaseResult heading, RunConditions conditions) {
  if (conditions.stop != nullptr && *conditions.stop) throw Interrupted{};
  if (heading.verdict == Verdict::skipped) return heading;
  conditions.seed = mix(conditions.seed, heading.label());
  const int retries = conditions.bench != nullptr ? conditions.bench->retries() : 0;
  while (true) {
    CaseResult result = attempt(suite, heading, conditions);
    if (result.verdict != Verdict::error || std::ssize(heading.retried) == retries) return result;
    heading.retried.push_back(result.reason);
  }
}

bool for_each_in_parallel(std::size_t count, int jobs,
                          const std::function<void(std::size_t)>& work) {
  std::atomic<std::size_t> next = 0;
  std::atomic<bool> interrupted = false;
  std::mutex guard;
  std::exception_ptr failure;
  const auto worker = [&] {
    try {
      for (std::size_t index = next++; index < count; index = next++) work(index);
    } catch (const Interrupted&) {
      interrupted = true;
    } catch (...) {
      const std::scoped_lock lock(guard);
      if (!failure) failure = std::current_exception();
    }
    next = count;
  };
  {
    std::vector<std::jthread> others;
    for (int job = 1; job < jobs; ++job) others.emplace_back(worker);
    worker();
  }
  if (failure) std::rethrow_exception(failure);
  return !interrupted;
}

int core_count() { return static_cast<int>(std::max(1U, std::thread::hardware_concurrency())); }

}  // namespace dibit::core
