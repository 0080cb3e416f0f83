#include "air/nxdn/reference/fault.hpp"

namespace dibit::air::nxdn {
namespace {

using namespace mistake;
using enum Kind;

constexpr Duration for_ever = 3600s;

/// A hook that remembers something gets its memory when the unit is built.
Mistake remembering_first_ran(bool when_sending) {
  return [when_sending](Blueprint& blueprint) {
    auto first = std::make_shared<std::optional<int>>();
    const auto hook = [first](AirFrame& frame) {
      if (!*first) *first = frame.frame.ran();
      return !*first || set_ran(frame, **first);
    };
    (when_sending ? sends_frames(hook) : hears_frames(hook))(blueprint);
  };
}

void asks_only_once(Blueprint& blueprint) {
  auto has_talked = std::make_shared<bool>(false);
  writes([has_talked](Message& message) {
    *has_talked = *has_talked || message.kind() == vcall;
    return message.kind() != vcall_req || !*has_talked;
  })(blueprint);
}

Faults call_faults() {
  const Kinds answers{vcall_resp, dcall_resp, sdcall_resp, stat_resp, stat_inq_resp, rem_con_resp};
  const Kinds assignments{vcall_assgn, vcall_assgn_dup, dcall_assgn, dcall_assgn_dup};
  return {
      {"request-wrong-call-type", "confuses broadcast with conference calls",
       sends({vcall_req, dcall_req}, "call_type", flipping(1))},
      {"request-wrong-rate", "asks for the other bit rate",
       sends({vcall_req, dcall_req}, "option", flipping(2))},
      {"ignores-assignment", "stays on the control channel when assigned", ignores(assignments)},
      {"ignores-duplicate-assignment", "does not know VCALL_ASSGN_DUP", ignores({vcall_assgn_dup})},
      {"tunes-wrong-channel", "goes to the channel after the one assigned",
       misreads(assignments, "channel", [](std::uint64_t channel) { return channel + 1; })},
      {"ignores-disc", "stays on the traffic channel after DISC", ignores({disc})},
      {"no-registration-on-demand", "takes \"not registered\" for a plain refusal",
       misreads(answers, "cause",
                replacing(cause::caller_not_registered, cause::caller_not_allowed))},
      {"ignores-refusal", "keeps asking after a refusal",
       ignores_causes(answers, {cause::caller_not_allowed})},
      {"ignores-no-answer", "keeps waiting when told that the called unit is silent",
       ignores_causes(answers, {cause::no_answer})},
      {"ignores-send-success", "does not read the site's cause 02",
       ignores_causes(answers, {cause::sent})},
      {"queue-taken-as-refusal", "gives up when it is queued",
       misreads(answers, "cause", replacing(cause::queued_for_channel, cause::caller_not_allowed))},
      {"ringing-taken-as-refusal", "gives up when the called unit is ringing",
       misreads(answers, "cause", replacing(cause::ringing, cause::caller_not_allowed))},
      {"queue-never-ends", "has no Ts_busy",
       [](Blueprint& b) { b.unit.timers.queue_wait = for_ever; }},
      {"disc-req-wrong-cause", "blames the user when Ts_busy runs out",
       sends({disc_req}, "cause", to(disconnect_cause::user))},
      {"ignores-page", "does not answer a presence check", ignores({vcall_rec_req, dcall_rec_req})},
      {"page-answer-ids-swapped", "copies the ids of a presence check into its answer",
       sends_ids_swapped({vcall_rec_resp, dcall_rec_resp})},
      {"no-connect-request", "sends nothing when its user answers a call",
       never_sends({vcall_conn_req})},
      {"caller-talks-first", "talks first even when the called unit should",
       [](Blueprint& b) { b.unit.individual_form = 1; }},
      {"ignores-priority-call", "has no priority group",
       [](Blueprint& b) { b.unit.priority_group = 0; }},
      {"ignores-call-timer", "talks for as long as PTT is held",
       misreads(assignments, "call_timer", to(0))},
      {"no-second-request", "asks for a channel only once", asks_only_once},
      {"talks-in-hold-time", "talks again on the same assignment, whatever it is told",
       both([](Blueprint& b) { b.unit.message_trunking = true; }, ignores({tx_rel_ex}))},
      {"no-talk-in-hold-time", "cannot do message trunking",
       [](Blueprint& b) { b.unit.message_trunking = false; }},
      {"ignores-ran", "does not check the RAN of a traffic channel", remembering_first_ran(false)},
      {"no-iv", "does not send the IV of short data", never_sends({sdcall_iv})}};
}

Faults mobility_faults() {
  const Kinds answers{reg_resp, grp_reg_resp};
  return {
      {"registers-wrong-system", "shifts the system id by a bit",
       sends({reg_req, reg_c_req}, "system_id", [](std::uint64_t system) { return system << 1; })},
      {"registers-wrong-subscriber-type", "declares no vocoder",
       sends({reg_req}, "subscriber_type", flipping(8))},
      {"registers-wrong-group", "registers the group after the one selected",
       sends({grp_reg_req}, "group", flipping(1))},
      {"ignores-registration-answer", "does not read REG_RESP", ignores({reg_resp})},
      {"ignores-group-answer", "does not read GRP_REG_RESP", ignores({grp_reg_resp})},
      {"stays-when-refused", "takes a refused registration for an accepted one",
       misreads(answers, "cause",
                replacing(registration_cause::refused, registration_cause::accepted))},
      {"forgets-refusal", "hunts when refused, and comes straight back",
       both(misreads(answers, "cause",
                     replacing(registration_cause::refused, registration_cause::failed)),
            [](Blueprint& b) { b.unit.habits.hunts_after_failed_registration = true; })},
      {"no-deregistration", "switches off without a word", never_sends({reg_c_req})},
      {"ignores-deregistration-answer", "does not read REG_C_RESP", ignores({reg_c_resp})},
      {"ignores-registration-command", "does not read REG_COMM", ignores({reg_comm})},
      {"ignores-authentication", "does not answer a challenge", ignores({auth_inq_req})},
      {"wrong-authentication-value", "gets one bit of its answer to a challenge wrong",
       sends({auth_inq_resp}, "value", flipping(1))},
      {"never-roams", "stays on a control channel that has gone",
       [](Blueprint& b) { b.unit.timers.channel_loss = for_ever; }},
      {"roams-with-old-ran", "keeps the RAN of its first site", remembering_first_ran(true)},
      {"ignores-cch-info", "does not read CCH_INFO", ignores({cch_info})},
      {"ignores-second-control-channel", "always uses the first control channel",
       misreads({site_info}, "control_channel_2", to(0))}};
}

Faults access_faults() {
  return {
      {"ignores-busy", "sends into a busy frame",
       hears_access_field([](CollisionControl& field) { field.idle = true; })},
      {"ignores-parity", "does not check CK",
       hears_access_field([](CollisionControl& field) { field.parity_ok = true; })},
      {"ignores-not-received", "goes by the partial echo alone",
       hears_access_field([](CollisionControl& field) { field.received = true; })},
      {"ignores-permit", "goes on with a packet without the permit",
       hears_access_field([](CollisionControl& field) { field.permit = true; })},
      {"no-access-timeout", "has no T1", [](Blueprint& b) { b.unit.access.idle_wait = for_ever; }},
      {"echo-3-bits-accepted", "accepts a partial echo with 3 wrong bits",
       [](Blueprint& b) { b.unit.access.echo_tolerance = 3; }},
      {"echo-2-bits-rejected", "wants a partial echo with at most 1 wrong bit",
       [](Blueprint& b) { b.unit.access.echo_tolerance = 1; }},
      {"one-retry-too-many", "retries Ro + 1 times", [](Blueprint& b) { ++b.unit.access.retries; }},
      {"long-backoff", "waits 12 frames before a retry",
       [](Blueprint& b) { b.unit.access.least_backoff = b.unit.access.most_backoff = 12; }},
      {"late-burst", "sends its bursts 2 symbols late",
       [](Blueprint& blueprint) {
         sends_frames([rate = blueprint.unit.mode.rate](AirFrame& sent) {
           if (sent.frame.lich.channel == RfChannel::rcch) sent.start += symbol_span(rate, 2);
           return true;
         })(blueprint);
       }},
      {"late-continuation", "starts the rest of a packet one frame late", [](Blueprint& blueprint) {
         sends_frames([rate = blueprint.unit.mode.rate](AirFrame& sent) {
           if (sent.frame.blocks[0].octets[0] == format_of(sdcall_block).type)
             sent.start += frame_period(rate);
           return true;
         })(blueprint);
       }}};
}

}  // namespace

const Faults& trunked_unit_faults() {
  static const Faults all = [] {
    Faults faults = common_unit_faults();
    for (const Faults& more : {call_faults(), mobility_faults(), access_faults()}) {
      faults.insert(faults.end(), more.begin(), more.end());
    }
    return faults;
  }();
  return all;
}

}  // namespace dibit::air::nxdn
