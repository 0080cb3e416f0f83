#pragma once

#include <optional>
#include <span>
#include <string>
#include <vector>

#include "base/field_rules.hpp"
#include "base/time.hpp"
#include "core/reading.hpp"

namespace dibit::core {

enum class Verdict {
  pass,
  fail,
  /// A precondition failed, or there was too little to judge.
  inconclusive,
  /// The instrument failed. Never the unit's fault.
  error,
  /// The profile says that the unit lacks the feature, or the check does not apply.
  skipped
};

std::string_view name_of(Verdict verdict);
/// Throws InputError.
Verdict parse_verdict(std::string_view name);

struct Check {
  std::string text;
  Verdict verdict = Verdict::pass;
  /// Who saw it: "air" for the instrument itself, else "person", "script" or "reference unit".
  std::string witness = "air";
  std::vector<Comparison> comparisons;
};

struct StepResult {
  int number = 0;
  std::string title;
  Verdict verdict = Verdict::pass;
  Time start{};
  std::vector<Check> checks;
};

/// One rung of a ladder diagram.
struct TraceEvent {
  Time time{};
  std::string from;
  std::string to;
  std::string label;
  /// Where and how it travelled.
  std::string route;
  std::optional<MessageView> message;
  /// How many more times it was sent unchanged, and when last.
  int repeats = 0;
  Time last_time{};
  /// The event that the verdict rests on.
  bool is_culprit = false;
};

/// How long the unit took over something, for comparing builds.
struct Timing {
  std::string name;
  Duration value{};
};

struct CaseResult {
  std::string suite;
  std::string id;
  std::string variant;
  /// Counts from 1 when a case is run more than once.
  int repetition = 1;
  std::string title;
  bool mandatory = false;
  /// How many variants the profile asks of this case.
  int variants = 1;

  Verdict verdict = Verdict::pass;
  std::string reason;
  /// The unconfirmed facts and default limits that the verdict hangs on.
  std::vector<std::string> assumptions;
  Duration duration{};
  std::vector<StepResult> steps;
  std::vector<Timing> timings;
  /// The parties of the ladder diagram, left to right.
  std::vector<std::string> lanes;
  std::vector<TraceEvent> trace;
  /// Sample files kept, relative to the folder of the result.
  std::vector<std::string> recordings;
  /// Why each earlier try at this run ended in an error.
  std::vector<std::string> retried;
  std::vector<Reading> readings;
  std::vector<Plot> plots;

  bool is_provisional() const { return !assumptions.empty(); }
  /// Higher is worse: skipped, pass, inconclusive, error, fail. Being provisional softens a fail.
  int severity() const;
  /// "5.1.1.1.2 4800/EHR".
  std::string label() const;
  /// The label as a name for a file: "5.1.1.1.2_4800_EHR".
  std::string file_name() const;
};

/// Whether the cases of one service, taken with the document's pass rules, show conformance.
struct ServiceResult {
  enum class Standing { conforms, does_not_conform, not_shown, not_implemented };

  std::string suite;
  std::string name;
  bool mandatory = false;
  Standing standing = Standing::not_shown;
  std::string remark;
};

std::string_view name_of(ServiceResult::Standing standing);

struct ProfileEntry {
  std::string key;
  /// As TOML, or "(withheld)" for a secret.
  std::string value;
  bool is_default = false;

  bool operator==(const ProfileEntry&) const = default;
};

/// What makes a result evidence.
struct RunRecord {
  std::string suite;
  /// 1: against the instrument. 2: from recordings.
  int method = 1;
  std::string model;
  std::string serial;
  std::string firmware;
  std::string operator_name;
  /// ISO 8601, in UTC.
  std::string date;
  std::string dibit_version;
  std::uint64_t seed = 0;
  /// What the unit was reached through.
  std::string bench;
  std::string fault;
  std::vector<std::string> inputs;
  std::string profile_path;
  std::vector<ProfileEntry> profile;
  /// Which part of a run this is, counting from 1.
  int shard = 1;
  int shards = 1;
  /// What the levels and the times rest on, with its date.
  std::string calibration;
  /// The labels of the whole selection, over all its shards. Empty once they have all been run.
  std::vector<std::string> planned;
};

struct RunResult {
  RunRecord record;
  /// False if the run was stopped before its last case.
  bool complete = true;
  std::vector<CaseResult> cases;
  std::vector<ServiceResult> services;

  std::size_t count(Verdict verdict) const;
  /// A run whose only fails are provisional is inconclusive, and so is one that judged nothing.
  Verdict verdict() const;
  bool is_provisional() const;
  /// "34 passed, 2 failed".
  std::string tally() const;
};

}  // namespace dibit::core
