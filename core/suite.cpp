#include "core/suite.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "base/error.hpp"
#include "base/text.hpp"

namespace dibit::core {

const CaseInfo& Suite::find_case(std::string_view id) const {
  const auto found = std::ranges::find(cases(), id, &CaseInfo::id);
  if (found != cases().end()) return *found;
  throw InputError(fmt::format("{0} has no case '{1}'. 'dibit list {0}' shows them.", name(), id));
}

void Suite::require_fault(std::string_view fault) const {
  std::vector<std::string> known;
  for (const FaultInfo& info : faults()) known.push_back(info.name);
  if (std::ranges::count(known, fault) > 0) return;
  throw InputError(fmt::format("{0} has no fault '{1}'.{2} 'dibit list {0} --faults' shows them.",
                               name(), fault, suggestion(fault, known)));
}

CaseResult Suite::heading(const CaseInfo& info, std::string variant) const {
  return {.suite = std::string(name()),
          .id = info.id,
          .variant = std::move(variant),
          .title = info.title,
          .mandatory = info.is_mandatory()};
}

}  // namespace dibit::core
