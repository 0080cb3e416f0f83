#include "core/report/result_reader.hpp"

#include <fmt/core.h>

#include <fstream>
#include <nlohmann/json.hpp>

#include "base/error.hpp"
#include "base/files.hpp"
#include "core/report/json.hpp"

namespace dibit::core {
namespace {

namespace fs = std::filesystem;
using Json = nlohmann::json;

/// Empty if there is none. Json::value() would copy it, and a copy recurses without limit.
const Json& list_in(const Json& json, const char* key) {
  static const Json none = Json::array();
  return json.contains(key) ? json.at(key) : none;
}

constexpr std::size_t longest_result = 512 << 20;

template <class Read>
auto read_each(const Json& array, Read read) {
  std::vector<decltype(read(array))> items;
  for (const Json& item : array) items.push_back(read(item));
  return items;
}

Duration seconds_in(const Json& json, const char* key) { return from_seconds(json.at(key)); }
Verdict verdict_in(const Json& json) {
  return parse_verdict(json.at("verdict").get<std::string>());
}

Check read_check(const Json& json) {
  return {json.at("text"), verdict_in(json), json.at("witness"),
          read_each(json.at("fields"), [](const Json& one) {
            return Comparison{one.at("field"), one.at("expected"), one.at("seen"), one.at("ok")};
          })};
}

StepResult read_step(const Json& json) {
  return {json.at("number"), json.at("title"), verdict_in(json), seconds_in(json, "t"),
          read_each(json.at("checks"), read_check)};
}

std::optional<double> number_in(const Json& json) {
  return json.is_null() ? std::nullopt : std::optional(json.get<double>());
}

Reading read_reading(const Json& json) {
  return {.key = json.at("key"),
          .name = json.at("name"),
          .unit = json.at("unit"),
          .decimals = std::clamp(json.at("decimals").get<int>(), 0, 9),
          .value = number_in(json.at("value")),
          .bounds = {number_in(json.at("low")), number_in(json.at("high"))},
          .validity = parse_validity(json.at("validity").get<std::string>()),
          .remark = json.at("remark"),
          .limit = {number_in(json.at("limit_low")), number_in(json.at("limit_high"))},
          .assumptions = json.at("assumptions")};
}

Plot::Series read_series(const Json& json) {
  const auto numbers = [&](const char* key) {
    return read_each(list_in(json, key),
                     [](const Json& one) { return number_in(one).value_or(NAN); });
  };
  return {json.at("name"), parse_series_kind(json.at("kind").get<std::string>()),
          numbers("x"),    numbers("y"),
          numbers("low"),  numbers("high")};
}

Plot read_plot(const Json& json) {
  return {json.at("key"),     json.at("title"),       json.at("x_label"),
          json.at("y_label"), json.at("logarithmic"), read_each(json.at("series"), read_series)};
}

CaseResult read_case(const Json& json) {
  return {.suite = json.at("suite"),
          .id = json.at("id"),
          .variant = json.at("variant"),
          .repetition = json.at("repetition"),
          .title = json.at("title"),
          .mandatory = json.at("mandatory"),
          .variants = json.at("variants"),
          .verdict = verdict_in(json),
          .reason = json.at("reason"),
          .assumptions = json.at("assumptions"),
          .duration = seconds_in(json, "seconds"),
          .steps = read_each(json.at("steps"), read_step),
          .timings = read_each(json.at("timings"),
                               [](const Json& one) {
                                 return Timing{one.at("name"), seconds_in(one, "seconds")};
                               }),
          .lanes = json.at("lanes"),
          .recordings = json.at("recordings"),
          .retried = json.value("retried", std::vector<std::string>()),
          .readings = read_each(list_in(json, "readings"), read_reading),
          .plots = read_each(list_in(json, "plots"), read_plot)};
}

ServiceResult read_service(const Json& json) {
  using enum ServiceResult::Standing;
  ServiceResult service{json.at("suite"), json.at("name"), json.at("mandatory"), not_shown,
                        json.at("remark")};
  for (const auto standing : {conforms, does_not_conform, not_implemented}) {
    if (json.at("standing").get<std::string>() == name_of(standing)) service.standing = standing;
  }
  return service;
}

RunRecord read_record(const Json& json) {
  const Json& unit = json.at("unit");
  return {
      .suite = json.at("suite"),
      .method = json.at("method"),
      .model = unit.at("model"),
      .serial = unit.at("serial"),
      .firmware = unit.at("firmware"),
      .operator_name = json.at("operator"),
      .date = json.at("date"),
      .dibit_version = json.at("dibit_version"),
      .seed = json.at("seed"),
      .bench = json.at("bench"),
      .fault = json.at("fault"),
      .inputs = json.at("inputs"),
      .profile_path = json.at("profile_path"),
      .profile = read_each(json.at("profile"),
                           [](const Json& one) {
                             return ProfileEntry{one.at("key"), one.at("value"), one.at("default")};
                           }),
      .shard = std::max(json.at("shard").get<int>(), 1),
      .shards = std::max(json.at("shards").get<int>(), 1),
      .calibration = json.value("calibration", ""),
      .planned = json.value("planned", std::vector<std::string>{})};
}

FieldValue read_field(const Json& json) {
  FieldValue field{json.at("name"), std::nullopt, json.at("text"), json.value("reserved", false)};
  if (!json.at("value").is_null()) field.number = json.at("value").get<std::uint64_t>();
  return field;
}

void read_trace(const fs::path& path, RunResult& run) {
  std::ifstream file(path);
  for (std::string line; std::getline(file, line);) {
    // A kill can leave half a line, or the lines of a case that result.json never got.
    const Json json = Json::parse(line, nullptr, false);
    if (!json.is_object() || json.at("case") >= run.cases.size()) continue;
    TraceEvent event{seconds_in(json, "t"), json.at("from"), json.at("to"), json.at("label"),
                     json.at("route")};
    event.repeats = json.at("repeats");
    event.last_time = seconds_in(json, "last_t");
    event.is_culprit = json.at("culprit");
    if (json.contains("message")) {
      event.message = {json.at("message"), json.at("hex"),
                       read_each(json.at("fields"), read_field)};
    }
    run.cases.at(json.at("case")).trace.push_back(std::move(event));
  }
}

}  // namespace

fs::path result_folder(const fs::path& path) {
  std::error_code ignored;
  return fs::is_directory(path, ignored) ? path : path.parent_path();
}

RunResult read_result(const fs::path& path) {
  const fs::path file = result_folder(path) == path ? path / result_document.file_name : path;
  try {
    const Json json = Json::parse(read_text(file, longest_result));
    if (json.at("format").get<int>() > result_format_version) {
      throw InputError(
          fmt::format("{} was written by a newer Dibit. Upgrade Dibit.", file.string()));
    }
    RunResult run{read_record(json), json.at("complete"), read_each(json.at("cases"), read_case),
                  read_each(json.at("services"), read_service)};
    read_trace(result_folder(path) / trace_document.file_name, run);
    return run;
  } catch (const Json::exception& error) {
    const std::string_view what = error.what();
    throw InputError(fmt::format("{} is not a Dibit result:{}. Name a folder that --out wrote.",
                                 file.string(), what.substr(what.find(']') + 1)));
  }
}

}  // namespace dibit::core
