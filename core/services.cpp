#include "core/services.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <map>
#include <set>

#include "base/text.hpp"

namespace dibit::core {
namespace {

using Standing = ServiceResult::Standing;
using enum Standing;

struct Row {
  const CaseInfo* info;
  Standing standing;
  bool was_run;
};

Row judge_row(const Suite& suite, const CaseInfo& info, std::span<const CaseResult> results) {
  Row row{&info, not_shown, false};
  std::set<std::string> passed;
  std::size_t wanted = 1;
  bool in_doubt = false;
  for (const CaseResult& result : results) {
    if (result.suite != suite.name() || result.id != info.id) continue;
    row.was_run = true;
    wanted = result.variants;
    if (result.verdict == Verdict::skipped) return {&info, not_implemented, true};
    if (result.verdict == Verdict::fail && !result.is_provisional()) {
      return {&info, does_not_conform, true};
    }
    const bool firm_pass = result.verdict == Verdict::pass && !result.is_provisional();
    in_doubt = in_doubt || !firm_pass;
    passed.insert(result.variant);
  }
  if (!in_doubt && passed.size() >= wanted) row.standing = conforms;
  return row;
}

/// The first of `order` that is among `standings`.
Standing first_among(const std::set<Standing>& standings, std::initializer_list<Standing> order) {
  for (const Standing standing : order) {
    if (standings.contains(standing)) return standing;
  }
  return not_shown;
}

Standing judge_rows(const std::vector<Row>& rows, std::size_t depth) {
  std::set<Standing> parts;
  std::map<std::string, std::map<std::string, std::vector<Row>>> groups;
  for (const Row& row : rows) {
    if (row.info->requirement == Requirement::optional) continue;
    if (depth < row.info->choices.size()) {
      const Choice& choice = row.info->choices[depth];
      groups[choice.group][choice.branch].push_back(row);
    } else {
      parts.insert(row.standing);
    }
  }
  for (const auto& [group, branches] : groups) {
    std::set<Standing> alternatives;
    for (const auto& [branch, members] : branches)
      alternatives.insert(judge_rows(members, depth + 1));
    parts.insert(
        first_among(alternatives, {conforms, not_shown, does_not_conform, not_implemented}));
  }
  if (parts.contains(not_implemented) && parts.contains(conforms)) parts.insert(not_shown);
  return first_among(parts, {does_not_conform, not_shown, not_implemented, conforms});
}

std::string remark_on(const std::vector<Row>& rows, Standing standing) {
  const auto ids = [&](Standing wanted, bool required_only) {
    constexpr std::size_t most_named = 4;
    std::vector<std::string> found;
    for (const Row& row : rows) {
      const bool counts = !required_only || row.info->requirement != Requirement::optional;
      if (row.standing == wanted && counts) found.push_back(row.info->id);
    }
    if (found.size() <= most_named) return join(found, ", ");
    return fmt::format("{} and {} more", join(std::span(found).first(most_named), ", "),
                       found.size() - most_named);
  };
  if (standing == does_not_conform) return "Failed: " + ids(does_not_conform, true);
  if (standing == not_shown) {
    const std::string missing = ids(not_shown, true);
    return missing.empty() ? "Skipped: " + ids(not_implemented, true)
                           : "No firm pass in every mode: " + missing;
  }
  const std::string failed = ids(does_not_conform, false);
  return failed.empty() ? "" : "Failed outside the pass rule: " + failed;
}

}  // namespace

std::vector<ServiceResult> judge_services(const Suite& suite, std::span<const CaseResult> results) {
  std::vector<std::string> order;
  std::map<std::string, std::vector<Row>> services;
  for (const CaseInfo& info : suite.cases()) {
    if (!services.contains(info.service)) order.push_back(info.service);
    services[info.service].push_back(judge_row(suite, info, results));
  }
  std::vector<ServiceResult> judged;
  for (const std::string& name : order) {
    const std::vector<Row>& rows = services[name];
    if (std::ranges::none_of(rows, &Row::was_run)) continue;
    const Standing standing = judge_rows(rows, 0);
    judged.push_back({std::string(suite.name()), name, rows.front().info->service_is_mandatory,
                      standing, remark_on(rows, standing)});
  }
  return judged;
}

}  // namespace dibit::core
