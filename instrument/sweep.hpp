#pragma once

#include <functional>

#include "core/runner.hpp"

namespace dibit::instrument {

constexpr std::size_t most_sweep_values = 1000;
constexpr std::size_t most_sweep_runs = 100'000;

/// One value of the axis, in one variant.
struct SweepPoint {
  enum class Status {
    measured,
    /// The case ran and gave no valid reading.
    no_reading,
    /// The instrument failed, or could not make the signal. There is no value.
    error
  };

  std::string variant;
  double x = 0;
  Status status = Status::measured;
  /// For a case, the share of its runs that passed.
  core::Reading reading;
  std::size_t passed = 0, failed = 0, inconclusive = 0;
  /// Why there is no value, or why the first run that did not pass did not.
  std::string reason;
};

std::string_view name_of(SweepPoint::Status status);

struct SweepRequest {
  /// The key of a reading of the rf suite; or a suite, of which the selection must name one case.
  std::string target;
  /// Its repetitions are the runs of a case at each point.
  core::Selection selection;
  /// "level" (dBm), "frequency" (MHz), "offset" (Hz), "deviation" (%), or a numeric profile key.
  std::string axis;
  std::vector<double> values;
  /// Left empty, nothing is saved.
  std::filesystem::path folder;
  std::string fault;
  bool awkward = false;
  std::uint64_t seed = 1;
  /// One at a time if there is a bench or an operator.
  int jobs = 1;
  core::Bench* bench = nullptr;
  core::OperatorPort* operator_port = nullptr;
  /// Called in the order of the points, and never from two threads at once.
  std::function<void(const SweepPoint& point, std::size_t done, std::size_t total)> on_point;
};

struct SweepResult {
  core::RunRecord record;
  std::string case_id;
  /// What was measured: its key, name and unit.
  core::Reading quantity;
  std::string axis;
  /// Empty for a profile key, whose name says it. A level is in dB unless it is calibrated.
  std::string axis_unit;
  std::vector<SweepPoint> points;
  /// False if it was stopped. The points that had finished are here.
  bool complete = true;
  std::vector<std::string> warnings;
};

/// From `from` to `to`, either way. Throws InputError if that is no series, or too long a one.
std::vector<double> sweep_values(double from, double to, double step);

/// The keys that a sweep can follow.
std::vector<std::string> sweep_readings();

/// The suite that a sweep's target names. Any other target is a reading of the rf suite, or
/// nothing.
const core::Suite& suite_swept(std::string_view target);

}  // namespace dibit::instrument
