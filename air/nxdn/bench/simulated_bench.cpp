#include "air/nxdn/bench/simulated_bench.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "base/files.hpp"

namespace dibit::air::nxdn {
namespace {

/// Five samples a symbol, which is what the receiver works at.
double cable_rate(Rate rate) { return 2.5 * bit_rate(rate); }
std::size_t block_size(Rate rate) { return static_cast<std::size_t>(cable_rate(rate) / 100); }

std::string_view name_of(Side side) { return side == Side::site ? "outbound" : "inbound"; }

}  // namespace

SimulatedBench::SimulatedBench(Tester& tester, Station& unit, Setup setup)
    : tester_(&tester),
      setup_(std::move(setup)),
      cable_(cable_rate(setup_.rate), block_size(setup_.rate),
             dsp::noise_power_for(setup_.ebn0_db, bit_rate(setup_.rate), cable_rate(setup_.rate)),
             setup_.seed),
      tester_radio_(tester_port(), tester,
                    {setup_.rate, setup_.plan, tester.side(), 0, 0, &tester.levels()}),
      unit_radio_(
          cable_.unit_end(), unit,
          {setup_.rate, setup_.plan, other(tester.side()), setup_.offset_hz, setup_.clock_ppm}) {}

SimulatedBench::~SimulatedBench() {
  if (!recorder_) return;
  recorder_.reset();
  // This removes the folder only if nothing was kept in it.
  std::error_code ignored;
  std::filesystem::remove(setup_.sample_folder, ignored);
}

radio::Port& SimulatedBench::tester_port() {
  if (setup_.sample_folder.empty()) return cable_.tester_end();
  make_folder(setup_.sample_folder);
  return recorder_.emplace(cable_.tester_end(),
                           [this](const auto& stream) { return open_file(stream); });
}

void SimulatedBench::advance() {
  tester_radio_.transmit_block();
  unit_radio_.transmit_block();
  tester_radio_.receive_block();
  unit_radio_.receive_block();
  if (recorder_) recorder_->write_block();
  cable_.next_block();
}

SimulatedBench::Carrier SimulatedBench::carrier_of(
    const radio::RecordingPort::Stream& stream) const {
  const Side sender = stream.received ? other(tester_->side()) : tester_->side();
  const auto channel = std::ranges::find(setup_.plan, stream.frequency, [&](const auto& entry) {
    return entry.second.sent_on_by(sender);
  });
  return {sender, channel->first};
}

std::unique_ptr<radio::SampleWriter> SimulatedBench::open_file(
    const radio::RecordingPort::Stream& stream) const {
  const auto [sender, channel] = carrier_of(stream);
  radio::SourceInfo info{{cable_rate(setup_.rate)}, stream.frequency};
  info.notes["side"] = name_of(sender);
  info.notes["channel"] = std::to_string(channel);
  const std::string name = fmt::format("{}-{}.sigmf-meta", name_of(sender), channel);
  return std::make_unique<radio::SampleWriter>(radio::SampleFile{setup_.sample_folder / name},
                                               info);
}

std::vector<std::filesystem::path> SimulatedBench::keep_samples(
    const std::string& description, const std::map<std::string, std::string>& notes) {
  std::vector<std::filesystem::path> files;
  if (!recorder_) return files;
  // The last frame of the case needs the samples just after it to be read again.
  for (const Time end = now() + 30ms; now() < end;) advance();
  const auto samples_in = [&](Duration span) {
    return static_cast<std::uint64_t>(std::max(0.0, to_seconds(span) * cable_rate(setup_.rate)));
  };
  recorder_->for_each_file([&](const auto& stream, radio::SampleWriter& writer) {
    const Carrier carrier = carrier_of(stream);
    std::vector<radio::Annotation> annotations;
    for (const AirEvent& event : tester_->log().from(carrier.sender)) {
      if (event.channel != carrier.channel || event.end() > now()) continue;
      for (const HeardMessage& heard : event.messages) {
        annotations.push_back({samples_in(event.start), samples_in(frame_period(event.rate)),
                               std::string(heard.message.name()), to_hex(heard.message.octets())});
      }
    }
    for (const auto& [key, value] : notes) writer.add_note(key, value);
    writer.finish(description, std::move(annotations));
    files.push_back(writer.path());
  });
  return files;
}

}  // namespace dibit::air::nxdn
