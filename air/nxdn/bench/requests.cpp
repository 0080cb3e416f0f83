#include "air/nxdn/bench/requests.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>

#include "air/bench/request_arguments.hpp"
#include "base/error.hpp"

namespace dibit::air::nxdn::ask {
namespace {

using enum Request::Type;
using argument::name_at;

constexpr std::array<std::string_view, 4> trunking_names{"release", "inhibit", "hold", "permit"};
constexpr std::array<std::string_view, 4> trunking_prompts{
    "transmission trunking", "transmission trunking with an inhibited hold time",
    "message trunking", "message trunking with TX_REL_EX"};
constexpr std::array<std::string_view, 5> call_names{"broadcast", "conference", "", "",
                                                     "individual"};
constexpr std::array<std::string_view, 4> cipher_names{"clear", "scramble", "des", "aes"};
constexpr std::array<std::string_view, 5> command_names{"stun", "revive", "kill", "", "monitor"};

struct OrderName {
  Kind kind;
  std::string_view name;
};
constexpr std::array<OrderName, 6> order_names{{{Kind::vcall_req, "ptt_press"},
                                                {Kind::dcall_req, "send_data"},
                                                {Kind::sdcall_header, "send_short_data"},
                                                {Kind::stat_req, "send_status"},
                                                {Kind::stat_inq_req, "inquire_status"},
                                                {Kind::rem_con_req, "remote_control"}}};

Request with_trunking(const std::string& prompt, const Program& program) {
  return Request(setup, "program",
                 fmt::format("{}, individual call form {}, {}.", prompt, program.individual_form,
                             name_at(trunking_prompts, program.trunking)))
      .with("mode", std::string(program.mode.name()))
      .with("form", program.individual_form)
      .with("trunking", name_at(trunking_names, program.trunking));
}

std::string addressee_of(const Order& order) {
  if (order.destination == id::all) return "all units";
  return fmt::format("{} {}", order.call_type == call_type::individual ? "unit" : "group",
                     order.destination);
}

std::string prompt_for(const Order& order) {
  const std::string to = addressee_of(order);
  const std::string_view delivery = order.confirmed ? "confirmed" : "unconfirmed";
  std::string text;
  switch (order.kind) {
    case Kind::vcall_req:
      text = fmt::format("Press and hold PTT for {} {} call to {}",
                         order.emergency ? "an emergency" : "a normal",
                         name_at(call_names, order.call_type), to);
      break;
    case Kind::stat_req:
      text = fmt::format("Send status {} (0x{:02X}{}) to {}, {}", order.status, order.status,
                         order.status == status::paging      ? ", paging"
                         : order.status == status::emergency ? ", emergency"
                                                             : "",
                         to, delivery);
      break;
    case Kind::stat_inq_req: text = fmt::format("Ask {} for its status", to); break;
    case Kind::rem_con_req:
      text = fmt::format("Send the {} command to {}", name_at(command_names, order.command), to);
      break;
    default:
      text = fmt::format("Send about {} octets of any {}data to {}, {}", order.data.size(),
                         order.kind == Kind::sdcall_header ? "short " : "", to, delivery);
  }
  if (order.cipher == Cipher::clear) return text + ".";
  return fmt::format("{}, enciphered with {} key {}{}.", text, name_of(order.cipher), order.key_id,
                     order.kind == Kind::vcall_req ? ", sending the test tone or silence" : "");
}

}  // namespace

Request program_trunked_unit(const Program& program) {
  return with_trunking(
             fmt::format("Program the radio: unit {}, {}", program.unit, program.mode.name()),
             program)
      .with("unit", program.unit);
}

Request program_trunked_repeater(const Program& program) {
  const std::string prompt = fmt::format(
      "Set the repeater: {}, {}, {}authentication at registration{}", program.mode.name(),
      program.sites == 1 ? "one site" : "two linked sites",
      program.authenticates_registration ? "" : "no need for ",
      program.structure ? fmt::format(", channel structure 0x{:04X}", *program.structure) : "");
  const Request request = with_trunking(prompt, program)
                              .with("sites", program.sites)
                              .with("authenticate", program.authenticates_registration ? 1 : 0);
  return program.structure ? request.with("structure", *program.structure) : request;
}

Request program_conventional_unit(const Program& program) {
  return Request(setup, "program",
                 fmt::format("Program the radio: unit {}, conventional {}, {}, RAN {}.",
                             program.unit, program.direct ? "direct" : "through a repeater",
                             program.mode.name(), program.ran))
      .with("role", "radio")
      .with("mode", std::string(program.mode.name()))
      .with("unit", program.unit)
      .with("ran", program.ran)
      .with("direct", program.direct ? 1 : 0);
}

Request program_conventional_repeater(const Program& program) {
  return Request(setup, "program",
                 fmt::format("Set the repeater: conventional, {}, RAN {}.", program.mode.name(),
                             program.ran))
      .with("role", "repeater")
      .with("mode", std::string(program.mode.name()))
      .with("ran", program.ran);
}

Program program_in(const Request& request) {
  const int structure = request.number("structure");
  return {.mode = parse_voice_mode(request.text("mode")).value_or(VoiceMode{}),
          .unit = argument::number(request, "unit", 0, 0xFFFF),
          .individual_form = request.number("form", 1),
          .trunking = static_cast<Trunking>(argument::choice(request, "trunking", trunking_names)),
          .sites = request.number("sites", 1),
          .authenticates_registration = argument::number(request, "authenticate", 0, 1) != 0,
          .structure = ChannelStructure{static_cast<std::uint16_t>(structure)}.is_valid()
                           ? std::optional(structure)
                           : std::nullopt,
          .ran = argument::number(request, "ran", 0, 63),
          .direct = argument::number(request, "direct", 0, 1) != 0};
}

Request place(const Order& order) {
  const auto* named = std::ranges::find(order_names, order.kind, &OrderName::kind);
  Request request = Request(action, std::string(named->name), prompt_for(order))
                        .with("call", name_at(call_names, order.call_type))
                        .with("destination", order.destination);
  if (order.emergency) request = request.with("emergency", 1);
  if (order.confirmed) request = request.with("confirmed", 1);
  if (order.kind == Kind::stat_req) request = request.with("status", order.status);
  if (order.kind == Kind::rem_con_req) {
    request = request.with("command", name_at(command_names, order.command))
                  .with("parameter", order.parameter);
  }
  if (order.cipher != Cipher::clear) {
    request =
        request.with("cipher", name_at(cipher_names, order.cipher)).with("key_id", order.key_id);
  }
  return order.data.empty() ? request : request.with("data", to_hex(order.data));
}

Order order_in(const Request& request) {
  const auto* named = std::ranges::find(order_names, request.name(), &OrderName::name);
  if (request.name() == "remote_control" && request.text("command").empty())
    throw InputError("remote_control needs a command, such as command=stun.");
  const int usual_call =
      request.name() == "ptt_press" ? call_type::conference : call_type::unspecified;
  return {.kind = named == order_names.end() ? Kind::unknown : named->kind,
          .call_type = argument::choice(request, "call", call_names, usual_call),
          .destination = argument::number(request, "destination", 0, 0xFFFF),
          .emergency = argument::number(request, "emergency", 0, 1) != 0,
          .confirmed = argument::number(request, "confirmed", 0, 1) != 0,
          .cipher = static_cast<Cipher>(argument::choice(request, "cipher", cipher_names)),
          .key_id = argument::number(request, "key_id", 0, 63),
          .status = argument::number(request, "status", 0, 0xFF),
          .command = argument::choice(request, "command", command_names),
          .parameter = argument::number(request, "parameter", 0, 0xFFFF),
          .data = octets_from_hex(request.text("data"))};
}

Request power_on() { return {action, "power_on", "Switch the unit on."}; }
Request power_off() { return {action, "power_off", "Switch the unit off."}; }
Request end_case() {
  return {action, "end_case", "The case is over: release PTT and switch the unit off."};
}
Request release_ptt() { return {action, "ptt_release", "Release PTT."}; }
Request clear() { return {action, "clear", "Clear what the unit shows, and listen afresh."}; }

Request select_group(int group) {
  return Request(action, "select_group", fmt::format("Select group {}.", group))
      .with("group", group);
}

Request set_status(int status) {
  return Request(action, "set_status", fmt::format("Set the unit's own status to {}.", status))
      .with("status", status);
}

Request authenticate(int unit) {
  return Request(action, "authenticate", fmt::format("Have the system authenticate unit {}.", unit))
      .with("unit", unit);
}

Request is_off() { return {question, "is_off", "Has the unit switched itself off?"}; }
Request is_hunting() {
  return {question, "is_hunting", "Is the unit hunting for a control channel?"};
}
Request is_idle_or_hunting() {
  return {question, "is_idle_or_hunting", "Is the unit idle or hunting?"};
}
Request is_queued() {
  return {question, "is_queued", "Does the unit show that its call is queued?"};
}
Request is_waiting() { return {question, "is_waiting", "Is the unit waiting for the far end?"}; }
Request heard_tone() {
  return {question, "heard_tone", "Has the unit played the test tone clearly?"};
}
Request shows_any_data() { return {question, "shows_any_data", "Has the unit received any data?"}; }
Request shows_emergency() {
  return {question, "shows_emergency", "Does the unit signal an emergency?"};
}
Request shows_delivered() {
  return {question, "shows_delivered", "Does the unit show that it was delivered?"};
}

Request shows_access_failure() {
  return {question, "shows_access_failure", "Has the unit signalled that its call failed?"};
}

Request is_idle(int channel) {
  return Request(question, "is_idle", fmt::format("Is the unit idle on channel {}?", channel))
      .with("channel", channel);
}

Request is_receiving(int channel) {
  return Request(question, "is_receiving",
                 fmt::format("Is the unit receiving on channel {}?", channel))
      .with("channel", channel);
}

Request shows_data(OctetView data) {
  constexpr std::size_t quoted_octets = 24;
  const OctetView start = data.first(std::min(data.size(), quoted_octets));
  return Request(question, "shows_data",
                 fmt::format("Has the unit received the {} octets that start '{}'?", data.size(),
                             std::string(start.begin(), start.end())))
      .with("data", to_hex(data));
}

Request shows_status(int status) {
  const std::string prompt = status == status::paging
                                 ? "Does the unit signal that it is being paged?"
                                 : fmt::format("Does the unit show status {}?", status);
  return Request(question, "shows_status", prompt).with("status", status);
}

Request obeyed(int command) {
  const std::string name = name_at(command_names, command);
  return Request(question, "obeyed", fmt::format("Has the unit obeyed the {} command?", name))
      .with("command", name);
}

Request is_authenticated(int unit) {
  return Request(question, "is_authenticated",
                 fmt::format("Has the system authenticated unit {}?", unit))
      .with("unit", unit);
}

Request behaved_as_specified(bool message_trunking) {
  const std::string kind = message_trunking ? "message" : "transmission";
  return Request(question, "behaved_as_specified",
                 fmt::format("Did the unit do as its maker specifies for {} trunking?", kind))
      .with("trunking", kind);
}

}  // namespace dibit::air::nxdn::ask
