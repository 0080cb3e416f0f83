#pragma once

#include "core/suite.hpp"
#include "suites/nxdn/tables.hpp"

namespace dibit::suites::nxdn {

/// Which of the unit's modes a case is run in.
enum class Variants { each_voice_mode, each_rate };

/// What the cases of one clause have in common.
struct Clause {
  std::string service;
  bool service_is_mandatory = false;
  Variants variants = Variants::each_rate;
  /// Features that the profile must list. "a|b" means either.
  std::vector<std::string> needs;
  std::vector<core::Choice> choices;
  /// Go before the id and the title of each case.
  std::string id_prefix;
  std::string title_prefix;

  Clause needing(std::string feature) const;
  Clause branch(std::string group, std::string name) const;
  Clause under(std::string_view id, std::string_view title) const;
};

/// What is at the far end of the cable.
enum class UnitType {
  trunked_radio,
  trunked_repeater,
  direct_radio,
  repeated_radio,
  conventional_repeater
};

struct AirCase {
  core::CaseInfo info;
  UnitType unit;
  Variants variants;
  std::vector<std::string> needs;
  /// The control channel message by which the case can be recognised in recorded traffic, if any.
  Kind opens_with;
  std::function<Task<>(StageSetup)> play;
};

constexpr core::Requirement required = core::Requirement::required;
constexpr core::Requirement optional = core::Requirement::optional;
constexpr core::Requirement unstated = core::Requirement::unstated;

/// One line of a suite's list of cases.
template <class Bench>
struct Row {
  std::string id;
  std::string title;
  core::Requirement requirement;
  Task<> (*steps)(Bench&, Call);
  std::vector<core::Proof> proofs;
  Kind opens_with = Kind::unknown;
};

class CaseList {
 public:
  template <class Bench>
  void add(const Clause& clause, const Call& call, const std::vector<Row<Bench>>& rows) {
    for (const Row<Bench>& row : rows) {
      cases_.push_back(
          {{clause.id_prefix + row.id, clause.title_prefix + row.title, row.requirement,
            clause.service, clause.service_is_mandatory, clause.choices, row.proofs},
           Bench::unit_type,
           clause.variants,
           clause.needs,
           row.opens_with,
           [steps = row.steps, call](StageSetup setup) {
             return play(std::move(setup), steps, call);
           }});
    }
  }

  /// In the order of the numbers in their ids.
  std::vector<AirCase> in_clause_order() &&;
  std::vector<AirCase> as_added() && { return std::move(cases_); }

 private:
  template <class Bench>
  static Task<> play(StageSetup setup, Task<> (*steps)(Bench&, Call), Call call) {
    Bench bench(std::move(setup));
    co_await steps(bench, call);
  }

  std::vector<AirCase> cases_;
};

}  // namespace dibit::suites::nxdn
