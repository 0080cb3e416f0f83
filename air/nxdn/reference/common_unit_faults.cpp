#include <algorithm>

#include "air/nxdn/reference/fault.hpp"

namespace dibit::air::nxdn {
namespace {

using namespace mistake;
using enum Kind;

Faults sending_faults() {
  const Kinds requests{vcall_req, dcall_req, sdcall_header, stat_req, stat_inq_req, rem_con_req};
  return {{"request-wrong-source", "puts another unit's id in its requests",
           sends(requests, "source", flipping(4))},
          {"request-wrong-destination", "gets the lowest bit of a request's destination wrong",
           sends(requests, "destination", flipping(1))},
          {"emergency-flag-missing", "leaves the emergency bit out of its calls",
           sends({vcall_req, vcall, vcall_rec_resp, vcall_conn_req}, "cc_option", to(0))},
          {"wrong-status-sent", "sends the status after the one chosen",
           sends({stat_req}, "status", flipping(1))},
          {"wrong-command-sent", "sends kill for any remote command",
           sends({rem_con_req}, "command", to(2))},
          {"wrong-delivery-flag", "asks for confirmation when it should not, and the reverse",
           both(sends({sdcall_header, dcall_header}, "delivery", flipping(1)),
                sends({stat_req}, "option", flipping(call_option::confirmed_status)))},
          {"vcall-wrong-source", "puts another unit's id in VCALL",
           sends({vcall}, "source", flipping(4))},
          {"vcall-wrong-destination", "gets the lowest bit of VCALL's destination wrong",
           sends({vcall}, "destination", flipping(1))},
          {"traffic-wrong-ran", "sends the next RAN up with voice and data",
           sends_frames([](AirFrame& sent) {
             return sent.frame.lich.channel == RfChannel::rcch ||
                    set_ran(sent, sent.frame.blocks[0].ran + 1);
           })},
          {"bad-message-crc", "sends data whose message CRC does not hold",
           writes([](Message& message) {
             if (message.kind() != sdcall_block && message.kind() != dcall_block) return true;
             Octets data = message.get_octets("data");
             data[0] ^= 1U;
             message.set_octets("data", data);
             return true;
           })},
          {"no-confirmation", "never confirms what it receives",
           never_sends({sdcall_resp, stat_resp, stat_inq_resp, rem_con_resp, dcall_ack})},
          {"confirmation-wrong-cause", "confirms with the site's cause 02, not the addressee's 01",
           sends({sdcall_resp, stat_resp, stat_inq_resp, rem_con_resp}, "cause",
                 replacing(cause::received, cause::sent))},
          {"ack-wrong-fragment", "does not echo the fragment count in DCALL_ACK",
           sends({dcall_ack}, "fragment_count", to(0))},
          {"wrong-status-reported", "answers an inquiry with a stale status",
           sends({stat_inq_resp}, "status", flipping(2))},
          {"wrong-key-id-announced", "announces another key than the one that it uses",
           sends({vcall, sdcall_header, dcall_header}, "key_id", flipping(2))}};
}

Faults receiving_faults() {
  return {
      {"garbles-audio", "plays noise for voice", hears_frames(garble_voice)},
      {"emergency-not-shown", "does not signal an emergency call",
       reads_calls([](Message& call) { call.set("cc_option", 0); })},
      {"garbles-received-data", "delivers data with a wrong octet",
       reads_packets([](ReceivedPacket& packet) {
         if (!packet.data.empty()) packet.data.back() ^= 1U;
       })},
      {"accepts-bad-crc", "delivers and confirms data whatever its CRC",
       reads_packets([](ReceivedPacket& packet) { packet.status = ReceivedPacket::Status::good; })},
      {"shows-wrong-status", "shows the status next to the one received",
       misreads({stat_req, stat_inq_resp}, "status", flipping(1))},
      {"ignores-final-answer", "keeps waiting after the addressee has confirmed",
       ignores_causes({sdcall_resp, stat_resp, stat_inq_resp, rem_con_resp}, {cause::received})},
      {"ignores-data-ack", "does not read DCALL_ACK", ignores({dcall_ack})},
      {"retry-taken-as-success", "goes on when asked to send data again",
       both(misreads({dcall_ack}, "response", to(data_response::received)),
            misreads({sdcall_resp}, "cause", replacing(cause::full_retry, cause::received)))},
      {"disobeys-remote-control", "confirms a remote command but does another thing",
       both(misreads({rem_con_req}, "command", to(remote_command::revive)),
            sends({rem_con_resp}, "command", to(remote_command::stun)))},
      {"wrong-key", "loads its keys with the octets in reverse order", [](Blueprint& blueprint) {
         for (Key& key : blueprint.unit.keys) std::ranges::reverse(key.secret);
       }}};
}

}  // namespace

Faults common_unit_faults() {
  Faults faults = sending_faults();
  for (Fault& fault : receiving_faults()) faults.push_back(std::move(fault));
  return faults;
}

}  // namespace dibit::air::nxdn
