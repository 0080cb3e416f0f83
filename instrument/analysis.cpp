#include "instrument/analysis.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "air/rf/appraisal.hpp"
#include "base/error.hpp"
#include "base/files.hpp"
#include "base/text.hpp"
#include "core/report/result_store.hpp"
#include "instrument/run_record.hpp"

namespace dibit::instrument {
namespace {

using core::Reading;
using core::Validity;
using core::Verdict;

void require_known(const std::vector<std::string>& keys, const core::Profile& profile) {
  std::vector<std::string> known;
  for (const Reading& reading : air::rf::appraise({}, {}, profile)) known.push_back(reading.key);
  for (const std::string& key : keys) {
    if (std::ranges::count(known, key) > 0) continue;
    throw InputError(fmt::format("there is no reading '{}'.{} Use {}.", key, suggestion(key, known),
                                 join_alternatives(known)));
  }
}

}  // namespace

void judge_readings(core::CaseResult& result, const std::vector<std::string>& asked) {
  result.assumptions.clear();
  std::vector<Reading> judged;
  std::vector<std::string> left_out;
  for (const Reading& reading : result.readings) {
    const bool is_shown = !reading.limit.is_open() && reading.validity != Validity::no_signal;
    if (asked.empty() ? is_shown : std::ranges::count(asked, reading.key) > 0) {
      judged.push_back(reading);
    } else {
      left_out.push_back(reading.key);
    }
  }
  const auto keep_if_any = [&](auto is_grave) {
    if (std::ranges::any_of(judged, is_grave)) std::erase_if(judged, std::not_fn(is_grave));
  };
  keep_if_any([](const Reading& one) { return one.verdict() != Verdict::pass; });
  keep_if_any([](const Reading& one) { return one.verdict() == Verdict::fail; });
  keep_if_any(
      [](const Reading& one) { return one.verdict() == Verdict::fail && !one.is_provisional(); });
  const Verdict gravest = judged.empty() ? Verdict::skipped : judged.front().verdict();
  result.verdict = gravest == Verdict::skipped ? Verdict::inconclusive : gravest;
  std::vector<std::string> keys;
  for (const Reading& reading : judged) {
    keys.push_back(reading.key);
    for (const std::string& fact :
         reading.is_provisional() ? reading.assumptions : std::vector<std::string>{}) {
      if (std::ranges::count(result.assumptions, fact) == 0) result.assumptions.push_back(fact);
    }
  }
  const std::string_view words = gravest == Verdict::pass   ? "Within limits"
                                 : gravest == Verdict::fail ? "Outside limits"
                                                            : "No verdict on";
  result.reason = fmt::format("{}: {}.", words, keys.empty() ? "any reading" : join(keys, ", "));
  if (!left_out.empty()) result.reason += fmt::format(" Not judged: {}.", join(left_out, ", "));
}

core::CaseResult appraise_transmitter(air::rf::Observation& seen, const air::rf::Path& path,
                                      const core::Profile& profile, const std::string& damage,
                                      const std::vector<std::string>& asked) {
  core::CaseResult measured{.suite = "measure",
                            .id = "D-TRANSMITTER",
                            .title = "The transmitter is within its limits",
                            .verdict = Verdict::inconclusive,
                            .reason = "No signal was found."};
  if (!damage.empty()) {
    // A gap in the samples looks like splatter, errors and ramps, none of them the unit's.
    seen.modulation.reset();
    measured.verdict = Verdict::error;
    measured.reason = "The instrument failed: " + damage;
  } else if (seen.modulation) {
    measured.variant = name_of(seen.mode);
    measured.readings = appraise(seen, path, profile);
    measured.plots = draw_plots(seen, path, profile);
    judge_readings(measured, asked);
  }
  return measured;
}

Outcome<Analysis> Instrument::analyze(const AnalysisRequest& request) const {
  // What is known of the reference unit does not hold for a recording.
  const core::Profile profile = profile_.source().empty() ? core::Profile(schema()) : profile_;
  require_known(request.readings, profile);
  Input input(request.input, stop_, &profile);
  if (!request.folder.empty()) make_folder(request.folder);
  const dsp::StreamFormat format = input.info().format;
  const bool is_audio = format.kind == dsp::SampleKind::audio;
  air::rf::Analyzer analyzer(format, request.mode);
  for (dsp::SampleView block = input.next(); !block.empty(); block = input.next())
    analyzer.push(block);
  air::rf::Observation seen = analyzer.finish();

  air::rf::Path path =
      air::rf::path_of({format.rate, request.input.offset_hz, input.info().frequency,
                        request.accuracy ? request.accuracy : input.accuracy()},
                       seen.mode, profile);
  path.has_clipped = input.has_clipped();
  core::CaseResult measured =
      appraise_transmitter(seen, path, profile, input.damage(), request.readings);
  measured.duration = input.length_read();
  core::RunResult result{record_for(profile), !stop_, {std::move(measured)}};
  result.record.suite = "measure";
  result.record.method = 2;
  result.record.bench = request.input.radio ? request.input.radio->arguments : "recordings";
  if (!request.input.radio) result.record.inputs = {request.input.file.path.string()};
  if (!request.folder.empty()) core::save_result(request.folder, result);
  return {{seen.modulation, std::move(result)},
          input.length_read(),
          is_audio,
          input.warnings(),
          input.damage()};
}

}  // namespace dibit::instrument
