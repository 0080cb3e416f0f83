#include "suites/network/network_case.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "base/error.hpp"
#include "base/files.hpp"
#include "base/text.hpp"
#include "suites/network/ladder.hpp"

namespace dibit::suites::network {
namespace {

/// A unit that floods the tester must not fill the report.
constexpr std::size_t most_rungs = 2000;

net::Pace pace_for(const NetworkCase::Setup& setup, const core::RunConditions& conditions) {
  return setup.is_reference && conditions.operator_port == nullptr ? net::Pace::leaping
                                                                   : net::Pace::wall;
}

}  // namespace

std::string NetworkBench::description() const {
  if (place_.empty()) return fmt::format("the reference {}, over loopback sockets", element_);
  return fmt::format("the network, to the {} at {}", element_, place_);
}

std::string NetworkBench::calibration() const {
  return place_.empty() ? "none needed: time is simulated"
                        : "times are those of this machine's clock, taken at its sockets";
}

NetworkCase::NetworkCase(core::CaseResult heading, const core::RunConditions& conditions,
                         Setup setup)
    : conditions_(conditions),
      setup_(std::move(setup)),
      loop_(pace_for(setup_, conditions), conditions.seed),
      capture_(loop_),
      operator_port_(conditions.operator_port == nullptr && setup_.is_reference
                         ? &direct_operator_
                         : conditions.operator_port),
      run_(std::move(heading), {&loop_, conditions.profile, operator_port_, setup_.unit_name,
                                conditions.stop, setup_.closing_action}) {}

core::CaseResult NetworkCase::finish(core::Task<> task, core::SimulatedUnit* unit,
                                     const net::Action& postamble) {
  std::optional<core::Loan> loan;
  if (operator_port_ != nullptr) loan.emplace(*operator_port_, unit);
  core::CaseResult result = run_to_end(std::move(task), postamble);
  complete_ladder(result);
  save_capture(result);
  return result;
}

core::CaseResult NetworkCase::run_to_end(core::Task<> task, const net::Action& postamble) {
  const auto tidy_up = [&] {
    try {
      if (postamble) postamble();
    } catch (const InstrumentError&) {
      // The verdict stands. The next case will find out if the bench is broken.
    }
  };
  core::CaseResult result;
  try {
    result = run_.run(std::move(task));
  } catch (const core::Interrupted&) {
    tidy_up();
    throw;
  }
  tidy_up();
  return result;
}

core::Task<bool> NetworkCase::until(core::Named<std::function<bool()>> is_done, core::Limit limit) {
  const Time since = run_.now();
  while (!(*is_done)()) {
    if (run_.has_expired(since, limit)) co_return false;
    co_await run_.tick();
  }
  co_return true;
}

void NetworkCase::time_out(const std::string& what, const core::Limit& limit) {
  const std::string text = fmt::format("no {} came within {:g} s{}", what, to_seconds(limit.length),
                                       last_trouble_.empty() ? "" : " (" + last_trouble_ + ")");
  if (!has_heard_unit_) {
    run_.give_up(
        fmt::format("{}. Nothing at all has come from the {}: check its address, and that it runs",
                    text, setup_.unit_name));
  }
  run_.rely_on(limit.key);
  run_.fail(fmt::format("{}, at {}", text, core::time_text(run_.now())));
}

void NetworkCase::name(const net::Endpoint& endpoint, std::string lane) {
  lanes_[endpoint] = std::move(lane);
}

std::string NetworkCase::lane_of(const net::Endpoint& endpoint) const {
  const auto found = lanes_.find(endpoint);
  return found == lanes_.end() ? setup_.unit_name : found->second;
}

void NetworkCase::draw(core::TraceEvent event, bool may_fold) {
  event.time = event.last_time = loop_.now();
  if ((may_fold && fold(rungs_, event)) || rungs_.size() > most_rungs) return;
  if (rungs_.size() == most_rungs)
    event = {event.time, event.from, event.to, "The rest is only in the capture."};
  rungs_.push_back(std::move(event));
}

void NetworkCase::blame(std::string_view label, Time time) {
  // On the wall, a message is drawn a moment after it came.
  const Time latest = loop_.pace() == net::Pace::wall ? time + 1ms : time;
  core::TraceEvent* culprit = nullptr;
  for (core::TraceEvent& rung : rungs_) {
    if (rung.label == label && (rung.time <= latest || culprit == nullptr)) culprit = &rung;
  }
  if (culprit != nullptr) culprit->is_culprit = true;
}

void NetworkCase::report_trouble(const std::string& from, const std::string& to,
                                 const std::string& text) {
  last_trouble_ = printable(text);
  draw({.from = from, .to = to, .label = last_trouble_}, true);
}

void NetworkCase::complete_ladder(core::CaseResult& result) {
  result.trace.insert(result.trace.end(), std::make_move_iterator(rungs_.begin()),
                      std::make_move_iterator(rungs_.end()));
  // At one instant, a key is pressed before the message that it causes, and a display is read
  // after.
  std::ranges::stable_sort(result.trace, {}, [](const core::TraceEvent& event) {
    return std::pair(event.time, event.to == "Operator");
  });
  result.lanes = setup_.lanes;
  for (const core::TraceEvent& event : result.trace) {
    for (const std::string& lane : {event.from, event.to}) {
      if (std::ranges::count(result.lanes, lane) > 0) continue;
      result.lanes.insert(lane == "Operator" ? result.lanes.begin() : result.lanes.end(), lane);
    }
  }
}

void NetworkCase::save_capture(core::CaseResult& result) const {
  // Unlike samples, a capture is small enough to be kept for a pass too.
  if (conditions_.keep_samples == core::Keep::none || capture_.is_empty()) return;
  const std::string name = result.file_name();
  const std::filesystem::path file = std::filesystem::path("captures") / (name + ".pcapng");
  make_folder(conditions_.folder / "captures");
  capture_.save(conditions_.folder / file,
                fmt::format("{} {}: {}", result.suite, result.label(), result.title));
  result.recordings.push_back(file.string());
}

}  // namespace dibit::suites::network
