// TS 2-D 5.2.1, 5.2.11 to 5.2.15, 5.2.18 and 5.2.19: the control channel and mobility.
#include <fmt/core.h>

#include <algorithm>
#include <utility>

#include "suites/nxdn/recording/superframe_check.hpp"
#include "suites/nxdn/tr/tr_bench.hpp"

namespace dibit::suites::nxdn {
namespace {

using registration_cause::accepted;

Task<> superframe(TrBench& bench, Call /*call*/) {
  const BenchSettings& settings = bench.settings();
  bench.precondition(1, "The repeater is switched on and sends its control channel");
  bench.program.structure = settings.structure.value;
  co_await bench.switch_on();

  bench.step(2, "Its superframes have the structure that it is set to");
  const Time start = bench.mark();
  co_await bench.run().wait(start + (4 * settings.structure.length() + 2) * bench.period() -
                            bench.run().now());
  SuperframeCheck check({settings.location.value, settings.structure.value}, Tally::Excuse::none);
  const AirEvent* previous = nullptr;
  for (const AirEvent* event : bench.frames_since(bench.unit_side(), start, bench.control)) {
    check.take(*event, std::exchange(previous, event));
  }
  const Finding finding = check.conclude(bench.run().now());
  if (finding.verdict == core::Verdict::fail) bench.run().fail(finding.text, finding.comparisons);
  if (finding.verdict != core::Verdict::pass)
    bench.missing("whole superframe", bench.control, {bench.run().now() - start});
  bench.run().pass(finding.text);
}

Task<> colour_code(TrBench& bench, Call /*call*/) {
  co_await bench.begin(false);

  bench.step(1, "The RAN of its control channel is its site code mod 64");
  const Time start = bench.mark();
  const Limit limit = bench.run().limit("nxdn.timers.power_on_s");
  const Stage::Filter has_info = [&](const AirEvent& event) {
    return event.start > start + 1s && event.find(Kind::site_info) != nullptr;
  };
  const AirEvent* head = co_await bench.find(bench.unit_side(), has_info, limit);
  if (head == nullptr) bench.missing("SITE_INFO", bench.control, limit);
  const int wanted =
      LocationId{static_cast<std::uint32_t>((*head->find(Kind::site_info))["location_id"])}.ran();
  const AirEvent* judged = head;
  for (const AirEvent* event : bench.frames_since(bench.unit_side(), start, bench.control)) {
    if (event->ran.value_or(wanted) != wanted) judged = event;
  }
  bench.judge(*judged, "frame", {compare_number("RAN", wanted, judged->ran.value_or(wanted))});
}

Task<> answers(TrBench& bench, std::string title, Pattern request, Pattern answer) {
  bench.step(1, std::move(title));
  co_await bench.send(request);
  co_await bench.expect(answer, bench.control);
}

Task<> registration(TrBench& bench, Call /*call*/) {
  co_await bench.begin(false);
  const int unit = bench.ids().unit;
  co_await answers(bench, "It accepts a registration", registration_request(bench, unit),
                   registration_answer(bench, unit, accepted));
}

Task<> registration_clear(TrBench& bench, Call /*call*/) {
  co_await bench.begin();
  const int unit = bench.ids().unit;
  co_await answers(bench, "It accepts the clearing of a registration",
                   clearing_request(bench, unit), clearing_answer(bench, unit));
}

Task<> group_registration(TrBench& bench, Call /*call*/) {
  co_await bench.begin();
  const Ids& ids = bench.ids();
  co_await answers(bench, "It accepts a group registration",
                   group_request(ids.unit, ids.second_group),
                   group_answer(ids.unit, ids.second_group, accepted));
}

Task<> answer_challenge(TrBench& bench, Named<Seen> inquiry) {
  const Pattern any = challenge_answer(bench.ids().unit);
  const auto known = bench.settings().authenticator()(inquiry->message["parameter"]);
  if (!known && !bench.is_searching()) {
    bench.run().give_up(fmt::format(
        "the algorithm is not public, and nxdn.authentication has no answer for parameter {:04X}",
        inquiry->message["parameter"]));
  }
  const Pattern proof = known && !bench.is_searching() ? any.with("value", *known) : any;
  co_await bench.send(proof);
}

Task<> authentication_in_registration(TrBench& bench, Call /*call*/) {
  const int unit = bench.ids().unit;
  bench.program.authenticates_registration = true;
  co_await bench.begin(false);

  bench.step(1, "It answers REG_REQ with a challenge");
  const Pattern request = registration_request(bench, unit);
  const Pattern inquiry = challenge(bench, unit);
  if (bench.radios() != nullptr) bench.radios()->set_answers_challenges(false);
  co_await bench.send(request);
  if (bench.is_searching()) {
    // Most registrations have no challenge, and are no failure of this case.
    const Stage::Filter answers_it = [&](const AirEvent& event) {
      return std::ranges::any_of(
          event.messages, [&](const HeardMessage& one) { return involves(one.message, unit); });
    };
    const AirEvent* next = co_await bench.find(bench.unit_side(), answers_it, bench.reaction());
    if (next == nullptr || next->find(Kind::auth_inq_req) == nullptr) throw NotThisCase{};
  }
  const Seen challenged = co_await bench.expect(inquiry, bench.control);

  bench.step(2, "Given the right value, it accepts the registration");
  const Pattern answer = registration_answer(bench, unit, accepted);
  co_await answer_challenge(bench, challenged);
  co_await bench.expect(answer, bench.control);
}

Task<> authentication_when_idle(TrBench& bench, Call /*call*/) {
  const int unit = bench.ids().unit;
  co_await bench.begin();

  bench.step(1, "Told to authenticate a unit, it sends a challenge");
  const Pattern inquiry = challenge(bench, unit);
  if (bench.radios() != nullptr) bench.radios()->set_answers_challenges(false);
  co_await bench.act(ask::authenticate(unit));
  const Seen challenged = co_await bench.expect(inquiry, bench.control);

  bench.step(2, "Given the right value, it shows the unit as authenticated");
  co_await answer_challenge(bench, challenged);
  co_await bench.confirm(ask::is_authenticated(unit));
}

Task<> roaming(TrBench& bench, Call call) {
  const Ids& ids = bench.ids();
  call.form = bench.program.individual_form =
      bench.has_feature("individual-3") && !bench.has_feature("individual-2") ? 3 : 2;
  bench.program.sites = 2;
  const Tables tables(bench, call, ids.peer, ids.unit);
  const Place second{bench.channels().second_control, bench.settings().second_location().ran(),
                     true, true};
  if (bench.radios() != nullptr) bench.radios()->watch(second.channel);
  bench.control.only_here = true;
  bench.precondition(1, "Both testers are registered on site 1");
  co_await bench.switch_on();
  co_await bench.register_unit(ids.unit, bench.control);
  co_await bench.register_unit(ids.peer, bench.control);

  bench.step(2, "The second tester's call to the first is repeated on site 1");
  const Time start = co_await start_voice_call(bench, tables);
  co_await bench.traffic.expect_voice_repeated(start);
  co_await bench.traffic.stop_talking();
  co_await bench.expect_disconnect(tables);

  bench.precondition(3, "The first tester registers on site 2");
  if (bench.radios() != nullptr) {
    bench.radios()->camp(ids.unit, second.channel);
    // It must hear the site first, to learn its RAN.
    co_await bench.run().wait(500ms);
  }
  co_await bench.register_unit(ids.unit, second);

  bench.step(4, "Called again, it is paged on site 2");
  const Pattern request = tables.request();
  const Pattern page = tables.page();
  if (bench.radios() != nullptr) co_await bench.run().wait(1s);
  co_await bench.send(request);
  co_await bench.expect(page, second);
}

/// The outbound frame that comes `after` frames after the one that must answer this burst.
Task<const AirEvent*> answering_frame(TrBench& bench, const AirEvent* burst, int after) {
  const Rate rate = bench.mode().rate;
  const Time due = burst->start - access_offset(rate) + (answer_lag(rate) + after) * bench.period();
  const Stage::Filter is_it = [&](const AirEvent& event) {
    return bench.is_at(event, bench.control) &&
           nearest_count(event.start - due, bench.period()) == 0;
  };
  const AirEvent* frame = co_await bench.find(bench.unit_side(), is_it, bench.reaction());
  if (frame == nullptr) bench.run().give_up("the frame that answers the burst was not received");
  co_return frame;
}

void judge_field(TrBench& bench, const AirEvent& frame, std::vector<Comparison> comparisons) {
  // The field has no CRC.
  if (!core::all_agree(comparisons) && !frame.collision_beyond_doubt) {
    bench.run().give_up("the collision-control field was too noisy to be sure of");
  }
  bench.judge(frame, "collision-control field", std::move(comparisons));
}

Comparison compare_flag(std::string name, bool wanted, bool seen, std::string_view letters) {
  const auto letter = [&](bool flag) { return std::string(1, letters[flag ? 0 : 1]); };
  return {std::move(name), letter(wanted), letter(seen), wanted == seen};
}

std::vector<Comparison> compare_receipt(const AirEvent& burst, const CollisionControl& field) {
  return {compare_flag("R/N", true, field.received, "RN"),
          {"PE", fmt::format("{:04X}", burst.crc), fmt::format("{:04X}", field.echo),
           burst.crc == field.echo}};
}

Task<> single_frame_access(TrBench& bench, Call /*call*/) {
  co_await bench.begin(false);

  bench.step(1, "It answers a burst with R and the burst's CRC, in the frame that is due");
  const Pattern request = registration_request(bench, bench.ids().unit);
  const Seen burst = co_await bench.send(request);
  const AirEvent* answer = co_await answering_frame(bench, burst.event, 0);
  judge_field(bench, *answer, compare_receipt(*burst.event, answer->collision));
}

Task<> multi_frame_access(TrBench& bench, Call call) {
  const std::vector<Message> packet = bench.tables_for(call).request_messages();
  co_await bench.begin();

  bench.step(1, "It answers a header with a permit, and closes the channel");
  if (bench.radios() != nullptr) bench.radios()->request(packet);
  const Stage::Filter is_header = [](const AirEvent& event) {
    return event.find(Kind::sdcall_header) != nullptr;
  };
  const AirEvent* header = co_await bench.observe_frame("SDCALL_REQ header", is_header);
  const AirEvent* answer = co_await answering_frame(bench, header, 0);
  std::vector<Comparison> checks = compare_receipt(*header, answer->collision);
  checks.insert(checks.end(),
                {compare_flag("P/D", true, answer->collision.permit, "PD"),
                 compare_flag("I/B", false, answer->collision.idle, "IB"),
                 compare_flag("CK", true,
                              answer->collision.parity_ok ==
                                  (answer->collision.idle != answer->collision.permit),
                              "10")});
  judge_field(bench, *answer, std::move(checks));

  bench.step(2, "It keeps the channel closed for the frames that the header announces");
  for (int after = 1; after < frames_after(packet.front()); ++after) {
    const AirEvent* frame = co_await answering_frame(bench, header, after);
    judge_field(bench, *frame,
                {compare_flag("P/D", false, frame->collision.permit, "PD"),
                 compare_flag("I/B", false, frame->collision.idle, "IB")});
  }
}

}  // namespace

void add_site_cases(CaseList& cases) {
  using enum Kind;
  const auto add = [&](const Clause& clause, const Row<TrBench>& row, const Call& call = {}) {
    cases.add(clause, call, TrRows{row});
  };
  add({"5.2.1 Control channel structure"}, {"5.2.1",
                                            "Control channel superframe",
                                            unstated,
                                            superframe,
                                            {{"superframe-misannounced", 2}, {"no-head-flag", 2}}});
  add({"5.2.11 Registration", true}, {"5.2.11.1",
                                      "Registration",
                                      unstated,
                                      registration,
                                      {{"registration-wrong-group", 1}},
                                      reg_req});
  add(Clause{"5.2.12 Registration clear"}.needing("deregistration"),
      {"5.2.12.1",
       "Registration clear",
       unstated,
       registration_clear,
       {{"deregistration-unanswered", 1}},
       reg_c_req});
  add(Clause{"5.2.13 Group registration"}.needing("group-registration"),
      {"5.2.13.1",
       "Group registration",
       unstated,
       group_registration,
       {{"registration-wrong-group", 1}},
       grp_reg_req});
  const Clause authentication{"5.2.14 Authentication"};
  add(authentication.branch("5.2.14", "registration").needing("authentication-at-registration"),
      {"5.2.14.1",
       "Authentication within registration",
       required,
       authentication_in_registration,
       {{"challenge-wrong-source", 1}, {"rejects-right-answer", 2}},
       reg_req});
  add(authentication.branch("5.2.14", "idle").needing("authentication-when-idle"),
      {"5.2.14.2",
       "Authentication of a registered unit",
       required,
       authentication_when_idle,
       {{"challenge-wrong-source", 1}, {"rejects-right-answer", 2}}});
  add({"5.2.15 Site roaming", true, Variants::each_voice_mode},
      {"5.2.15", "Roaming between two sites", unstated, roaming, {{"ignores-roaming", 4}}},
      {.type = call_type::individual});
  add({"5.2.18 Colour code", true},
      {"5.2.18", "RAN of the control channel", unstated, colour_code, {{"ran-off-by-one", 1}}});
  add({"5.2.19.1 Random access, one frame"},
      {"5.2.19.1",
       "Random access, one frame",
       unstated,
       single_frame_access,
       {{"echo-one-bit-wrong", 1}, {"answers-a-frame-late", 1}}});
  add(Clause{"5.2.19.2 Random access, several frames"}.needing(
          "short-data-group|short-data-confirmed|short-data-unconfirmed"),
      {"5.2.19.2",
       "Random access, several frames",
       unstated,
       multi_frame_access,
       {{"wrong-parity-when-busy", 1}, {"no-reservation", 2}}},
      {.kind = sdcall_header, .any_addressee = true});
}

}  // namespace dibit::suites::nxdn
