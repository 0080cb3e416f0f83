// TS 2-D 5.1.18 to 5.1.21 and 5.1.25: what the unit does once it is on a traffic channel.
#include <fmt/core.h>

#include "suites/nxdn/su/su_bench.hpp"

namespace dibit::suites::nxdn {
namespace {

Task<> put_unit_in_call(SuBench& bench, const Tables& tables) {
  const Pattern assignment = tables.assignment(bench.channels().traffic);
  co_await bench.assign(assignment);
  co_await bench.confirm(ask::is_receiving(bench.traffic.place.channel));
  bench.stop_announcing();
}

Task<Seen> get_unit_talking(SuBench& bench, const Tables& tables, Named<Pattern> assignment) {
  const Pattern request = tables.request();
  const Pattern vcall = tables.vcall();
  co_await bench.act(ask::place(tables.order()));
  co_await bench.expect(request, bench.control);
  co_await bench.assign(assignment);
  Seen first = co_await bench.traffic.expect_voice(vcall);
  bench.stop_announcing();
  co_return first;
}

Task<> priority_monitor(SuBench& bench, Call call) {
  const Tables ordinary = bench.incoming(call);
  const Tables third(bench, call, bench.ids().third_unit, 0);
  const auto to_priority = [&](const Pattern& pattern) {
    return pattern.with("destination", bench.ids().priority_group);
  };
  Traffic second(bench, {bench.channels().second_traffic, bench.control.ran, false},
                 RfChannel::rtch, Direction::outbound);
  co_await bench.begin_idle(0);

  bench.precondition(1, "The unit is listening to a group call");
  const Pattern ordinary_vcall = ordinary.vcall();
  co_await put_unit_in_call(bench, ordinary);
  co_await bench.traffic.talk(ordinary_vcall);
  co_await bench.confirm(ask::heard_tone());

  bench.precondition(2, "A call to its priority group starts on another channel");
  const Pattern duplicate = to_priority(third.assignment(second.place.channel, true));
  const Pattern priority_vcall = to_priority(third.vcall());
  co_await bench.assign(duplicate, second);
  co_await second.talk(priority_vcall);

  bench.step(3, "Told of it on its traffic channel, it moves and plays that call");
  bench.adjust([&](SiteTester& site) {
    site.announce(bench.traffic.place.channel, {duplicate.example()}, 500ms);
  });
  co_await bench.observe(duplicate, bench.traffic.place);
  co_await bench.confirm(ask::is_receiving(second.place.channel));
  co_await bench.act(ask::clear());
  co_await bench.confirm(ask::heard_tone());

  bench.step(4, "When that call ends, it returns to the control channel");
  const Pattern disc = to_priority(third.disconnect());
  bench.stop_announcing();
  co_await second.stop_talking();
  co_await bench.fill(disc, second);
  co_await bench.confirm_idle();
}

Task<> time_out_timer(SuBench& bench, Call call) {
  constexpr int shortest_code = 1;
  constexpr Duration allowed = call_timer_limit(shortest_code);
  const Tables tables = bench.outgoing(call);
  co_await bench.begin_idle(1);

  bench.precondition(2, "The unit talks on an assignment with a call timer of 15 s");
  const Pattern assignment =
      tables.assignment(bench.channels().traffic).with("call_timer", shortest_code);
  const Seen first = co_await get_unit_talking(bench, tables, assignment);

  bench.step(3, "It stops when the timer runs out, though PTT is held");
  const Limit tolerance = bench.tolerance();
  const Time start = first.event->start;
  co_await bench.watch_until(start + allowed + tolerance.length + 500ms);
  const AirEvent& last = *bench.frames_since(bench.unit_side(), start, bench.traffic.place).back();
  const Duration length = last.end() - start;
  const bool in_time = std::chrono::abs(length - allowed) <= tolerance.length;
  if (!in_time) bench.run().rely_on(tolerance.key);
  bench.run().record_timing("length of the transmission", length);
  const bool still_talking = bench.run().now() - last.end() < 400ms;
  bench.judge(
      last, "voice",
      {{"length of the transmission",
        fmt::format("15 s to within {:g} s", to_seconds(tolerance.length)),
        fmt::format("{}{:.2f} s", still_talking ? "over " : "", to_seconds(length)), in_time}});
}

/// The unit has made a call and let go of PTT.
Task<> finish_first_transmission(SuBench& bench, const Tables& tables, Trunking trunking) {
  bench.program.trunking = trunking;
  co_await bench.begin_idle(0);
  const Pattern assignment = tables.assignment(bench.channels().traffic);
  const Pattern release = tables.release();
  co_await get_unit_talking(bench, tables, assignment);
  co_await bench.act(ask::release_ptt());
  const Seen closing = co_await bench.expect(release, bench.traffic.place);
  bench.set_mark(closing.event->end());
}

Task<> hold_and_press_again(SuBench& bench, const Tables& tables, Trunking notice_of) {
  const Pattern notice = tables.hold_notice(notice_of);
  co_await bench.fill(notice, bench.traffic);
  // The unit must have heard the notice before it can be held to it.
  co_await bench.run().wait(500ms);
  co_await bench.act(ask::place(tables.order()));
}

Task<> asks_again(SuBench& bench, Call call) {
  const Tables tables = bench.outgoing(call);
  co_await finish_first_transmission(bench, tables, Trunking::release_at_once);

  bench.step(1, "With no hold time, the next PTT sends a new VCALL_REQ");
  const Pattern request = tables.request();
  co_await bench.disconnect(tables);
  co_await bench.act(ask::place(tables.order()));
  co_await bench.expect(request, bench.control);
}

Task<> obeys_inhibit(SuBench& bench, Call call) {
  const Tables tables = bench.outgoing(call);
  co_await finish_first_transmission(bench, tables, Trunking::hold_and_inhibit);

  bench.step(2, "Inhibited in the hold time, it does not transmit");
  const Stage::Filter is_on_traffic = [&](const AirEvent& event) {
    return bench.is_at(event, bench.traffic.place);
  };
  co_await hold_and_press_again(bench, tables, Trunking::hold_and_inhibit);
  co_await bench.expect_none("frame on the traffic channel", is_on_traffic, bench.watch());
}

template <Trunking Notice>
Task<> talks_again(SuBench& bench, Call call) {
  const Tables tables = bench.outgoing(call);
  co_await finish_first_transmission(bench, tables, Notice);

  bench.step(Notice == Trunking::hold_with_release ? 1 : 2,
             "In the hold time, PTT transmits on the same channel");
  const Pattern vcall = tables.vcall();
  co_await hold_and_press_again(bench, tables, Notice);
  co_await bench.traffic.expect_voice(vcall);
}

template <Trunking Kind>
Task<> does_as_its_maker_says(SuBench& bench, Call call) {
  const Tables tables = bench.outgoing(call);
  co_await finish_first_transmission(bench, tables, Kind);

  bench.step(3, "At a second PTT, it does as its maker specifies");
  co_await hold_and_press_again(bench, tables, Trunking::hold_with_release);
  co_await bench.run().finish_action();
  co_await bench.run().wait(bench.watch().length);
  co_await bench.confirm(ask::behaved_as_specified(Kind == Trunking::hold_with_release), {});
}

Task<> wrong_ran(SuBench& bench, Call call) {
  const Tables tables = bench.incoming(call);
  co_await bench.begin_idle(1);

  bench.step(2, "Assigned a channel, it listens there");
  co_await put_unit_in_call(bench, tables);

  bench.step(3, "Sent voice under another RAN, it returns to the control channel, muted");
  const Pattern vcall = tables.vcall();
  const Traffic::Voice foreign{.ran = (bench.control.ran + 1) % 64};
  co_await bench.traffic.talk(vcall, foreign);
  co_await bench.confirm_idle();
  co_await bench.deny(ask::heard_tone());
}

}  // namespace

void add_traffic_channel_cases(CaseList& cases) {
  using enum Trunking;
  const auto voice = [](std::string service, bool mandatory) {
    return Clause{std::move(service), mandatory, Variants::each_voice_mode};
  };
  cases.add(voice("5.1.18 Priority monitor", false).needing("priority-monitor"), {},
            SuRows{{"5.1.18",
                    "Priority monitor",
                    unstated,
                    priority_monitor,
                    {{"ignores-priority-call", 3}, {"ignores-disc", 4}}}});
  cases.add(voice("5.1.19 Time-out timer", true), {},
            SuRows{{"5.1.19",
                    "Transmit time limit",
                    unstated,
                    time_out_timer,
                    {{"ignores-call-timer", 3}}}});
  cases.add(voice("5.1.25 Colour code", true), {},
            SuRows{{"5.1.25",
                    "Wrong RAN on the traffic channel",
                    unstated,
                    wrong_ran,
                    {{"ignores-ran", 3}}}});

  const auto item = [&](const Clause& clause, int number, std::string_view feature,
                        std::string title, Task<> (*steps)(SuBench&, Call), std::string fault) {
    const std::string id = clause.service.substr(0, clause.service.find(' '));
    cases.add(clause.branch(id, std::to_string(number)).needing(std::string(feature)), {},
              SuRows{{fmt::format("{}({})", id, number),
                      std::move(title),
                      required,
                      steps,
                      {{std::move(fault), number}}}});
  };
  const Clause transmission =
      voice("5.1.20 Transmission trunking", true).under("", "Transmission trunking: ");
  item(transmission, 1, "transmission-trunking-release", "no hold time", asks_again,
       "no-second-request");
  item(transmission, 2, "transmission-trunking-inhibit", "hold time with inhibit", obeys_inhibit,
       "talks-in-hold-time");
  item(transmission, 3, "transmission-trunking-own", "the maker's own way",
       does_as_its_maker_says<release_at_once>, "talks-in-hold-time");
  const Clause message = voice("5.1.21 Message trunking", false).under("", "Message trunking: ");
  item(message, 1, "message-trunking-release", "hold time with TX_REL",
       talks_again<hold_with_release>, "no-talk-in-hold-time");
  item(message, 2, "message-trunking-permit", "hold time with permit", talks_again<hold_and_permit>,
       "no-talk-in-hold-time");
  item(message, 3, "message-trunking-own", "the maker's own way",
       does_as_its_maker_says<hold_with_release>, "no-talk-in-hold-time");
}

}  // namespace dibit::suites::nxdn
