#pragma once

#include "base/field_rules.hpp"
#include "wireline/issi/payload.hpp"

namespace dibit::wireline::sip {
class Message;
}

namespace dibit::wireline::issi {

/// What a rule rests on.
enum class Basis {
  /// The conformance bulletin of the P25 Compliance Assessment Program.
  bulletin,
  /// RFC 3261, 3264, 3550 or 4566.
  rfc,
  /// Real subsystems and NIST's emulator agree.
  equipment,
  /// One source only. To break such a rule fails provisionally.
  unconfirmed
};

/// The verdict on one line of a message, or on one field of a packet.
struct Line {
  enum class Mark {
    pass,
    /// Unusual, or against a "should". It fails nothing.
    note,
    fail
  };

  /// "Request line", "Via", "s=", "c-resavail", "SSRC".
  std::string name;
  /// Printable. "absent" if it is.
  std::string seen;
  std::string allowed;
  /// A sentence on what the line is for.
  std::string_view explanation;
  Mark mark = Mark::pass;
  Basis basis = Basis::bulletin;

  bool fails() const { return mark == Mark::fail; }
  bool fails_firmly() const { return fails() && basis != Basis::unconfirmed; }
  Comparison comparison() const;
  /// "Priority is '11;a', expected 1 to 10 and ;a or ;e. It ranks the call".
  std::string sentence() const;
};

using Lines = std::vector<Line>;

/// What is known of a SIP message beforehand. What is left out is judged by its form, and by
/// whether the lines agree with each other.
struct Expectation {
  std::optional<RfssId> sender;
  std::optional<RfssId> receiver;
  /// Of a group call: whether the sender is the group's home.
  std::optional<bool> sender_is_home;
  std::optional<Subscriber> from;
  std::optional<Subscriber> to;
  std::optional<Rate> rate;
  std::optional<bool> emergency;
  std::optional<bool> confirmed;
  /// Of a unit call: whether the called unit is asked first.
  std::optional<bool> availability_check;
  std::optional<bool> has_resources;
  /// For a response, the request that it answers. For an ACK, its INVITE.
  const sip::Message* request = nullptr;
  /// For an ACK: whether it is that of a 2xx, and so a transaction of its own.
  bool acknowledges_success = false;
  /// The `user=` of a group in supplementary data.
  std::string_view data_group_type = "TIA-P25-SD-SG";
};

/// What is wrong with the line ends in the `bytes` of a message, if anything.
std::optional<Line> judge_line_ends(std::string_view bytes, const sip::Message& message);

/// A verdict on every line of a request or response that a rule speaks of, in the bulletin's order.
Lines judge_message(const sip::Message& message, const Expectation& expected = {});

/// The same for an RTP packet.
struct PacketExpectation {
  std::optional<Rate> rate;
  /// Whether the sender grants the floor on this link: the group's home, or the called unit's.
  std::optional<bool> sender_is_master;
  /// Nothing if it is not known what kind of call this is.
  std::optional<bool> is_group_call;
  /// For the header word.
  std::optional<Subscriber> group;
  std::optional<Subscriber> talker;
  std::optional<bool> emergency;
  /// False leaves out the lines that pass, which is quicker.
  bool wants_passes = true;
};

Lines judge_packet(int payload_type, std::uint32_t ssrc, const Payload& payload,
                   const PacketExpectation& expected = {});

/// The SSRC is fixed by the role. In a unit call this is the hop between the two homes.
constexpr std::uint32_t ssrc_of(bool is_group_call, bool is_master) {
  if (is_group_call) return is_master ? 1 : 2;
  return is_master ? 11 : 12;
}

}  // namespace dibit::wireline::issi
