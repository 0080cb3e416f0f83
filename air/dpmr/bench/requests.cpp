#include "air/dpmr/bench/requests.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>

#include "air/bench/request_arguments.hpp"
#include "base/error.hpp"
#include "base/text.hpp"

namespace dibit::air::dpmr::ask {
namespace {

using enum Request::Type;
using argument::name_at;

// In the order of Access and of Service.
constexpr std::array<std::string_view, 3> access_names{"impolite", "colour", "group"};
constexpr std::array<std::string_view, 3> access_prompts{
    "impolite", "polite to its own colour code", "polite to its own group"};
constexpr std::array<std::string_view, 8> order_names{
    "ptt_press",   "set_up_call",    "cancel_call", "disconnect",
    "send_status", "inquire_status", "send_data",   "send_short_data"};
constexpr std::array<std::string_view, 3> call_names{"individual", "conference", "broadcast"};
constexpr std::array<std::string_view, 5> format_names{"binary", "bcd", "iso7", "iso8", "nmea"};

/// On a line, '#' starts the prompt.
constexpr char hash_on_a_line = 'h';

std::string shown(Address address) { return address_text(address, address); }

std::string as_argument(Address address) {
  std::string text = shown(address);
  std::erase(text, ' ');
  return text;
}

std::string shown(OctetView data) {
  const bool is_text =
      std::ranges::all_of(data, [](int octet) { return octet >= ' ' && octet < 127; });
  return is_text ? fmt::format("\"{}\"", std::string(data.begin(), data.end()))
                 : "the octets " + to_hex(data);
}

int milliseconds(Duration length) { return static_cast<int>(length / 1ms); }

std::string addressee_of(const Target& target) {
  if (target.is_broadcast) return shown(target.address) + " as a broadcast";
  return (target.is_group && !common_id(target.address) ? "group " : "") + shown(target.address);
}

std::string voice_prompt(const Order& order, const std::string& to) {
  std::string text = order.target ? "Press and hold PTT for a call to " + to
                                  : "Press and hold PTT in the present call";
  if (order.mode != mode::voice) {
    text += fmt::format(", with {} as {} data", shown(order.data),
                        order.mode == mode::slow_data ? "slow" : "appended");
  }
  return order.status ? fmt::format("{}, with status {}.", text, *order.status) : text + ".";
}

std::string prompt_for(const Order& order) {
  const std::string to = order.target ? addressee_of(*order.target) : "";
  const int type = order.mode - mode::t1 + 1;
  switch (order.service) {
    case Service::voice: return voice_prompt(order, to);
    case Service::call_setup: return fmt::format("Set up a call to {}, and do not talk yet.", to);
    case Service::cancel: return "Cancel the call that is being set up.";
    case Service::disconnect: return "Disconnect the present call.";
    case Service::status: return fmt::format("Send status {} to {}.", order.status.value_or(0), to);
    case Service::status_poll: return fmt::format("Ask {} for its status.", to);
    case Service::short_data:
      return fmt::format("Send {} to {} as short data in the {} format.", shown(order.data), to,
                         name_of(order.short_format));
    case Service::data: break;
  }
  if (order.is_continuous) return fmt::format("Send any T{} data to {}, without end.", type, to);
  return fmt::format("Send {} to {} as T{} data{}.", shown(order.data), to, type,
                     order.mode == mode::t3
                         ? fmt::format(", in frames of {} octets", packet_octets[order.packet_size])
                         : "");
}

}  // namespace

Program usual_program(const core::Profile& profile, const BenchSettings& settings) {
  Program program{settings.frequency_hz,
                  {.address = settings.ids.unit,
                   .has_common_id = settings.standard == Standard::pmr446,
                   .colour_code = settings.colour_code,
                   .data_restarts_scrambler = settings.data_restarts_scrambler}};
  RadioSettings& radio = program.radio;
  if (!radio.has_common_id && profile.lists("dpmr.features", "talkgroup")) {
    radio.talkgroups = {settings.ids.talkgroup};
  }
  if (!profile.lists("dpmr.features", "impolite")) {
    radio.access = profile.lists("dpmr.features", "polite-group") ? Access::polite_to_group
                                                                  : Access::polite_to_colour_code;
  }
  radio.timers.answer_wait = profile.seconds("dpmr.timers.answer_s");
  radio.timers.hang = profile.seconds("dpmr.timers.hang_s");
  radio.timers.voice_limit = profile.seconds("dpmr.timers.voice_timeout_s");
  radio.timers.data_limit = profile.seconds("dpmr.timers.data_timeout_s");
  return program;
}

Request program_radio(const Program& program) {
  const RadioSettings& radio = program.radio;
  std::vector<std::string> parts{
      fmt::format("{} on {:.6f} MHz", radio.has_common_id ? "dPMR446" : "dPMR Mode 1",
                  program.frequency_hz / 1e6),
      fmt::format("colour code {}", radio.colour_code), "address " + shown(radio.address)};
  for (const Address group : radio.talkgroups) parts.push_back("talkgroup " + shown(group));
  parts.push_back(name_at(access_prompts, radio.access));
  if (!radio.has_common_id) {
    parts.emplace_back(radio.sets_up_calls ? "off-air call set-up" : "no off-air call set-up");
  }
  parts.push_back(radio.wake_up_headers > 0
                      ? fmt::format("powersave with {} wake-up headers", radio.wake_up_headers)
                      : "no powersave");
  if (radio.masked_digits > 0)
    parts.push_back(fmt::format("{} masked", counted(radio.masked_digits, "digit")));
  parts.push_back(fmt::format("time-outs of {:g} s for voice and {:g} s for data",
                              to_seconds(radio.timers.voice_limit),
                              to_seconds(radio.timers.data_limit)));
  const Request request =
      Request(setup, "program", fmt::format("Program the radio: {}.", join(parts, ", ")))
          .with("mode", "dpmr")
          .with("role", "radio")
          .with("frequency_hz", static_cast<int>(program.frequency_hz))
          .with("colour_code", radio.colour_code)
          .with("unit", as_argument(radio.address))
          .with("access", name_at(access_names, radio.access))
          .with("call_setup", radio.sets_up_calls ? 1 : 0)
          .with("wake_up_headers", radio.wake_up_headers)
          .with("masked_digits", static_cast<int>(radio.masked_digits))
          .with("voice_timeout_ms", milliseconds(radio.timers.voice_limit))
          .with("data_timeout_ms", milliseconds(radio.timers.data_limit));
  return radio.talkgroups.empty()
             ? request
             : request.with("talkgroup", as_argument(radio.talkgroups.front()));
}

Request program_repeater() {
  return Request(setup, "program", "Set the repeater to dPMR Mode 2.")
      .with("mode", "dpmr")
      .with("role", "repeater");
}

Program program_in(const Request& request, Program program) {
  constexpr int longest_ms = 600'000;
  RadioSettings& radio = program.radio;
  const auto read = [&](std::string_view key, auto& value, int lowest, int highest) {
    value = argument::number(request, key, lowest, highest, static_cast<int>(value));
  };
  read("frequency_hz", program.frequency_hz, 1'000'000, 2'000'000'000);
  read("colour_code", radio.colour_code, 0, 63);
  read("via_repeater", radio.uses_repeater, 0, 1);
  read("call_setup", radio.sets_up_calls, 0, 1);
  read("wake_up_headers", radio.wake_up_headers, 0, most_wake_up_headers);
  read("masked_digits", radio.masked_digits, 0, dial_string_length - 1);
  for (const auto& [key, limit] : {std::pair{"voice_timeout_ms", &radio.timers.voice_limit},
                                   {"data_timeout_ms", &radio.timers.data_limit}}) {
    *limit = argument::number(request, key, 1000, longest_ms, milliseconds(*limit)) * 1ms;
  }
  radio.access = static_cast<Access>(
      argument::choice(request, "access", access_names, static_cast<int>(radio.access)));
  if (const std::string unit = request.text("unit"); !unit.empty()) {
    radio.address = parse_address(unit);
    radio.has_common_id = lower_case(unit).starts_with("common");
    radio.talkgroups.clear();
  }
  if (const std::string group = request.text("talkgroup"); !group.empty()) {
    radio.talkgroups = {dialled_address(group)};
  }
  radio.timers.sleep = sleep_for(radio.wake_up_headers);
  return program;
}

Request power_on() { return {action, "power_on", "Switch the radio on."}; }
Request end_case() { return {action, "end_case", "Release PTT and switch the radio off."}; }

Request place(const Order& order) {
  Request request(action, name_at(order_names, order.service), prompt_for(order));
  if (const std::optional<Target>& target = order.target) {
    request = request.with("call", name_at(call_names, target->is_group + target->is_broadcast))
                  .with("destination", as_argument(target->address));
  }
  if (order.status) request = request.with("status", *order.status);
  if (order.service == Service::voice && order.mode != mode::voice) {
    return request.with(order.mode == mode::slow_data ? "slow_data" : "appended_data",
                        to_hex(order.data));
  }
  if (order.service == Service::data) request = request.with("type", order.mode - mode::t1 + 1);
  if (order.mode == mode::t3) request = request.with("size", static_cast<int>(order.packet_size));
  if (order.is_continuous) request = request.with("continuous", 1);
  if (order.service == Service::short_data) {
    request =
        request.with("format", name_at(format_names, static_cast<int>(order.short_format) - 1));
  }
  return order.data.empty() ? request : request.with("data", to_hex(order.data));
}

std::optional<Order> order_in(const Request& request) {
  const auto name = std::ranges::find(order_names, request.name());
  if (name == order_names.end()) return std::nullopt;
  Order order{.service = static_cast<Service>(name - order_names.begin()),
              .data = octets_from_hex(request.text("data"))};
  if (const std::string destination = request.text("destination"); !destination.empty()) {
    const int call = argument::choice(request, "call", call_names, 0);
    order.target = {parse_address(destination), call >= 1, call == 2,
                    argument::number(request, "emergency", 0, 1, 0) != 0};
  }
  if (order.service == Service::status || !request.text("status").empty()) {
    order.status = status_in(request);
  }
  if (order.service == Service::voice) {
    for (const auto& [key, value] :
         {std::pair{"slow_data", mode::slow_data}, {"appended_data", mode::appended_data}}) {
      if (request.text(key).empty()) continue;
      order.mode = value;
      order.data = octets_from_hex(request.text(key));
    }
  } else if (order.service == Service::data) {
    order.mode = mode::t1 - 1 + argument::number(request, "type", 1, 3, 2);
    order.packet_size = argument::number(request, "size", 0, 3, 0);
    order.is_continuous = argument::number(request, "continuous", 0, 1, 0) != 0;
  } else if (order.service == Service::short_data) {
    order.short_format =
        static_cast<ShortFormat>(1 + argument::choice(request, "format", format_names, 3));
  }
  return order;
}

Request release_ptt() { return {action, "ptt_release", "Release PTT."}; }

Request dial(const std::string& keys) {
  std::string argument = keys;
  std::ranges::replace(argument, hash_key, hash_on_a_line);
  const std::string prompt =
      keys.ends_with(hash_key)
          ? fmt::format("Dial {}, then # or the send key.", keys.substr(0, keys.size() - 1))
          : fmt::format("Dial {}, and press neither # nor the send key.", keys);
  return Request(action, "dial", prompt).with("keys", argument);
}

std::string keys_in(const Request& request) {
  std::string keys = request.text("keys");
  if (keys.empty()) throw InputError("there are no keys. Write # as h, as in keys=h1*1230100h.");
  std::ranges::replace(keys, hash_on_a_line, hash_key);
  return keys;
}

Request set_status(int status) {
  return Request(action, "set_status", fmt::format("Set the radio's own status to {}.", status))
      .with("status", status);
}

int status_in(const Request& request) {
  return argument::number(request, "status", 0, highest_status, 0);
}

Request clear() {
  return {action, "clear", "Clear what the radio shows, and watch and listen afresh."};
}

Request is_idle() { return {question, "is_idle", "Is the radio in standby?"}; }
Request left_call() { return {question, "is_idle", "Did the radio return to standby at once?"}; }

Request is_connected() {
  return {question, "is_connected", "Did the radio show that the call is connected?"};
}

Request is_alerting() {
  return {question, "is_alerting", "Did the radio signal an incoming call?"};
}
Request heard_tone() { return {question, "heard_tone", "Did the radio play a clear tone?"}; }

Request shows_caller(Address caller) {
  return Request(question, "shows_caller",
                 fmt::format("Did the radio show {} as the caller?", shown(caller)))
      .with("caller", as_argument(caller));
}

Request shows_data(OctetView data) {
  return Request(question, "shows_data", fmt::format("Has the radio received {}?", shown(data)))
      .with("data", to_hex(data));
}

Request shows_status(int status, Address caller) {
  return Request(question, "shows_status",
                 fmt::format("Did the radio show status {} from {}?", status, shown(caller)))
      .with("status", status)
      .with("caller", as_argument(caller));
}

Request shows_error() { return {question, "shows_error", "Did the radio signal an error?"}; }

}  // namespace dibit::air::dpmr::ask
