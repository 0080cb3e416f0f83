#include "suites/mcx/cases.hpp"

namespace dibit::suites::mcx {
namespace {

struct PrivateCall {
  bool is_manual = false;
  bool has_floor = true;
};

Task<> calls_user(Stage& stage, PrivateCall call) {
  co_await start_client(stage);

  stage.step("It invites user B");
  co_await stage.act(ask::private_call(stage.other_user(), call.is_manual, call.has_floor));
  Expected request = call_request(stage, "private", call.has_floor)
                         .is("called user", stage.other_user())
                         .is_one_of("Answer-Mode", {call.is_manual ? "Manual" : "Auto"});
  if (stage.settings().protects_audio) request = request.is("key", "PCK");
  const Event invite = co_await stage.expect(request);
  co_await complete_call(stage, invite);
  co_await talk_once(stage, call.has_floor);
  co_await client_leaves(stage);
}

Task<> is_called_by_user(Stage& stage, PrivateCall call) {
  co_await start_client(stage, call.is_manual);
  const mcptt::Invitation invitation{"", call.is_manual, call.has_floor};
  co_await take_call(stage, invitation);
  co_await talk_once(stage, call.has_floor);
  co_await network_releases(stage);
}

Task<> refuses_forged_private_key(Stage& stage) {
  co_await start_client(stage);

  stage.step("It refuses a call whose MIKEY message is wrongly signed");
  stage.server().twists().forges_private_keys = true;
  stage.server().invite({});
  const Expected refusal =
      Expected(event::invite_response).lacks("status", "200").assuming(mcptt::doubt::private_key);
  co_await stage.expect(refusal);

  // A client that refuses every call has shown nothing.
  stage.precondition("It takes the same call when it is rightly signed");
  stage.server().twists().forges_private_keys = false;
  stage.server().invite({});
  const Expected acceptance = Expected(event::invite_response).is("status", "200");
  co_await stage.expect(acceptance);
}

auto playing(Task<> (*play)(Stage&, PrivateCall), PrivateCall call) {
  return [=](Stage& stage) { return play(stage, call); };
}

}  // namespace

std::vector<ClientCase> private_call_cases() {
  constexpr PrivateCall duplex{.has_floor = false};
  constexpr PrivateCall manual{.is_manual = true};
  return {{"D-6.1",
           "Private call, client originated (after TS 36.579-2, 6.2.1)",
           playing(calls_user, {}),
           {{"no-resource-list", 2}, {"token-in-clear", 2}},
           {"private_call"}},
          {"D-6.2",
           "Private call, client terminated (after TS 36.579-2, 6.2.2)",
           playing(is_called_by_user, {}),
           {{"no-mki", 3}},
           {"private_call"}},
          {"D-6.3",
           "Private call without floor control, client originated (after TS 36.579-2, 6.2.3)",
           playing(calls_user, duplex),
           {{"audio-under-wrong-key", 3}},
           {"private_call", "full_duplex"}},
          {"D-6.4",
           "Private call without floor control, client terminated (after TS 36.579-2, 6.2.4)",
           playing(is_called_by_user, duplex),
           {{"bye-unanswered", 4}},
           {"private_call", "full_duplex"}},
          {"D-6.5",
           "Private call with manual commencement, client originated",
           playing(calls_user, manual),
           {{"always-automatic", 2}},
           {"private_call"}},
          {"D-6.6",
           "Private call with manual commencement, client terminated",
           playing(is_called_by_user, manual),
           {{"never-rings", 2}},
           {"private_call", "manual_answer"}},
          {"D-6.7",
           "A forged private call key is refused",
           refuses_forged_private_key,
           {{"trusts-any-key", 2}},
           {"private_call"},
           {"audio"}}};
}

}  // namespace dibit::suites::mcx
