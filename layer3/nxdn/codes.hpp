#pragma once

#include <cstdint>

/// The code points of TS 1-A 6.5 that procedures act on. elements.cpp names all of them.
namespace dibit::layer3::nxdn {

namespace id {
constexpr int controller = 0xFFF0;
constexpr int telephone = 0xFFF1;
constexpr int all = 0xFFFF;
constexpr int last_ordinary = 0xFFEF;
}  // namespace id

namespace cc_option {
constexpr int emergency = 0x80;
constexpr int inter_system = 0x40;
}  // namespace cc_option

namespace call_type {
constexpr int broadcast = 0;
constexpr int conference = 1;
constexpr int unspecified = 2;
constexpr int individual = 4;
constexpr int telephone = 6;
constexpr int speed_dial = 7;
}  // namespace call_type

namespace call_option {
constexpr int rate_4800 = 0;
constexpr int rate_9600 = 2;
constexpr int full_rate_9600 = 3;
constexpr int mode_mask = 7;
constexpr int confirmed_status = 8;
}  // namespace call_option

/// Causes in answers to voice and data calls (VD) and to short data and status (SS).
namespace cause {
constexpr int received = 0x01;
constexpr int sent = 0x02;
constexpr int full_retry = 0x08;
constexpr int accepted = 0x10;
constexpr int caller_not_allowed = 0x12;
constexpr int called_not_registered = 0x14;
constexpr int no_answer = 0x15;
constexpr int caller_not_registered = 0x1C;
constexpr int group_not_registered = 0x1D;
constexpr int caller_barred = 0x20;
constexpr int group_barred = 0x22;
constexpr int queued_for_channel = 0x30;
constexpr int ringing = 0x32;

constexpr bool is_queued(std::uint64_t value) { return value >> 4 == 3; }
}  // namespace cause

namespace registration_cause {
constexpr int accepted = 0x01;
constexpr int group_failed = 0x04;
constexpr int group_refused = 0x05;
constexpr int failed = 0x06;
constexpr int refused = 0x08;
}  // namespace registration_cause

namespace disconnect_cause {
constexpr int user = 0x10;
constexpr int timer = 0x14;
constexpr int controller_timer = 0x20;
}  // namespace disconnect_cause

namespace service {
constexpr int multi_site = 0x8000;
constexpr int registration = 0x2000;
constexpr int group_registration = 0x1000;
constexpr int authentication = 0x0800;
constexpr int voice = 0x0200;
constexpr int data = 0x0100;
constexpr int short_data = 0x0080;
constexpr int status = 0x0040;
}  // namespace service

namespace restriction {
constexpr int registration_barred = 1 << 11;
constexpr int calls_barred = 1 << 10;
}  // namespace restriction

namespace status {
constexpr int last_user_defined = 0xCF;
constexpr int paging = 0xD0;
constexpr int emergency = 0xE0;
}  // namespace status

namespace remote_command {
constexpr int stun = 0;
constexpr int revive = 1;
constexpr int kill = 2;
constexpr int monitor = 4;
/// In the parameter of a stun: bars reception too.
constexpr int bars_reception = 0x8000;
}  // namespace remote_command

/// The top seven bits of DCALL_ACK's response information.
namespace data_response {
constexpr int received = 0x01;
constexpr int selective_retry = 0x09;
constexpr int full_retry = 0x19;
constexpr int memory_full = 0x1A;
constexpr int abort = 0x1B;
}  // namespace data_response

/// The flags of CCH_INFO.
namespace channel_change {
constexpr int current = 0x20;
constexpr int replacement = 0x10;
constexpr int add = 0x08;
constexpr int remove = 0x04;
}  // namespace channel_change

}  // namespace dibit::layer3::nxdn
