#pragma once

#include "air/nxdn/bench/site_tester.hpp"
#include "suites/nxdn/air_case.hpp"
#include "suites/nxdn/traffic.hpp"

namespace dibit::suites::nxdn {

/// The stage of TS 2-D 5.1: the unit is a radio, and the tester is its site.
class SuBench : public Stage {
 public:
  static constexpr UnitType unit_type = UnitType::trunked_radio;

  explicit SuBench(StageSetup setup);

  /// The tables with the unit as the caller, or as the one called.
  Tables outgoing(const Call& call) const { return {*this, call, ids().unit, ids().peer}; }
  Tables incoming(const Call& call) const { return {*this, call, ids().peer, ids().unit}; }

  /// Does something to the tester's site. On a recording there is nothing to do.
  void adjust(const std::function<void(SiteTester&)>& action);
  void open_control(Place place, const SiteParameters& parameters);
  void close_control(Place place);

  /// Programs the unit as `program` says and switches it on, with the control channel up.
  Task<> switch_on();
  /// The usual first step, as a precondition.
  Task<> begin_idle(int step, Call call = {});
  Task<> confirm_idle() { return confirm(ask::is_idle(control.channel)); }

  /// Answers a request, now and whenever it comes again.
  Task<Seen> answer(Named<Seen> request, Named<Pattern> response);
  /// Sends a message, or the packet that it heads, every second until the next one takes its place.
  Task<Seen> announce(Named<Pattern> message, std::vector<Message> packet = {});
  void stop_announcing();

  /// Brings the traffic channel up and assigns it.
  Task<> assign(Named<Pattern> assignment) { return assign(assignment, traffic); }
  Task<> assign(Named<Pattern> assignment, Traffic& channel);
  /// Fills the traffic channel with a message until another takes its place.
  Task<Seen> fill(Named<Pattern> message, Traffic& channel);
  /// Sends DISC until the unit is back on the control channel.
  Task<> disconnect(const Tables& tables) { return disconnect(tables, traffic); }
  Task<> disconnect(const Tables& tables, Traffic& channel);

  ask::Program program;
  Place control;
  Traffic traffic;

 private:
  Task<> wait_for_a_clear_copy(Named<Pattern> message, Named<Seen> first, std::size_t frames);

  SiteTester* site_;
  bool carries_data_ = false;
};

using SuRows = std::vector<Row<SuBench>>;

// The steps that every kind of request starts with, and the cases that they share.
Task<Seen> send_request(SuBench& bench, const Tables& tables);
Task<> page_called_unit(SuBench& bench, const Tables& tables);
Task<> caller_not_registered(SuBench& bench, Call call);
Task<> caller_refused(SuBench& bench, Call call);
Task<> caller_hears_no_answer(SuBench& bench, Call call);
Task<Seen> become_queued(SuBench& bench, const Tables& tables, bool as_precondition);
Task<> queue_runs_out(SuBench& bench, Call call);

// The clauses.
void add_voice_cases(CaseList& cases);
void add_message_cases(CaseList& cases);
void add_data_cases(CaseList& cases);
void add_mobility_cases(CaseList& cases);
void add_traffic_channel_cases(CaseList& cases);
void add_control_channel_cases(CaseList& cases);
void add_random_access_cases(CaseList& cases);
void add_encryption_cases(CaseList& cases);

}  // namespace dibit::suites::nxdn
