#include "suites/nxdn/tables.hpp"

#include <fmt/core.h>

namespace dibit::suites::nxdn {
namespace {

constexpr int user_status = 0x2A;
constexpr std::size_t short_data_octets = 48;
/// Two packets, as TS 2-D recommends.
constexpr std::size_t long_data_octets = 340;
constexpr int monitor_seconds = 3;

/// Makes the choices that a clause leaves to the unit's features.
Call settled(const Stage& stage, Call call) {
  const std::string_view service = call.kind == Kind::sdcall_header ? "short-data"
                                   : call.kind == Kind::dcall_req   ? "data"
                                                                    : "status";
  const auto has = [&](std::string_view form) {
    return stage.has_feature(fmt::format("{}-{}", service, form));
  };
  if (call.any_addressee && !has("group")) {
    call.type = call_type::individual;
    call.delivery = Call::Delivery::whichever_the_unit_has;
  }
  if (call.delivery == Call::Delivery::whichever_the_unit_has) {
    call.delivery = has("confirmed") ? Call::Delivery::confirmed : Call::Delivery::unconfirmed;
  }
  return call;
}

Pattern with_system(const Stage& stage, Kind kind) {
  return Pattern(kind)
      .with("registration_option", 0)
      .with("system_id", stage.settings().location.system_id());
}

}  // namespace

Tables::Tables(const Stage& stage, const Call& asked, int caller, int called)
    : stage_(&stage), call_(settled(stage, asked)), caller_(caller) {
  const Call& call = call_;
  const bool monitors = stage.run().profile().text("nxdn.remote_command") == "monitor";
  order_ = {.kind = call.kind,
            .call_type = call.type,
            .destination = call.is_individual() ? called
                           : call.to_all        ? id::all
                                                : stage.ids().group,
            .emergency = call.emergency,
            .confirmed = call.delivery == Call::Delivery::confirmed,
            .cipher = call.cipher,
            .key_id = call.cipher == Cipher::clear ? 0 : stage.settings().key_id,
            .status = call.status != 0 ? call.status : user_status,
            .command = monitors ? remote_command::monitor : remote_command::stun,
            .parameter = monitors ? monitor_seconds : 0};
  if (call.kind == Kind::sdcall_header) order_.data = test_data(short_data_octets);
  if (call.kind == Kind::dcall_req) order_.data = test_data(long_data_octets);
}

Pattern Tables::addressed(Kind kind, bool from_called) const {
  const Layout& layout = format_of(kind).layout;
  Pattern pattern = Pattern(kind).with("cc_option", call_.emergency ? cc_option::emergency : 0);
  // An emergency alert is known by its status; the tables leave its option open.
  if (call_.kind == Kind::stat_req && call_.emergency) {
    pattern = kind == Kind::stat_req ? pattern.with_any_of("cc_option", {cc_option::emergency, 0})
                                     : pattern.with_any_of("cc_option", {0, cc_option::emergency});
  }
  pattern = layout.find("call_type") != nullptr ? pattern.with("call_type", call_.type)
                                                : pattern.with("addressee", 1);
  if (layout.find("option") != nullptr) {
    const bool is_status = kind == Kind::stat_req || kind == Kind::stat_inq_req;
    const int status_option = order_.confirmed ? call_option::confirmed_status : 0;
    pattern = pattern.with("option", is_status          ? status_option
                                     : call_.is_voice() ? stage_->mode().voice_option()
                                                        : stage_->mode().data_option());
  }
  const int answering = call_.is_individual() ? order_.destination : id::controller;
  return pattern.with("source", from_called ? answering : caller_)
      .with("destination", from_called ? caller_ : order_.destination);
}

Pattern Tables::with_cipher(const Pattern& pattern) const {
  return pattern.with("cipher", static_cast<unsigned>(call_.cipher)).with("key_id", order_.key_id);
}

Pattern Tables::request() const {
  Pattern pattern = addressed(call_.kind, false);
  switch (call_.kind) {
    case Kind::sdcall_header:
      return with_cipher(pattern).with("delivery", order_.confirmed ? 1 : 0);
    case Kind::stat_req:
      return knows_intent() || call_.status != 0
                 ? pattern.with("status", order_.status)
                 : pattern.with_range("status", 1, status::last_user_defined);
    case Kind::rem_con_req:
      pattern = pattern.with("delivery", 1);
      return knows_intent() ? pattern.with("command", order_.command) : pattern;
    default: return pattern;
  }
}

std::vector<Message> Tables::request_messages() const {
  const Message first = request().example();
  if (call_.kind == Kind::rem_con_req) return {first.with("parameter", order_.parameter)};
  if (call_.kind != Kind::sdcall_header) return {first};
  return make_packet(first, order_.data, Channel::cac);
}

Pattern Tables::response(int cause) const {
  Pattern pattern = addressed(answer_kind(call_.kind), true).with("cause", cause);
  if (call_.kind == Kind::rem_con_req && knows_intent())
    return pattern.with("command", order_.command);
  if (call_.kind != Kind::stat_inq_req || cause != cause::received) return pattern;
  return knows_intent() ? pattern.with("status", inquired_status)
                        : pattern.with_range("status", 1, status::last_user_defined);
}

Pattern Tables::assignment(int channel, bool duplicate) const {
  const Kind kind = call_.is_voice() ? (duplicate ? Kind::vcall_assgn_dup : Kind::vcall_assgn)
                                     : (duplicate ? Kind::dcall_assgn_dup : Kind::dcall_assgn);
  const Pattern pattern = addressed(kind, false).with_range("call_timer", 0, last_call_timer);
  const bool is_open = channel == unknown_channel || !knows_intent();
  return is_open ? pattern.with_range("channel", 1, 1023) : pattern.with("channel", channel);
}

Pattern Tables::vcall(bool from_called) const {
  return with_cipher(addressed(Kind::vcall, from_called));
}

Pattern Tables::release(bool from_called) const { return addressed(Kind::tx_rel, from_called); }

Pattern Tables::hold_notice(Trunking trunking) const {
  if (trunking == Trunking::hold_with_release) return release();
  return addressed(Kind::tx_rel_ex, false)
      .with("may_transmit", trunking == Trunking::hold_and_permit ? 1 : 0);
}

Pattern Tables::disconnect_request() const {
  return addressed(Kind::disc_req, false).with("cause", disconnect_cause::timer);
}

Pattern Tables::disconnect() const {
  const Pattern pattern = addressed(Kind::disc, false);
  const bool from_tester = stage_->unit_side() == Side::subscriber && knows_intent();
  return from_tester ? pattern.with("cause", disconnect_cause::timer) : pattern;
}

Pattern Tables::page() const {
  return addressed(call_.is_voice() ? Kind::vcall_rec_req : Kind::dcall_rec_req, false);
}

Pattern Tables::page_answer() const {
  return addressed(answer_kind(page().kind()), true).with("cause", cause::accepted);
}

Pattern Tables::connect_request() const { return addressed(Kind::vcall_conn_req, true); }

Pattern Tables::data_header() const {
  return with_cipher(addressed(Kind::dcall_header, false))
      .with("delivery", order_.confirmed ? 1 : 0);
}

Pattern Tables::data_answer(int response, int fragment_count) const {
  return addressed(Kind::dcall_ack, true)
      .with("response", response)
      .with("fragment_count", fragment_count);
}

Pattern registration_request(const Stage& stage, int unit) {
  // The table gives the types of radios with one rate. One with both is no worse.
  const VoiceMode mode = stage.mode();
  std::vector<std::uint64_t> types{0x28, 0x68, 0x78};
  if (mode.rate == Rate::bps9600) types = {0x48, 0x58, 0x68, 0x78};
  if (mode.vocoder == Vocoder::full_rate) std::swap(types[0], types[1]);
  const Pattern request =
      with_system(stage, Kind::reg_req).with("source", unit).with_any_of("subscriber_type", types);
  // In free traffic, nothing says which group the unit's user has selected.
  return stage.is_searching() ? request : request.with("group", stage.ids().group);
}

Pattern registration_answer(const Stage& stage, int unit, int cause) {
  const Pattern answer =
      with_system(stage, Kind::reg_resp).with("destination", unit).with("cause", cause);
  const bool is_unknown = stage.is_searching() && stage.ids().group == 0;
  return is_unknown ? answer : answer.with("group", stage.ids().group);
}

Pattern clearing_request(const Stage& stage, int unit) {
  return with_system(stage, Kind::reg_c_req).with("source", unit);
}

Pattern clearing_answer(const Stage& stage, int unit) {
  return with_system(stage, Kind::reg_c_resp)
      .with("destination", unit)
      .with("cause", registration_cause::accepted);
}

Pattern registration_command(const Stage& stage, int unit) {
  return with_system(stage, Kind::reg_comm).with("destination", unit);
}

Pattern group_request(int unit, int group) {
  return Pattern(Kind::grp_reg_req)
      .with("registration_option", 0)
      .with("source", unit)
      .with("group", group);
}

Pattern group_answer(int unit, int group, int cause) {
  return Pattern(Kind::grp_reg_resp)
      .with("registration_option", 0)
      .with("destination", unit)
      .with("group", group)
      .with("cause", cause);
}

Pattern challenge(const Stage& stage, int unit) {
  const Pattern pattern = Pattern(Kind::auth_inq_req)
                              .with("authentication_option", 0)
                              .with("source", id::controller)
                              .with("destination", unit);
  const bool from_tester = stage.unit_side() == Side::subscriber && !stage.is_searching();
  return from_tester ? pattern.with("parameter", stage.settings().challenge()) : pattern;
}

Pattern challenge_answer(int unit) {
  return Pattern(Kind::auth_inq_resp)
      .with("authentication_option", 0)
      .with("source", unit)
      .with("destination", id::controller);
}

Pattern same_as(const Message& message) {
  Pattern pattern(message.kind());
  for (const Field& field : message.layout().fields) {
    if (field.width > 0 && message.has(field.name))
      pattern = pattern.with(field.name, message.get(field.name));
  }
  return pattern;
}

Octets test_data(std::size_t length) {
  std::string text = "Dibit test";
  for (int number = 1; text.size() < length; ++number) text += fmt::format(" {}", number);
  text.resize(length);
  return {text.begin(), text.end()};
}

}  // namespace dibit::suites::nxdn
