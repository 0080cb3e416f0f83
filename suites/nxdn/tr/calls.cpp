// TS 2-D 5.2.2 to 5.2.4, 5.2.6, 5.2.10, 5.2.16, 5.2.17 and 5.2.20: calls on a traffic channel.
#include <fmt/core.h>

#include <algorithm>

#include "suites/nxdn/tr/tr_bench.hpp"

namespace dibit::suites::nxdn {
namespace {

/// Numbers the steps of a clause in turn; or, for a call that is only a means, leaves them out.
class Steps {
 public:
  Steps(TrBench& bench, bool shown) : bench_(&bench), shown_(shown) {}
  void next(std::string title) {
    if (shown_) bench_->step(++number_, std::move(title));
  }

 private:
  TrBench* bench_;
  bool shown_;
  int number_ = 0;
};

Task<Seen> set_up(TrBench& bench, const Tables& tables, Steps& steps) {
  const Call& call = tables.call();
  const Pattern request = tables.request();
  steps.next(call.is_paged() ? "Asked for a call, the repeater pages the called unit"
                             : "Asked for a call, the repeater assigns a channel");
  co_await bench.send(request);
  if (call.is_paged()) {
    const Pattern page = tables.page();
    const Pattern accepted = tables.page_answer();
    co_await bench.expect(page, bench.control);
    steps.next(call.form == 3 ? "Once that accepts, it tells the caller that it rings"
                              : "Once that accepts, it assigns a channel");
    co_await bench.send(accepted);
  }
  if (call.form == 3) {
    const Pattern ringing = tables.response(cause::ringing);
    const Pattern connect = tables.connect_request();
    bench.tolerate(tables.response(cause::queued_for_channel));
    co_await bench.expect(ringing, bench.control);
    steps.next("Once the called user answers, it assigns a channel");
    co_await bench.send(connect);
  }
  co_return co_await bench.expect_assignment(tables);
}

Task<> expect_repeats(TrBench& bench, const Tables& tables, Named<Seen> assignment) {
  const Limit limit = bench.run().limit("nxdn.timers.assignment_repeat_s");
  const Pattern again = tables.assignment(unknown_channel, true)
                            .or_kind(Kind::vcall_assgn)
                            .with("channel", assignment->message["channel"]);
  const Stage::Filter is_release = [&](const AirEvent& event) {
    return bench.is_at(event, bench.traffic.place) && event.find(Kind::tx_rel) != nullptr;
  };
  Time latest = assignment->event->start;
  for (int repeat = 0; repeat < 2; ++repeat) {
    // An assignment is usually sent twice at the start, which is not yet a repeat.
    const Time from = latest + 500ms;
    const auto talk = bench.frames_since(bench.tester_side(), assignment->event->start,
                                         bench.traffic.place, from + limit.length);
    if (bench.is_searching() &&
        std::ranges::any_of(talk, [&](const AirEvent* event) { return is_release(*event); })) {
      if (repeat == 0) bench.run().skip_check("The call was over before a repeat was due");
      co_return;
    }
    bench.set_mark(from);
    const Seen seen = co_await bench.expect(again, bench.control, limit);
    latest = seen.event->start;
  }
}

Task<> expect_call_repeated(TrBench& bench, const Tables& tables, Time start) {
  const Pattern vcall = tables.vcall(tables.call().form == 3);
  bench.set_mark(start);
  co_await bench.traffic.expect_voice(vcall);
  co_await bench.traffic.expect_voice_repeated(start);
}

Task<> voice_call(TrBench& bench, Call call) {
  const Tables tables = bench.tables_for(call);
  bench.program.individual_form = call.form;
  co_await bench.begin();
  Steps steps(bench, true);
  const Seen assignment = co_await set_up(bench, tables, steps);

  steps.next("It repeats the assignment while the channel is in use");
  const Pattern vcall = tables.vcall(call.form == 3);
  const Seen talk = co_await bench.traffic.talk(vcall);
  co_await expect_repeats(bench, tables, assignment);

  steps.next("It repeats the voice");
  co_await expect_call_repeated(bench, tables, talk.event->start);
  if (call.emergency) co_return;

  steps.next("It ends the call with DISC");
  co_await bench.traffic.stop_talking();
  co_await bench.expect_disconnect(tables);
}

Task<> data_call(TrBench& bench, Call call) {
  const Tables tables = bench.tables_for(call);
  co_await bench.begin();
  Steps steps(bench, true);
  co_await set_up(bench, tables, steps);

  steps.next("It repeats the data");
  const Time start = bench.mark();
  co_await bench.traffic.send_data(tables);
  co_await bench.traffic.expect_data_repeated(start);

  steps.next("It ends the call with DISC");
  co_await bench.expect_disconnect(tables);
}

Task<> enciphered_call(TrBench& bench, Call call) {
  const Tables tables = bench.tables_for(call);
  co_await bench.begin();
  const Time start = co_await start_voice_call(bench, tables);

  bench.step(1, "It repeats enciphered voice so that it can be deciphered");
  co_await expect_call_repeated(bench, tables, start);
}

/// Makes a short call, and returns the talker's TX_REL.
Task<Seen> talk_briefly(TrBench& bench, const Tables& tables, Trunking trunking) {
  bench.program.trunking = trunking;
  co_await bench.begin();
  const Time start = co_await start_voice_call(bench, tables);
  co_await bench.run().wait(start + 1s - bench.run().now());
  co_return co_await bench.traffic.stop_talking();
}

Task<> releases_at_once(TrBench& bench, Call call) {
  const Tables tables = bench.tables_for(call);
  co_await talk_briefly(bench, tables, Trunking::release_at_once);

  bench.step(1, "On TX_REL it sends DISC at once");
  const Pattern disc = tables.disconnect();
  co_await bench.expect(disc, bench.traffic.place, bench.tolerance());
}

Task<> inhibits(TrBench& bench, Call call) {
  const Tables tables = bench.tables_for(call);
  co_await talk_briefly(bench, tables, Trunking::hold_and_inhibit);

  bench.step(2, "On TX_REL it sends TX_REL_EX that inhibits talk");
  const Pattern notice = tables.hold_notice(Trunking::hold_and_inhibit);
  co_await bench.expect(notice, bench.traffic.place);
}

template <Trunking Mode>
Task<> holds(TrBench& bench, Call call) {
  const Tables tables = bench.tables_for(call);
  const Seen release = co_await talk_briefly(bench, tables, Mode);

  const Pattern notice = tables.hold_notice(Mode);
  bench.step(Mode == Trunking::hold_with_release ? 1 : 2,
             fmt::format("It sends {} and stays up for the hold time", notice.name()));
  co_await bench.expect(notice, bench.traffic.place);
  co_await bench.traffic.expect_hold(release.event->end(), "nxdn.timers.hold_s", false);
}

template <Trunking Mode>
Task<> does_as_its_maker_says(TrBench& bench, Call call) {
  const Tables tables = bench.tables_for(call);
  co_await talk_briefly(bench, tables, Mode);

  bench.step(3, "After TX_REL it does as its maker specifies");
  if (bench.tester() != nullptr) {
    co_await bench.run().wait(bench.run().profile().seconds("nxdn.timers.hold_s") +
                              bench.tolerance().length);
  }
  co_await bench.confirm(ask::behaved_as_specified(Mode == Trunking::hold_with_release), {});
}

void add_voice_calls(CaseList& cases) {
  const auto add = [&](const Clause& clause, const Call& call, std::string id, std::string title,
                       std::vector<core::Proof> proofs) {
    cases.add(clause, call,
              TrRows{{std::move(id), std::move(title), clause.choices.empty() ? unstated : required,
                      voice_call, std::move(proofs), Kind::vcall_req}});
  };
  const auto voice = [](std::string service) {
    return Clause{std::move(service), true, Variants::each_voice_mode};
  };
  add(voice("5.2.2.1 Conference group call"), {}, "5.2.2.1.1", "Conference call",
      {{"assignment-wrong-source", 1},
       {"assigns-only-once", 2},
       {"garbles-repeated-voice", 3},
       {"no-disc", 4}});
  add(voice("5.2.2.2 Broadcast group call"), {.type = call_type::broadcast}, "5.2.2.2",
      "Broadcast call", {{"assignment-wrong-rate", 1}, {"disc-wrong-source", 4}});
  add(voice("5.2.4 All call"), {.to_all = true}, "5.2.4", "All call",
      {{"assignment-wrong-source", 1}, {"garbles-repeated-voice", 3}});
  add(Clause{"5.2.10 Emergency call", false, Variants::each_voice_mode}.needing("emergency-call"),
      {.emergency = true}, "5.2.10.1", "Emergency conference call",
      {{"emergency-flag-dropped", 1}, {"assigns-only-once", 2}});

  const auto individual = [&](int form, std::string id, std::vector<core::Proof> proofs) {
    add(voice("5.2.3 Individual call")
            .branch("5.2.3", std::to_string(form))
            .needing(fmt::format("individual-{}", form)),
        {.type = call_type::individual, .form = form}, std::move(id),
        fmt::format("Individual call {}", form), std::move(proofs));
  };
  individual(1, "5.2.3.1", {{"assignment-wrong-rate", 1}, {"no-disc", 4}});
  individual(2, "5.2.3.2.1",
             {{"page-ids-swapped", 1}, {"assignment-wrong-source", 2}, {"disc-wrong-source", 5}});
  individual(
      3, "5.2.3.3.1",
      {{"no-ringing-notice", 2}, {"ignores-connect-request", 3}, {"garbles-repeated-voice", 5}});

  for (const auto& [cipher, name] :
       {std::pair{Cipher::scramble, "scrambler"}, {Cipher::des, "DES"}, {Cipher::aes, "AES"}}) {
    cases.add(Clause{"5.2.20 Encrypted voice", false, Variants::each_voice_mode}
                  .needing("encrypted-voice")
                  .needing(std::string(name_of(cipher)))
                  .branch("5.2.20", name),
              {.cipher = cipher},
              TrRows{{fmt::format("5.2.20({})", name),
                      fmt::format("Encrypted voice is repeated: {}", name),
                      required,
                      enciphered_call,
                      {{"strips-cipher-type", 1}, {"garbles-repeated-voice", 1}}}});
  }
}

void add_trunking_modes(CaseList& cases) {
  using enum Trunking;
  const auto item = [&](const Clause& clause, int number, std::string feature, std::string title,
                        Task<> (*steps)(TrBench&, Call), const std::vector<std::string>& faults) {
    const std::string id = clause.service.substr(0, clause.service.find(' '));
    Row<TrBench> row{fmt::format("{}({})", id, number), std::move(title), required, steps};
    for (const std::string& fault : faults) row.proofs.push_back({fault, number});
    cases.add(clause.branch(id, std::to_string(number)).needing(std::move(feature)), {},
              TrRows{row});
  };
  const Clause transmission =
      Clause{"5.2.16 Transmission trunking", true, Variants::each_voice_mode}.under(
          "", "Transmission trunking: ");
  item(transmission, 1, "transmission-trunking-release", "release at once", releases_at_once,
       {"always-holds"});
  item(transmission, 2, "transmission-trunking-inhibit", "inhibit", inhibits,
       {"transmit-flag-inverted", "never-holds"});
  item(transmission, 3, "transmission-trunking-own", "the maker's own way",
       does_as_its_maker_says<release_at_once>, {"always-holds"});
  const Clause message = Clause{"5.2.17 Message trunking", false, Variants::each_voice_mode}.under(
      "", "Message trunking: ");
  item(message, 1, "message-trunking-release", "hold time with TX_REL", holds<hold_with_release>,
       {"short-hold-time", "never-holds"});
  item(message, 2, "message-trunking-permit", "hold time with permit", holds<hold_and_permit>,
       {"transmit-flag-inverted", "short-hold-time"});
  item(message, 3, "message-trunking-own", "the maker's own way",
       does_as_its_maker_says<hold_with_release>, {"never-holds"});
}

}  // namespace

Task<Time> start_voice_call(TrBench& bench, const Tables& tables) {
  Steps unnumbered(bench, false);
  co_await set_up(bench, tables, unnumbered);
  const Pattern vcall = tables.vcall(tables.call().form == 3);
  const Seen talk = co_await bench.traffic.talk(vcall);
  co_return talk.event->start;
}

void add_call_cases(CaseList& cases) {
  add_voice_calls(cases);
  add_trunking_modes(cases);
  const Clause data{"5.2.6 Data call"};
  cases.add(data.branch("5.2.6", "group").needing("data-group"), {.kind = Kind::dcall_req},
            TrRows{{"5.2.6.1.1",
                    "Group data call",
                    required,
                    data_call,
                    {{"assignment-wrong-rate", 1}, {"corrupts-repeated-data", 2}, {"no-disc", 3}},
                    Kind::dcall_req}});
  cases.add(data.branch("5.2.6", "unit").needing("data-confirmed|data-unconfirmed"),
            {.kind = Kind::dcall_req, .type = call_type::individual},
            TrRows{{"5.2.6.2.1",
                    "Unit data call",
                    required,
                    data_call,
                    {{"page-ids-swapped", 1}, {"corrupts-repeated-data", 3}},
                    Kind::dcall_req}});
}

}  // namespace dibit::suites::nxdn
