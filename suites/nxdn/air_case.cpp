#include "suites/nxdn/air_case.hpp"

#include <algorithm>
#include <cctype>

namespace dibit::suites::nxdn {
namespace {

std::vector<int> numbers_in(const AirCase& one) {
  std::vector<int> numbers{0};
  for (const unsigned char letter : one.info.id) {
    if (std::isdigit(letter) != 0) {
      numbers.back() = 10 * numbers.back() + (letter - '0');
    } else if (numbers.back() != 0) {
      numbers.push_back(0);
    }
  }
  return numbers;
}

}  // namespace

Clause Clause::needing(std::string feature) const {
  Clause narrower = *this;
  narrower.needs.push_back(std::move(feature));
  return narrower;
}

Clause Clause::branch(std::string group, std::string name) const {
  Clause narrower = *this;
  narrower.choices.push_back({std::move(group), std::move(name)});
  return narrower;
}

Clause Clause::under(std::string_view id, std::string_view title) const {
  Clause narrower = *this;
  narrower.id_prefix += id;
  narrower.title_prefix += title;
  return narrower;
}

std::vector<AirCase> CaseList::in_clause_order() && {
  std::ranges::stable_sort(cases_, {}, numbers_in);
  return std::move(cases_);
}

}  // namespace dibit::suites::nxdn
