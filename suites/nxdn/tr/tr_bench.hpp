#pragma once

#include "air/nxdn/bench/terminal_tester.hpp"
#include "suites/nxdn/air_case.hpp"
#include "suites/nxdn/traffic.hpp"

namespace dibit::suites::nxdn {

/// The stage of TS 2-D 5.2: the unit is a trunking repeater, and the tester is two radios.
class TrBench : public Stage {
 public:
  static constexpr UnitType unit_type = UnitType::trunked_repeater;

  explicit TrBench(StageSetup setup);

  /// The tables of a call from the first tester to the second, or to their group.
  Tables tables_for(const Call& call) const { return {*this, call, ids().unit, ids().peer}; }
  /// Null unless live.
  TerminalTester* radios() const { return radios_; }

  /// Sets the repeater as `program` says, switches it on, and waits for its control channel.
  Task<> switch_on();
  Task<> register_unit(int unit, Place place);
  /// As step 0: the repeater is on the air, and with `registered` both testers are known to it.
  Task<> begin(bool registered = true);

  /// Sends a message, or the packet that it heads, by random access.
  Task<Seen> send(Named<Pattern> message, std::vector<Message> packet = {}) {
    return send(message, control, std::move(packet));
  }
  Task<Seen> send(Named<Pattern> message, Place place, std::vector<Message> packet);
  /// Expects the assignment, and points `traffic` at its channel.
  Task<Seen> expect_assignment(const Tables& tables);
  Task<> expect_disconnect(const Tables& tables);

  ask::Program program;
  Place control;
  Traffic traffic;

 private:
  TerminalTester* radios_;
};

using TrRows = std::vector<Row<TrBench>>;

/// Sets a voice call up and starts the talker, with no steps of its own. Returns when voice began.
Task<Time> start_voice_call(TrBench& bench, const Tables& tables);

void add_call_cases(CaseList& cases);
void add_relay_cases(CaseList& cases);
void add_site_cases(CaseList& cases);

}  // namespace dibit::suites::nxdn
