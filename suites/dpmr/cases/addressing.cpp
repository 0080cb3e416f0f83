// TS 102 726-3 5.4: addresses and dialling.
#include <fmt/core.h>

#include "suites/dpmr/cases/cases.hpp"

namespace dibit::suites::dpmr {
namespace {

std::string peer_number(const Stage& stage) { return *dial_string(stage.ids().peer); }

/// Dials the keys and talks, and the call must go to `target`.
Task<> dials(Stage& stage, std::string keys, Target target) {
  co_await stage.await_standby();
  co_await stage.act_and_settle(ask::dial(keys + hash_key));
  co_await talks_in_call(stage, target);
}

/// Types only the last digits of a number that begins as the radio's own does.
Task<> dials_last_digits(Stage& stage, std::size_t count) {
  const std::size_t first = dial_string_length - count;
  const std::string number = altered(stage, own_group(stage, 0), first);
  const Target target{dialled_address(number)};
  co_await dials(stage, number.substr(first), target);
}

/// That no call was heard means nothing unless one can be.
Task<> can_be_heard_calling(Stage& stage, int step, std::string digits) {
  stage.precondition(step, "With the send key it does make a call that the tester hears");
  co_await stage.act(ask::dial(digits + hash_key));
  co_await stage.expect("call", any_call, stage.reaction());
}

Task<> no_call_without_send_key(Stage& stage) {
  stage.program.radio.sets_up_calls = stage.has_feature("call-setup");
  co_await stage.begin();

  stage.step(2, "With QE1's address entered and nothing more, it makes no call");
  co_await stage.act(ask::dial(peer_number(stage)));
  co_await stage.expect_none("call", any_call, stage.reaction());
  co_await can_be_heard_calling(stage, 3, "");
}

Task<> call_on_send_key(Stage& stage) {
  stage.program.radio.sets_up_calls = stage.has_feature("call-setup");
  co_await stage.begin();

  stage.step(2, "After QE1's address, the send key starts the call");
  co_await stage.act(ask::dial(peer_number(stage) + hash_key));
  const Transmission* call = co_await stage.expect("call", any_call, stage.reaction());
  stage.judge(call->header_frame(), "call",
              addressing_of(stage, *call, peer_of(stage), mode::voice));
}

Task<> reserved_numbers(Stage& stage) {
  stage.program.radio.sets_up_calls = stage.has_feature("call-setup");
  co_await stage.begin();

  stage.step(2, "It signals an error for each of 0000000 to 9000000");
  for (int first = 0; first <= 9; ++first) {
    co_await stage.act(ask::clear());
    co_await stage.act(ask::dial(fmt::format("{}000000#", first)));
    co_await stage.confirm(ask::shows_error());
  }

  stage.step(3, "It has called none of them");
  co_await stage.expect_none("call", any_call, stage.watch());
  co_await can_be_heard_calling(stage, 4, peer_number(stage));
}

Comparisons called_halves_of(const Transmission& sent, Address expected) {
  Comparisons halves;
  for (const int number : {0, 1}) {
    std::string seen = "missing";
    for (const AirFrame& air : sent.frames) {
      if (!air.frame.is_payload() || !air.frame.block.crc_ok) continue;
      const Message cch = Message::parse(air.frame.block);
      if (cch["number"] == number) seen = fmt::format("0x{:03X}", cch["address_half"]);
    }
    halves.push_back(compare_text(
        fmt::format("in CCH {}", number),
        fmt::format("0x{:03X}", number == 0 ? expected >> 12 : expected & 0xFFFU), seen));
  }
  return halves;
}

Task<> address_mapping(Stage& stage) {
  // Written out, so that the check does not rest on the arithmetic that the reference radio uses.
  const bool is_own = stage.ids().unit == 0x1B91FD;
  const std::string keys = is_own ? "1234568#" : "1234567#";
  const Target target{is_own ? 0x1B91FEU : 0x1B91FDU};
  co_await stage.begin();

  stage.step(2, fmt::format("Dialled, {} goes on air as {:06X} in the header and the CCH",
                            keys.substr(0, 7), target.address));
  const Order press;
  for (Tries tries(stage); tries.again();) {
    co_await stage.await_standby();
    co_await stage.act_and_settle(ask::dial(keys));
    const Transmission* item = co_await talks(stage, ask::place(press));
    tries.judge(
        *item, "call",
        addressing_of(stage, *item, target, mode::voice) + called_halves_of(*item, target.address));
  }
}

Task<> all_call(Stage& stage) {
  co_await stage.begin();

  stage.step(2, "It plays a call to everybody");
  if (stage.is_446()) {
    co_await plays(stage, common_address(common_all));
    co_return;
  }
  if (!stage.assumes("all_call")) co_return;
  const Address everybody = dialled_address("*******");
  co_await plays(stage, everybody);

  stage.step(3, "It plays a call to all with its prefix");
  const Address own_prefix = dialled_address(own_group(stage, 6));
  co_await plays(stage, own_prefix);

  stage.step(4, "It stays mute for another prefix");
  const Address other_prefix = dialled_address(altered(stage, own_group(stage, 6), 0));
  co_await stays_mute(stage, other_prefix);
}

Task<> abbreviated_dialling(Stage& stage) {
  co_await stage.begin();

  stage.step(2, "The digits that are left out are its own");
  co_await dials_last_digits(stage, 2);
  if (!stage.has_feature("wildcard-group")) co_return;

  stage.step(3, "So they are before a wildcard");
  const std::string group = altered(stage, own_group(stage, 1), dial_string_length - 2);
  const Target target{dialled_address(group), true};
  co_await dials(stage, group.substr(dial_string_length - 2), target);
}

Task<> begin_with_mask(Stage& stage) {
  stage.program.radio.masked_digits = stage.run().profile().integer("dpmr.masked_digits");
  return stage.begin();
}

Task<> masked_dialling(Stage& stage) {
  co_await begin_with_mask(stage);
  const std::size_t masked = stage.program.radio.masked_digits;

  stage.step(2, "The masked digits are its own");
  co_await dials_last_digits(stage, dial_string_length - masked);

  stage.step(3, "They cannot be typed");
  const std::string outside = altered(stage, own_group(stage, 0), masked - 1);
  const Stage::Filter call_there = [address = dialled_address(outside)](const Transmission& sent) {
    return any_call(sent) && sent.item.header->destination() == address;
  };
  const Order press;
  co_await stage.await_standby();
  co_await stage.act_and_settle(ask::dial(outside + hash_key));
  co_await stage.act(ask::place(press));
  co_await stage.expect_none("call to " + outside, call_there, stage.watch());
}

Task<> abbreviated_masked_dialling(Stage& stage) {
  co_await begin_with_mask(stage);

  stage.step(2, "One digit under a mask reaches the right radio");
  co_await dials_last_digits(stage, 1);
}

Task<> broadcast_modifier(Stage& stage) {
  co_await stage.begin();

  stage.step(2, "#1* and a group make a broadcast");
  const Target group{group_of(stage).address, true, true};
  co_await dials(stage, "#1*" + *dial_string(group.address), group);
}

Task<> status_modifier(Stage& stage) {
  constexpr int status = 21;
  co_await stage.begin();

  stage.step(2, "#021* and an address send status 21");
  for (Tries tries(stage); tries.again();) {
    co_await stage.await_standby();
    co_await stage.act(ask::dial(fmt::format("#0{}*{}#", status, peer_number(stage))));
    const Transmission* item = co_await stage.expect("status call", status_item, stage.reaction());
    tries.judge(*item, "status call", status_call_of(stage, *item, stage.ids().peer, status));
  }
}

Task<> talkgroup_modifier(Stage& stage) {
  stage.program.radio.sets_up_calls = stage.has_feature("call-setup");
  co_await stage.begin();
  const Target group{stage.ids().other_talkgroup, true};

  stage.step(2, "#6* and a number that it does not know as a group start no set-up");
  const Stage::Filter request = item_of(Kind::connection_request);
  co_await stage.act(ask::dial(fmt::format("#6*{}#", *dial_string(group.address))));
  co_await stage.expect_none("CONNECT_REQ", request, stage.watch());

  stage.step(3, "It talks to that talkgroup");
  co_await talks_in_call(stage, group);
}

}  // namespace

Cases addressing_cases() {
  const std::string keypad = "Standard user interface";
  const std::string modifiers = "Dialling modifiers";
  return {{"TP_PMR_1403_01",
           "Digits alone make no call",
           keypad,
           no_call_without_send_key,
           {{"calls-on-seventh-digit", 2}},
           {"keypad"}},
          {"TP_PMR_1403_02",
           "The send key makes the call",
           keypad,
           call_on_send_key,
           {{"dead-send-key", 2}, {"decimal-addresses", 2}},
           {"keypad"}},
          {"TP_PMR_1412_01",
           "Reserved numbers are refused",
           keypad,
           reserved_numbers,
           {{"swallows-reserved-numbers", 2}},
           {"keypad"}},
          {"D-ADDR-01",
           "A dialled number becomes the right address",
           keypad,
           address_mapping,
           {{"decimal-addresses", 2}, {"address-halves-swapped", 2}},
           {"keypad"}},
          {"D-ADDR-02",
           "All call",
           "All call",
           all_call,
           {{"no-all-call", 2}},
           {"all-call"},
           {},
           Runs::in_both},
          {"D-DIAL-01",
           "Abbreviated dialling",
           "Abbreviated dialling",
           abbreviated_dialling,
           {{"pads-with-zeros", 2}},
           {"keypad", "abbreviated-dialling"},
           {"own_digits"}},
          {"D-DIAL-02",
           "Masked dialling",
           "Masked dialling",
           masked_dialling,
           {{"pads-with-zeros", 2}, {"no-mask", 3}},
           {"keypad", "masked-dialling"},
           {"own_digits"}},
          {"D-DIAL-03",
           "Abbreviated dialling under a mask",
           "Masked dialling",
           abbreviated_masked_dialling,
           {{"mask-needs-every-digit", 2}},
           {"keypad", "masked-dialling", "abbreviated-dialling"},
           {"own_digits"}},
          {"D-DIAL-04",
           "The broadcast modifier",
           modifiers,
           broadcast_modifier,
           {{"ignores-broadcast-modifier", 2}},
           {"keypad", "dial-modifiers", "broadcast", "talkgroup|wildcard-group"}},
          {"D-DIAL-05",
           "The status modifier",
           modifiers,
           status_modifier,
           {{"status-digits-swapped", 2}},
           {"keypad", "dial-modifiers", "status"},
           {"status_call"}},
          {"D-DIAL-06",
           "The talkgroup modifier",
           modifiers,
           talkgroup_modifier,
           {{"ignores-talkgroup-modifier", 2}},
           {"keypad", "dial-modifiers"}}};
}

}  // namespace dibit::suites::dpmr
