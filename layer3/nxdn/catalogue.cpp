#include "layer3/nxdn/catalogue.hpp"

#include <algorithm>
#include <array>

#include "layer3/nxdn/codes.hpp"
#include "layer3/nxdn/elements.hpp"

namespace dibit::layer3::nxdn {
namespace {

using Fields = std::vector<Field>;

constexpr std::uint8_t never = 0;
constexpr std::uint8_t in = 1;
constexpr std::uint8_t out = 2;
constexpr std::uint8_t both = in | out;

constexpr std::uint8_t sa = 1;
constexpr std::uint8_t f1 = 2;
constexpr std::uint8_t f2 = 4;
constexpr std::uint8_t ud = 8;

/// Bits are numbered as in the standard: 7 is the first of an octet.
constexpr int at(int octet, int bit = 7) { return 8 * octet + 7 - bit; }

Fields operator+(Fields first, const Fields& second) {
  first.insert(first.end(), second.begin(), second.end());
  return first;
}

bool is_dialled(OctetView octets) { return octets[2] >> 5 == call_type::telephone; }
bool is_speed_dial(OctetView octets) { return octets[2] >> 5 == call_type::speed_dial; }
bool has_location(OctetView octets) { return (octets[1] & cc_option::inter_system) != 0; }
bool has_location_not_number(OctetView octets) {
  return has_location(octets) && !is_dialled(octets) && !is_speed_dial(octets);
}
bool is_visitor(OctetView octets) { return (octets[1] & 0x40) != 0; }
bool has_iv(OctetView octets) { return octets[7] >> 6 >= 2; }
bool is_alias(OctetView octets) {
  return octets.size() >= 9 && octets[1] == 0x68 && octets[2] == 0x82 && octets[3] == 0x04;
}
bool is_not_alias(OctetView octets) { return !is_alias(octets); }
template <std::size_t Octet>
bool entry_is_used(OctetView octets) {
  return (octets[Octet] | octets[Octet + 1] | octets[Octet + 2]) != 0;
}

/// The groups of fields that messages are made from.
struct Parts {
  const Elements& e = elements();

  Fields parties{{"source", at(3), 16, &e.unit_id}, {"destination", at(5), 16, &e.unit_id}};
  Fields cc{{"cc_option", at(1), 8, &e.cc_option}};
  Fields typed = cc + Fields{{"call_type", at(2), 3, &e.call_type}};
  Fields plain = typed + parties;
  Fields voice = typed + Fields{{"option", at(2, 4), 5, &e.voice_option}} + parties;
  Fields data = typed + Fields{{"option", at(2, 4), 5, &e.data_option}} + parties;
  Fields status = typed + Fields{{"option", at(2, 4), 5, &e.status_option}} + parties;
  Fields keyed{{"cipher", at(7), 2, &e.cipher}, {"key_id", at(7, 5), 6, &e.number}};
  Fields iv{{"iv", at(1), 64, &e.iv}};
  Fields timer{{"call_timer", at(7), 6, &e.call_timer}};
  Fields assigned = timer + Fields{{"channel", at(7, 1), 10, &e.channel}} + location(9) +
                    Fields{{"temporary_unit", at(12), 16, &e.unit_id, has_location}};
  Fields packet{
      {"delivery", at(8), 1, &e.number},       {"selective_retry", at(8, 5), 1, &e.number},
      {"block_count", at(8, 3), 4, &e.number}, {"pad", at(9), 5, &e.number},
      {"start", at(9, 2), 1, &e.number},       {"circular", at(9, 1), 1, &e.number}};
  Fields block{{"frame", at(1), 4, &e.number},
               {"block", at(1, 3), 4, &e.number},
               {"data", at(2), 0, &e.octets}};
  Fields remote =
      cc + Fields{{"addressee", at(2), 1, &e.addressee}, {"command", at(2, 4), 5, &e.command}} +
      parties;
  Fields home{{"registration_option", at(1), 5, &e.registration_option},
              {"system_id", at(1, 2), 19, &e.system_id}};
  Fields registrant = home + Fields{{"source", at(4), 16, &e.unit_id}};
  Fields registered = home + Fields{{"destination", at(4), 16, &e.unit_id}};
  Fields authentication{{"authentication_option", at(1), 8, &e.cc_option},
                        {"source", at(2), 16, &e.unit_id},
                        {"destination", at(4), 16, &e.unit_id}};
  Fields challenge = authentication + Fields{{"parameter", at(6), 16, &e.code}} + location(8);
  Fields proof = authentication + Fields{{"value", at(6), 56, &e.octets}} + location(13);
  Fields site{{"location_id", at(1), 24, &e.location_id}};
  Fields opaque{{"data", at(1), 0, &e.octets}};

  Fields location(int octet, bool (*present)(OctetView) = has_location) const {
    return {{"location_option", at(octet), 5, &e.location_option, present},
            {"system_id", at(octet, 2), 19, &e.system_id, present}};
  }

  static Fields cause(const Element& set, int octet = 7) {
    return {{"cause", at(octet, 6), 7, &set}};
  }

  /// ADJ_SITE_INFO repeats one entry; unused ones are zero.
  template <int Entry, int Size>
  Fields neighbour() const {
    constexpr int octet = 1 + Entry * Size;
    constexpr auto used = entry_is_used<octet>;
    constexpr std::array ids{"location_id", "location_id_2", "location_id_3", "location_id_4"};
    constexpr std::array numbers{"site_number", "site_number_2", "site_number_3", "site_number_4"};
    constexpr std::array channels{"channel", "channel_2", "channel_3", "channel_4"};
    constexpr std::array widths{"bandwidth", "bandwidth_2", "bandwidth_3"};
    constexpr std::array steps{"outbound_number", "outbound_number_2", "outbound_number_3"};
    const Fields entry{{ids[Entry], at(octet), 24, &e.location_id, used},
                       {numbers[Entry], at(octet + 3, 5), 4, &e.number, used}};
    if constexpr (Size == 5) {
      return entry + Fields{{channels[Entry], at(octet + 3, 1), 10, &e.channel, used}};
    } else {
      return entry + Fields{{widths[Entry], at(octet + 3, 1), 2, &e.bandwidth, used},
                            {steps[Entry], at(octet + 4), 16, &e.number, used}};
    }
  }
};

// Columns: kind, type, ways on a control channel, ways and carriers elsewhere, length, layout.
// clang-format off
std::vector<Format> make_formats() {
  using enum Kind;
  const Parts p;
  const Elements& e = p.e;
  const Fields call_cause = Parts::cause(e.call_cause);
  const Fields short_cause = Parts::cause(e.short_cause);
  const Fields numbered = p.location(7, has_location_not_number) + Fields{
      {"speed_dial", at(7), 8, &e.number, is_speed_dial}, {"digits", at(7), 0, &e.octets, is_dialled}};
  return {
    {vcall_req,       0x01, in,    never, 0,         7, {"VCALL_REQ", p.voice + numbered}},
    {vcall_resp,      0x01, out,   never, 0,         8, {"VCALL_RESP", p.voice + call_cause}},
    {vcall_rec_req,   0x02, out,   out,   sa|f1|f2,  7, {"VCALL_REC_REQ", p.voice + numbered}},
    {vcall_rec_resp,  0x02, in,    never, 0,         8, {"VCALL_REC_RESP", p.voice + call_cause + p.location(8)}},
    {vcall_conn_req,  0x03, in,    never, 0,         7, {"VCALL_CONN_REQ", p.voice + p.location(7)}},
    {vcall_conn_resp, 0x03, out,   never, 0,         8, {"VCALL_CONN_RESP", p.voice + call_cause}},
    {vcall_assgn,     0x04, out,   out,   f1,        9, {"VCALL_ASSGN", p.voice + p.assigned}},
    {vcall_assgn_dup, 0x05, out,   out,   sa|f1|f2,  9, {"VCALL_ASSGN_DUP", p.voice + p.assigned}},
    {dcall_req,       0x09, in,    never, 0,         7, {"DCALL_REQ", p.data + p.location(7)}},
    {dcall_resp,      0x09, out,   never, 0,         8, {"DCALL_RESP", p.data + call_cause}},
    {dcall_rec_req,   0x0A, out,   out,   sa|f1|f2,  7, {"DCALL_REC_REQ", p.data + p.location(7)}},
    {dcall_rec_resp,  0x0A, in,    never, 0,         8, {"DCALL_REC_RESP", p.data + call_cause + p.location(8)}},
    {dcall_assgn,     0x0E, out,   out,   f2,        9, {"DCALL_ASSGN", p.data + p.assigned}},
    {dcall_assgn_dup, 0x0D, out,   out,   sa|f1|f2,  9, {"DCALL_ASSGN_DUP", p.data + p.assigned}},
    {idle,            0x10, out,   both,  sa|f1|f2,  1, {"IDLE", {}}},
    {disc_req,        0x11, in,    in,    f1|f2,     8, {"DISC_REQ", p.plain + Parts::cause(e.disconnect_request_cause) + p.location(8)}},
    {disc,            0x11, out,   out,   f1|f2,     8, {"DISC", p.plain + Parts::cause(e.disconnect_cause) + p.location(8)}},

    {vcall,           0x01, never, both,  sa|f1,     8, {"VCALL", p.voice + p.keyed}},
    {vcall_iv,        0x03, never, both,  sa|f1,     9, {"VCALL_IV", p.iv}},
    {tx_rel_ex,       0x07, never, out,   f1|f2,     8, {"TX_REL_EX", p.plain + Fields{{"may_transmit", at(7), 1, &e.number}}}},
    {tx_rel,          0x08, never, both,  f1|f2,     7, {"TX_REL", p.plain}},
    {dcall_header,    0x09, never, both,  ud,       11, {"DCALL header", p.data + p.keyed + p.packet + Fields{
        {"fragment_count", at(9, 0), 9, &e.number}, {"iv", at(11), 64, &e.iv, has_iv}}}},
    {dcall_block,     0x0B, never, both,  ud,       22, {"DCALL block", p.block}},
    {dcall_ack,       0x0C, never, both,  ud,       11, {"DCALL_ACK", p.data + Fields{
        {"response", at(7, 5), 5, &e.data_response}, {"fragment_count", at(7, 0), 9, &e.number},
        {"error_blocks", at(9), 16, &e.code}}}},
    {head_dly,        0x0F, never, both,  f2,        9, {"HEAD_DLY", p.plain + Fields{{"delay_count", at(7), 16, &e.number}}}},

    {sdcall_header,   0x38, both,  both,  f1,       10, {"SDCALL_REQ header", p.data + p.keyed + p.packet + p.location(10)}},
    {sdcall_block,    0x39, both,  both,  f1,       10, {"SDCALL_REQ block", p.block}},
    {sdcall_iv,       0x3A, both,  both,  f1,        9, {"SDCALL_IV", p.iv}},
    {sdcall_resp,     0x3B, both,  both,  f1,        8, {"SDCALL_RESP", p.data + short_cause + p.location(8)}},
    {stat_inq_req,    0x30, both,  both,  f1|f2,     7, {"STAT_INQ_REQ", p.status + p.location(7)}},
    {stat_inq_resp,   0x31, both,  both,  f1|f2,     9, {"STAT_INQ_RESP", p.plain + short_cause + Fields{{"status", at(8), 8, &e.status}} + p.location(9)}},
    {stat_req,        0x32, both,  both,  f1|f2,     9, {"STAT_REQ", p.status + Fields{{"status", at(8), 8, &e.status}} + p.location(9)}},
    {stat_resp,       0x33, both,  both,  f1|f2,     8, {"STAT_RESP", p.plain + short_cause + p.location(8)}},
    {rem_con_req,     0x34, both,  both,  f1|f2,     9, {"REM_CON_REQ", p.remote + Fields{
        {"delivery", at(2, 5), 1, &e.number}, {"parameter", at(7), 16, &e.code}} + p.location(9)}},
    {rem_con_resp,    0x35, both,  both,  f1|f2,     9, {"REM_CON_RESP", p.remote + Parts::cause(e.short_cause, 8) + p.location(9)}},

    {reg_req,         0x20, in,    never, 0,        11, {"REG_REQ", p.registrant + Fields{
        {"group", at(6), 16, &e.group_id}, {"subscriber_type", at(8), 16, &e.subscriber_type},
        {"version", at(10), 8, &e.number}}}},
    {reg_resp,        0x20, out,   never, 0,         9, {"REG_RESP", p.registered + Fields{{"group", at(6), 16, &e.group_id}} +
        Parts::cause(e.registration_cause, 8) + Fields{
        {"visitor_unit", at(9), 16, &e.unit_id, is_visitor}, {"visitor_group", at(11), 16, &e.group_id, is_visitor}}}},
    {reg_c_req,       0x22, in,    never, 0,         6, {"REG_C_REQ", p.registrant}},
    {reg_c_resp,      0x22, out,   never, 0,         7, {"REG_C_RESP", p.registered + Parts::cause(e.registration_cause, 6)}},
    {reg_comm,        0x23, out,   never, 0,         6, {"REG_COMM", p.registered}},
    {grp_reg_req,     0x24, in,    never, 0,         6, {"GRP_REG_REQ", {
        {"registration_option", at(1), 8, &e.code}, {"source", at(2), 16, &e.unit_id}, {"group", at(4), 16, &e.group_id}}}},
    {grp_reg_resp,    0x24, out,   never, 0,         7, {"GRP_REG_RESP", Fields{
        {"registration_option", at(1), 8, &e.code}, {"destination", at(2), 16, &e.unit_id}, {"group", at(4), 16, &e.group_id}} +
        Parts::cause(e.registration_cause, 6) + Fields{{"visitor_group", at(7), 16, &e.group_id, is_visitor}}}},
    {auth_inq_req,    0x28, out,   both,  f2,        8, {"AUTH_INQ_REQ", p.challenge}},
    {auth_inq_resp,   0x29, in,    both,  f2,       13, {"AUTH_INQ_RESP", p.proof}},

    {site_info,       0x18, out,   never, 0,        18, {"SITE_INFO", p.site + Fields{
        {"channel_structure", at(4), 16, &e.structure}, {"service", at(6), 16, &e.service},
        {"restriction", at(8), 24, &e.code}, {"channel_access", at(11), 24, &e.code},
        {"version", at(14), 8, &e.number}, {"adjacent_sites", at(15), 4, &e.number},
        {"control_channel_1", at(15, 3), 10, &e.channel}, {"control_channel_2", at(16, 1), 10, &e.channel}}}},
    {srv_info,        0x19, out,   out,   f1|f2,     9, {"SRV_INFO", p.site + Fields{
        {"service", at(4), 16, &e.service}, {"restriction", at(6), 24, &e.code}}}},
    {cch_info,        0x1A, out,   out,   f1|f2,     8, {"CCH_INFO", p.site + Fields{
        {"change", at(4), 6, &e.channel_change},
        {"control_channel_1", at(4, 1), 10, &e.channel}, {"control_channel_2", at(6, 1), 10, &e.channel}}}},
    {adj_site_info,   0x1B, out,   out,   f1|f2,     6, {"ADJ_SITE_INFO",
        p.neighbour<0, 5>() + p.neighbour<1, 5>() + p.neighbour<2, 5>() + p.neighbour<3, 5>()}},
    {fail_stat_info,  0x1C, never, out,   f1|f2,     9, {"FAIL_STAT_INFO", p.site + Fields{
        {"failsoft", at(4), 1, &e.number}, {"call_timer", at(5), 6, &e.call_timer}}}},
    {prop_form,       0x3F, both,  both,  sa|f1|f2|ud, 2, {"PROP_FORM", {
        {"manufacturer", at(1), 8, &e.code}, {"subtype", at(2), 16, &e.code, is_alias},
        {"segment", at(4), 4, &e.number, is_alias}, {"segments", at(4, 3), 4, &e.number, is_alias},
        {"text", at(5), 32, &e.octets, is_alias}, {"data", at(2), 0, &e.octets, is_not_alias}}}},

    {dst_id_info,     0x17, out,   both,  sa|f1|f2,  2, {"DST_ID_INFO", {
        {"first_part", at(1), 1, &e.number}, {"last_part", at(1, 6), 1, &e.number},
        {"count", at(1, 5), 6, &e.number}, {"text", at(2), 0, &e.octets}}}},
    {auth_inq_req2,   0x2A, out,   both,  f2,        8, {"AUTH_INQ_REQ2", p.challenge}},
    {auth_inq_resp2,  0x2B, in,    both,  f2,       13, {"AUTH_INQ_RESP2", p.proof}},
    {rem_con_e_req,   0x36, both,  both,  f1|f2,     1, {"REM_CON_E_REQ", p.opaque}},
    {rem_con_e_resp,  0x37, both,  both,  f1|f2,     1, {"REM_CON_E_RESP", p.opaque}},
    {unknown,         0x00, never, never, 0,         1, {"UNKNOWN", Fields{
        {"flags", at(0), 2, &e.number}, {"type", at(0, 5), 6, &e.code}} + p.opaque}},
  };
}
// clang-format on

/// The rows that direct frequency assignment (TS 1-A v2.0) replaces.
std::vector<Format> make_direct_frequency_formats() {
  using enum Kind;
  const Parts p;
  const Elements& e = p.e;
  const Fields assigned = p.timer +
                          Fields{{"bandwidth", at(7, 1), 2, &e.bandwidth},
                                 {"outbound_number", at(8), 16, &e.number},
                                 {"inbound_number", at(10), 16, &e.number}} +
                          p.location(12);
  const Fields channels{{"flags", at(4), 6, &e.code},
                        {"bandwidth", at(4, 1), 2, &e.bandwidth},
                        {"outbound_number", at(5), 16, &e.number},
                        {"inbound_number", at(7), 16, &e.number},
                        {"bandwidth_2", at(9, 1), 2, &e.bandwidth},
                        {"outbound_number_2", at(10), 16, &e.number},
                        {"inbound_number_2", at(12), 16, &e.number}};
  const auto with = [](Kind kind, Fields fields) {
    Format format = format_of(kind);
    format.layout.fields = std::move(fields);
    return format;
  };
  return {with(vcall_assgn, p.voice + assigned),
          with(vcall_assgn_dup, p.voice + assigned),
          with(dcall_assgn, p.data + assigned),
          with(dcall_assgn_dup, p.data + assigned),
          with(cch_info, p.site + channels),
          with(adj_site_info, p.neighbour<0, 6>() + p.neighbour<1, 6>() + p.neighbour<2, 6>())};
}

bool is_control(Channel carrier) { return carrier <= Channel::short_cac; }

}  // namespace

bool Format::may_ride(Channel carrier) const {
  switch (carrier) {
    case Channel::cac: return (control_ways & out) != 0;
    case Channel::long_cac:
    case Channel::short_cac: return (control_ways & in) != 0;
    case Channel::sacch: return (traffic_carriers & sa) != 0;
    case Channel::facch1: return (traffic_carriers & f1) != 0;
    case Channel::facch2: return (traffic_carriers & f2) != 0;
    case Channel::udch: return (traffic_carriers & ud) != 0;
    case Channel::scch: break;
  }
  return false;
}

std::span<const Format> formats() {
  static const std::vector<Format> all = make_formats();
  return all;
}

const Format& format_of(Kind kind) { return formats()[static_cast<std::size_t>(kind)]; }

const Format& find_format(std::uint8_t first_octet, Channel carrier, Direction direction,
                          bool direct_frequency) {
  // The two flag bits are spare and ignored, but both together mark another standard (ARIB).
  if (first_octet >= 0xE1 && first_octet <= 0xE8) return format_of(Kind::unknown);
  const std::uint8_t way = direction == Direction::inbound ? in : out;
  const auto matches = [&](const Format& format) {
    const std::uint8_t ways = is_control(carrier) ? format.control_ways : format.traffic_ways;
    return format.type == (first_octet & 0x3F) && (ways & way) != 0;
  };
  if (direct_frequency) {
    static const std::vector<Format> replacements = make_direct_frequency_formats();
    const auto found = std::ranges::find_if(replacements, matches);
    if (found != replacements.end()) return *found;
  }
  const auto found = std::ranges::find_if(formats(), matches);
  return found != formats().end() ? *found : format_of(Kind::unknown);
}

}  // namespace dibit::layer3::nxdn
