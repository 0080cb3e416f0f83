#pragma once

#include "air/nxdn/bench/site_tester.hpp"
#include "suites/nxdn/air_case.hpp"
#include "suites/nxdn/traffic.hpp"

namespace dibit::suites::nxdn {

/// The stage of the conventional cases: one channel, with no set-up before a call.
class ConventionalBench : public Stage {
 public:
  ConventionalBench(StageSetup setup, UnitType type);

  Tables outgoing(const Call& call) const { return {*this, call, ids().unit, ids().peer}; }
  Tables incoming(const Call& call) const { return {*this, call, ids().peer, ids().unit}; }

  /// As step 0: programs the unit as `program` says, switches it on, and waits until it is idle.
  Task<> begin();
  /// Keeps the tester's carrier up between its transmissions, as a repeater in its hang time does.
  void hang();
  /// For a verdict that rests on procedures that only TS 1-B gives.
  void rely_on_usual_procedures() const { run().rely_on("nxdn.conventional.usual_procedures"); }

  ask::Program program;
  Traffic channel;

 private:
  UnitType type_;
  SiteTester* site_;
};

/// The same bench under the type that tells the suite what is at the far end.
template <UnitType Type>
struct BenchFor : ConventionalBench {
  static constexpr UnitType unit_type = Type;
  explicit BenchFor(StageSetup setup) : ConventionalBench(std::move(setup), Type) {}
};

using DirectBench = BenchFor<UnitType::direct_radio>;
using RepeatedBench = BenchFor<UnitType::repeated_radio>;
using RepeaterBench = BenchFor<UnitType::conventional_repeater>;

/// A clause for a radio. Each case of it is required of a unit that has the features.
Clause radio_clause(const std::string& service, Variants variants = Variants::each_rate,
                    bool mandatory = false);

void add_conventional_voice_cases(CaseList& cases);
void add_conventional_signalling_cases(CaseList& cases);
void add_conventional_repeater_cases(CaseList& cases);

}  // namespace dibit::suites::nxdn
