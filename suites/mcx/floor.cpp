#include "suites/mcx/cases.hpp"

namespace dibit::suites::mcx {
namespace {

/// A talker may finish the packets that it has made.
constexpr Duration time_to_fall_silent = 500ms;

Task<> expect_no_audio(Stage& stage) {
  const Expected audio(event::audio);
  co_await stage.expect_none(audio);
}

Task<> expect_silence(Stage& stage) {
  co_await stage.run().wait(time_to_fall_silent);
  stage.forget();
  co_await expect_no_audio(stage);
}

Task<> request_floor(Stage& stage) {
  co_await stage.act(ask::push());
  const Expected request = floor_message(FloorType::request);
  co_await stage.expect(request);
}

Task<> requests_and_releases(Stage& stage) {
  const Event invite = co_await start_in_call(stage);

  stage.step("PTT sends a Floor Request, within the priority agreed");
  co_await stage.act(ask::push());
  const std::uint64_t agreed =
      wireline::sip::parse_number(invite.fact("mc_priority")).value_or(255);
  const Expected request = floor_message(FloorType::request)
                               .is_at_most("priority", agreed)
                               .is_within("kind of call", {"normal"});
  co_await stage.expect(request);

  stage.step("Granted the floor, it talks");
  co_await expect_audio(stage);
  co_await stage.confirm(ask::may_talk());

  stage.step("It releases the floor, and falls silent");
  stage.forget();
  co_await release_floor(stage);
  co_await expect_silence(stage);
}

Task<> shows_other_talker(Stage& stage) {
  co_await start_in_call(stage);

  stage.step("After Floor Taken it shows the talker");
  other_takes_floor(stage);
  co_await stage.confirm(ask::shows_talker(stage.other_user()));

  stage.step("After Floor Idle it no longer does");
  other_releases_floor(stage);
  co_await stage.confirm(ask::shows_talker(stage.other_user()), false);
}

Task<> is_denied(Stage& stage) {
  stage.server().twists().refuses_queueing = true;
  co_await start_in_call(stage);
  other_takes_floor(stage);
  co_await request_floor(stage);

  stage.step("After Floor Deny it says so, and sends no audio");
  co_await stage.confirm(ask::is_denied());
  co_await expect_no_audio(stage);
}

Task<> is_queued(Stage& stage) {
  const Event invite = co_await start_in_call(stage);

  stage.step("While another talks, its request is queued");
  stage.check(invite, Expected(event::invite).holds("floor options", "mc_queueing"));
  other_takes_floor(stage);
  co_await request_floor(stage);
  co_await stage.confirm(ask::is_queued());

  stage.step("It asks for its position, and sends no audio");
  co_await stage.act(ask::queue_position());
  const Expected question = floor_message(FloorType::queue_position_request);
  co_await stage.expect(question);
  co_await expect_no_audio(stage);

  stage.step("When its turn comes, it talks");
  other_releases_floor(stage);
  co_await expect_audio(stage);
}

Task<> is_revoked(Stage& stage, bool is_pre_empted) {
  co_await start_in_call(stage);
  co_await take_floor_and_talk(stage);
  co_await stage.run().finish_action();

  stage.step("After Floor Revoke it releases the floor, and falls silent");
  stage.forget();
  if (is_pre_empted) {
    other_takes_floor(stage);
  } else {
    stage.media().steer([](FloorServer& floor, Time) { floor.settings().talk_limit = 0s; });
  }
  const Expected release = floor_message(FloorType::release);
  co_await stage.expect(release);
  co_await expect_silence(stage);
  co_await stage.confirm(ask::may_talk(), false);
}

Task<> repeats_request(Stage& stage) {
  co_await start_in_call(stage);
  stage.server().twists().floor_requests_to_ignore = 1;
  co_await request_floor(stage);

  stage.step("Unanswered, it repeats the Floor Request, and talks only when granted");
  const Expected request = floor_message(FloorType::request);
  co_await stage.expect(request);
  co_await expect_audio(stage);
}

Task<> expect_ack_of(Stage& stage, FloorType type) {
  const Expected ack = floor_message(FloorType::ack)
                           .is("message_type", std::to_string(static_cast<int>(type)))
                           .is("source", std::to_string(mcptt::from_floor_participant));
  co_await stage.expect(ack);
}

Task<> acknowledges(Stage& stage) {
  co_await start_in_call(stage);
  stage.media().steer([](FloorServer& floor, Time) { floor.settings().asks_for_acks = true; });

  stage.step("Asked to, it acknowledges Floor Taken and Floor Idle");
  other_takes_floor(stage);
  co_await expect_ack_of(stage, FloorType::taken);
  other_releases_floor(stage);
  co_await expect_ack_of(stage, FloorType::idle);

  stage.step("It acknowledges Floor Granted");
  co_await request_floor(stage);
  co_await expect_ack_of(stage, FloorType::granted);
}

void send_malformed_messages(mcptt::ServerMedia& media) {
  const Octets sound = mcptt::FloorMessage{FloorType::idle, media.floor_ssrc()}
                           .with(mcptt::FloorField::sequence_number, 9)
                           .encode();
  const auto send = [&](std::size_t place, std::uint8_t wrong, const std::string& label) {
    Octets packet = sound;
    packet.at(place) = wrong;
    media.send_floor_octets(packet, {label, to_hex(packet)});
  };
  send(13, 200, "Floor Idle, with a field that runs past its end");
  send(8, 'X', "APP packet of another name");
  send(0, 0x8D, "Floor message of an unknown type");
}

Task<> survives_malformed_messages(Stage& stage) {
  co_await start_in_call(stage);

  stage.step("After three malformed messages, it still takes the floor");
  send_malformed_messages(stage.media());
  co_await stage.run().wait(time_to_fall_silent);
  co_await take_floor_and_talk(stage);
}

}  // namespace

std::vector<ClientCase> floor_cases() {
  return {{"D-8.1",
           "Floor request, grant and release (after TS 36.579-2, 6.1.1.1)",
           requests_and_releases,
           {{"floor-length-in-octets", 3},
            {"floor-under-wrong-key", 3},
            {"priority-too-high", 3},
            {"no-floor-release", 5}}},
          {"D-8.2",
           "Floor taken and idle (after TS 36.579-2, 6.1.1.1)",
           shows_other_talker,
           {{"ignores-taken", 3}}},
          {"D-8.3",
           "Floor denied (after TS 36.579-2, 6.1.1.1)",
           is_denied,
           {{"deny-as-grant", 3}, {"talks-without-floor", 3}}},
          {"D-8.4",
           "Floor request queued (after TS 36.579-2, 6.1.1.1)",
           is_queued,
           {{"ignores-queue-info", 3}},
           {"queueing"}},
          {"D-8.5",
           "Floor revoked by pre-emption (after TS 36.579-2, 6.1.1.1)",
           [](Stage& stage) { return is_revoked(stage, true); },
           {{"ignores-revoke", 3}}},
          {"D-8.6",
           "Floor revoked for talking too long",
           [](Stage& stage) { return is_revoked(stage, false); },
           {{"ignores-revoke", 3}}},
          {"D-8.7",
           "A lost Floor Request is repeated",
           repeats_request,
           {{"no-request-repeat", 3}, {"talks-without-floor", 3}}},
          {"D-8.8", "Floor Ack", acknowledges, {{"no-floor-ack", 3}, {"ack-of-wrong-type", 3}}},
          {"D-8.9",
           "Malformed floor control is survived",
           survives_malformed_messages,
           {{"hangs-on-garbage", 3}}}};
}

}  // namespace dibit::suites::mcx
