// TS 102 726-3 5.3: channel access, time-outs and powersave.
#include <fmt/core.h>

#include <algorithm>

#include "suites/dpmr/cases/cases.hpp"

namespace dibit::suites::dpmr {
namespace {

core::Request call_to(Address address) { return ask::place({.target = Target{address}}); }

/// So that staying off the air later means something.
Task<> begin_and_call(Stage& stage, Access access, Address destination) {
  stage.program.radio.access = access;
  co_await stage.begin();
  stage.precondition(2, "On a free channel it transmits");
  co_await talks(stage, call_to(destination));
}

Task<> polite_to_own_group(Stage& stage) {
  const Address qe2 = stage.ids().third_unit;
  co_await begin_and_call(stage, Access::polite_to_group, qe2);

  stage.step(3, "While QE1 talks to QE2 in their talkgroup, a call to QE2 stays off the air");
  const Envelope busy = from_peer(stage, Kind::communication_start, stage.ids().talkgroup);
  co_await holds_off(stage, busy, call_to(qe2));
}

Task<> repeated_acknowledgements(Stage& stage) {
  constexpr int most_answers = 4;
  constexpr Duration longest_spacing = 500ms;
  stage.program.radio.sets_up_calls = true;
  co_await stage.begin();
  const Stage::Filter ack = item_of(Kind::ack);
  const Envelope envelope{
      make_header(Kind::connection_request, stage.ids().third_unit, stage.ids().unit),
      stage.settings().colour_code, 0, Message(Kind::end).with("arq", 1)};
  const Frames request = signalling_item(envelope);

  stage.precondition(2, "On a free channel it acknowledges QE2's connection request");
  stage.tester().send(Party::qe2, play(request));
  co_await stage.await_sent(Party::qe2);
  co_await stage.expect("ACK", ack, stage.answer_time());

  stage.step(3, "While QE1 transmits, it acknowledges one at most four times");
  // Of two FM signals, a receiver takes the stronger.
  stage.tester().levels[1] = most_level_db;
  const Envelope busy = from_peer(stage, Kind::communication_start, stage.ids().other_talkgroup);
  const std::shared_ptr<VoiceSender> talker = co_await occupy_channel(stage, busy);
  // A long preamble makes the radio lose QE1's frames, and search for a sync word again.
  stage.tester().send(Party::qe2, request, 3 * frame_bits);
  co_await stage.await_sent(Party::qe2);
  const Limit limit{stage.answer_time().length + longest_spacing};
  int count = 0;
  while (const Transmission* answer = co_await stage.find(ack, limit)) {
    if (++count <= most_answers) continue;
    const Comparison excess{"acknowledgements", "at most 4", "5 or more", false};
    stage.fail(answer->header_frame(),
               fmt::format("the EUT sent a fifth ACK at {}, expected at most 4",
                           core::time_text(answer->item.start)),
               excess);
  }
  talker->release();
  const Comparison total{"acknowledgements", "at most 4", std::to_string(count), true};
  stage.run().pass(fmt::format("The EUT acknowledged {} of the 4 times allowed", count), {total});
  if (count == 0) {
    stage.run().rely_on_unconfirmed(
        "no acknowledgement was heard, so the request or the answers may have been lost under QE1");
  }
}

Task<> ends_at_timeout(Stage& stage, const Transmission& item, Limit timeout) {
  const Duration tolerance = stage.tolerance().length;
  const Limit rest{item.item.start + timeout.length + tolerance - stage.run().now(), timeout.key};
  co_await stage.expect_end(item, rest);
  const Duration length = item.item.end - item.item.start;
  stage.rely_on(timeout.key);
  stage.run().record_timing("time-out", length);
  const Comparison lasted{
      "length",
      fmt::format("{:g} s, to within {:g} s", to_seconds(timeout.length), to_seconds(tolerance)),
      fmt::format("{:.2f} s", to_seconds(length)),
      std::chrono::abs(length - timeout.length) <= tolerance};
  if (!lasted.ok) stage.rely_on(stage.tolerance().key);
  stage.judge(item.frames.back(), "last frame", {lasted});
}

Task<> data_timeout(Stage& stage, int mode) {
  co_await stage.begin();

  stage.step(2, "QE1 receives its endless data");
  const Order order{.service = Service::data,
                    .target = peer_of(stage),
                    .mode = mode,
                    .data = test_text(50),
                    .is_continuous = true};
  co_await stage.act(ask::place(order));
  const Transmission* item = co_await stage.expect("data", data_item_begun, stage.reaction());
  stage.judge(item->header_frame(), "data call", addressing_of(stage, *item, *order.target, mode));

  stage.step(3, "It ends the call after TD_Item");
  co_await ends_at_timeout(stage, *item, stage.run().limit("dpmr.timers.data_timeout_s"));
}

Task<> polite_to_colour_code(Stage& stage) {
  co_await begin_and_call(stage, Access::polite_to_colour_code, stage.ids().peer);
  Envelope busy = from_peer(stage, Kind::communication_start, stage.ids().third_unit);

  stage.step(3, "It holds off while its colour code is on the channel");
  co_await holds_off(stage, busy, call_to(stage.ids().third_unit));

  stage.step(4, "It transmits over another colour code");
  busy.colour_code = (busy.colour_code + 1) % 64;
  co_await transmits_over(stage, busy, call_to(stage.ids().third_unit));
}

Task<> transmits_on_busy_channel(Stage& stage, Access access) {
  co_await begin_and_call(stage, access, stage.ids().third_unit);

  stage.step(3, "It transmits over another group that has its colour code");
  const Envelope busy = from_peer(stage, Kind::communication_start, stage.ids().other_talkgroup);
  co_await transmits_over(stage, busy, call_to(stage.ids().third_unit));
}

Task<> tx_wait(Stage& stage) {
  constexpr int code = 4;
  /// The carrier ramps up before the preamble, and an SDR's loop delay may be unknown.
  constexpr Duration allowance = 10ms;
  const bool by_group = stage.has_feature("polite-group") && stage.has_feature("talkgroup");
  stage.program.radio.access = stage.has_feature("polite-colour") || !by_group
                                   ? Access::polite_to_colour_code
                                   : Access::polite_to_group;
  co_await stage.begin();

  // Nobody can press a key within 320 ms, so it is pressed while the radio must still hold off.
  stage.precondition(2, "With PTT held, it waits for the channel");
  Envelope busy = from_peer(stage, Kind::communication_start, stage.ids().talkgroup);
  busy.end.set("tx_wait", code);
  const std::shared_ptr<VoiceSender> talker = co_await occupy_channel(stage, busy);
  co_await stage.act(call_to(stage.ids().third_unit));
  co_await stage.expect_none("transmission", anything, stage.watch());
  talker->release();
  co_await stage.await_sent(Party::qe1);
  const Transmission* item = co_await stage.expect("voice", voice, stage.reaction());

  stage.step(3, "It starts no sooner than 320 ms after an END with Tx wait 4");
  const Duration pause = item->item.start - stage.tester().end_of(Party::qe1);
  stage.run().record_timing("pause", pause);
  const Comparison waited{"a pause before it of", "at least 320 ms",
                          fmt::format("{} ms", pause / 1ms), pause >= tx_waits[code] - allowance};
  stage.judge(item->frames.front(), "call", {waited});
}

Task<> voice_timeout(Stage& stage) {
  co_await stage.begin();
  const Order call{.target = peer_of(stage)};

  stage.step(2, "With PTT held, it ends the item at the time-out");
  co_await stage.act(ask::place(call));
  const Transmission* item = co_await stage.expect("voice", voice, stage.reaction());
  co_await ends_at_timeout(stage, *item, stage.run().limit("dpmr.timers.voice_timeout_s"));

  stage.step(3, "It stays off the air while PTT is held");
  co_await stage.expect_none("voice", voice, stage.watch());

  stage.step(4, "A new press transmits again");
  co_await stage.act_and_settle(ask::release_ptt());
  co_await makes_call(stage, *call.target);
}

Task<> begin_with_powersave(Stage& stage) {
  stage.program.radio.wake_up_headers = stage.run().profile().integer("dpmr.wake_up_headers");
  return stage.begin();
}

Comparisons countdown_of(const Transmission& sent, int headers) {
  const auto is_ordinary = [&](Message header) {
    return header.with("info_type", 0).with("info", 0) ==
           sent.item.header->with("info_type", 0).with("info", 0);
  };
  std::string expected;
  for (int to_come = headers; to_come > 0; --to_come) expected += fmt::format("{} ", to_come);
  std::string seen;
  bool are_alike = true;
  for (const AirFrame& air : sent.frames) {
    if (!air.frame.is_header() || !air.frame.block.crc_ok) continue;
    const Message header = Message::parse(air.frame.block);
    seen += header.is_wake_up() ? fmt::format("{} ", header["info"]) : "normal";
    are_alike = are_alike && is_ordinary(header);
  }
  return {compare_text("headers", expected + "normal", seen.empty() ? "none" : seen),
          compare_text("their other fields", "alike", are_alike ? "alike" : "different")};
}

Task<> wake_up_headers(Stage& stage) {
  co_await begin_with_powersave(stage);

  stage.step(2, "Wake-up headers count down to the normal one");
  const Order call{.target = peer_of(stage)};
  for (Tries tries(stage); tries.again();) {
    const Transmission* item = co_await talks_to(stage, call);
    tries.judge(*item, "call", countdown_of(*item, stage.program.radio.wake_up_headers));
  }
}

Task<> sleeping_radio(Stage& stage) {
  constexpr int calls = 4;
  co_await begin_with_powersave(stage);

  // Late entry takes a superframe, so a radio that plays this one has heard a header.
  stage.step(2, "Asleep, it plays a call of one superframe, whenever that comes");
  Envelope envelope = from_peer(stage, Kind::communication_start, stage.ids().unit);
  envelope.wake_up_headers = stage.program.radio.wake_up_headers;
  const Frames call = voice_item(envelope, superframe_frames);
  for (int number = 0; number < calls; ++number) {
    co_await stage.await_standby();
    co_await stage.run().wait(stage.watch().length +
                              number * sleep_for(envelope.wake_up_headers) / calls);
    co_await is_sent(stage, call);
    co_await stage.confirm(ask::heard_tone());
  }
}

}  // namespace

Cases access_cases() {
  const auto timeout_of = [](int mode) {
    return [mode](Stage& stage) { return data_timeout(stage, mode); };
  };
  const auto busy_channel = [](Access access) {
    return [access](Stage& stage) { return transmits_on_busy_channel(stage, access); };
  };
  const std::vector<core::Proof> timeouts{{"no-data-timeout", 3}, {"early-data-timeout", 3}};
  return {{"TP_PMR_1211_01",
           "A radio that is polite to its group gives way to it",
           "Polite to own group",
           polite_to_own_group,
           {{"always-impolite", 3}},
           {"polite-group", "talkgroup"}},
          {"TP_PMR_1212_01",
           "At most four acknowledgements on a busy channel",
           "Off-air call set-up",
           repeated_acknowledgements,
           {{"five-acknowledgements", 3}},
           {"call-setup"}},
          {"TP_PMR_1213_01",
           "The time-out ends a T1 call",
           "T1 data",
           timeout_of(mode::t1),
           timeouts,
           {"t1"}},
          {"TP_PMR_1213_02",
           "The time-out ends a T2 call",
           "T2 data",
           timeout_of(mode::t2),
           timeouts,
           {"t2"}},
          {"D-ACCESS-01",
           "Polite to its own colour code",
           "Polite to own colour code",
           polite_to_colour_code,
           {{"always-impolite", 3}, {"ignores-colour-code", 4}},
           {"polite-colour"},
           {"channel_access"}},
          {"D-ACCESS-02",
           "Impolite access",
           "Impolite access",
           busy_channel(Access::impolite),
           {{"always-polite", 3}},
           {"impolite"},
           {"channel_access"}},
          {"D-ACCESS-03",
           "Polite to its own group, and not to another",
           "Polite to own group",
           busy_channel(Access::polite_to_group),
           {{"always-polite", 3}},
           {"polite-group"},
           {"channel_access"}},
          {"D-ACCESS-04",
           "Tx wait",
           "Tx wait",
           tx_wait,
           {{"ignores-tx-wait", 3}},
           {"polite-colour|polite-group", "polite-colour|talkgroup"},
           {"tx_wait"}},
          {"D-TOT-01",
           "The time-out ends a voice item",
           "Voice time-out",
           voice_timeout,
           {{"no-voice-timeout", 2}},
           {},
           {},
           Runs::in_both},
          {"D-PS-01",
           "It sends wake-up headers",
           "Powersave",
           wake_up_headers,
           {{"wake-up-count-off-by-one", 2}, {"no-wake-up-headers", 2}},
           {"powersave"},
           {},
           Runs::in_both},
          {"D-PS-02",
           "Wake-up headers reach it asleep",
           "Powersave",
           sleeping_radio,
           {{"oversleeps", 2}},
           {"powersave"},
           {"sleep"},
           Runs::in_both}};
}

}  // namespace dibit::suites::dpmr
