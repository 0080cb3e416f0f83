#include "air/nxdn/reference/fault.hpp"

namespace dibit::air::nxdn {
namespace {

using namespace mistake;
using enum Kind;

void needs_the_opening_frame(Blueprint& blueprint) {
  auto opened = std::make_shared<bool>(false);
  hears_frames([opened](AirFrame& heard) {
    *opened = *opened || heard.frame.lich.body() == Body::single_sacch;
    return *opened;
  })(blueprint);
}

void keeps_own_timing(Blueprint& blueprint) {
  sends_frames([rate = blueprint.unit.mode.rate](AirFrame& sent) {
    sent.start += symbol_span(rate, 20);
    return true;
  })(blueprint);
}

Faults radio_faults() {
  return {
      {"ignores-ran", "opens on any RAN",
       [](Blueprint& b) {
         hears_frames([ran = b.unit.ran](AirFrame& heard) { return set_ran(heard, ran); })(b);
       }},
      {"ran-zero-is-a-code", "opens only on RAN 63 when set to 0",
       [](Blueprint& b) {
         if (b.unit.ran == 0) b.unit.ran = 63;
       }},
      {"opens-on-any-address", "does no selective calling",
       reads_calls([](Message& call) { call.set("destination", id::all); })},
      {"no-all-call", "does not know that FFFF and 0 mean everyone", reads_calls([](Message& call) {
         if (call["destination"] == id::all || call["destination"] == 0) call.set("destination", 1);
       })},
      {"no-late-entry", "opens only if it hears the first frame", needs_the_opening_frame},
      {"ignores-outbound-frames", "cannot hear a repeater", hears_frames([](AirFrame& heard) {
         return heard.frame.lich.direction == Direction::inbound;
       })},
      {"keeps-own-timing", "does not keep to a repeater's frame timing", keeps_own_timing},
      {"no-tx-rel", "stops talking without TX_REL", never_sends({tx_rel})},
      {"stays-stunned", "cannot be revived",
       misreads({rem_con_req}, "command", to(remote_command::stun))},
      {"wrong-blocks-flagged", "flags other blocks than those that it missed",
       sends({dcall_ack}, "error_blocks", [](std::uint64_t blocks) { return blocks << 1; })}};
}

Faults repeater_faults() {
  return {
      {"repeater-garbles-voice", "repeats voice with its bits out of order",
       sends_frames(garble_voice)},
      {"repeater-ignores-ran", "repeats any RAN", [](Blueprint& b) { b.repeater.ran = 0; }},
      {"repeater-short-hang-time", "hangs for a third of its hang time",
       [](Blueprint& b) { b.repeater.hang_time /= 3; }},
      {"repeater-corrupts-data", "repeats data with a wrong bit", sends_frames(corrupt_user_data)},
      {"repeater-strips-cipher-type", "repeats enciphered voice as clear",
       sends_frames(clear_cipher_type)},
      {"repeater-marks-inbound", "leaves the direction bit as it came",
       sends_frames([](AirFrame& sent) {
         sent.frame.lich.direction = Direction::inbound;
         return true;
       })}};
}

}  // namespace

const Faults& conventional_faults() {
  static const Faults all = [] {
    Faults faults = common_unit_faults();
    for (const Faults& more : {radio_faults(), repeater_faults()}) {
      faults.insert(faults.end(), more.begin(), more.end());
    }
    return faults;
  }();
  return all;
}

}  // namespace dibit::air::nxdn
