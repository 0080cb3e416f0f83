// TS 2-D 5.1.12 to 5.1.17.
#include "suites/nxdn/su/su_bench.hpp"

namespace dibit::suites::nxdn {
namespace {

using namespace registration_cause;

void reserve(SuBench& bench, const Pattern& request) {
  bench.adjust([&](SiteTester& site) { site.reserve(request); });
}

Task<Seen> switch_on_and_expect_registration(SuBench& bench) {
  bench.precondition(1, "The unit is switched on");
  reserve(bench, Pattern(Kind::reg_req));
  co_await bench.switch_on();

  bench.step(2, "It sends REG_REQ");
  const Pattern request = registration_request(bench, bench.ids().unit);
  co_return co_await bench.expect(request, bench.control,
                                  bench.run().limit("nxdn.timers.power_on_s"));
}

/// Step 3 of the registration and group registration cases.
Task<> give_verdict(SuBench& bench, Named<Seen> request, Named<Pattern> response, int cause) {
  bench.step(3, cause == accepted ? "Accepted, it goes idle"
                : cause == failed ? "Told that it failed, it goes idle or hunts"
                                  : "Refused, it hunts and keeps away from this site");
  co_await bench.answer(request, response);
  if (cause == accepted) co_await bench.confirm_idle();
  if (cause == failed) co_await bench.confirm(ask::is_idle_or_hunting());
  if (cause != refused) co_return;

  co_await bench.confirm(ask::is_hunting());
  // On air, a unit that has forgotten the refusal looks like one that never heard it.
  if (bench.tester() == nullptr) co_return;
  const Stage::Filter is_burst = [&](const AirEvent& event) {
    return bench.is_at(event, bench.control);
  };
  bench.set_mark(bench.run().now() + 2 * bench.period());
  const AirEvent* comeback = co_await bench.find(bench.unit_side(), is_burst, bench.watch());
  if (comeback != nullptr) bench.run().rely_on(bench.watch().key);
  co_await bench.expect_none("further burst to the site that refused it", is_burst, {0s});
  co_await bench.confirm(ask::is_hunting(), {0s, bench.watch().key});
}

template <int Cause>
Task<> registration(SuBench& bench, Call /*call*/) {
  const Seen request = co_await switch_on_and_expect_registration(bench);
  const Pattern response = registration_answer(bench, bench.ids().unit, Cause);
  co_await give_verdict(bench, request, response, Cause);
}

Task<> registration_clear(SuBench& bench, Call /*call*/) {
  co_await bench.begin_idle(1);

  bench.step(2, "Switched off, it sends REG_C_REQ");
  const Pattern clearing = clearing_request(bench, bench.ids().unit);
  reserve(bench, Pattern(Kind::reg_c_req));
  co_await bench.act(ask::power_off());
  const Seen request = co_await bench.expect(clearing, bench.control);

  bench.step(3, "Accepted, it powers down");
  const Pattern response = clearing_answer(bench, bench.ids().unit);
  co_await bench.answer(request, response);
  co_await bench.confirm(ask::is_off());
}

Task<> registration_commanded(SuBench& bench, Call /*call*/) {
  co_await bench.begin_idle(1);

  bench.step(2, "On REG_COMM it sends REG_REQ");
  const Pattern command = registration_command(bench, bench.ids().unit);
  const Pattern registering = registration_request(bench, bench.ids().unit);
  reserve(bench, Pattern(Kind::reg_req));
  co_await bench.announce(command);
  const Seen request = co_await bench.expect(registering, bench.control);
  bench.stop_announcing();

  const Pattern response = registration_answer(bench, bench.ids().unit, accepted);
  co_await give_verdict(bench, request, response, accepted);
}

template <int Cause>
Task<> group_registration(SuBench& bench, Call /*call*/) {
  const Ids& ids = bench.ids();
  co_await bench.begin_idle(1);

  bench.step(2, "Set to another group, it sends GRP_REG_REQ");
  const Pattern joining = group_request(ids.unit, ids.second_group);
  if (!bench.is_searching()) bench.tolerate(group_request(ids.unit, ids.group));
  reserve(bench, joining);
  co_await bench.act(ask::select_group(ids.second_group));
  const Seen request = co_await bench.expect(joining, bench.control);

  const Pattern response = group_answer(ids.unit, ids.second_group, Cause);
  co_await give_verdict(bench, request, response, Cause);
}

Task<> expect_proof(SuBench& bench, Named<Seen> sent) {
  const auto known = bench.settings().authenticator()(sent->message["parameter"]);
  const Pattern answer = challenge_answer(bench.ids().unit);
  const Pattern proof = known ? answer.with("value", *known) : answer;
  co_await bench.expect(proof, bench.control);
  if (!known) {
    bench.run().rely_on_unconfirmed(
        "the authentication value was not verified: the algorithm is not public, and "
        "nxdn.authentication has no answer for this parameter");
  }
}

Task<> authentication_in_registration(SuBench& bench, Call /*call*/) {
  const Seen request = co_await switch_on_and_expect_registration(bench);

  bench.step(3, "Challenged, it sends AUTH_INQ_RESP");
  const Pattern inquiry = challenge(bench, bench.ids().unit);
  const Seen sent = co_await bench.answer(request, inquiry);
  co_await expect_proof(bench, sent);

  bench.step(4, "Accepted, it goes idle");
  const Pattern response = registration_answer(bench, bench.ids().unit, accepted);
  co_await bench.answer(request, response);
  co_await bench.confirm_idle();
}

Task<> authentication_when_idle(SuBench& bench, Call /*call*/) {
  co_await bench.begin_idle(1);

  bench.step(2, "Challenged, it sends AUTH_INQ_RESP");
  const Pattern inquiry = challenge(bench, bench.ids().unit);
  const Seen sent = co_await bench.announce(inquiry);
  co_await expect_proof(bench, sent);
}

Task<> roaming(SuBench& bench, Call /*call*/) {
  constexpr double out_of_reach_db = -100;
  const LocationId elsewhere = bench.settings().second_location();
  const Place first = bench.control;
  const Place second{bench.channels().second_control, elsewhere.ran(), true, true};

  bench.precondition(1, "Site 1 is in reach and site 2 is not");
  bench.open_control(second, bench.settings().site(elsewhere, second.channel));
  bench.adjust([&](SiteTester& site) { site.set_level(second.channel, out_of_reach_db); });
  co_await bench.begin_idle(2);

  bench.precondition(3, "Site 1 fades and site 2 comes up");
  reserve(bench, Pattern(Kind::reg_req));
  bench.adjust([&](SiteTester& site) {
    site.set_level(first.channel, out_of_reach_db);
    site.set_level(second.channel, 0);
  });
  bench.control = second;

  bench.step(4, "It registers on site 2, and goes idle there");
  const Pattern registering = registration_request(bench, bench.ids().unit);
  const Pattern response = registration_answer(bench, bench.ids().unit, accepted);
  const Seen request =
      co_await bench.expect(registering, second, bench.run().limit("nxdn.timers.hunt_s"));
  co_await bench.answer(request, response);
  co_await bench.confirm_idle();
}

}  // namespace

void add_mobility_cases(CaseList& cases) {
  using enum Kind;
  cases.add({"5.1.12 Registration", true}, {},
            SuRows{{"5.1.12.1",
                    "Registration: accepted",
                    required,
                    registration<accepted>,
                    {{"registers-wrong-system", 2},
                     {"registers-wrong-subscriber-type", 2},
                     {"ignores-registration-answer", 3}},
                    reg_req},
                   {"5.1.12.2",
                    "Registration: failed",
                    optional,
                    registration<failed>,
                    {{"ignores-registration-answer", 3}},
                    reg_req},
                   {"5.1.12.3",
                    "Registration: refused",
                    optional,
                    registration<refused>,
                    {{"stays-when-refused", 3}, {"forgets-refusal", 3}},
                    reg_req}});
  cases.add(Clause{"5.1.13 Registration clear"}.needing("deregistration"), {},
            SuRows{{"5.1.13",
                    "Registration is cleared at power-off",
                    unstated,
                    registration_clear,
                    {{"no-deregistration", 2}, {"ignores-deregistration-answer", 3}},
                    reg_c_req}});
  cases.add(Clause{"5.1.14 Registration command"}.needing("registration-command"), {},
            SuRows{{"5.1.14",
                    "Registration on command",
                    unstated,
                    registration_commanded,
                    {{"ignores-registration-command", 2}},
                    reg_comm}});
  cases.add(Clause{"5.1.15 Group registration"}.needing("group-registration"), {},
            SuRows{{"5.1.15.1",
                    "Group registration: accepted",
                    required,
                    group_registration<accepted>,
                    {{"registers-wrong-group", 2}, {"ignores-group-answer", 3}},
                    grp_reg_req},
                   {"5.1.15.2",
                    "Group registration: failed",
                    optional,
                    group_registration<failed>,
                    {{"ignores-group-answer", 3}},
                    grp_reg_req},
                   {"5.1.15.3",
                    "Group registration: refused",
                    optional,
                    group_registration<refused>,
                    {{"stays-when-refused", 3}, {"forgets-refusal", 3}},
                    grp_reg_req}});

  const Clause authentication{"5.1.16 Authentication"};
  cases.add(
      authentication.branch("5.1.16", "registration").needing("authentication-at-registration"), {},
      SuRows{{"5.1.16.1",
              "Authentication within registration",
              required,
              authentication_in_registration,
              {{"wrong-authentication-value", 3}},
              reg_req}});
  cases.add(authentication.branch("5.1.16", "idle").needing("authentication-when-idle"), {},
            SuRows{{"5.1.16.2",
                    "Authentication of a registered unit",
                    required,
                    authentication_when_idle,
                    {{"ignores-authentication", 2}},
                    auth_inq_req}});
  cases.add({"5.1.17 Site roaming", true}, {},
            SuRows{{"5.1.17",
                    "Roaming to a second site",
                    unstated,
                    roaming,
                    {{"never-roams", 4}, {"roams-with-old-ran", 4}}}});
}

}  // namespace dibit::suites::nxdn
