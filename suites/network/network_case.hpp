#pragma once

#include <map>

#include "core/suite.hpp"
#include "wireline/capture/trace.hpp"

/// What the suites that go over a network share.
namespace dibit::suites::network {

namespace net = wireline::net;

/// What NetworkModule::open_bench returns. Sockets belong to each case, not to this.
class NetworkBench : public core::Bench {
 public:
  /// `element` is "RFSS". `place` is where the profile puts it, or empty for the reference element.
  NetworkBench(std::string element, std::string place)
      : element_(std::move(element)), place_(std::move(place)) {}

  std::string description() const override;
  std::string calibration() const override;
  bool is_exclusive() const override { return !place_.empty(); }

 private:
  std::string element_;
  std::string place_;
};

/// One run of one case: its loop, its CaseRun, its ladder and its capture. Make it first, then the
/// reference element and the tester's ports on its loop, and then call finish().
class NetworkCase {
 public:
  struct Setup {
    /// The unit in sentences and in the ladder: "RFSS".
    std::string unit_name = "unit";
    /// The unit is a reference element on this loop, which then leaps unless an operator from
    /// outside takes part. Any other unit is unattended if the conditions name no operator.
    bool is_reference = true;
    /// Left to right. Those that are left out are added as they first appear.
    std::vector<std::string> lanes;
    std::optional<core::Request> closing_action;
    /// Where the unit is, if a request from anywhere else is no sign that it runs.
    std::optional<net::Address> unit_address;
  };

  NetworkCase(core::CaseResult heading, const core::RunConditions& conditions, Setup setup);
  NetworkCase(const NetworkCase&) = delete;
  NetworkCase& operator=(const NetworkCase&) = delete;

  net::Loop& loop() { return loop_; }
  core::CaseRun& run() { return run_; }

  /// Runs the case, and saves its capture beside the result. `unit` is the reference element's keys
  /// and display, if there is one. `postamble` is called however the case ends, to hang up and the
  /// like; it may run the loop, and has no say in the verdict.
  core::CaseResult finish(core::Task<> task, core::SimulatedUnit* unit = nullptr,
                          const net::Action& postamble = {});

  /// Whether `is_done` came true within the limit.
  core::Task<bool> until(core::Named<std::function<bool()>> is_done, core::Limit limit);
  /// Ends the case because `what` ("200 to the INVITE") did not come. That is a fail, provisional
  /// if the limit is assumed; but it is inconclusive if the unit has never been heard.
  [[noreturn]] void time_out(const std::string& what, const core::Limit& limit);
  /// The unit is there. SipPort says so by itself; call it for HTTP and the like.
  void heard_unit() { has_heard_unit_ = true; }
  bool has_heard_unit() const { return has_heard_unit_; }

  /// Gives an endpoint a lane. Any other is taken for the unit's.
  void name(const net::Endpoint& endpoint, std::string lane);
  std::string lane_of(const net::Endpoint& endpoint) const;
  bool is_unit(const net::Endpoint& endpoint) const {
    return lane_of(endpoint) == setup_.unit_name;
  }
  bool is_elsewhere(const net::Endpoint& endpoint) const {
    return setup_.unit_address && endpoint.address != *setup_.unit_address;
  }
  /// Adds a rung at the present time. With `may_fold`, one like an earlier rung of the same label
  /// and route only counts as its repeat: for retransmissions, voice and heartbeats.
  void draw(core::TraceEvent event, bool may_fold = false);
  /// Marks the last rung with this label, at or before `time`, as what the verdict rests on.
  void blame(std::string_view label, Time time);
  /// Draws garbage or a broken connection. A later time_out() mentions it.
  void report_trouble(const std::string& from, const std::string& to, const std::string& text);

 private:
  core::CaseResult run_to_end(core::Task<> task, const net::Action& postamble);
  void complete_ladder(core::CaseResult& result);
  void save_capture(core::CaseResult& result) const;

  core::RunConditions conditions_;
  Setup setup_;
  net::Loop loop_;
  wireline::capture::Trace capture_;
  core::DirectOperator direct_operator_;
  core::OperatorPort* operator_port_;
  core::CaseRun run_;
  std::map<net::Endpoint, std::string> lanes_;
  std::vector<core::TraceEvent> rungs_;
  std::string last_trouble_;
  bool has_heard_unit_ = false;
};

}  // namespace dibit::suites::network
