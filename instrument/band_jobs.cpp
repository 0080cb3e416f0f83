#include "instrument/band_jobs.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "air/band/band_monitor.hpp"
#include "instrument/carrier_spool.hpp"
#include "suites/recording/tally.hpp"

namespace dibit::instrument {
namespace {

class Deaf : public air::MonitorListener {
  void on_block(const air::BlockReport& /*block*/) override {}
  void on_call(const air::CallReport& /*call*/) override {}
};

std::string crowding() {
  return fmt::format("more than {} carriers at once, and some were left out.",
                     air::BandMonitor::most_carriers);
}

air::CarrierTable scan(Input& input, air::BandMonitor& monitor) {
  for (dsp::SampleView block = input.next(); !block.empty(); block = input.next())
    monitor.push(block);
  return monitor.finish();
}

void add_site(suites::RecordedVerdicts& all, suites::RecordedVerdicts site,
              std::span<const suites::Recording> recordings) {
  const bool is_same_kind = all.cases.empty() || all.subject == site.subject;
  all.subject = is_same_kind ? site.subject : "recorded NXDN and dPMR";
  for (core::CaseResult& result : site.cases) {
    if (!result.variant.ends_with("Hz"))
      result.variant += (result.variant.empty() ? "" : " ") + recordings.front().name;
    all.cases.push_back(std::move(result));
  }
}

}  // namespace

Outcome<Band> decode_band(const Instrument& instrument, const InputSettings& input,
                          const air::MonitorSettings& settings, air::MonitorListener& listener,
                          int jobs) {
  Input samples(input, instrument.stop_flag(), &instrument.profile());
  air::BandMonitor monitor(samples.info().format, settings, listener, jobs);
  Band band{scan(samples, monitor).rows(), samples.info().frequency};
  std::ranges::stable_sort(band.carriers, {}, &air::CarrierRow::carrier_hz);
  Outcome<Band> outcome{std::move(band), samples.length_read(), false, samples.warnings(),
                        samples.damage()};
  if (monitor.was_crowded()) outcome.warnings.push_back("there were " + crowding());
  return outcome;
}

suites::RecordedVerdicts judge_band(Input& input, const core::Profile& profile,
                                    const suites::JudgeOptions& options, int jobs) {
  Deaf deaf;
  CarrierSpool spool;
  double rate = 0;
  air::BandMonitor monitor(input.info().format, {options.mode}, deaf, jobs,
                           [&](std::size_t row, Time start, dsp::SampleView samples) {
                             spool.add(row, std::llround(to_seconds(start) * rate), samples);
                           });
  rate = monitor.baseband_rate();
  const air::CarrierTable table = scan(input, monitor);
  const std::int64_t length = std::llround(to_seconds(input.length_read()) * rate);

  suites::RecordedVerdicts all;
  for (const std::vector<std::size_t>& site : table.sites()) {
    std::vector<suites::Recording> recordings;
    for (const std::size_t index : site) {
      const air::CarrierRow& row = table.rows()[index];
      suites::Recording recording{
          air::carrier_name(row.carrier_hz), {rate}, {}, {}, spool.reader(index, length)};
      if (row.channel_number) recording.notes["channel"] = std::to_string(*row.channel_number);
      recordings.insert(row.is_control && !row.is_inbound ? recordings.begin() : recordings.end(),
                        std::move(recording));
    }
    suites::JudgeOptions own = options;
    own.mode = table.rows()[site.front()].mode;
    add_site(all, suites::judge_any(recordings, profile, own), recordings);
  }
  if (monitor.was_crowded())
    all.cases.push_back(suites::no_signal("nxdn-air", "There were " + crowding()));
  if (!all.cases.empty()) return all;
  suites::Recording nothing{"", {rate}, {}, {}, [] { return dsp::SampleView(); }};
  return suites::judge_any({&nothing, 1}, profile, options);
}

}  // namespace dibit::instrument
