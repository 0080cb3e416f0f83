#include <fmt/core.h>

#include "wireline/issi/rules.hpp"

namespace dibit::wireline::issi {
namespace {

class PacketJudge {
 public:
  PacketJudge(const Payload& payload, const PacketExpectation& expected)
      : payload_(payload), expected_(expected) {}

  Lines judge(int payload_type, std::uint32_t ssrc) {
    rtp_header(payload_type, ssrc);
    if (!structure()) return std::move(lines_);
    const Control control = *payload_.control();
    packet_type(control);
    transmission_number(control);
    for (const Block& block : payload_.blocks) content(block, payload_type);
    const bool names_talker = control.type == PacketType::request ||
                              control.type == PacketType::start ||
                              control.type == PacketType::progress;
    if (names_talker) talker(control);
    return std::move(lines_);
  }

 private:
  bool is_wanted(bool holds) const { return !holds || expected_.wants_passes; }

  void add(std::string_view name, bool holds, std::string seen, std::string allowed,
           std::string_view explanation, Basis basis = Basis::equipment) {
    lines_.push_back({std::string(name), std::move(seen), std::move(allowed), explanation,
                      holds ? Line::Mark::pass : Line::Mark::fail, basis});
  }

  void number(std::string_view name, std::uint64_t seen, std::uint64_t lowest,
              std::uint64_t highest, std::string_view explanation, Basis basis = Basis::equipment) {
    const bool holds = seen >= lowest && seen <= highest;
    if (!is_wanted(holds)) return;
    add(name, holds, std::to_string(seen),
        lowest == highest ? std::to_string(lowest) : fmt::format("{} to {}", lowest, highest),
        explanation, basis);
  }

  void rtp_header(int payload_type, std::uint32_t ssrc) {
    number("Payload type", payload_type, static_cast<int>(expected_.rate.value_or(Rate::full)),
           static_cast<int>(expected_.rate.value_or(Rate::native)),
           "It is the one that the SDP agreed on", Basis::rfc);
    if (!expected_.is_group_call) return;
    const std::optional<bool> is_master = expected_.sender_is_master;
    if (*expected_.is_group_call) {
      number("SSRC", ssrc, ssrc_of(true, is_master.value_or(true)),
             ssrc_of(true, is_master.value_or(false)),
             "A group's home sends as 1 and a serving subsystem as 2");
    } else {
      number("SSRC", ssrc, 11, 16, "Each hop of a unit call has its own pair", Basis::unconfirmed);
    }
  }

  bool structure() {
    const bool is_whole = payload_.damage.empty();
    const bool holds = is_whole && payload_.control();
    if (is_wanted(holds)) {
      add("Blocks", holds,
          !is_whole ? payload_.damage
          : holds   ? std::to_string(payload_.blocks.size())
                    : "no packet type block at the start",
          "whole blocks, the first of them the packet type",
          "A payload is a count, a header for each block and then the blocks");
    }
    return holds;
  }

  void packet_type(const Control& control) {
    using enum PacketType;
    const PacketType type = control.type;
    const bool is_masters = type == grant || type == start || type == wait || type == deny;
    const bool is_known = type <= query;
    const bool fits_role = !expected_.sender_is_master ||
                           (*expected_.sender_is_master ? type != request : !is_masters);
    if (!is_wanted(is_known && fits_role)) return;
    add("Packet type", is_known && fits_role,
        is_known ? std::string(name_of(type)) : std::to_string(static_cast<int>(type)),
        "one of the eleven that its sender's role has",
        "Only the master of a link sends Start, Grant, Wait and Deny, and only the other end sends "
        "Request",
        is_known ? Basis::equipment : Basis::unconfirmed);
  }

  void transmission_number(const Control& control) {
    using enum PacketType;
    // End is also sent in answer to End, and a muted talker's heartbeat has its TSN.
    std::optional<bool> is_odd;
    if (control.type == request || control.type == grant || control.type == wait ||
        control.type == deny) {
      is_odd = false;
    } else if (control.type == start) {
      is_odd = true;
    } else if (control.type == progress) {
      is_odd = expected_.sender_is_master;
    } else {
      return;
    }
    const bool holds = control.tsn != 0 && (!is_odd || *is_odd == (control.tsn % 2 == 1));
    if (!is_wanted(holds)) return;
    add("TSN", holds, std::to_string(control.tsn),
        !is_odd   ? "1 to 127"
        : *is_odd ? "odd, 1 to 127"
                  : "even, 2 to 126",
        "The master numbers its transmissions odd and the other end even");
  }

  void content(const Block& block, int payload_type) {
    if (!block.is_p25_type) {
      // Real subsystems have been captured with it clear, and are understood.
      lines_.push_back({"E bit", "0", "1", "It says that the block's type is one of P25's",
                        Line::Mark::note, Basis::unconfirmed});
    }
    const std::optional<std::size_t> length = proper_length(block);
    if (length && block.octets.size() != *length) {
      add(fmt::format("Length of the {}", layout_of(block.type).name), false,
          std::to_string(block.octets.size()), fmt::format("{} octets", *length),
          "Each kind of block has a fixed size",
          block.type == block_type::console_word ? Basis::unconfirmed : Basis::equipment);
      return;
    }
    if (block.type == block_type::imbe && !place_in_superframe(block.octets[0])) {
      add("Frame type", false, fmt::format("0x{:02X}", block.octets[0]),
          "0xC2 to 0xC9, 0x6A, 0xCB, 0xCC or 0x6D to 0x73",
          "It gives the frame's place in the superframe");
    }
    const bool is_half = payload_type == static_cast<int>(Rate::half);
    const int other_voice = is_half ? block_type::imbe : block_type::half_rate_voice;
    if ((is_half || payload_type == static_cast<int>(Rate::full)) &&
        &block == payload_.find(other_voice)) {
      add("Voice blocks", false, is_half ? "full-rate frames" : "half-rate frames",
          is_half ? "half-rate frames" : "full-rate frames",
          "The voice is of the vocoder that the SDP agreed on", Basis::unconfirmed);
    }
    // Real subsystems leave it zero in some transmissions.
    if (block.type == block_type::header_word && expected_.group &&
        block.record().get("destination") != 0) {
      number("Group in the header word", block.record().get("destination"), expected_.group->number,
             expected_.group->number, "The header word names the group that is called",
             Basis::unconfirmed);
    }
  }

  void talker(const Control& control) {
    const bool has_word = payload_.find(block_type::control_word) != nullptr ||
                          payload_.find(block_type::console_word) != nullptr;
    const std::optional<Subscriber> named = payload_.talker();
    const bool holds = has_word && (!named || !expected_.talker || named == expected_.talker);
    if (is_wanted(holds)) {
      add("Talker", holds,
          named      ? named->digits()
          : has_word ? "not yet known"
                     : "absent",
          expected_.talker ? expected_.talker->digits() + ", or zero until it is known" : "a unit",
          "The PTT control word or the console's names who is talking");
    }
    if (!expected_.emergency) return;
    number("Emergency bit", control.emergency, *expected_.emergency, *expected_.emergency,
           "The service options say whether the call is an emergency", Basis::unconfirmed);
  }

  const Payload& payload_;
  const PacketExpectation& expected_;
  Lines lines_;
};

}  // namespace

Lines judge_packet(int payload_type, std::uint32_t ssrc, const Payload& payload,
                   const PacketExpectation& expected) {
  return PacketJudge(payload, expected).judge(payload_type, ssrc);
}

}  // namespace dibit::wireline::issi
