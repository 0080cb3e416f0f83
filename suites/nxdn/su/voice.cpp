// TS 2-D 5.1.1 to 5.1.3, 5.1.10.1 and 5.1.11.
#include <fmt/core.h>

#include "suites/nxdn/su/su_bench.hpp"

namespace dibit::suites::nxdn {
namespace {

Task<> assign_and_expect_talk(SuBench& bench, const Tables& tables, bool unit_is_called) {
  const Pattern assignment = tables.assignment(bench.channels().traffic);
  const Pattern vcall = tables.vcall(unit_is_called);
  co_await bench.assign(assignment);
  co_await bench.traffic.expect_voice(vcall);
}

Task<> assign_and_expect_listening(SuBench& bench, const Tables& tables,
                                   bool by_duplicate = false) {
  const Pattern assignment = tables.assignment(bench.channels().traffic, by_duplicate);
  co_await bench.assign(assignment);
  co_await bench.confirm(ask::is_receiving(bench.traffic.place.channel));
}

Task<> talk_to_unit(SuBench& bench, const Tables& tables, int step, bool tester_is_called) {
  bench.step(step, "It plays the tester's voice");
  const Pattern vcall = tables.vcall(tester_is_called);
  co_await bench.traffic.talk(vcall);
  co_await bench.confirm(ask::heard_tone());
  if (tables.call().emergency && !tester_is_called) co_await bench.confirm(ask::shows_emergency());
}

Task<> end_own_talk(SuBench& bench, const Tables& tables, int step) {
  bench.step(step, "On DISC it returns to the control channel");
  co_await bench.act(ask::release_ptt());
  co_await bench.traffic.let_unit_finish();
  co_await bench.disconnect(tables);
}

Task<> end_testers_talk(SuBench& bench, const Tables& tables, int step) {
  bench.step(step, "On DISC it returns to the control channel");
  co_await bench.traffic.stop_talking();
  co_await bench.disconnect(tables);
}

Task<> caller_granted(SuBench& bench, Call call) {
  const Tables tables = bench.outgoing(call);
  co_await send_request(bench, tables);

  bench.step(3, "Assigned a channel, it sends VCALL there");
  co_await page_called_unit(bench, tables);
  co_await assign_and_expect_talk(bench, tables, false);

  co_await end_own_talk(bench, tables, 4);
}

/// In the third form the called unit talks first, yet this case borrows steps in which the caller
/// does. Either will do there.
Task<> talks_or_listens(SuBench& bench, const Tables& tables) {
  const Pattern assignment = tables.assignment(bench.channels().traffic);
  co_await bench.assign(assignment);
  const Stage::Filter is_on_traffic = [&](const AirEvent& event) {
    return bench.is_at(event, bench.traffic.place);
  };
  bench.require_recorded(bench.unit_side(), bench.traffic.place);
  const AirEvent* talk = co_await bench.find(bench.unit_side(), is_on_traffic, bench.watch());
  const Pattern vcall = tables.vcall();
  if (talk != nullptr) {
    co_await bench.traffic.expect_voice(vcall);
  } else {
    co_await bench.confirm(ask::is_receiving(bench.traffic.place.channel));
  }
}

Task<> caller_queued_then_granted(SuBench& bench, Call call) {
  const Tables tables = bench.outgoing(call);
  co_await become_queued(bench, tables, false);

  bench.step(4, "Assigned a channel from the queue, it goes there");
  if (call.form == 3) {
    co_await talks_or_listens(bench, tables);
  } else {
    co_await assign_and_expect_talk(bench, tables, false);
  }
}

Task<> caller_rings(SuBench& bench, Call call) {
  const Tables tables = bench.outgoing(call);
  const Seen request = co_await send_request(bench, tables);

  bench.step(3, "Told that the called unit rings, it waits");
  const Pattern ringing = tables.response(cause::ringing);
  co_await page_called_unit(bench, tables);
  co_await bench.answer(request, ringing);
  co_await bench.confirm(ask::is_waiting());

  bench.step(4, "Assigned a channel, it listens there");
  co_await assign_and_expect_listening(bench, tables);

  co_await talk_to_unit(bench, tables, 5, true);
  co_await end_testers_talk(bench, tables, 6);
}

Task<> answer_page(SuBench& bench, const Tables& tables) {
  bench.step(2, "Paged, it accepts the call");
  const Pattern page = tables.page();
  const Pattern accepted = tables.page_answer();
  co_await bench.announce(page);
  co_await bench.expect(accepted, bench.control);
  bench.stop_announcing();
}

Task<> called_listens(SuBench& bench, Call call) {
  const Tables tables = bench.incoming(call);
  co_await bench.begin_idle(1, call);

  int step = 2;
  if (call.is_paged()) {
    co_await answer_page(bench, tables);
    ++step;
  }
  bench.step(step, "Assigned a channel, it listens there");
  co_await assign_and_expect_listening(bench, tables);

  co_await talk_to_unit(bench, tables, step + 1, false);
  co_await end_testers_talk(bench, tables, step + 2);
}

Task<> called_talks_first(SuBench& bench, Call call) {
  const Tables tables = bench.incoming(call);
  co_await bench.begin_idle(1, call);
  co_await answer_page(bench, tables);

  bench.step(3, "PTT sends VCALL_CONN_REQ");
  const Pattern connect = tables.connect_request();
  bench.tolerate(tables.response(cause::ringing));
  co_await bench.act(ask::place(bench.outgoing(call).order()));
  co_await bench.expect(connect, bench.control);

  bench.step(4, "Assigned a channel, it sends VCALL there");
  co_await assign_and_expect_talk(bench, tables, true);

  co_await end_own_talk(bench, tables, 5);
}

Task<> late_entry(SuBench& bench, Call call) {
  const Tables tables = bench.incoming(call);
  co_await bench.begin_idle(1);

  bench.step(2, "VCALL_ASSGN_DUP takes it to the traffic channel");
  co_await assign_and_expect_listening(bench, tables, true);

  bench.step(3, "It plays voice whose start it has missed");
  const Pattern vcall = tables.vcall();
  const Traffic::Voice under_way{.without_opening = true};
  co_await bench.traffic.talk(vcall, under_way);
  co_await bench.confirm(ask::heard_tone());
}

/// The five or six cases of the calling unit, numbered from `id`.1.
SuRows calling_rows(std::string_view id, const Call& call) {
  const auto numbered = [&](int number) { return fmt::format("{}.{}", id, number); };
  const Kind opens = Kind::vcall_req;
  std::vector<core::Proof> granted{{"request-wrong-source", 2}, {"request-wrong-rate", 2}};
  if (call.form == 3) {
    granted.insert(
        granted.end(),
        {{"ringing-taken-as-refusal", 3}, {"caller-talks-first", 4}, {"garbles-audio", 5}});
  } else {
    granted.insert(granted.end(),
                   {{"vcall-wrong-source", 3}, {"traffic-wrong-ran", 3}, {"ignores-disc", 4}});
  }
  if (call.emergency) granted = {{"emergency-flag-missing", 2}, granted.back()};
  SuRows rows{{numbered(1), "caller: granted", required,
               call.form == 3 ? caller_rings : caller_granted, granted, opens},
              {numbered(2),
               "caller: not registered",
               optional,
               caller_not_registered,
               {{"request-wrong-destination", 2}, {"no-registration-on-demand", 3}},
               opens},
              {numbered(3),
               "caller: refused",
               optional,
               caller_refused,
               {{"request-wrong-call-type", 2}, {"ignores-refusal", 3}},
               opens},
              {numbered(4),
               "caller: queued, then granted",
               optional,
               caller_queued_then_granted,
               {{"queue-taken-as-refusal", 3}, {"tunes-wrong-channel", 4}},
               opens},
              {numbered(5),
               "caller: queue timer runs out",
               optional,
               queue_runs_out,
               {{call.emergency ? "disc-req-wrong-cause" : "queue-never-ends", 2}},
               opens}};
  if (call.form > 1) {
    rows.push_back({numbered(6),
                    "caller: called unit silent",
                    optional,
                    caller_hears_no_answer,
                    {{"ignores-no-answer", 3}},
                    opens});
  }
  return rows;
}

Row<SuBench> called_row(std::string id, const Call& call) {
  if (call.form == 3) {
    return {
        std::move(id),
        "called: accepts",
        required,
        called_talks_first,
        {{"page-answer-ids-swapped", 2}, {"no-connect-request", 3}, {"vcall-wrong-destination", 4}},
        Kind::vcall_rec_req};
  }
  const int first = call.is_paged() ? 3 : 2;
  std::vector<core::Proof> proofs{
      {"ignores-assignment", first},
      {call.emergency ? "emergency-not-shown" : "garbles-audio", first + 1},
      {"ignores-disc", first + 2}};
  if (!call.is_paged()) return {std::move(id), "called", required, called_listens, proofs};
  proofs.push_back({"ignores-page", 2});
  return {std::move(id), "called: accepts", required, called_listens, proofs, Kind::vcall_rec_req};
}

void add_call(CaseList& cases, const Clause& clause, const Call& call, std::string_view calling_id,
              std::string called_id) {
  SuRows rows = calling_rows(calling_id, call);
  rows.push_back(called_row(std::move(called_id), call));
  cases.add(clause, call, rows);
}

void add_group_calls(CaseList& cases, const Clause& conference, const Clause& broadcast,
                     bool emergency) {
  add_call(cases, conference.under("", "Conference call, "), {.emergency = emergency}, "5.1.1.1.1",
           "5.1.1.1.2");
  add_call(cases, broadcast.under("5.1.1.2/", "Broadcast call, "),
           {.type = call_type::broadcast, .emergency = emergency}, "5.1.1.1.1", "5.1.1.1.2");
}

void add_individual_calls(CaseList& cases, const Clause& clause, bool emergency) {
  for (const int form : {1, 2, 3}) {
    const Clause branch = clause.branch(clause.id_prefix + "5.1.2", std::to_string(form))
                              .needing(fmt::format("individual-{}", form))
                              .under("", fmt::format("Individual call {}, ", form));
    add_call(cases, branch, {.type = call_type::individual, .form = form, .emergency = emergency},
             fmt::format("5.1.2.{}.1", form),
             fmt::format("5.1.2.{}.2{}", form, form == 1 ? "" : ".1"));
  }
}

}  // namespace

void add_voice_cases(CaseList& cases) {
  const auto mandatory = [](std::string service) {
    return Clause{std::move(service), true, Variants::each_voice_mode};
  };
  add_group_calls(cases, mandatory("5.1.1.1 Conference group call"),
                  mandatory("5.1.1.2 Broadcast group call"), false);
  add_individual_calls(cases, mandatory("5.1.2 Individual call"), false);
  add_call(cases, mandatory("5.1.3 All call").under("", "All call, "), {.to_all = true}, "5.1.3.1",
           "5.1.3.2");

  const Clause emergency = Clause{"5.1.10 Emergency", false, Variants::each_voice_mode}
                               .needing("emergency-call")
                               .branch("5.1.10", "call")
                               .under("5.1.10.1/", "Emergency: ");
  const Clause to_group = emergency.branch("5.1.10.1", "group");
  add_group_calls(cases, to_group, to_group, true);
  add_individual_calls(cases, emergency.branch("5.1.10.1", "individual"), true);

  cases.add(mandatory("5.1.11 Late entry"), {},
            SuRows{{"5.1.11.1.1",
                    "Late entry to a conference call",
                    unstated,
                    late_entry,
                    {{"ignores-duplicate-assignment", 2}, {"garbles-audio", 3}}}});
}

}  // namespace dibit::suites::nxdn
