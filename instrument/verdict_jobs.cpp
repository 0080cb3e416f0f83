// The jobs that end in a result: run, judge and merge.
#include <fmt/core.h>

#include <algorithm>
#include <mutex>
#include <set>

#include "base/date.hpp"
#include "base/error.hpp"
#include "base/files.hpp"
#include "core/report/result_reader.hpp"
#include "core/report/result_store.hpp"
#include "core/services.hpp"
#include "instrument/band_jobs.hpp"
#include "instrument/capture_jobs.hpp"
#include "instrument/network_modules.hpp"
#include "instrument/run_record.hpp"
#include "suites/recording/any_judge.hpp"

namespace dibit::instrument {
namespace {

namespace fs = std::filesystem;
using core::CaseResult;
using core::RunResult;
using core::Verdict;

/// One result must not mix the verdicts of two units.
void require_same_subject(const core::RunRecord& first, const core::RunRecord& second,
                          const fs::path& path) {
  const auto subject = [](const core::RunRecord& record) {
    return std::tie(record.suite, record.method, record.model, record.serial, record.firmware,
                    record.bench, record.fault, record.seed, record.profile, record.dibit_version);
  };
  if (subject(first) == subject(second)) return;
  throw InputError(
      fmt::format("{} is from another suite, unit, firmware, fault, seed, profile or version of "
                  "Dibit, so the two cannot be one result. "
                  "Use another --out, and 'dibit compare'.",
                  path.string()));
}

void order_and_judge(RunResult& run, const core::Suite& suite) {
  std::ranges::sort(run.cases, {}, [&](const CaseResult& result) {
    return std::tuple(&suite.find_case(result.id), result.variant.substr(0, 4),
                      result.variant.ends_with("EFR"), result.variant, result.repetition);
  });
  run.services = core::judge_services(suite, run.cases);
}

std::vector<std::string> labels_of(const std::vector<CaseResult>& cases) {
  std::vector<std::string> labels(cases.size());
  std::ranges::transform(cases, labels.begin(), &CaseResult::label);
  return labels;
}

/// What its shard has of the plan.
std::set<std::string> owed_by(const core::RunRecord& record) {
  std::set<std::string> owed;
  for (std::size_t i = record.shard - 1; i < record.planned.size(); i += record.shards)
    owed.insert(record.planned[i]);
  return owed;
}

/// The plan is kept only while a rerun or a merge may need it.
void settle_plan(RunResult& run) {
  std::set<std::string> missing = owed_by(run.record);
  for (const CaseResult& result : run.cases) missing.erase(result.label());
  run.complete = run.complete && missing.empty();
  if (run.complete && run.record.shards == 1) run.record.planned.clear();
}

/// A rerun owes what the earlier run did, and is the same shard unless it goes beyond that.
void inherit_plan(core::RunRecord& record, const RunResult& earlier,
                  const std::vector<CaseResult>& plan) {
  record.shard = earlier.record.shard;
  record.shards = earlier.record.shards;
  record.planned =
      earlier.record.planned.empty() ? labels_of(earlier.cases) : earlier.record.planned;
  const std::set<std::string> owed = owed_by(record);
  const std::set<std::string> known(record.planned.begin(), record.planned.end());
  for (const std::string& label : labels_of(plan)) {
    if (!owed.contains(label)) record.shard = record.shards = 1;
    if (!known.contains(label)) record.planned.push_back(label);
  }
}

/// Splits the plan: what passed last time goes into `run`, and what is left is to be run.
void keep_passes(RunResult& run, std::vector<CaseResult>& plan, const fs::path& folder) {
  RunResult earlier = core::read_result(folder);
  require_same_subject(earlier.record, run.record, folder);
  const auto earlier_result = [&](const CaseResult& heading) {
    return std::ranges::find(earlier.cases, heading.label(), &CaseResult::label);
  };
  // A run that was stopped also owes the cases that it never reached.
  std::erase_if(plan, [&](const CaseResult& heading) {
    const auto found = earlier_result(heading);
    if (found == earlier.cases.end()) return earlier.complete;
    return found->verdict == Verdict::pass || found->verdict == Verdict::skipped;
  });
  inherit_plan(run.record, earlier, plan);
  for (CaseResult& result : earlier.cases) {
    if (std::ranges::count(plan, result.label(), &CaseResult::label) == 0)
      run.cases.push_back(std::move(result));
  }
}

/// What the radio lost may have been the very frame that a verdict hangs on.
void withhold_verdicts(RunResult& run, const std::string& damage) {
  if (damage.empty()) return;
  for (CaseResult& result : run.cases) {
    if (result.verdict == Verdict::skipped) continue;
    result.verdict = Verdict::error;
    result.reason = "The instrument failed: " + damage;
    result.assumptions.clear();
  }
}

std::vector<InputSettings> with_folders_opened(const std::vector<InputSettings>& inputs) {
  std::vector<InputSettings> files;
  for (const InputSettings& input : inputs) {
    std::vector<fs::path> inside;
    std::error_code not_a_folder;
    for (const fs::directory_entry& entry : fs::directory_iterator(input.file.path, not_a_folder)) {
      if (entry.path().extension() == ".sigmf-meta") inside.push_back(entry.path());
    }
    std::ranges::sort(inside);
    if (inside.empty()) inside.push_back(input.file.path);
    for (const fs::path& path : inside) files.emplace_back(input).file.path = path;
  }
  return files;
}

}  // namespace

RunResult Instrument::run(const RunRequest& asked) const {
  RunRequest request = asked;
  const core::Suite& chosen = suite(request.suite);
  if (!request.fault.empty()) chosen.require_fault(request.fault);
  std::vector<CaseResult> plan = core::plan_runs(chosen, profile_, request.selection);
  const bool keeps_samples = !request.folder.empty();
  core::RunConditions conditions{&profile_,
                                 request.seed,
                                 request.fault,
                                 request.awkward,
                                 request.operator_port,
                                 keeps_samples ? request.keep_samples : core::Keep::none,
                                 request.folder,
                                 &stop_,
                                 request.bench};
  const std::unique_ptr<core::Bench> network = open_network_bench(chosen, conditions);
  request.bench = conditions.bench;
  if (request.bench != nullptr) chosen.check_bench(plan, conditions);
  RunResult run{record_for(profile_, request, chosen)};
  core::Selection every_shard = request.selection;
  every_shard.shard = every_shard.shards = 1;
  run.record.planned = labels_of(core::plan_runs(chosen, profile_, every_shard));
  if (request.rerun_failed) keep_passes(run, plan, request.folder);
  std::optional<core::ResultStore> store;
  if (!request.folder.empty()) store.emplace(request.folder, run.record, run.cases);
  if (request.on_ready) request.on_ready(run.record);

  const bool takes_turns = request.operator_port != nullptr ||
                           (request.bench != nullptr && request.bench->is_exclusive());
  std::mutex guard;
  std::size_t done = 0;
  run.complete = core::for_each_in_parallel(
      plan.size(), takes_turns ? 1 : request.jobs, [&](std::size_t index) {
        if (request.on_start) {
          const std::scoped_lock lock(guard);
          request.on_start(plan[index]);
        }
        CaseResult result = core::run_one(chosen, plan[index], conditions);
        const std::scoped_lock lock(guard);
        if (store) store->add(result);
        if (request.on_result) request.on_result(result, ++done, plan.size());
        run.cases.push_back(std::move(result));
      });
  settle_plan(run);
  if (request.bench != nullptr) run.record.calibration = request.bench->calibration();
  order_and_judge(run, chosen);
  if (store) core::save_result(request.folder, run);
  return run;
}

RunResult Instrument::judge(const JudgeRequest& request) const {
  if (std::optional<RunResult> judged = judge_if_captures(*this, request))
    return std::move(*judged);
  RunResult run;
  std::vector<std::unique_ptr<Input>> inputs;
  std::vector<suites::Recording> recordings;
  std::vector<std::string> names;
  for (const InputSettings& settings : with_folders_opened(request.inputs)) {
    Input& input = *inputs.emplace_back(std::make_unique<Input>(settings, stop_, &profile_));
    const radio::SourceInfo& info = input.info();
    recordings.push_back({settings.radio ? "radio" : settings.file.path.stem().string(),
                          info.format, info.frequency, info.notes,
                          [&input] { return input.next(); }});
    names.push_back(settings.radio ? fmt::format("{} at {:.6f} MHz", settings.radio->arguments,
                                                 *info.frequency / 1e6)
                                   : settings.file.path.string());
  }
  // What is known of the reference unit holds only for recordings of it.
  const bool has_profile = !profile_.source().empty();
  const bool of_reference_unit = recordings.front().notes.contains("built_in_profile");
  const core::Profile profile =
      has_profile || of_reference_unit ? profile_ : core::Profile(schema());
  if (!request.folder.empty()) make_folder(request.folder);
  run.record = record_for(profile);
  run.record.method = 2;
  run.record.bench = "recordings";
  run.record.inputs = std::move(names);
  const suites::JudgeOptions options{request.mode,
                                     request.case_id,
                                     request.variant,
                                     request.search,
                                     request.inputs.front().radio ? nullptr : &stop_,
                                     fs::is_directory(request.inputs.front().file.path)};
  if (request.all_channels && inputs.size() > 1)
    throw InputError("--all-channels takes one recording.");
  suites::RecordedVerdicts verdicts =
      request.all_channels ? judge_band(*inputs.front(), profile, options, request.jobs)
                           : suites::judge_any(recordings, profile, options);
  run.record.suite = std::move(verdicts.subject);
  run.cases = std::move(verdicts.cases);
  // Stopping is how listening to a radio ends.
  run.complete = !stop_ || request.inputs.front().radio;
  for (const std::unique_ptr<Input>& input : inputs) {
    withhold_verdicts(run, input->damage());
    if (request.on_warning) std::ranges::for_each(input->warnings(), request.on_warning);
  }
  if (!request.folder.empty()) core::save_result(request.folder, run);
  return run;
}

RunResult Instrument::merge(const std::vector<fs::path>& shards, const fs::path& folder) {
  RunResult whole;
  std::set<int> parts;
  for (const fs::path& path : shards) {
    RunResult shard = core::read_result(path);
    if (&path == shards.data()) whole.record = shard.record;
    require_same_subject(whole.record, shard.record, path);
    whole.complete = whole.complete && shard.complete;
    if (!parts.insert(shard.record.shard).second || shard.record.shards != whole.record.shards) {
      throw InputError(
          fmt::format("{} is shard {} of {}, which does not fit with the others. Give each shard "
                      "of one run once.",
                      path.string(), shard.record.shard, shard.record.shards));
    }
    for (CaseResult& result : shard.cases) {
      if (std::ranges::count(whole.cases, result.label(), &CaseResult::label) > 0) {
        throw InputError(
            fmt::format("{} is in two of the shards. Give each shard once.", result.label()));
      }
      // The samples stay with their shard.
      for (std::string& recording : result.recordings)
        recording = fs::proximate(core::result_folder(path) / recording, folder).string();
      whole.cases.push_back(std::move(result));
    }
  }
  whole.complete = whole.complete && std::ssize(parts) == whole.record.shards;
  whole.record.shard = whole.record.shards = 1;
  settle_plan(whole);
  order_and_judge(whole, suite(whole.record.suite));
  core::save_result(folder, whole);
  return whole;
}

}  // namespace dibit::instrument
