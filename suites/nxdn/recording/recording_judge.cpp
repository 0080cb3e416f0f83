#include "suites/nxdn/recording/recording_judge.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "base/error.hpp"
#include "base/text.hpp"
#include "suites/nxdn/recording/replay.hpp"
#include "suites/nxdn/recording/stream_judge.hpp"

namespace dibit::suites::nxdn {
namespace {

std::string note(const Recording& recording, const std::string& key) {
  const auto found = recording.notes.find(key);
  return found == recording.notes.end() ? "" : found->second;
}

int channel_of(const Recording& recording, const ChannelPlan& plan) {
  constexpr double tuning_tolerance_hz = 2000;
  if (const long noted = std::strtol(note(recording, "channel").c_str(), nullptr, 10);
      noted > 0 && noted < 1024) {
    return static_cast<int>(noted);
  }
  for (const auto& [number, pair] : plan) {
    for (const double frequency : {pair.outbound_hz, pair.inbound_hz}) {
      if (recording.frequency && std::abs(*recording.frequency - frequency) < tuning_tolerance_hz)
        return number;
    }
  }
  return unknown_channel;
}

std::optional<Side> noted_side(const Recording& recording) {
  const std::string side = note(recording, "side");
  if (side.empty()) return std::nullopt;
  return side == "outbound" ? Side::site : Side::subscriber;
}

/// Reads recordings one after another, into a log or through the stream checks or both.
class Reader {
 public:
  Reader(const core::Profile& profile, const JudgeOptions& options, bool logs, bool checks_streams)
      : profile_(&profile),
        options_(&options),
        settings_(profile),
        logs_(logs),
        checks_streams_(checks_streams) {}

  void read(Recording& recording, const std::string& label) {
    const int channel = channel_of(recording, settings_.plan);
    const std::optional<Side> side = noted_side(recording);
    if (side) log.note_recording(*side, channel, false);
    std::map<std::pair<Side, Rate>, EventReader> readers;
    std::map<Side, StreamJudge> judges;
    FrameReceiver receiver(
        recording.format, air::modes_to_try(options_->mode), [&](const ReceivedFrame& received) {
          const Side sender = side.value_or(
              received.frame.lich.direction == Direction::outbound ? Side::site : Side::subscriber);
          // The direction of a frame with no good CRC is not to be trusted with starting a stream.
          if (!received.frame.has_good_block() && !readers.contains({sender, received.rate}))
            return;
          AirEvent event =
              readers.try_emplace({sender, received.rate}, received.rate, settings_.keys)
                  .first->second.read({channel, received.reception.start, received.frame});
          rate = received.rate;
          if (checks_streams_)
            judges.try_emplace(sender, *profile_, sender).first->second.take(event);
          if (!logs_) return;
          if (event.intact) log.note_recording(sender, channel, event.is_control());
          log.add(sender, std::move(event));
        });
    std::uint64_t samples = 0;
    for (auto block = recording.next(); !block.empty(); block = recording.next()) {
      receiver.push(block);
      samples += block.size();
    }
    receiver.finish();
    const Time end = from_seconds(static_cast<double>(samples) / recording.format.rate);
    log.set_end(log.end() == Time{} ? end : std::min(log.end(), end));
    for (auto& [sender, judge] : judges) {
      const std::string direction = judges.size() == 1     ? ""
                                    : sender == Side::site ? " outbound"
                                                           : " inbound";
      for (core::CaseResult& result : judge.finish(end, label + direction))
        results.push_back(std::move(result));
    }
  }

  AirLog log;
  std::vector<core::CaseResult> results;
  std::optional<Rate> rate;

 private:
  const core::Profile* profile_;
  const JudgeOptions* options_;
  BenchSettings settings_;
  bool logs_;
  bool checks_streams_;
};

const AirSuite& suite_with(const std::string& id) {
  for (const AirSuite* suite : {&su_suite(), &tr_suite(), &conventional_suite()}) {
    if (std::ranges::count(suite->cases(), id, &core::CaseInfo::id) > 0) return *suite;
  }
  throw InputError(
      fmt::format("there is no case '{}'. 'dibit list nxdn-su' and the like show the ids.", id));
}

std::optional<std::vector<Time>> action_times_in(const Recording& recording) {
  if (!recording.notes.contains("actions")) return std::nullopt;
  std::vector<Time> times;
  for (const std::string& word : split(note(recording, "actions"), ' ')) {
    constexpr double latest = 86400;
    const double seconds = std::strtod(word.c_str(), nullptr);
    if (!word.empty() && seconds >= 0 && seconds < latest) times.push_back(from_seconds(seconds));
  }
  return times;
}

/// Cases are looked for only while every recording lasts.
bool has_traffic_after_end(const AirLog& log) {
  const auto is_late = [&](const AirEvent& event) {
    return event.whole && event.start > log.end() + 1s;
  };
  return std::ranges::any_of(log.from(Side::site), is_late) ||
         std::ranges::any_of(log.from(Side::subscriber), is_late);
}

}  // namespace

bool is_stream_check(std::string_view id) {
  return std::ranges::count(make_derived_checks(), id, &DerivedCheck::id) > 0;
}

std::vector<core::CaseResult> judge_recordings(std::span<Recording> recordings,
                                               const core::Profile& profile,
                                               const JudgeOptions& options) {
  const Recording& first = recordings.front();
  const bool go_by_notes =
      options.case_id.empty() && !options.search && (recordings.size() > 1 || options.whole_folder);
  const std::string id = go_by_notes ? note(first, "case") : options.case_id;
  const std::string variant = options.variant.empty() ? note(first, "variant") : options.variant;
  const AirSuite* suite = id.empty() || is_stream_check(id) ? nullptr : &suite_with(id);
  if (!variant.empty() && !parse_voice_mode(variant)) {
    throw InputError(
        fmt::format("there is no variant '{}'. Use 4800/EHR, 9600/EHR or 9600/EFR.", variant));
  }

  Reader reader(profile, options, recordings.size() > 1 || suite != nullptr, suite == nullptr);
  for (Recording& recording : recordings)
    reader.read(recording, recordings.size() > 1 ? " " + recording.name : "");
  if (!reader.rate) return {};
  reader.log.sort();
  if (suite != nullptr) {
    const VoiceMode mode = parse_voice_mode(variant).value_or(VoiceMode{*reader.rate});
    return {replay_case(*suite, id, mode, reader.log, profile,
                        id == note(first, "case") ? action_times_in(first) : std::nullopt)};
  }
  std::vector<core::CaseResult> results;
  if (id.empty()) results = find_cases(reader.log, profile, options.stop);
  for (core::CaseResult& result : reader.results) {
    if (id.empty() || result.id == id) results.push_back(std::move(result));
  }
  if (id.empty() && has_traffic_after_end(reader.log)) {
    results.push_back(no_signal(
        "nxdn-air", fmt::format("The shortest recording ends at {}, so the traffic after that was "
                                "not searched for cases. Judge the longer ones without it.",
                                core::time_text(reader.log.end()))));
  } else if (results.empty()) {
    results.push_back(no_signal(
        "nxdn-air", id.empty() ? "The frames are Type-D, or too few or too noisy for any check."
                               : "The recording shows nothing that " + id + " applies to."));
  }
  return results;
}

}  // namespace dibit::suites::nxdn
