#include "instrument/sweep.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <bit>
#include <mutex>

#include "air/bench/connection.hpp"
#include "air/rf/interface.hpp"
#include "base/error.hpp"
#include "base/files.hpp"
#include "base/text.hpp"
#include "core/error_rate.hpp"
#include "instrument/network_modules.hpp"
#include "instrument/run_record.hpp"
#include "instrument/sweep_axis.hpp"
#include "instrument/sweep_report.hpp"
#include "suites/rf/rf_suite.hpp"

namespace dibit::instrument {
namespace {

using core::CaseResult;
using core::Verdict;
using enum SweepPoint::Status;

/// What is run at each point.
struct Target {
  const core::Suite* suite;
  core::Selection selection;
  /// Empty: the case's verdicts are counted.
  std::string reading;
  bool is_of_transmitter = false;
};

Target find_target(const SweepRequest& request) {
  const std::string name = lower_case(request.target);
  Target target{&suites::rf::rf_suite(), {request.selection.cases, request.selection.variants}};
  for (const suites::rf::ReadingSource& source : suites::rf::reading_sources()) {
    if (source.key != name) continue;
    if (!target.selection.cases.empty() || request.selection.repetitions > 1) {
      throw InputError(
          "--case and --repeat are for a sweep of a case. For a surer reading, raise "
          "rf.measure_s, rf.receiver.count_s or rf.receiver.inquiries.");
    }
    target.selection.cases = {source.case_id};
    return {target.suite, target.selection, name, source.is_of_transmitter};
  }
  std::vector<std::string> known = sweep_readings();
  for (const core::Suite* suite : Instrument::suites()) {
    if (suite->name() == name) return {suite, target.selection};
    known.emplace_back(suite->name());
  }
  throw InputError(fmt::format(
      "'{}' is neither a reading nor a suite.{} 'dibit sweep --help' lists the readings.",
      request.target, suggestion(name, known)));
}

/// One for each variant.
std::vector<CaseResult> headings_of(const Target& target, const core::Profile& profile) {
  std::vector<CaseResult> headings = core::plan_runs(*target.suite, profile, target.selection);
  const CaseResult& first = headings.front();
  if (headings.back().id != first.id) {
    throw InputError(fmt::format(
        "a sweep runs one case. Name it with --case; 'dibit list {}' shows them.", first.suite));
  }
  if (first.verdict == Verdict::skipped)
    throw InputError(fmt::format("{} would be skipped. {}", first.id, first.reason));
  return headings;
}

/// Of the channel on which the case begins.
air::rf::FrequencyKeys frequency_keys_of(const CaseResult& heading) {
  using air::rf::Use;
  if (heading.suite == "dpmr") return {"dpmr.frequency_mhz", "dpmr.frequency_mhz"};
  const bool is_rf = heading.suite == suites::rf::rf_suite().name();
  const air::Mode mode = is_rf ? air::rf::mode_of_variant(heading.variant) : air::Mode::nxdn48;
  const bool is_trunked =
      is_rf ? suites::rf::uses_control_channel(heading.id) : heading.suite != "nxdn-conventional";
  return air::rf::interface_of(mode).frequency_keys(is_trunked ? Use::access : Use::test);
}

/// One for each variant, since each has its own frequency.
std::vector<SweepAxis> axes_for(const std::string& name, const Target& target,
                                const std::vector<CaseResult>& headings,
                                const core::Profile& profile) {
  std::vector<SweepAxis> axes;
  for (const CaseResult& heading : headings) {
    const SweepAxis& axis = axes.emplace_back(name, profile, frequency_keys_of(heading).to_unit);
    const bool is_frequency = axis.name() == "frequency";
    if (module_of(*target.suite) != nullptr &&
        (is_frequency || axis.changes_only_the_testers_signal())) {
      throw InputError(
          fmt::format("{} runs over the network, which has no {}. Use one of its keys.",
                      heading.suite, axis.name()));
    }
    if (is_frequency && heading.variant == "446") {
      throw InputError(
          "dPMR446 has fixed channels. Give --variant mode1, or go over dpmr.pmr446.channel.");
    }
  }
  return axes;
}

/// A connection that is never advanced sends nothing.
bool has_calibrated_level(const core::RunConditions& conditions,
                          const air::rf::FrequencyKeys& keys) {
  const auto hz = [&](const std::string& key) {
    return std::round(1e6 * conditions.profile->number(key));
  };
  try {
    const air::ConnectionRequest request{.sent_hz = {hz(keys.to_unit)},
                                         .heard_hz = {hz(keys.from_unit)}};
    return air::connect(request, conditions)->accuracy().sent_level_is_calibrated;
  } catch (const InputError&) {
    return false;
  } catch (const InstrumentError&) {
    return false;
  }
}

CaseResult run_once(const core::Suite& suite, CaseResult heading,
                    const core::RunConditions& conditions) {
  try {
    return core::run_one(suite, heading, conditions);
  } catch (const InputError& refusal) {
    // Such as a level that the bench cannot reach. Other points may still be measured.
    heading.reason = refusal.what();
  } catch (const InstrumentError& failure) {
    heading.reason = failure.what();
  }
  heading.verdict = Verdict::error;
  return heading;
}

SweepPoint measure_point(const Target& target, CaseResult heading, int runs,
                         const core::RunConditions& conditions) {
  SweepPoint point{heading.variant};
  for (heading.repetition = 1; heading.repetition <= runs; ++heading.repetition) {
    const CaseResult result = run_once(*target.suite, heading, conditions);
    if (result.verdict == Verdict::error)
      return {.variant = point.variant, .status = error, .reason = result.reason};
    ++(result.verdict == Verdict::pass   ? point.passed
       : result.verdict == Verdict::fail ? point.failed
                                         : point.inconclusive);
    if (result.verdict != Verdict::pass && point.reason.empty()) point.reason = result.reason;
    const auto found = std::ranges::find(result.readings, target.reading, &core::Reading::key);
    if (found != result.readings.end()) point.reading = *found;
  }
  if (target.reading.empty()) {
    const double percent = 100.0 * static_cast<double>(point.passed) / runs;
    point.reading = {"pass_rate", "Runs passed", "%",
                     1,           percent,       core::error_rate_bounds(percent, runs)};
  }
  // An uncalibrated reading is still right against the others of the sweep.
  const core::Validity validity = point.reading.validity;
  if (!point.reading.value ||
      (validity != core::Validity::valid && validity != core::Validity::uncalibrated)) {
    point.status = no_reading;
  }
  return point;
}

}  // namespace

std::string_view name_of(SweepPoint::Status status) {
  constexpr std::array names{"measured", "no reading", "error"};
  return names[static_cast<std::size_t>(status)];
}

std::vector<double> sweep_values(double from, double to, double step) {
  if (!std::isfinite(from) || !std::isfinite(to) || !std::isfinite(step) || step == 0) {
    throw InputError("a sweep needs numbers for its ends, and a step that is not zero.");
  }
  const double steps = std::floor(std::abs((to - from) / step) + 1e-6);
  if (steps >= most_sweep_values) {
    throw InputError(
        fmt::format("that is {:g} values, and a sweep has at most {}. Take a larger step.",
                    steps + 1, most_sweep_values));
  }
  std::vector<double> values;
  for (int count = 0; count <= steps; ++count) {
    values.push_back(std::round((from + count * std::copysign(step, to - from)) * 1e9) / 1e9 + 0.0);
  }
  return values;
}

std::vector<std::string> sweep_readings() {
  std::vector<std::string> keys;
  for (const auto& source : suites::rf::reading_sources()) keys.push_back(source.key);
  return keys;
}

const core::Suite& suite_swept(std::string_view target) {
  for (const core::Suite* suite : Instrument::suites()) {
    if (suite->name() == lower_case(target)) return *suite;
  }
  return suites::rf::rf_suite();
}

SweepResult Instrument::sweep(const SweepRequest& request) const {
  const Target target = find_target(request);
  if (!request.fault.empty()) target.suite->require_fault(request.fault);
  core::Profile profile = profile_;
  if (target.reading == "ber") profile.set("rf.receiver.method", std::string("ber"));
  if (target.reading == "message_loss")
    profile.set("rf.receiver.method", std::string("acknowledgements"));
  const std::vector<CaseResult> headings = headings_of(target, profile);
  const air::rf::FrequencyKeys frequency_keys = frequency_keys_of(headings.front());
  const std::vector<SweepAxis> axes = axes_for(request.axis, target, headings, profile);
  const SweepAxis& axis = axes.front();
  const std::size_t total = headings.size() * request.values.size();
  const int runs = std::max(request.selection.repetitions, 1);
  if (request.values.empty() || request.values.size() > most_sweep_values ||
      total * runs > most_sweep_runs) {
    throw InputError(
        fmt::format("a sweep has 1 to {} values and at most {} runs, and this has {} and {}.",
                    most_sweep_values, most_sweep_runs, request.values.size(), total * runs));
  }
  for (const SweepAxis& one : axes) {
    for (const double value : request.values) one.applied(profile, value);
  }
  if (!request.folder.empty()) make_folder(request.folder);

  core::RunConditions common{.profile = &profile,
                             .fault = request.fault,
                             .awkward = request.awkward,
                             .operator_port = request.operator_port,
                             .stop = &stop_,
                             .bench = request.bench};
  const std::unique_ptr<core::Bench> network = open_network_bench(*target.suite, common);
  if (common.bench != nullptr) target.suite->check_bench(headings, common);
  const RunRequest like_a_run{.fault = request.fault,
                              .awkward = request.awkward,
                              .seed = request.seed,
                              .bench = common.bench};
  SweepResult result{record_for(profile, like_a_run, *target.suite),
                     headings.front().id,
                     {target.reading, target.reading},
                     axis.name(),
                     axis.unit()};
  if (axis.is_level() && !has_calibrated_level(common, frequency_keys)) {
    result.axis_unit = "dB";
    result.warnings.emplace_back(
        "The tester's level has no calibration: the levels are right only against each other.");
  }
  if (target.is_of_transmitter && axis.changes_only_the_testers_signal()) {
    result.warnings.push_back(
        fmt::format("{} is of the unit's transmitter, and {} changes only the tester's signal.",
                    target.reading, axis.name()));
  }

  std::vector<std::optional<SweepPoint>> points(total);
  std::size_t told = 0;
  std::mutex guard;
  const bool takes_turns = request.bench != nullptr || request.operator_port != nullptr ||
                           (network && network->is_exclusive());
  result.complete =
      core::for_each_in_parallel(total, takes_turns ? 1 : request.jobs, [&](std::size_t index) {
        const double value = request.values[index % request.values.size()];
        const core::Profile changed = axes[index / request.values.size()].applied(profile, value);
        core::RunConditions conditions = common;
        conditions.profile = &changed;
        // A point's result depends on its value, and not on the points around it.
        conditions.seed = request.seed ^ std::rotl(std::bit_cast<std::uint64_t>(value), 32);
        SweepPoint point =
            measure_point(target, headings[index / request.values.size()], runs, conditions);
        point.x = value;
        const std::scoped_lock lock(guard);
        points[index] = std::move(point);
        for (; told < total && points[told]; ++told) {
          if (request.on_point) request.on_point(*points[told], told + 1, total);
        }
      });
  for (std::optional<SweepPoint>& point : points) {
    if (!point) continue;
    const core::Reading& reading = result.points.emplace_back(std::move(*point)).reading;
    if (!reading.key.empty())
      result.quantity = {reading.key, reading.name, reading.unit, reading.decimals};
  }
  if (request.bench != nullptr) result.record.calibration = request.bench->calibration();
  if (!request.folder.empty()) save_sweep(request.folder, result);
  return result;
}

}  // namespace dibit::instrument
