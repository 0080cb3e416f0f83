#include "layer3/nxdn/elements.hpp"

#include <fmt/core.h>

#include <array>
#include <span>

#include "base/text.hpp"
#include "layer3/nxdn/codes.hpp"
#include "layer3/nxdn/site_identity.hpp"

namespace dibit::layer3::nxdn {
namespace {

using Codes = std::vector<Code>;
using enum Notation;

Codes operator+(Codes first, const Codes& second) {
  first.insert(first.end(), second.begin(), second.end());
  return first;
}

bool anything(std::uint64_t /*value*/) { return true; }
bool is_ordinary_id(std::uint64_t value) { return value <= id::last_ordinary; }

std::string flag_names(std::uint64_t value, const Codes& flags) {
  std::vector<std::string> names;
  for (const Code& flag : flags) {
    if ((value & flag.value) != 0) names.emplace_back(flag.meaning);
  }
  return join(names, ", ");
}

std::string explain_cc_option(std::uint64_t value) {
  return flag_names(value, {{0x80, "emergency"}, {0x40, "inter-system"}, {0x20, "priority"}});
}

std::string explain_registration_option(std::uint64_t value) {
  return flag_names(value, {{0x10, "emergency"}, {0x08, "visitor"}, {0x04, "priority station"}});
}

std::string explain_service(std::uint64_t value) {
  return flag_names(value, {{0x8000, "multi-site"},
                            {0x4000, "multi-system"},
                            {0x2000, "registration"},
                            {0x1000, "group registration"},
                            {0x0800, "authentication"},
                            {0x0400, "composite control channel"},
                            {0x0200, "voice"},
                            {0x0100, "data"},
                            {0x0080, "short data"},
                            {0x0040, "status and remote control"},
                            {0x0020, "telephone"},
                            {0x0010, "IP network"}});
}

constexpr std::array categories{"global", "local", "regional", "reserved"};

std::string explain_location(std::uint64_t value) {
  const LocationId location{static_cast<std::uint32_t>(value)};
  return fmt::format("{}, system {}, site {}", categories[location.category()],
                     location.system_code(), location.site_code());
}

std::string explain_system(std::uint64_t value) {
  const LocationId location{static_cast<std::uint32_t>(value << 5)};
  return fmt::format("{}, system {}", categories[location.category()], location.system_code());
}

std::string explain_structure(std::uint64_t value) {
  const ChannelStructure shape{static_cast<std::uint16_t>(value)};
  return fmt::format("{} frames: Bn {}, Gn {}, Pn {}, Mn {}, In {}", shape.length(),
                     shape.broadcast_frames(), shape.groups(), shape.paging_frames(),
                     shape.multipurpose_frames(), shape.iterations());
}

std::string explain_subscriber(std::uint64_t value) {
  return flag_names(value, {{0x4000, "fixed"},
                            {0x0100, "duplex"},
                            {0x0020, "4800"},
                            {0x0040, "9600"},
                            {0x0008, "half rate"},
                            {0x0010, "full rate"}});
}

/// Bit 3 of a voice or data call option is spare, and so ignored.
std::string explain_option(std::uint64_t value, std::span<const char* const> modes) {
  const std::size_t mode = value & call_option::mode_mask;
  return fmt::format("{}{}", modes[mode], (value & 0x10) != 0 ? ", duplex" : "");
}
constexpr std::array voice_mode_names{"4800/EHR", "", "9600/EHR", "9600/EFR"};
constexpr std::array data_mode_names{"4800", "", "9600"};

void add_identities(Elements& all) {
  const Codes special_units{{0, "none"},
                            {0xFFF0, "controller"},
                            {0xFFF1, "telephone"},
                            {0xFFF5, "telephone"},
                            {0xFFFF, "all"}};
  all.unit_id = {decimal, special_units, nullptr, is_ordinary_id};
  all.group_id = {decimal, {{0, "none"}, {0xFFFF, "all"}}, nullptr, is_ordinary_id};
  all.location_id = {hex, {}, explain_location, [](std::uint64_t value) {
                       return LocationId{static_cast<std::uint32_t>(value)}.is_valid();
                     }};
  all.system_id = {hex, {}, explain_system};
  all.location_option = {hex, {{0x10, "source's system"}, {0x08, "destination's system"}}};
  all.registration_option = {hex, {}, explain_registration_option};
  all.subscriber_type = {hex, {}, explain_subscriber};
}

void add_call_elements(Elements& all) {
  all.cc_option = {hex, {}, explain_cc_option};
  all.call_type = {decimal,
                   {{0, "broadcast"},
                    {1, "conference"},
                    {2, "unspecified"},
                    {4, "individual"},
                    {6, "telephone"},
                    {7, "speed dial"}}};
  all.voice_option = {decimal,
                      {},
                      [](std::uint64_t value) { return explain_option(value, voice_mode_names); },
                      [](std::uint64_t value) { return (value & 7) < 4 && (value & 7) != 1; }};
  all.data_option = {decimal,
                     {},
                     [](std::uint64_t value) { return explain_option(value, data_mode_names); },
                     [](std::uint64_t value) { return (value & 5) == 0; }};
  all.status_option = {decimal, {{0, "unconfirmed"}, {8, "confirmed"}}, nullptr, anything};
  all.cipher = {decimal, {{0, "clear"}, {1, "scramble"}, {2, "DES"}, {3, "AES"}}};
  all.iv = {octets, {}, nullptr, [](std::uint64_t value) { return value != 0; }};
  all.call_timer = {decimal,
                    {{0, "left to the unit"}},
                    [](std::uint64_t value) {
                      return fmt::format("{} s", call_timer_limit(static_cast<int>(value)) / 1s);
                    },
                    [](std::uint64_t value) { return value <= last_call_timer; }};
  all.status = {hex,
                {{0xD0, "paging"},
                 {0xE0, "emergency"},
                 {0xE1, "man down"},
                 {0xE2, "emergency over"},
                 {0xE3, "stationary"},
                 {0xE4, "motion"},
                 {0xE5, "lone worker"}},
                nullptr,
                [](std::uint64_t value) { return value <= status::last_user_defined; }};
  all.addressee = {decimal, {{0, "group"}, {1, "unit"}}};
  all.command = {decimal, {{0, "stun"}, {1, "revive"}, {2, "kill"}, {4, "remote monitor"}}};
  all.data_response = {hex,
                       {{data_response::received, "received"},
                        {data_response::selective_retry, "selective retry"},
                        {data_response::full_retry, "full retry"},
                        {data_response::memory_full, "memory full"},
                        {data_response::abort, "abort"}}};
}

void add_site_elements(Elements& all) {
  all.channel = {decimal, {{0, "none"}}, nullptr, anything};
  all.bandwidth = {decimal, {{0, "6.25 kHz"}, {1, "12.5 kHz"}}};
  all.structure = {hex, {}, explain_structure, [](std::uint64_t value) {
                     return ChannelStructure{static_cast<std::uint16_t>(value)}.is_valid();
                   }};
  all.service = {hex, {}, explain_service};
  all.channel_change = {hex,
                        {{channel_change::current, "current"},
                         {channel_change::replacement, "new"},
                         {channel_change::add, "add"},
                         {channel_change::remove, "delete"}}};
}

void add_causes(Elements& all) {
  const Codes common_to_all{
      {0x51, "network failure"},      {0x52, "temporary failure"},   {0x53, "congestion"},
      {0x5F, "resource unavailable"}, {0x60, "service unavailable"}, {0x6F, "service not provided"},
      {0x70, "element missing"},      {0x71, "bad element"},         {0x7F, "procedure error"}};
  const Codes common =
      common_to_all + Codes{{0x50, "channel unavailable"}, {0x61, "service unsupported"}};
  const Codes refusals = common + Codes{{0x10, "accepted"},
                                        {0x11, "group not allowed"},
                                        {0x12, "caller not allowed"},
                                        {0x13, "called unit not allowed"},
                                        {0x14, "called unit not registered"},
                                        {0x15, "called unit did not answer"},
                                        {0x16, "called unit declined"},
                                        {0x18, "called unit busy"},
                                        {0x19, "group busy"},
                                        {0x1A, "caller's id busy"},
                                        {0x1C, "caller not registered"},
                                        {0x1D, "group not registered"},
                                        {0x20, "caller barred"},
                                        {0x21, "called unit barred"},
                                        {0x22, "group barred"}};
  all.call_cause = {hex, refusals + Codes{{0x1E, "queuing broken off"},
                                          {0x30, "queued: no channel free"},
                                          {0x31, "queued: no telephone line"},
                                          {0x32, "queued: called unit ringing"},
                                          {0x33, "queued: telephone ringing"},
                                          {0x38, "queued: called unit busy"},
                                          {0x39, "queued: group busy"},
                                          {0x3F, "queued"}}};
  all.short_cause = {hex, refusals + Codes{{0x01, "received by the addressee"},
                                           {0x02, "received by the site"},
                                           {0x08, "send it all again"},
                                           {0x09, "memory full"},
                                           {0x0A, "abort"}}};
  all.registration_cause = {hex, common_to_all + Codes{{0x01, "accepted"},
                                                       {0x04, "unit accepted, group failed"},
                                                       {0x05, "unit accepted, group refused"},
                                                       {0x06, "failed"},
                                                       {0x08, "refused"},
                                                       {0x21, "accepted, ESN valid"},
                                                       {0x24, "group failed, ESN valid"},
                                                       {0x25, "group refused, ESN valid"},
                                                       {0x28, "refused, ESN valid"}}};
  const Codes by_unit{{0x10, "user"}, {0x14, "timer"}, {0x1F, "other"}};
  all.disconnect_request_cause = {hex, by_unit};
  all.disconnect_cause = {
      hex, by_unit + common +
               Codes{{0x11, "telephone side"}, {0x20, "controller's timer"}, {0x2F, "controller"}}};
}

}  // namespace

const Elements& elements() {
  static const Elements built = [] {
    Elements all;
    all.code.notation = hex;
    all.octets.notation = octets;
    add_identities(all);
    add_call_elements(all);
    add_site_elements(all);
    add_causes(all);
    return all;
  }();
  return built;
}

}  // namespace dibit::layer3::nxdn
