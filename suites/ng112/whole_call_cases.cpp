// One call through a BCF, an ESRP and a PSAP.
#include "suites/ng112/checks.hpp"
#include "suites/ng112/purposes.hpp"

namespace dibit::suites::ng112 {
namespace {

/// `was_heard` tells whether the sender is there at all.
Task<sip::Message> expect_at_relay(Stage& stage, Relay& relay, Role sender,
                                   Named<std::function<bool()>> was_heard) {
  std::optional<sip::Received> diverted;
  const std::function<bool()> is_settled = [&] {
    diverted = stage.diversion->port.take_request("INVITE");
    // A back-to-back agent may accept the call before it sends it on.
    const std::optional<sip::Received>& outcome = stage.call->outcome();
    return relay.invite() || diverted || (outcome && !outcome->message.is_success()) ||
           stage.call->failure();
  };
  co_await stage.frame.until(is_settled, stage.response_limit);
  stage.consider_rung("INVITE");
  if (relay.invite()) co_return *relay.invite();
  if (diverted)
    stage.fail("the INVITE went to the Diversion at " + core::time_text(diverted->time));
  if (!(*was_heard)()) {
    stage.run.give_up(fmt::format("nothing has come from the {}: check that it runs at {}",
                                  name_of(sender), stage.pixit.network.of(sender).peer().text()));
  }
  if (stage.call->outcome()) stage.judge_status(stage.near, *stage.call->outcome());
  stage.frame.heard_unit();
  stage.frame.time_out(fmt::format("INVITE from the {}", name_of(sender)), stage.response_limit);
}

Task<> call_crosses_network(Stage& stage, Conveyance conveyance) {
  const Network& network = stage.pixit.network;
  stage.frame.name(network.bcf.peer().endpoint, "BCF");
  stage.mappings.areas = {{police, network.after_esrp.uri("police"), {stage.pixit.g1}}};
  Call& call = stage.prepare_call(network.bcf.peer(), police, conveyance);
  call.dial();

  stage.run.step(1, "The BCF passes the call on, with its identifiers");
  const std::function<bool()> bcf_was_heard = [&] { return call.progress() > 0; };
  const sip::Message inside =
      co_await expect_at_relay(stage, *stage.after_bcf, Role::bcf, bcf_was_heard);
  for (const Identifier& kind : {call_identifier, incident_identifier, source_identifier})
    judge_identifier(stage, inside, kind);

  stage.run.step(2, "The ESRP routes it to the PSAP that the ECRF names");
  const std::function<bool()> esrp_was_heard = [&] { return stage.after_bcf->has_heard_next(); };
  const sip::Message routed =
      co_await expect_at_relay(stage, *stage.after_esrp, Role::esrp, esrp_was_heard);
  judge_forwarded_call(stage, routed, conveyance);
  if (!stage.ecrf->take()) stage.fail("it sent the call on without asking the ECRF");

  stage.run.step(3, "The PSAP answers, and its audio reaches the caller");
  const std::function<bool()> psap_was_heard = [&] { return stage.after_esrp->has_heard_next(); };
  const bool is_there = co_await stage.frame.until(psap_was_heard, stage.response_limit);
  if (!is_there)
    stage.run.give_up("nothing has come from the PSAP: check that it runs at " +
                      network.psap.peer().text());
  const sip::Received response = co_await call.await_outcome(stage.action_limit);
  const std::optional<net::Endpoint> far_end = judge_answer(stage, response);
  if (stage.pixit.flag("psap.checks_audio")) co_await exchange_audio(stage, far_end);

  stage.run.step(4, "The caller hangs up");
  const sip::Message bye = call.send("BYE");
  co_await stage.expect_ok(stage.near, bye);
}

}  // namespace

Purposes whole_call_purposes() {
  const auto whole_call = [](std::string id, std::string_view which, Conveyance conveyance,
                             std::vector<core::Proof> proofs) {
    return Purpose{.id = std::move(id),
                   .title = fmt::format("A call {} reaches the PSAP", which),
                   .play = with(call_crosses_network, conveyance),
                   .proofs = std::move(proofs),
                   .data = {Datum::ecrf_address, Datum::lis_address, Datum::esrp_next_hop},
                   .role = Role::esrp};
  };
  return {whole_call("D-CALL-01", "with its location", Conveyance::by_value,
                     {{"forwards-nothing", 1},
                      {"bcf-no-source-identifier", 1},
                      {"esrp-drops-location", 2},
                      {"esrp-ignores-mapping", 2},
                      {"psap-refuses-calls", 3},
                      {"psap-mute", 3},
                      {"psap-refuses-bye", 4}}),
          whole_call("D-CALL-02", "with a location URI", Conveyance::by_reference,
                     {{"esrp-ignores-reference", 2}}),
          whole_call("D-CALL-03", "with no location", Conveyance::none, {{"wrong-device", 2}})};
}

}  // namespace dibit::suites::ng112
