#include "core/report/junit.hpp"

#include <fmt/core.h>

#include "core/report/markup.hpp"

namespace dibit::core {
namespace {

std::string property(std::string_view name, std::string_view value) {
  return fmt::format("<property name=\"{}\" value=\"{}\"/>\n", escaped(name), escaped(value));
}

std::string junit_head(const RunResult& run) {
  const RunRecord& record = run.record;
  std::string counts;
  // While a run is under way the counts are not known, and readers work them out themselves.
  if (run.complete || !run.cases.empty()) {
    counts = fmt::format(R"( tests="{}" failures="{}" errors="{}" skipped="{}")", run.cases.size(),
                         run.count(Verdict::fail),
                         run.count(Verdict::error) + run.count(Verdict::inconclusive),
                         run.count(Verdict::skipped));
  }
  return fmt::format(
             "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n<testsuites{0}>\n"
             "<testsuite name=\"{1}\" timestamp=\"{2}\"{0}>\n<properties>\n",
             counts, escaped(record.suite), escaped(record.date.substr(0, record.date.find('Z')))) +
         property("model", record.model) + property("serial", record.serial) +
         property("firmware", record.firmware) + property("operator", record.operator_name) +
         property("bench", record.bench) + property("fault", record.fault) +
         property("dibit_version", record.dibit_version) +
         property("seed", std::to_string(record.seed)) + property("profile", record.profile_path) +
         property("complete", run.complete ? "true" : "false") + "</properties>\n";
}

std::string junit_entry(const CaseResult& result, std::size_t /*index*/) {
  std::string xml =
      fmt::format("<testcase classname=\"{}\" name=\"{}\" time=\"{:.3f}\">\n",
                  escaped(result.suite), escaped(result.label()), to_seconds(result.duration));
  const std::string reason =
      escaped((result.is_provisional() ? "Provisional. " : "") + result.reason);
  if (result.verdict == Verdict::skipped) {
    xml += fmt::format("<skipped message=\"{}\"/>\n", reason);
  } else if (result.verdict != Verdict::pass) {
    xml +=
        fmt::format("<{0} type=\"{1}{2}\" message=\"{3}\">{3}</{0}>\n",
                    result.verdict == Verdict::fail ? "failure" : "error",
                    result.is_provisional() ? "provisional " : "", name_of(result.verdict), reason);
  }
  xml += "<system-out>" + escaped(result.title) + '\n';
  for (const std::string& assumption : result.assumptions) {
    xml += "Provisional: " + escaped(assumption) + '\n';
  }
  for (const StepResult& step : result.steps) {
    xml +=
        fmt::format("Step {}, {}: {}\n", step.number, name_of(step.verdict), escaped(step.title));
    for (const Check& check : step.checks) xml += "  " + escaped(check.text) + '\n';
  }
  return xml + "</system-out>\n</testcase>\n";
}

}  // namespace

const Document junit_document{"junit.xml", junit_head, junit_entry,
                              "</testsuite>\n</testsuites>\n"};

}  // namespace dibit::core
