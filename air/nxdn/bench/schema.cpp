#include "air/nxdn/bench/schema.hpp"

#include <fmt/core.h>

#include "air/nxdn/names.hpp"
#include "layer3/nxdn/codes.hpp"

namespace dibit::air::nxdn {
namespace {

using core::Schema;
using core::Words;
using enum core::Setting::Trait;

constexpr double last_id = id::last_ordinary;

std::int64_t whole(std::int64_t value) { return value; }

void add(Schema& schema, const Schema& more) {
  schema.insert(schema.end(), more.begin(), more.end());
}

Schema system_settings() {
  const Words modes{"4800/EHR", "9600/EHR", "9600/EFR"};
  const Words features{"individual-1",
                       "individual-2",
                       "individual-3",
                       "short-data-group",
                       "short-data-confirmed",
                       "short-data-unconfirmed",
                       "data-group",
                       "data-confirmed",
                       "data-unconfirmed",
                       "status-group",
                       "status-confirmed",
                       "status-unconfirmed",
                       "status-inquiry",
                       "remote-control",
                       "paging",
                       "emergency-call",
                       "emergency-alert",
                       "deregistration",
                       "registration-command",
                       "group-registration",
                       "authentication-at-registration",
                       "authentication-when-idle",
                       "priority-monitor",
                       "transmission-trunking-release",
                       "transmission-trunking-inhibit",
                       "transmission-trunking-own",
                       "message-trunking-release",
                       "message-trunking-permit",
                       "message-trunking-own",
                       "control-channel-change",
                       "control-channel-list",
                       "two-control-channels",
                       "scramble",
                       "des",
                       "aes",
                       "encrypted-voice",
                       "encrypted-short-data",
                       "encrypted-data",
                       "conventional-radio",
                       "conventional-repeater",
                       "simultaneous-data",
                       "selective-retry"};
  return {
      {"nxdn.modes", modes, "The modes that the unit has. Each case runs in each.", 0, 0, plain,
       modes},
      {"nxdn.features", features,
       "The optional features that the unit has. A case that needs another is skipped.", 0, 0,
       plain, features},
      {"nxdn.location_id", whole(0x400021),
       "The site. The next site code is the second site of the roaming cases. If you set this or "
       "the "
       "next key, a recorded control channel must show the same.",
       1, 0xFFFFFF, code},
      {"nxdn.channel_structure", whole(0x4914), "The superframe of the control channel.", 1, 0xFFFF,
       code},
      {"nxdn.remote_command",
       std::string("stun"),
       "What the remote control cases command. A stunned unit is revived if the case passes.",
       0,
       0,
       plain,
       {"stun", "monitor"}},
      {"nxdn.sends_test_tone", true,
       "Whether the unit can send the standard tone or silence. Dibit has no vocoder, so it can "
       "check enciphered voice on those only.",
       0, 0, assumed},
      {"nxdn.access_retries", whole(0),
       "Ro, the unit's limit on random access retries. 0: not declared, so not counted.", 0, 15},
      {"nxdn.authentication", Words{},
       "Known answers of the authentication algorithm, which is not public, as PARAMETER:VALUE in "
       "4 "
       "and 14 hex digits. Without one, the value is not verified."},
      {"nxdn.ids.unit", whole(1001), "The unit under test; against a repeater, the first tester.",
       1, last_id},
      {"nxdn.ids.peer", whole(2002), "The unit that the tester plays.", 1, last_id},
      {"nxdn.ids.third_unit", whole(3003), "The talker of a priority call, and a stranger.", 1,
       last_id},
      {"nxdn.ids.group", whole(100), "The group that the unit has selected.", 1, last_id},
      {"nxdn.ids.second_group", whole(200), "Another group that it can select.", 1, last_id},
      {"nxdn.ids.priority_group", whole(300), "The group that it monitors with priority.", 1,
       last_id}};
}

Schema channel_settings(std::string_view role, int number, const std::string& help) {
  constexpr double spacing_mhz = 0.025;
  const auto key = [&](std::string_view name) {
    return fmt::format("nxdn.channels.{}.{}", role, name);
  };
  const auto mhz = [&](double base) {
    return std::round((base + (number - 1) * spacing_mhz) * 1e6) / 1e6;
  };
  return {{key("number"), whole(number), help, 1, 1023},
          {key("outbound_mhz"), mhz(451), "What the repeater sends on.", 1, 6000},
          {key("inbound_mhz"), mhz(456), "What the unit sends on.", 1, 6000}};
}

Schema timer_settings() {
  return {
      {"nxdn.timers.power_on_s", 30.0, "The longest that the unit may take to start.", 1, 600,
       assumed},
      {"nxdn.timers.reaction_s", 5.0, "The longest that it may take to answer or act.", 0.5, 600,
       assumed},
      {"nxdn.timers.watch_s", 3.0, "How long to watch for what it must not do.", 1.5, 600, assumed},
      {"nxdn.timers.hunt_s", 20.0, "The longest that a control channel hunt may take.", 3, 600,
       assumed},
      {"nxdn.timers.queue_s", 120.0, "The longest that it may stay queued (Ts_busy).", 5, 600,
       assumed},
      {"nxdn.timers.hold_s", 3.0, "The hold time that a trunking repeater is set to.", 2, 600,
       assumed},
      {"nxdn.timers.assignment_repeat_s", 5.0,
       "The longest that a repeater may go without repeating an assignment.", 1, 600, assumed},
      {"nxdn.timers.tolerance_s", 1.0, "How far off a timer may be, and how soon \"at once\" is.",
       0.5, 60, assumed}};
}

}  // namespace

Schema profile_settings() {
  Schema schema = system_settings();
  add(schema, channel_settings("control", 1, "The control channel. The unit must hunt it."));
  add(schema, channel_settings("second_control", 2, "Another that the unit hunts."));
  add(schema, channel_settings("traffic", 3, "A traffic channel. The unit must not hunt it."));
  add(schema, channel_settings("second_traffic", 4, "Another traffic channel."));
  add(schema,
      channel_settings("conventional", 5,
                       "The conventional channel. Direct mode uses its outbound frequency."));
  add(schema, timer_settings());
  add(schema,
      {{"nxdn.keys.id", whole(1), "The id of the keys below, which the unit must hold too.", 0, 63},
       {"nxdn.keys.scramble", std::string("0001"),
        "The three keys, in hex. The defaults are the standard's published samples.", 0, 0, secret},
       {"nxdn.keys.des", std::string("ABCDEF0123456789"), "16 hex digits.", 0, 0, secret},
       {"nxdn.keys.aes",
        std::string("ABCDEF0123456789CDEF0123456789ABEF0123456789ABCD0123456789ABCDEF"),
        "64 hex digits.", 0, 0, secret},
       {"nxdn.conventional.ran", whole(1), "The RAN of the conventional channel.", 1, 63},
       {"nxdn.conventional.hang_time_s", 5.0, "The hang time that a repeater is set to.", 2, 600,
        assumed},
       {"nxdn.conventional.usual_procedures", true,
        "Whether the unit addresses, mutes and answers as trunked units do. The conventional "
        "procedures (TS 1-B) are not public.",
        0, 0, assumed},
       {"bench.ebn0_db", 40.0, "The simulated cable's Eb/N0, per channel bit.", 0, 100},
       {"bench.offset_hz", 0.0, "The reference unit's frequency error.", -1500, 1500},
       {"bench.clock_ppm", 0.0, "The reference unit's clock error.", -100, 100}});
  return schema;
}

void describe_reference_unit(core::Profile& profile) {
  profile.set("nxdn.timers.power_on_s", 10.0);
  profile.set("nxdn.timers.hunt_s", 8.0);
  profile.set("nxdn.timers.queue_s", 12.0);
  profile.set("nxdn.access_retries", whole(8));
  // Made up: the reference unit looks its answers up in this same table.
  profile.set("nxdn.authentication", Words{"1234:0123456789ABCD"});
  profile.confirm_assumptions();
}

}  // namespace dibit::air::nxdn
