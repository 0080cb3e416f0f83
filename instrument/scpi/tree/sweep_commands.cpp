#include <algorithm>
#include <cmath>

#include "base/numbers.hpp"
#include "base/text.hpp"
#include "core/report/svg.hpp"
#include "instrument/instrument.hpp"
#include "instrument/scpi/tree/branches.hpp"
#include "instrument/sweep_report.hpp"

namespace dibit::instrument::scpi {
namespace {

constexpr JobStatus::Kind sweep_job = JobStatus::Kind::sweep;

core::Words sweep_targets() {
  core::Words targets = sweep_readings();
  for (const core::Suite* suite : Instrument::suites()) targets.emplace_back(suite->name());
  return targets;
}

void set_target(const Call& call) {
  const std::string target = lower_case(call[0].text);
  const core::Words known = sweep_targets();
  if (std::ranges::count(known, target) == 0)
    refuse(Code::illegal_value, target,
           "it is neither a reading nor a suite." + suggestion(target, known));
  call.remote.change_plan([&](core::Profile& plan) { plan.set("sweep.target", target); });
}

/// An empty axis is the key of the profile that the first argument names.
void set_axis(const Call& call, const std::string& axis, bool is_list) {
  std::vector<double> values;
  for (const Argument& argument : std::span(call.arguments).subspan(axis.empty() ? 1 : 0))
    values.push_back(argument.number);
  if (!is_list) values = sweep_values(values[0], values[1], values[2]);
  if (values.size() > most_sweep_values)
    throw Error(Code::too_much_data, "a sweep has at most " + counted(most_sweep_values, "value"));
  core::Words texts;
  for (const double value : values) texts.push_back(as_number(value));
  const std::string name = axis.empty() ? profile_setting(call[0].text).key : axis;
  call.remote.change_plan([&](core::Profile& plan) {
    plan.set("sweep.axis", name);
    plan.set("sweep.values", texts);
  });
}

std::vector<double> planned_values(const core::Profile& plan) {
  std::vector<double> values;
  for (const std::string& text : plan.words("sweep.values")) {
    const std::optional value = number_in<double>(text);
    if (!value) refuse(Code::illegal_value, text, "the values of a sweep must be numbers");
    values.push_back(*value);
  }
  return values;
}

void run_sweep(const Call& call) {
  call.remote.start(sweep_job, [&] {
    const core::Profile plan = call.remote.plan();
    const std::string& axis = plan.text("sweep.axis");
    const std::string& target = plan.text("sweep.target");
    if (plan.words("sweep.cases").empty() && std::ranges::count(sweep_readings(), target) == 0)
      throw Error(Code::settings_conflict, "choose one case of the suite with SWEep:CASE");
    std::vector<double> values = planned_values(plan);
    for (double& value : values) value /= axis == "frequency" ? to_base_unit("MHz") : 1;
    call.bench.start_sweep(target, axis, values, job_options(call, sweep_job, "sweep"));
  });
}

std::shared_ptr<const SweepResult> sweep_so_far(const Call& call) {
  std::shared_ptr<const SweepResult> sweep = call.bench.sweep();
  if (sweep && !sweep->points.empty() && !call.remote.is_withdrawn(sweep_job)) return sweep;
  throw Error(Code::stale, "no point has been swept");
}

double x_of(const SweepResult& sweep, const SweepPoint& point) {
  return sweep.axis == "frequency" ? std::round(point.x * 1e9) / 1e3 : point.x;
}

/// A point with no valid reading has no value, whatever its reading holds.
double figure_of(const SweepPoint& point, std::optional<double> figure, double if_open) {
  if (point.status != SweepPoint::Status::measured) return not_a_number;
  return figure ? *figure * to_base_unit(point.reading.unit) : if_open;
}

double y_of(const SweepResult&, const SweepPoint& point) {
  return figure_of(point, point.reading.value, not_a_number);
}

std::string point_answer(const Call& call) {
  const auto sweep = sweep_so_far(call);
  const SweepPoint& point = sweep->points[index_among(call, sweep->points.size())];
  const bool is_measured = point.status == SweepPoint::Status::measured;
  const core::Verdict verdict = is_measured ? point.reading.verdict()
                                : point.status == SweepPoint::Status::error
                                    ? core::Verdict::error
                                    : core::Verdict::inconclusive;
  return as_list({as_string(point.variant), as_number(x_of(*sweep, point)),
                  as_number(y_of(*sweep, point)),
                  as_verdict(verdict, is_measured && point.reading.is_provisional()),
                  as_string(point.reason), std::to_string(point.passed),
                  std::to_string(point.failed), std::to_string(point.inconclusive)});
}

std::string sweep_report(const Call& call) {
  if (call.remote.is_running(sweep_job))
    throw Error(Code::stale, "the sweep is still running. Send *WAI first");
  const auto sweep = sweep_so_far(call);
  const std::string& form = call[0].text;
  return as_block(form == "CSV"    ? sweep_csv(*sweep)
                  : form == "JSON" ? sweep_json(*sweep)
                  : form == "HTML" ? sweep_html(*sweep)
                                   : core::render_svg(sweep_plot(*sweep)));
}

void add_axis(const Branch& branch, const std::string& header, const std::string& axis,
              const std::string& what, const Parameter& value, const std::string& step_unit) {
  const double span = value.range.highest - value.range.lowest;
  Branch::Parameters range{value, value, Parameter::number(step_unit, {-span, span, 1})};
  Branch::Parameters list{value.repeated()};
  if (axis.empty()) {
    for (Branch::Parameters* form : {&range, &list})
      form->insert(form->begin(), Parameter::string("key"));
  }
  branch.command(header, "Sweeps " + what + ": from, to, step", range,
                 [axis](const Call& call) { set_axis(call, axis, false); });
  branch.command(header + ":LIST", "The same through these values", list,
                 [axis](const Call& call) { set_axis(call, axis, true); });
}

void add_axes(const Branch& branch) {
  add_axis(branch, "SWEep:POWer", "level", "the tester's level",
           Parameter::number("dBm", {-150, 0, -120}), "dB");
  add_axis(branch, "SWEep:FREQuency", "frequency", "its frequency",
           Parameter::number("Hz", {1e6, 6e9, 451e6}), "Hz");
  add_axis(branch, "SWEep:OFFSet", "offset", "its error of frequency",
           Parameter::number("Hz", {-5000, 5000}), "Hz");
  add_axis(branch, "SWEep:DEViation", "deviation", "its error of deviation",
           Parameter::number("%", {-90, 100}), "%");
  add_axis(branch, "SWEep:KEY", "", "a number of the profile", Parameter::number("", {-1e12, 1e12}),
           "");
  branch.query("SWEep:AXIS", "What is swept", {},
               [](const Call& call) { return as_string(call.remote.plan().text("sweep.axis")); });
  branch.query("SWEep:VALues", "An array of the values that it takes", {},
               [](const Call& call) { return as_array(call, planned_values(call.remote.plan())); });
}

void add_sweep_results(const Branch& branch) {
  const auto add_array = [&](const char* header, const char* help,
                             double (*pick)(const SweepResult&, const SweepPoint&)) {
    branch.query(header, help, {}, [pick](const Call& call) {
      const auto sweep = sweep_so_far(call);
      std::vector<double> values;
      for (const SweepPoint& point : sweep->points) values.push_back(pick(*sweep, point));
      return as_array(call, values);
    });
  };
  add_array("SWEep:DATA", "An array of the values so far, one variant after another", y_of);
  add_array("SWEep:DATA:X", "Their places on the axis", x_of);
  add_array("SWEep:DATA:LOWer", "Their lower bounds, at 95 %", [](auto&, const SweepPoint& point) {
    return figure_of(point, point.reading.bounds.low, -infinity);
  });
  add_array("SWEep:DATA:UPPer", "Their upper bounds", [](auto&, const SweepPoint& point) {
    return figure_of(point, point.reading.bounds.high, infinity);
  });
  branch.query("SWEep:DATA:VARiant", "Their variants", {}, [](const Call& call) {
    const auto sweep = sweep_so_far(call);
    core::Words variants;
    for (const SweepPoint& point : sweep->points) variants.push_back(point.variant);
    return as_strings(variants);
  });
  branch.query("SWEep:POINt",
               "The variant, x, value, verdict and reason of one. For a case, which has no limit, "
               "then how many runs passed, failed and were inconclusive",
               {ordinal("n")}, point_answer);
  branch.query("SWEep:WARNings", "What `dibit sweep` would warn of, such as an uncalibrated level",
               {}, [](const Call& call) { return as_strings(sweep_so_far(call)->warnings); });
  branch.query("SWEep:REPort", "A block with that file of the result",
               {Parameter::choice({"CSV", "JSON", "HTML", "SVG"})}, sweep_report);
}

}  // namespace

void add_sweep_commands(const Branch& branch) {
  branch.table.section("Sweeps",
                       "Like a suite, a [sweep](rf.md#sweeps) takes its signal from the profile, "
                       "not from `SOURce`.");
  branch.both("SWEep:TARGet", "A reading of the rf suite, or a suite of which one case is chosen",
              {Parameter::string("name")}, set_target,
              [](const Call& call) { return as_string(call.remote.plan().text("sweep.target")); });
  branch.query("SWEep:TARGet:CATalog", "All of those", {},
               [](const Call&) { return as_strings(sweep_targets()); });
  add_axes(branch);
  add_job_settings(branch, "SWEep", sweep_job);
  branch.command("SWEep:RUN", "Starts it", {}, run_sweep);
  add_sweep_results(branch);
}

}  // namespace dibit::instrument::scpi
