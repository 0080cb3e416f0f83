// run, judge, merge, compare and selftest.
#include <fmt/core.h>
#include <unistd.h>

#include "base/error.hpp"
#include "base/files.hpp"
#include "base/json_writer.hpp"
#include "base/text.hpp"
#include "cli/bench_set_up.hpp"
#include "cli/job_options.hpp"
#include "cli/progress.hpp"
#include "cli/verbs.hpp"
#include "core/report/comparison_report.hpp"
#include "core/report/json.hpp"
#include "core/report/result_reader.hpp"

#include "instrument/instrument.hpp"

namespace dibit::cli {
namespace {

namespace fs = std::filesystem;
using core::Verdict;

core::Selection selection_for(const Options& options) {
  core::Selection selection{options.cases, options.variants, options.mandatory, options.repeat};
  const std::vector<std::string> parts = split(options.shard, '/');
  const auto is_number = [](const std::string& part) {
    return !part.empty() && part.size() < 6 &&
           part.find_first_not_of("0123456789") == std::string::npos;
  };
  const bool well_formed = parts.size() == 2 && is_number(parts[0]) && is_number(parts[1]);
  selection.shard = well_formed ? std::stoi(parts[0]) : 0;
  selection.shards = well_formed ? std::stoi(parts[1]) : 0;
  if (selection.shard < 1 || selection.shard > selection.shards) {
    throw InputError("--shard takes K/N with K from 1 to N, such as 1/4.");
  }
  return selection;
}

void print_case(const core::CaseResult& result, bool explain_passes) {
  print(fmt::format("{:<13} {:<34} {}\n", name_of(result.verdict), printable(result.label()),
                    printable(result.title)));
  if (result.verdict != Verdict::pass || explain_passes)
    print(fmt::format("{:<14}{}\n", "", printable(result.reason)));
  for (const core::Reading& reading : result.readings) {
    if (result.reason.find(reading.sentence()) == std::string::npos)
      print(fmt::format("{:<14}{}.\n", "", printable(reading.sentence())));
  }
  for (const std::string& reason : result.retried)
    print(fmt::format("{:<14}Run again after an error. {}\n", "", printable(reason)));
  for (const std::string& assumption : result.assumptions)
    print(fmt::format("{:<14}Provisional: {}\n", "", printable(assumption)));
}

/// The first step of a capture's case lists all that was found, of which its reason has the worst.
void print_findings(const core::CaseResult& result) {
  if (result.steps.empty()) return;
  for (const core::Check& finding : result.steps.front().checks) {
    if (!result.reason.starts_with(finding.text))
      print(fmt::format("{:<14}{}\n", "", printable(finding.text)));
  }
}

Status conclude(const core::RunResult& run, const fs::path& folder, const Options& options) {
  if (options.json) {
    print(core::result_document.render(run));
  } else {
    if (!run.services.empty()) print("\n");
    for (const core::ServiceResult& service : run.services) {
      print(std::string(trim(fmt::format("{:<17} {:<46} {:<10} {}", name_of(service.standing),
                                         service.name, service.mandatory ? "mandatory" : "optional",
                                         printable(service.remark)))) +
            '\n');
    }
    print(fmt::format("\nVerdict: {}{}. {}{}.\n", name_of(run.verdict()),
                      run.is_provisional() ? " (provisional)" : "",
                      run.complete ? "" : "Not every case was run: ", run.tally()));
  }
  remark("Report: " + fs::absolute(folder / "report.html").lexically_normal().string());
  return status_for(run.verdict());
}

void print_selftest(const core::SelftestResult& result) {
  std::size_t holding = 0;
  for (const core::SelftestCase& one : result.cases) {
    holding += one.holds() ? 1 : 0;
    print(fmt::format("{:<7} {:<18} {:<29} catches {}\n", one.holds() ? "holds" : "BROKEN",
                      one.suite, one.id,
                      one.caught_faults.empty() ? "nothing" : join(one.caught_faults, ", ")));
    for (const std::string& problem : one.problems)
      print(fmt::format("        {}\n", printable(problem)));
  }
  print(
      fmt::format("\n{} of {} cases pass the sound and the awkward unit, and catch their faults. "
                  "Uncaught faults: {}.\n",
                  holding, result.cases.size(),
                  result.uncaught_faults.empty() ? "none" : join(result.uncaught_faults, ", ")));
}

void print_selftest_json(const core::SelftestResult& result) {
  JsonWriter json;
  json.begin_object().key("cases").objects(result.cases, [&](const core::SelftestCase& one) {
    json.member("suite", one.suite)
        .member("id", one.id)
        .member("passes_sound_unit", one.passes_sound_unit);
    json.member("passes_awkward_unit", one.passes_awkward_unit)
        .member("caught_faults", one.caught_faults)
        .member("problems", one.problems);
  });
  print(json.member("uncaught_faults", result.uncaught_faults)
            .member("complete", result.complete)
            .end_object()
            .text() +
        '\n');
}

}  // namespace

Status run(Instrument& instrument, const Options& options) {
  const core::Suite& suite = Instrument::suite(options.suite);
  instrument::RunRequest request{.suite = options.suite,
                                 .selection = selection_for(options),
                                 .folder = folder_for(options, std::string(suite.name())),
                                 .fault = options.fault,
                                 .awkward = options.personality == "awkward",
                                 .seed = options.seed,
                                 .jobs = jobs_for(options),
                                 .keep_samples = options.keep_samples == "all" ? core::Keep::all
                                                 : options.keep_samples == "none"
                                                     ? core::Keep::none
                                                     : core::Keep::failed,
                                 .rerun_failed = options.rerun_failed};
  const BenchSetUp set_up(instrument, options);
  request.operator_port = set_up.operator_port();
  request.bench = set_up.bench();
  if (request.bench != nullptr) {
    request.on_ready = [](const core::RunRecord& record) {
      remark(fmt::format("Bench: {}. {}", record.bench, record.calibration));
    };
  }
  const bool has_person = set_up.has_person();
  if (has_person)
    request.on_start = [](const core::CaseResult& next) {
      remark(next.label() + "  " + next.title);
    };
  Progress progress;
  request.on_result = [&](const core::CaseResult& result, std::size_t done, std::size_t total) {
    progress.clear();
    if (!options.json) print_case(result, false);
    std::fflush(stdout);
    if (!has_person && done < total) progress.show(done, total, result.label());
  };
  const core::RunResult result = instrument.run(request);
  progress.clear();
  return conclude(result, request.folder, options);
}

Status judge(Instrument& instrument, const Options& options) {
  instrument::JudgeRequest request{
      .mode = air::parse_mode(options.mode),
      .case_id = options.cases.empty() ? "" : options.cases.front(),
      .variant = options.variants.empty() ? "" : options.variants.front(),
      .search = options.search,
      .folder = folder_for(options, "judge"),
      .all_channels = options.all_channels,
      .jobs = jobs_for(options),
      .on_warning = [](const std::string& warning) { remark("Warning: " + warning); }};
  if (options.files.empty()) request.inputs.push_back(input_settings(options));
  for (const std::string& file : options.files)
    request.inputs.push_back(input_settings(options, file));
  const core::RunResult result = instrument.judge(request);
  if (!options.json) {
    for (const core::CaseResult& one : result.cases) {
      print_case(one, true);
      if (result.record.suite == "issi") print_findings(one);
    }
  }
  return conclude(result, request.folder, options);
}

Status merge(Instrument& /*instrument*/, const Options& options) {
  return conclude(Instrument::merge({options.files.begin(), options.files.end()}, options.out),
                  options.out, options);
}

Status compare(Instrument& /*instrument*/, const Options& options) {
  const core::RunResult before = core::read_result(options.files[0]);
  const core::RunResult after = core::read_result(options.files[1]);
  if (before.record.suite != after.record.suite) {
    throw InputError(fmt::format("those are results of {} and of {}. Compare two of one suite.",
                                 before.record.suite, after.record.suite));
  }
  const core::RunComparison comparison =
      core::compare_runs(before, after, from_seconds(options.tolerance));
  print(options.json ? core::comparison_json(comparison) : core::comparison_text(comparison));
  const fs::path page = options.out.empty()
                            ? core::result_folder(options.files[1]) / "comparison.html"
                            : fs::path(options.out);
  replace_file(page, core::comparison_html(comparison));
  remark("Report: " + fs::absolute(page).lexically_normal().string());
  if (!after.complete) remark("The later run did not reach its end.");
  return status_for(comparison.verdict());
}

Status selftest(Instrument& instrument, const Options& options) {
  if (options.suite.empty() && !options.cases.empty())
    throw InputError("--case needs a suite, as in 'dibit selftest nxdn-su --case 5.1.17'.");
  core::SelftestOptions chosen{
      selection_for(options), options.all_faults, jobs_for(options), {.seed = options.seed}};
  Progress progress;
  chosen.on_progress = [&](std::size_t done, std::size_t total) {
    progress.show(done, total, "trials");
  };
  const core::SelftestResult result = instrument.selftest(
      options.suite.empty() ? Instrument::suites() : std::vector{&Instrument::suite(options.suite)},
      chosen);
  progress.clear();
  options.json ? print_selftest_json(result) : print_selftest(result);
  if (!result.complete) remark("Stopped before the end.");
  return !result.complete ? no_verdict : result.holds() ? success : failure;
}

}  // namespace dibit::cli
