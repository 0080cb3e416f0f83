#include "suites/nxdn/recording/replay.hpp"

#include <algorithm>

namespace dibit::suites::nxdn {
namespace {

/// A message that comes again within this time is a repeat, not a new occasion.
constexpr Duration repeat_window = 8s;

class ReplayClock : public core::Clock {
 public:
  explicit ReplayClock(Time start) : now_(start) {}
  Time now() const override { return now_; }
  void advance() override { now_ += 10ms; }

 private:
  Time now_;
};

core::CaseResult play(const AirSuite& suite, const AirCase& chosen, const core::Profile& profile,
                      StageSetup setup) {
  const Time start = setup.trigger != nullptr ? setup.trigger->start : Time{};
  ReplayClock clock(start);
  const bool is_trunked =
      chosen.unit == UnitType::trunked_radio || chosen.unit == UnitType::trunked_repeater;
  const std::string unit = name_of(chosen.unit);
  const Parties parties = is_trunked                           ? Parties{"SU", "TR"}
                          : side_of(chosen.unit) == Side::site ? Parties{"Tester", unit}
                                                               : Parties{unit, "Tester"};
  core::CaseResult heading = suite.heading(chosen.info, variant_name(chosen.variants, setup.mode));
  heading.lanes = {parties.subscriber, parties.site};
  heading.variants = static_cast<int>(suite.variants(chosen.info, profile).size());
  core::CaseRun run(std::move(heading), {&clock, &profile, nullptr, unit});
  Culprit culprit;
  setup.run = &run;
  setup.culprit = &culprit;
  setup.unit_side = side_of(chosen.unit);
  const AirLog& log = *setup.log;
  const std::optional<int> only_unit =
      setup.trigger != nullptr ? std::optional(setup.settings.ids.unit) : std::nullopt;
  core::CaseResult result = run.run(chosen.play(std::move(setup)));
  add_air_trace(result, log, parties, {start, clock.now(), only_unit}, culprit);
  return result;
}

/// The messages of a frame that could open a case. A packet counts once it is whole.
std::vector<Message> openers_in(const AirEvent& event) {
  std::vector<Message> found;
  if (!event.is_control()) return found;
  if (event.packet) found.push_back(event.packet->header);
  for (const HeardMessage& heard : event.messages) {
    const Message& message = heard.message;
    if (message.kind() != Kind::sdcall_header &&
        (message.has("source") || message.has("destination"))) {
      found.push_back(message);
    }
  }
  return found;
}

class Search {
 public:
  Search(const AirLog& log, const core::Profile& profile)
      : log_(&log), profile_(&profile), settings_(profile) {}

  void note_site(const AirEvent& event) {
    if (const Message* site_info = event.find(Kind::site_info)) {
      locations_[event.channel] = {static_cast<std::uint32_t>((*site_info)["location_id"])};
    }
  }

  bool knows_a_site() const { return !locations_.empty(); }

  void try_at(Side sender, const AirEvent& event) {
    note_site(event);
    for (const Message& message : openers_in(event)) {
      const auto [latest, is_first] =
          seen_.try_emplace({sender, to_hex(message.significant_octets())}, event.start);
      const bool is_repeat = !is_first && event.start - latest->second < repeat_window;
      latest->second = event.start;
      if (is_repeat) continue;
      for (const AirSuite* suite : {&su_suite(), &tr_suite()}) {
        for (const AirCase& one : suite->air_cases()) {
          if (one.opens_with == message.kind()) try_case(*suite, one, sender, event, message);
        }
      }
    }
  }

  std::vector<core::CaseResult> results;

 private:
  /// The ids and the site are those of the message. `unit` is the radio that the case follows.
  BenchSettings bound_to(Side sender, const AirEvent& event, const Message& message) const {
    BenchSettings settings = settings_;
    const int source = message.has("source") ? message["source"] : 0;
    const int destination = message.has("destination") ? message["destination"] : 0;
    settings.ids.unit = sender == Side::subscriber ? source : destination;
    settings.ids.peer = sender == Side::subscriber ? destination : source;
    const bool names_group = !is_to_unit(message) && destination != id::all;
    settings.ids.group = settings.ids.second_group = message.has("group") ? message["group"]
                                                     : names_group        ? destination
                                                                          : 0;
    settings.channels.control = event.channel;
    const auto known = locations_.find(event.channel);
    if (!profile_->is_set("nxdn.location_id") && !locations_.empty()) {
      settings.location = (known != locations_.end() ? known : locations_.begin())->second;
    }
    return settings;
  }

  void try_case(const AirSuite& suite, const AirCase& one, Side sender, const AirEvent& event,
                const Message& message) {
    if (suite.reason_to_skip(one.info, *profile_)) return;
    const bool is_voice =
        message.kind() == Kind::vcall_req || message.kind() == Kind::vcall_rec_req;
    const VoiceMode mode{event.rate, is_voice && event.rate == Rate::bps9600
                                         ? vocoder_of(message["option"])
                                         : Vocoder::half_rate};
    StageSetup setup{nullptr, StageSetup::Source::searched_recording, nullptr,
                     log_,    bound_to(sender, event, message),       mode};
    setup.trigger = &event;
    try {
      core::CaseResult result = play(suite, one, *profile_, std::move(setup));
      if (result.verdict == core::Verdict::skipped) return;
      result.repetition = ++occasions_[result.label()];
      results.push_back(std::move(result));
    } catch (const NotThisCase&) {
      // Most cases are not what happened.
    }
  }

  const AirLog* log_;
  const core::Profile* profile_;
  BenchSettings settings_;
  std::map<int, LocationId> locations_;
  std::map<std::pair<Side, std::string>, Time> seen_;
  std::map<std::string, int> occasions_;
};

}  // namespace

core::CaseResult replay_case(const AirSuite& suite, std::string_view id, VoiceMode mode,
                             const AirLog& log, const core::Profile& profile,
                             std::optional<std::vector<Time>> action_times) {
  StageSetup setup{
      nullptr, StageSetup::Source::named_recording, nullptr, &log, BenchSettings(profile), mode};
  setup.action_times = std::move(action_times);
  return play(suite, suite.air_case(id), profile, std::move(setup));
}

std::vector<core::CaseResult> find_cases(const AirLog& log, const core::Profile& profile,
                                         const std::atomic<bool>* stop) {
  std::vector<std::pair<Side, const AirEvent*>> events;
  for (const Side sender : {Side::site, Side::subscriber}) {
    for (const AirEvent& event : log.from(sender)) {
      if (event.is_control() && (!event.messages.empty() || event.packet))
        events.emplace_back(sender, &event);
    }
  }
  std::ranges::stable_sort(events, {}, [](const auto& entry) { return entry.second->start; });
  Search search(log, profile);
  // Each site must be known before its first request, even if its SITE_INFO comes a little later.
  for (auto entry = events.rbegin(); entry != events.rend(); ++entry)
    search.note_site(*entry->second);
  if (!search.knows_a_site()) return {};
  for (const auto& [sender, event] : events) {
    if (stop != nullptr && *stop) break;
    search.try_at(sender, *event);
  }
  return std::move(search.results);
}

}  // namespace dibit::suites::nxdn
