#include "suites/nxdn/air_trace.hpp"

#include <fmt/core.h>

#include <algorithm>

namespace dibit::suites::nxdn {
namespace {

using core::TraceEvent;

/// Folds what one side sends again within a short while into the rung where it first appeared.
class Folder {
 public:
  Folder(std::vector<TraceEvent>& trace, const Parties& parties, Side sender,
         const Culprit& culprit)
      : trace_(&trace), parties_(&parties), sender_(sender), culprit_(&culprit) {}

  void add(const AirEvent& event, std::string label, std::string_view carrier,
           const Message* message) {
    const bool is_culprit = event.start == culprit_->start && label == culprit_->name;
    const bool is_beacon = message != nullptr && message->kind() == Kind::site_info;
    const std::string key =
        fmt::format("{} {} {} {}", event.channel, event.ran.value_or(-1), label,
                    message != nullptr ? to_hex(message->significant_octets()) : "");
    if (const auto open = open_.find(key); open != open_.end()) {
      TraceEvent& rung = (*trace_)[open->second];
      if (rung.last_time == event.start) return;
      // Each burst is an attempt of its own, and gets its own rung.
      const bool is_burst = event.is_control() && sender_ == Side::subscriber;
      if (!is_culprit && !is_burst && (is_beacon || event.start - rung.last_time < fold_within)) {
        ++rung.repeats;
        rung.last_time = event.start;
        return;
      }
    }
    open_[key] = trace_->size();
    trace_->push_back({event.start, parties_->of(sender_), parties_->of(other(sender_)),
                       std::move(label), route_of(event, carrier),
                       message != nullptr ? std::optional(message->view()) : std::nullopt, 0,
                       event.start, is_culprit});
  }

 private:
  static constexpr Duration fold_within = 1500ms;

  std::vector<TraceEvent>* trace_;
  const Parties* parties_;
  Side sender_;
  const Culprit* culprit_;
  std::map<std::string, std::size_t> open_;
};

void add_event(Folder& folder, const AirEvent& event, const TraceWindow& window) {
  const bool shows_all = !window.only_unit || !event.is_control();
  for (const HeardMessage& heard : event.messages) {
    const Message& message = heard.message;
    // Each superframe of an enciphered call has another IV; the first one says enough.
    if (message.kind() == Kind::vcall_iv && heard.carrier == Channel::sacch) continue;
    if (shows_all || involves(message, *window.only_unit)) {
      folder.add(event, std::string(message.name()), name_of(heard.carrier), &message);
    }
  }
  if (!event.voice.empty())
    folder.add(event, "voice", event.pattern_frames > 0 ? "VCH, test pattern" : "VCH", nullptr);
  if (shows_all && event.lich.body() == Body::cac && event.collision != CollisionControl{}) {
    folder.add(event, to_text(event.collision), "collision control", nullptr);
  }
}

}  // namespace

std::string route_of(const AirEvent& event, std::string_view carrier) {
  std::string route(name_of(event.lich.channel));
  if (event.channel != unknown_channel) route += fmt::format(" {}", event.channel);
  route += fmt::format(", {}", carrier);
  return event.ran ? fmt::format("{}, RAN {}", route, *event.ran) : route;
}

void add_air_trace(core::CaseResult& result, const AirLog& log, const Parties& parties,
                   const TraceWindow& window, const Culprit& culprit) {
  for (const Side sender : {Side::subscriber, Side::site}) {
    Folder folder(result.trace, parties, sender, culprit);
    const std::deque<AirEvent>& events = log.from(sender);
    auto event = std::ranges::partition_point(
        events, [&](const AirEvent& one) { return one.start < window.from; });
    for (; event != events.end() && event->start <= window.to; ++event)
      add_event(folder, *event, window);
  }
  std::ranges::stable_sort(result.trace, {}, &TraceEvent::time);
}

}  // namespace dibit::suites::nxdn
