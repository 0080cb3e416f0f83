#include "suites/rf/stage.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "base/error.hpp"
#include "base/text.hpp"

namespace dibit::suites::rf {
namespace {

namespace fs = std::filesystem;
using core::Verdict;

fs::path sample_file_for(const core::CaseResult& heading) {
  return fs::path("samples") / heading.file_name() / "unit.sigmf-meta";
}

core::CaseResult with_lanes(core::CaseResult heading) {
  heading.lanes = {"Operator", "unit"};
  return heading;
}

}  // namespace

Stage::Stage(core::CaseResult heading, const core::RunConditions& conditions)
    : conditions_(&conditions),
      mode_(air::rf::mode_of_variant(heading.variant)),
      sample_file_(sample_file_for(heading)),
      operator_port_(conditions.operator_port != nullptr ? conditions.operator_port : &direct_),
      rig_(mode_, conditions, *operator_port_),
      run_(with_lanes(std::move(heading)),
           {&rig_, conditions.profile, operator_port_, "unit", conditions.stop, ask::end_case()}) {
  direct_.attach_simulated_unit(&no_unit_);
}

void Stage::step(int number, std::string title) {
  step_ = number;
  run_.step(number, std::move(title));
}

void Stage::precondition(int number, std::string title) {
  step(number, std::move(title));
  run_.set_precondition(true);
}

Task<> Stage::begin(Use use, bool neighbours) {
  frequencies_ = air().frequencies(use, profile());
  if (!rig_.open(frequencies_, neighbours) && operator_port_ == &direct_) {
    throw InputError("the unit is outside this process, so the rf suite needs an --operator.");
  }
  level_dbm_ = find_nominal_level();
  const core::Request program = ask::program({mode_, use, frequencies_}, profile());
  const core::Request power_on = ask::power_on();
  co_await have_done(program);
  co_await have_done(power_on);
}

/// A level that the user did not ask for gives way to what the bench can do.
double Stage::find_nominal_level() {
  const double wanted = profile().number("tester.level_dbm");
  if (profile().is_set("tester.level_dbm")) return wanted;
  for (const double change : {0, -10, 10, -20, 20, -30, -40}) {
    try {
      rig_.set({wanted + change});
      return wanted + change;
    } catch (const InputError&) {
      continue;
    }
  }
  return wanted;
}

Stimulus Stage::nominal_stimulus() const {
  return {level_dbm_, profile().number("tester.offset_hz"),
          profile().number("tester.deviation_error_pct")};
}

Task<> Stage::have_done(core::Named<core::Request> action) {
  co_await run_.act(*action);
  co_await run_.finish_action();
}

Task<double> Stage::read_percent(core::Named<core::Request> question) {
  co_await run_.finish_action();
  const core::Answer answer = co_await run_.ask(question);
  const std::string witness(operator_port_->witness());
  witnesses_[step_] = witness;
  const std::optional<double> number = answer.number();
  if (!number || *number < 0 || *number > 100) {
    run_.give_up(fmt::format(
        "the {} gave no number from 0 to 100 for \"{}\"{}{}", witness, question->prompt(),
        answer.remark.empty() ? "" : " It said: ", printable(answer.remark.substr(0, 200))));
  }
  run_.trace(
      {run_.now(), run_.unit_name(), "Operator", fmt::format("{} {}", question->name(), *number)});
  co_return *number;
}

void Stage::record_samples() {
  if (conditions_->keep_samples != core::Keep::none)
    rig_.record(conditions_->folder / sample_file_);
}

void Stage::judge(const std::vector<Reading>& readings) {
  for (const Reading& reading : readings) note(reading);
  // A firm fail comes before a provisional one, and any fail before a doubt.
  const auto gravity = [](const Reading& reading) {
    if (reading.verdict() == Verdict::fail) return reading.is_provisional() ? 2 : 3;
    return reading.verdict() == Verdict::pass ? 0 : 1;
  };
  for (const Reading& reading : readings) {
    if (reading.verdict() != Verdict::pass) continue;
    run_.pass(reading.sentence());
    assumptions_of_passes_.insert(assumptions_of_passes_.end(), reading.assumptions.begin(),
                                  reading.assumptions.end());
  }
  const Reading& worst = *std::ranges::max_element(readings, {}, gravity);
  if (worst.verdict() == Verdict::pass) return;
  if (worst.verdict() != Verdict::fail) run_.give_up(worst.sentence());
  for (const std::string& fact : worst.assumptions) run_.rely_on_unconfirmed(fact);
  run_.fail(worst.sentence(),
            {{worst.key, worst.limit_text() + " " + worst.unit, worst.value_text(), false}});
}

void Stage::conclude() {
  for (const std::string& fact : assumptions_of_passes_) run_.rely_on_unconfirmed(fact);
}

core::CaseResult Stage::finish(core::CaseResult result) {
  for (core::StepResult& step : result.steps) {
    if (!witnesses_.contains(step.number)) continue;
    for (core::Check& check : step.checks) check.witness = witnesses_[step.number];
  }
  // What a bench measured before it reported a failure cannot be trusted.
  if (result.verdict != Verdict::error) {
    result.readings = std::move(readings_);
    result.plots = std::move(plots_);
  }
  const bool is_wanted =
      conditions_->keep_samples == core::Keep::all || result.verdict != Verdict::pass;
  if (is_wanted &&
      rig_.keep_recording(fmt::format("{} {}: {}", result.suite, result.label(), result.title))) {
    result.recordings.push_back(sample_file_.string());
  }
  return result;
}

}  // namespace dibit::suites::rf
