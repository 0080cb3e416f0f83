#include "suites/nxdn/stage.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "base/text.hpp"
#include "suites/nxdn/recording/wholeness.hpp"

namespace dibit::suites::nxdn {
namespace {

using Source = StageSetup::Source;
using core::time_text;

/// How long the tester may take to get a message out, and a recorded call to reach its next step.
constexpr Limit sending_limit{15s};
constexpr Limit longest_call{200s};

bool is_housekeeping(Kind kind) {
  return (kind >= Kind::reg_req && kind <= Kind::auth_inq_resp) || kind == Kind::vcall_assgn_dup ||
         kind == Kind::dcall_assgn_dup;
}

std::string place_text(Place place) {
  const std::string_view kind = place.is_control ? "control" : "traffic";
  return place.channel == unknown_channel ? fmt::format("the {} channel", kind)
                                          : fmt::format("channel {}", place.channel);
}

/// The log is in order only to within a frame or two, so the search starts a little early.
std::size_t first_index(const std::deque<AirEvent>& events, Time from) {
  return std::ranges::partition_point(
             events, [&](const AirEvent& event) { return event.start < from - 300ms; }) -
         events.begin();
}

}  // namespace

bool involves(const Message& message, int unit) {
  return (message.has("source") && message["source"] == unit) ||
         (message.has("destination") && message["destination"] == unit);
}

Comparison compare_number(std::string field, std::int64_t expected, std::int64_t seen) {
  return {std::move(field), std::to_string(expected), std::to_string(seen), expected == seen};
}

Stage::Stage(StageSetup setup) : setup_(std::move(setup)), trigger_(setup_.trigger) {
  if (trigger_ != nullptr) mark_ = trigger_->start;
}

bool Stage::has_feature(std::string_view feature) const {
  return run().profile().lists("nxdn.features", feature);
}

Task<> Stage::act(core::Request action) {
  if (setup_.source != Source::named_recording) {
    co_await run().act(std::move(action));
    if (setup_.source == Source::live) acted_at_ = run().now();
    co_return;
  }
  open_ended_ = true;
  action_unseen_ = !setup_.action_times;
  if (!setup_.action_times) co_return;
  if (actions_ == setup_.action_times->size()) {
    run().give_up(fmt::format("the recording ends before \"{}\"", action.prompt()));
  }
  const Time when = (*setup_.action_times)[actions_++];
  co_await run().wait(when - run().now());
  acted_at_ = when;
}

Task<> Stage::act_and_settle(core::Request action) {
  co_await act(std::move(action));
  if (setup_.source != Source::live) co_return;
  co_await run().finish_action();
  co_await run().wait(1s);
}

Task<> Stage::confirm(core::Request question, Limit limit) {
  open_ended_ = true;
  return run().confirm(std::move(question), limit);
}

Task<> Stage::deny(core::Request question) {
  open_ended_ = true;
  return run().confirm(std::move(question), {}, false);
}

bool Stage::is_at(const AirEvent& event, Place place) const {
  const bool numbered = event.channel != unknown_channel && place.channel != unknown_channel;
  return event.is_control() == place.is_control && (!numbered || event.channel == place.channel);
}

std::vector<const AirEvent*> Stage::frames_since(Side sender, Time from, Place place,
                                                 Time until) const {
  const std::deque<AirEvent>& events = setup_.log->from(sender);
  std::vector<const AirEvent*> found;
  for (std::size_t i = first_index(events, from); i < events.size() && events[i].end() <= until;
       ++i) {
    if (events[i].start >= from && is_at(events[i], place)) found.push_back(&events[i]);
  }
  return found;
}

Task<const AirEvent*> Stage::find(Side sender, Named<Filter> wanted, Limit limit) {
  const std::deque<AirEvent>& events = setup_.log->from(sender);
  const bool live = setup_.source == Source::live;
  const bool to_the_end =
      setup_.source == Source::named_recording && (open_ended_ || sender != unit_side());
  const Time since = run().now();
  std::size_t next = first_index(events, mark_);
  while (true) {
    for (; next < events.size() && is_visible(events[next]); ++next) {
      const AirEvent& event = events[next];
      const bool eligible = event.start >= mark_ && (trigger_ == nullptr || &event == trigger_);
      if (eligible && (*wanted)(event)) co_return &event;
    }
    if (trigger_ != nullptr && is_visible(*trigger_) && next > 0 &&
        events[next - 1].start > trigger_->start) {
      throw NotThisCase{};
    }
    const bool expired = run().has_expired(since, limit);
    const bool ran_out = !live && run().now() > setup_.log->end();
    if (expired && (ran_out || !to_the_end)) co_return nullptr;
    if (ran_out && is_searching()) throw NotThisCase{};
    if (ran_out) run().give_up("the recording ends here");
    co_await run().tick();
  }
}

Task<> Stage::watch_until(Time end) {
  // Kept samples end where the live case did, which may be a moment sooner.
  if (setup_.source != Source::live && setup_.log->end() + period() < end) {
    if (is_searching()) throw NotThisCase{};
    run().give_up("the recording ends here");
  }
  co_await run().wait(end - run().now());
}

void Stage::require_recorded(Side sender, Place place) const {
  if (setup_.source == Source::live || setup_.log->covers(sender, place.channel, place.is_control))
    return;
  if (is_searching() && place.is_control) throw NotThisCase{};
  run().give_up(fmt::format("no recording holds the {} side of {}",
                            sender == Side::site ? "outbound" : "inbound", place_text(place)));
}

bool Stage::is_tolerated(const Message& message) const {
  return std::ranges::any_of(tolerated_,
                             [&](const Pattern& pattern) { return pattern.matches(message); });
}

bool Stage::is_known(const Message& message) const {
  // A repeater passes requests and answers on unchanged, and a unit's case names only one leg.
  const auto is_same = [&](const Message& known) {
    return known == message || (is_searching() && std::ranges::equal(known.significant_octets(),
                                                                     message.significant_octets()));
  };
  return std::ranges::any_of(known_, is_same) || is_tolerated(message);
}

const HeardMessage* Stage::candidate_in(const AirEvent& event, const Pattern& pattern,
                                        Place place) const {
  const bool anywhere = place.is_control && !place.only_here && !is_searching();
  if (!is_at(event, anywhere ? Place{} : place)) return nullptr;
  for (const HeardMessage& heard : event.messages) {
    const Message& message = heard.message;
    if (!pattern.has_kind_of(message) || taken_.contains(&heard)) continue;
    if (pattern.matches(message)) return &heard;
    const bool is_excused = is_known(message) || (is_searching() && !involves(message, ids().unit));
    if (heard.beyond_doubt && !is_excused) return &heard;
  }
  return nullptr;
}

/// The first message about our unit on the control channel that the case has not met.
const Message* Stage::new_business(Side sender) const {
  for (const AirEvent* event : frames_since(sender, mark_, {})) {
    for (const HeardMessage& heard : event->messages) {
      const Message& message = heard.message;
      const bool is_new = !is_known(message) && !is_housekeeping(message.kind());
      if (is_new && involves(message, ids().unit)) return &message;
    }
  }
  return nullptr;
}

/// In free traffic, some differences only mean that something else was going on.
void Stage::reject_if_another_case(const Message& message,
                                   std::span<const Comparison> comparisons) const {
  const std::set<int> familiar{ids().unit, ids().peer, ids().group, id::controller, id::all, 0};
  const bool is_status = message.kind() == Kind::stat_req;
  for (const Comparison& one : comparisons) {
    if (one.ok) continue;
    const std::string& field = one.field;
    const bool is_outcome = field == "cause" || field == "response" || field == "may_transmit" ||
                            field == "cipher" || field == "key_id" || field == "delivery";
    const bool is_stranger =
        (field == "source" || field == "destination") && !familiar.contains(message[field]);
    const bool is_choice = field == "call_type" || field == "cc_option" || field == "status" ||
                           field == "source" || field == "destination" || field == "addressee" ||
                           field == "registration_option" || field == "system_id" ||
                           (field == "option" && is_status);
    if (is_outcome || is_stranger || (trigger_ != nullptr && is_choice)) throw NotThisCase{};
  }
}

void Stage::judge(const AirEvent& event, std::string_view what,
                  std::vector<Comparison> comparisons) const {
  const std::string subject =
      fmt::format("{}'s {} at {}", run().unit_name(), what, time_text(event.start));
  if (core::all_agree(comparisons)) {
    return run().pass(fmt::format("The {} is as it should be", subject), std::move(comparisons));
  }
  *setup_.culprit = {event.start, std::string(what)};
  const std::string text = fmt::format("the {} has {}", subject, core::mismatch_text(comparisons));
  run().fail(text, std::move(comparisons));
}

void Stage::doubt_timing(double late, double allowed) const {
  if (setup_.delay_is_calibrated) return;
  constexpr Duration longest_loop_delay = 2ms;
  const double most_added =
      to_seconds(longest_loop_delay) / to_seconds(symbol_span(mode().rate, 1));
  if (late > allowed && late <= allowed + most_added) {
    run().give_up(fmt::format("it seems {:.2f} symbols late, but {}", late, uncalibrated_delay));
  }
  if (std::abs(late) <= allowed) run().rely_on_unconfirmed(std::string(uncalibrated_delay));
}

Seen Stage::take(const AirEvent& event, const Message& message, Channel carrier,
                 const Pattern& pattern, Place place, std::vector<Comparison> more) {
  if (&message.format() != &format_of(message.kind()))
    run().give_up("the site assigns frequencies, not channel numbers, which TS 2-D does not test");
  std::vector<Comparison> comparisons = pattern.compare(message);
  if (is_searching()) {
    reject_if_another_case(message, comparisons);
    if (trigger_ == nullptr && place.is_control && new_business(tester_side()) != nullptr)
      throw NotThisCase{};
  }
  comparisons.insert(comparisons.end(), more.begin(), more.end());
  // A real repeater has been heard to close a call with a SACCH of all zeros.
  const bool ran_counts =
      message.kind() != Kind::tx_rel && (event.beyond_doubt || event.ran == place.ran);
  if (event.ran && ran_counts) comparisons.push_back(compare_number("RAN", place.ran, *event.ran));
  if (!is_at(event, place))
    comparisons.push_back(compare_number("channel number", place.channel, event.channel));
  if (!message.format().may_ride(carrier)) {
    comparisons.push_back(
        {"carrier", "one that TS 1-A allows", std::string(name_of(carrier)), false});
  }
  judge(event, message.name(), std::move(comparisons));
  if (trigger_ == nullptr)
    run().record_timing(std::string(message.name()), event.start - std::max(mark_, acted_at_));
  run().action_took_effect();
  known_.push_back(message);
  mark_ = event.start;
  trigger_ = nullptr;
  open_ended_ = action_unseen_ = false;
  return {&event, message};
}

void Stage::missing(const std::string& what, Place place, Limit limit) const {
  if (is_searching()) {
    const bool overtaken =
        new_business(Side::site) != nullptr || new_business(Side::subscriber) != nullptr;
    // A radio that has not been heard in this exchange may simply be off.
    const bool absent = unit_side() == Side::subscriber && !run().has_checked_the_unit();
    if (trigger_ != nullptr || absent || (overtaken && place.is_control)) throw NotThisCase{};
  }
  const std::string text =
      fmt::format("the {} sent no {} on {} in the {:g} s up to {}", run().unit_name(), what,
                  place_text(place), to_seconds(limit.length), time_text(run().now()));
  if (action_unseen_) run().give_up(text + ", but the recording cannot show that it was asked to");
  if (is_searching() && !place.is_control) run().give_up(text + ", but its user may have let go");
  if (setup_.source != Source::live && may_have_lost_frames(*this, place)) {
    run().give_up(text + ", but the recording has lost frames there");
  }
  const bool is_free_site = is_searching() && unit_side() == Side::site;
  if (is_free_site && site_missed_the_burst(*this, place))
    run().give_up(text + ", but the request may not have reached it");
  std::vector<std::string> instead;
  for (const AirEvent* event : frames_since(unit_side(), mark_, {.is_control = place.is_control})) {
    for (const HeardMessage& heard : event->messages) {
      const std::string name(heard.message.name());
      const bool is_news = !taken_.contains(&heard) && heard.message.kind() != Kind::site_info;
      // A site that carries other traffic may queue a request for as long as it is busy.
      if (is_free_site && is_news && involves(heard.message, ids().unit) &&
          is_tolerated(heard.message)) {
        run().give_up(fmt::format("{}, but its {} may have put the request off", text, name));
      }
      if (is_news && std::ranges::count(instead, name) == 0) instead.push_back(name);
    }
  }
  const std::string seen = instead.empty() ? "nothing" : join(instead, ", ");
  run().rely_on(limit.key);
  run().fail(instead.empty() ? text : fmt::format("{}; it sent {}", text, seen),
             {{"message", what, seen, false}});
}

Task<Seen> Stage::expect(Named<Pattern> pattern, Place place, Limit limit) {
  require_recorded(unit_side(), place);
  const HeardMessage* heard = nullptr;
  const Filter has_one = [&](const AirEvent& event) {
    heard = candidate_in(event, *pattern, place);
    return heard != nullptr;
  };
  const AirEvent* event = co_await find(unit_side(), has_one, limit);
  if (event == nullptr) missing(std::string(pattern->name()), place, limit);
  taken_.insert(heard);
  co_return take(*event, heard->message, heard->carrier, *pattern, place, {});
}

Task<Seen> Stage::expect_packet(Named<Pattern> header, Place place) {
  using Status = ReceivedPacket::Status;
  require_recorded(unit_side(), place);
  const AirEvent* damaged = nullptr;
  const Filter has_one = [&](const AirEvent& event) {
    if (!event.packet || taken_.contains(event.packet.get()) || !is_at(event, place)) return false;
    const ReceivedPacket& packet = *event.packet;
    if (!header->has_kind_of(packet.header) ||
        (is_searching() && !involves(packet.header, ids().unit))) {
      return false;
    }
    // A block may have been lost to noise, so a packet with a hole gets the chance to come again.
    if (packet.status == Status::blocks_missing) damaged = &event;
    return packet.status != Status::blocks_missing;
  };
  const AirEvent* event = co_await find(unit_side(), has_one, reaction());
  const bool holes_are_real = setup_.source == Source::live || !may_have_lost_frames(*this, place);
  if (event == nullptr && holes_are_real && !is_searching()) event = damaged;
  if (event == nullptr)
    missing(fmt::format("whole packet after a {}", header->name()), place, reaction());

  const ReceivedPacket& packet = *event->packet;
  taken_.insert(&packet);
  if (packet.status == Status::no_key && is_searching()) throw NotThisCase{};
  const Comparison body{"packet", "good", std::string(name_of(packet.status)),
                        packet.status == Status::good};
  const Channel carrier =
      packet.header.kind() == Kind::dcall_header ? Channel::udch : Channel::facch1;
  co_return take(*event, packet.messages.front(), carrier, *header, place, {body});
}

Task<> Stage::expect_none(std::string what, Named<Filter> unwanted, Limit limit) {
  // Unlike a wait for something, this one must not run on to the end of a recording.
  open_ended_ = false;
  const AirEvent* event = co_await find(unit_side(), unwanted, limit);
  if (event == nullptr && action_unseen_) {
    run().give_up("the recording cannot show that the unit was asked to send");
  }
  if (event == nullptr) {
    run().pass(fmt::format("The {} sent no {} from {} to {}", run().unit_name(), what,
                           time_text(mark_), time_text(run().now())));
    co_return;
  }
  const std::string name(event->messages.empty() ? "a frame"
                                                 : event->messages.front().message.name());
  *setup_.culprit = {event->start, name};
  run().fail(fmt::format("the {} sent {} at {}, expected no {}", run().unit_name(), name,
                         time_text(event->start), what),
             {{"transmission", "no " + what, name, false}});
}

Task<const AirEvent*> Stage::observe_frame(std::string what, Named<Filter> wanted) {
  const AirEvent* event =
      co_await find(tester_side(), wanted, is_searching() ? longest_call : sending_limit);
  if (event == nullptr && trigger_ != nullptr) throw NotThisCase{};
  if (event == nullptr) {
    run().give_up(setup_.source == Source::live
                      ? fmt::format("the tester found no chance to send {}", what)
                      : fmt::format("the recording does not hold the other side's {}", what));
  }
  // What starts before this frame is half over cannot be a reaction to it.
  mark_ = event->start + period() / 2;
  trigger_ = nullptr;
  open_ended_ = action_unseen_ = false;
  co_return event;
}

Task<Seen> Stage::observe(Named<Pattern> pattern, Place place) {
  require_recorded(tester_side(), place);
  const bool is_packet =
      pattern->kind() == Kind::sdcall_header || pattern->kind() == Kind::dcall_header;
  const bool must_be_next = is_searching() && place.is_control && trigger_ == nullptr;
  const Message* message = nullptr;
  const Filter has_one = [&](const AirEvent& event) {
    if (!is_at(event, place)) return false;
    if (is_packet && event.packet && pattern->matches(event.packet->messages.front())) {
      const bool unreadable = event.packet->status != ReceivedPacket::Status::good;
      if (is_searching() && unreadable) throw NotThisCase{};
      message = &event.packet->messages.front();
    }
    for (const HeardMessage& heard : event.messages) {
      if (pattern->matches(heard.message)) {
        if (!is_packet) message = &heard.message;
      } else if (must_be_next && involves(heard.message, ids().unit) && !is_known(heard.message) &&
                 !is_housekeeping(heard.message.kind()) && message == nullptr) {
        throw NotThisCase{};
      }
    }
    return message != nullptr;
  };
  if (must_be_next) {
    const AirEvent* ahead =
        co_await find(tester_side(), has_one, run().limit("nxdn.timers.queue_s"));
    if (ahead == nullptr) throw NotThisCase{};
    known_.push_back(*message);
    // The unit may have given up or started afresh in the meantime.
    if (new_business(unit_side()) != nullptr) throw NotThisCase{};
    message = nullptr;
  }
  const AirEvent* event = co_await observe_frame(std::string(pattern->name()), has_one);
  known_.push_back(*message);
  co_return Seen{event, *message};
}

}  // namespace dibit::suites::nxdn
