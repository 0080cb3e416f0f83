#include "core/report/json.hpp"

#include "base/json_writer.hpp"
#include "core/report/readings_json.hpp"

namespace dibit::core {
namespace {

std::string result_head(const RunResult& run) {
  JsonWriter json;
  json.begin_object().member("format", result_format_version);
  json.member("verdict", name_of(run.verdict())).member("provisional", run.is_provisional());
  json.member("complete", run.complete);
  write_record(json, run.record);
  json.key("services").objects(run.services, [&](const ServiceResult& service) {
    json.member("suite", service.suite).member("name", service.name);
    json.member("mandatory", service.mandatory).member("standing", name_of(service.standing));
    json.member("remark", service.remark);
  });
  return json.key("cases").begin_array().text();
}

void write_step(JsonWriter& json, const StepResult& step) {
  json.member("number", step.number).member("title", step.title);
  json.member("verdict", name_of(step.verdict)).member("t", to_seconds(step.start));
  json.key("checks").objects(step.checks, [&](const Check& check) {
    json.member("text", check.text).member("verdict", name_of(check.verdict));
    json.member("witness", check.witness);
    json.key("fields").objects(check.comparisons, [&](const Comparison& one) {
      json.member("field", one.field).member("expected", one.expected);
      json.member("seen", one.seen).member("ok", one.ok);
    });
  });
}

std::string result_entry(const CaseResult& result, std::size_t index) {
  JsonWriter json;
  json.begin_object().member("id", result.id).member("variant", result.variant);
  json.member("verdict", name_of(result.verdict)).member("reason", result.reason);
  json.member("provisional", result.is_provisional()).member("assumptions", result.assumptions);
  json.member("suite", result.suite).member("title", result.title);
  json.member("mandatory", result.mandatory).member("repetition", result.repetition);
  json.member("variants", result.variants).member("seconds", to_seconds(result.duration));
  json.key("steps").objects(result.steps, [&](const StepResult& step) { write_step(json, step); });
  json.key("timings").objects(result.timings, [&](const Timing& timing) {
    json.member("name", timing.name).member("seconds", to_seconds(timing.value));
  });
  json.key("readings").objects(result.readings, [&](const auto& one) { write_reading(json, one); });
  json.key("plots").objects(result.plots, [&](const Plot& plot) { write_plot(json, plot); });
  json.member("retried", result.retried);
  json.member("lanes", result.lanes).member("recordings", result.recordings).end_object();
  return (index == 0 ? "\n" : ",\n") + json.text();
}

void write_message(JsonWriter& json, const MessageView& message) {
  json.member("message", message.name).member("hex", message.hex);
  json.key("fields").objects(message.fields, [&](const FieldValue& field) {
    json.member("name", field.name).member("value", field.number).member("text", field.text);
    if (field.reserved) json.member("reserved", true);
  });
}

std::string trace_entry(const CaseResult& result, std::size_t index) {
  std::string lines;
  for (const TraceEvent& event : result.trace) {
    JsonWriter json;
    json.begin_object().member("case", index).member("id", result.id);
    json.member("variant", result.variant).member("t", to_seconds(event.time));
    json.member("from", event.from).member("to", event.to).member("label", event.label);
    json.member("route", event.route).member("repeats", event.repeats);
    json.member("last_t", to_seconds(event.last_time)).member("culprit", event.is_culprit);
    if (event.message) write_message(json, *event.message);
    lines += json.end_object().text() + '\n';
  }
  return lines;
}

}  // namespace

void write_record(JsonWriter& json, const RunRecord& record) {
  json.member("suite", record.suite).member("method", record.method);
  json.key("unit").begin_object();
  json.member("model", record.model).member("serial", record.serial);
  json.member("firmware", record.firmware).end_object();
  json.member("operator", record.operator_name).member("date", record.date);
  json.member("dibit_version", record.dibit_version).member("seed", record.seed);
  json.member("bench", record.bench).member("fault", record.fault).member("inputs", record.inputs);
  json.member("calibration", record.calibration);
  json.member("shard", record.shard).member("shards", record.shards);
  if (!record.planned.empty()) json.member("planned", record.planned);
  json.member("profile_path", record.profile_path);
  json.key("profile").objects(record.profile, [&](const ProfileEntry& entry) {
    json.member("key", entry.key).member("value", entry.value).member("default", entry.is_default);
  });
}

const Document result_document{"result.json", result_head, result_entry, "\n]}\n"};
const Document trace_document{"trace.jsonl", [](const RunResult&) { return std::string(); },
                              trace_entry, ""};

}  // namespace dibit::core
