#pragma once

#include <span>

#include "base/fields.hpp"
#include "layer2/nxdn/block.hpp"
#include "layer2/nxdn/lich.hpp"

namespace dibit::layer3::nxdn {

using layer2::nxdn::Channel;
using layer2::nxdn::Direction;
using layer2::nxdn::RfChannel;

// clang-format off
enum class Kind : std::uint8_t {
  // The 50 messages of TS 1-A v1.3.
  vcall_req, vcall_resp, vcall_rec_req, vcall_rec_resp, vcall_conn_req, vcall_conn_resp,
  vcall_assgn, vcall_assgn_dup,
  dcall_req, dcall_resp, dcall_rec_req, dcall_rec_resp, dcall_assgn, dcall_assgn_dup,
  idle, disc_req, disc,
  vcall, vcall_iv, tx_rel_ex, tx_rel, dcall_header, dcall_block, dcall_ack, head_dly,
  sdcall_header, sdcall_block, sdcall_iv, sdcall_resp,
  stat_inq_req, stat_inq_resp, stat_req, stat_resp, rem_con_req, rem_con_resp,
  reg_req, reg_resp, reg_c_req, reg_c_resp, reg_comm, grp_reg_req, grp_reg_resp,
  auth_inq_req, auth_inq_resp,
  site_info, srv_info, cch_info, adj_site_info, fail_stat_info, prop_form,
  // Added by later editions.
  dst_id_info, auth_inq_req2, auth_inq_resp2, rem_con_e_req, rem_con_e_resp,
  unknown
};
// clang-format on

/// On a control channel these are the UPCH: never in a Short CAC or in half of a dual message.
constexpr bool is_short_data(Kind kind) {
  return kind >= Kind::sdcall_header && kind <= Kind::sdcall_resp;
}

/// One row of the message table.
struct Format {
  Kind kind;
  std::uint8_t type;
  /// Which ways it goes on a control channel, and on a traffic or conventional one.
  std::uint8_t control_ways;
  std::uint8_t traffic_ways;
  /// Which of SACCH, FACCH1, FACCH2 and UDCH may carry it.
  std::uint8_t traffic_carriers;
  /// The octets that every such message has.
  std::size_t length;
  Layout layout;

  bool may_ride(Channel carrier) const;
};

/// Every row, in the order of Kind.
std::span<const Format> formats();
const Format& format_of(Kind kind);

/// The row for a first octet. A type code means nothing without the channel and the direction.
/// `direct_frequency` picks the layouts of a site that assigns frequencies, not channel numbers.
const Format& find_format(std::uint8_t first_octet, Channel carrier, Direction direction,
                          bool direct_frequency);

}  // namespace dibit::layer3::nxdn
