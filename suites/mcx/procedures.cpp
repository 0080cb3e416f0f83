#include "suites/mcx/procedures.hpp"

namespace dibit::suites::mcx {
namespace {

/// A fifth of a second, if each has one frame.
constexpr int packets_judged = 10;

Expected with_tags(const Expected& expected, const std::string& header) {
  return expected.holds(header, std::string(mcptt::mcptt_tag))
      .holds(header, std::string(mcptt::icsi_tag));
}

Expected with_media(const Stage& stage, const Expected& expected, bool has_floor) {
  Expected described = with_tags(expected, "Contact tags")
                           .is("audio title", "speech")
                           .is_one_of("audio encoding", {"AMR-WB"});
  if (stage.settings().protects_audio)
    described = described.is_one_of("audio protocol", {"RTP/SAVP", "RTP/SAVPF"});
  if (has_floor) return described.is("floor control", "yes");
  return described.is("floor control", "no")
      .assuming("A call without floor control has no m=application line");
}

}  // namespace

Expected protected_request(const Stage& stage, std::string kind) {
  Expected expected(std::move(kind));
  if (stage.settings().encrypts_xml) expected = expected.is_absent("sent in clear");
  if (stage.settings().signs_xml) expected = expected.is_absent("unsigned bodies");
  return expected;
}

Expected call_request(const Stage& stage, std::string session_type, bool has_floor) {
  const Expected invite = protected_request(stage, event::invite)
                              .is_uri("Request-URI", stage.settings().service_id())
                              .is("P-Preferred-Service", std::string(mcptt::mcptt_icsi))
                              .holds("Supported", "timer")
                              .is(info::session_type, std::move(session_type));
  return with_media(stage, with_tags(invite, "required Accept-Contact tags"), has_floor);
}

Expected group_call_request(const Stage& stage) {
  return call_request(stage, "prearranged")
      .is(info::request_uri, stage.group())
      .is_given(info::client_id);
}

Expected call_acceptance(const Stage& stage, bool has_floor) {
  const Expected response =
      Expected(event::invite_response)
          .holds("Require", "timer")
          .is("refresher", "uas")
          .is_within("floor options", {"mc_queueing", "mc_priority", "mc_floor_ssrc"});
  return with_media(stage, response, has_floor);
}

Expected floor_message(FloorType type) { return Expected(name_of(type)); }

Task<> start_client(Stage& stage, bool answers_by_hand) {
  stage.precondition("The client signs in, and has service");
  co_await stage.act(ask::power_on(answers_by_hand));
  co_await stage.expect(event::service_authorisation);
  co_await stage.confirm(ask::has_service());
  stage.has_started();
}

Task<> start_affiliated(Stage& stage, bool answers_by_hand) {
  co_await start_client(stage, answers_by_hand);
  co_await stage.act(ask::affiliate(stage.group()));
  const std::function<bool()> has_joined = [&] {
    return stage.server().client().affiliations.contains(stage.group());
  };
  co_await stage.until(has_joined, event::affiliation);
  co_await stage.confirm(ask::is_affiliated(stage.group()));
}

Task<Event> start_in_call(Stage& stage) {
  co_await start_affiliated(stage);
  stage.precondition("It calls the group, and the floor is idle");
  co_await stage.act(ask::group_call(stage.group()));
  const Expected with_floor = Expected(event::invite).is("floor control", "yes");
  const Event invite = co_await stage.expect(with_floor);
  co_await complete_call(stage, invite);
  co_return invite;
}

Task<> complete_call(Stage& stage, core::Named<Event> invite) {
  co_await stage.expect(event::ack);
  co_await stage.confirm(ask::is_in_call());

  const std::function<bool()> is_idle = [&] {
    return stage.media().floor_state() == FloorServer::State::idle;
  };
  if (invite->fact("floor options").find("mc_implicit_request") != std::string::npos ||
      !is_idle()) {
    co_await stage.act(ask::release());
    co_await stage.run().finish_action();
    co_await stage.until(is_idle, "Floor Release");
    // Audio and repeats that are still on their way belong to no later step.
    co_await stage.run().wait(200ms);
  }
  if (stage.media().has_floor()) stage.forget();
}

Task<> expect_audio(Stage& stage) {
  const Expected audio =
      Expected(event::audio).is("payload type", "as agreed").is("permission to talk", "yes");
  co_await stage.expect_each(audio, packets_judged);
}

Task<> take_floor_and_talk(Stage& stage) {
  co_await stage.act(ask::push());
  const Expected request = floor_message(FloorType::request);
  co_await stage.expect(request);
  co_await expect_audio(stage);
}

Task<> release_floor(Stage& stage) {
  co_await stage.act(ask::release());
  const Expected release = floor_message(FloorType::release);
  co_await stage.expect(release);
}

void other_takes_floor(Stage& stage) { stage.media().steer(&FloorServer::other_takes); }

void other_releases_floor(Stage& stage) { stage.media().steer(&FloorServer::other_releases); }

Task<> take_call(Stage& stage, core::Named<mcptt::Invitation> invitation) {
  stage.step(invitation->is_manual ? "It alerts its user, and answers only when told to"
                                   : "It answers at once");
  stage.server().invite(*invitation);
  if (invitation->is_manual) {
    if (invitation->group.empty()) co_await stage.expect(event::ringing);
    co_await stage.confirm(ask::is_ringing());
    const Expected too_early(event::invite_response);
    co_await stage.expect_none(too_early);
    co_await stage.act(ask::answer());
  }
  Expected status = Expected(event::invite_response).is("status", "200");
  if (invitation->group.empty() && stage.settings().protects_audio)
    status = status.assuming(mcptt::doubt::private_key);
  const Event response = co_await stage.expect(status);
  stage.check(response, call_acceptance(stage, invitation->has_floor));
  co_await stage.confirm(ask::is_in_call());
}

Task<> talk_once(Stage& stage, bool has_floor) {
  stage.step(has_floor ? "It takes the floor, talks, and releases it" : "It sends audio");
  if (!has_floor) {
    co_await expect_audio(stage);
    co_return;
  }
  co_await take_floor_and_talk(stage);
  co_await release_floor(stage);
}

Task<> client_leaves(Stage& stage) {
  stage.step("It leaves the call with a BYE");
  co_await stage.act(ask::hang_up());
  co_await stage.expect(event::bye);
}

Task<> network_releases(Stage& stage) {
  stage.step("It accepts a BYE, and the call is over");
  stage.media();
  stage.server().hang_up();
  const Expected accepted = Expected(event::bye_response).is("status", "200");
  co_await stage.expect(accepted);
  co_await stage.confirm(ask::is_in_call(), false);
}

}  // namespace dibit::suites::mcx
