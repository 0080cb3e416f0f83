#include "layer3/nxdn/stations/unit.hpp"

namespace dibit::layer3::nxdn {

bool is_to_unit(const Message& message) {
  if (message.has("call_type")) return message["call_type"] > call_type::conference;
  return !message.has("addressee") || message["addressee"] == 1;
}

bool wants_confirmation(const Message& request) {
  if (!is_to_unit(request)) return false;
  if (request.has("delivery")) return request["delivery"] != 0;
  return request.kind() == Kind::stat_inq_req ||
         (request["option"] & call_option::confirmed_status) != 0;
}

bool UnitSettings::is_addressed_by(const Message& message) const {
  if (!message.has("destination")) return false;
  const int destination = message["destination"];
  if (destination == id::all) return true;
  if (is_to_unit(message)) return destination == unit;
  return destination == group || (priority_group != 0 && destination == priority_group);
}

Message message_for(Kind kind, const Order& order, const UnitSettings& settings) {
  Message message(kind);
  const auto set_if_there = [&](std::string_view field, int value) {
    if (message.has(field)) message.set(field, value);
  };
  const bool is_voice = kind == Kind::vcall_req || kind == Kind::vcall;
  const bool is_status = kind == Kind::stat_req || kind == Kind::stat_inq_req;
  const bool confirmed = order.confirmed || kind == Kind::stat_inq_req;
  set_if_there("cc_option", order.emergency ? cc_option::emergency : 0);
  set_if_there("call_type", order.call_type);
  set_if_there("addressee", order.call_type == call_type::individual ? 1 : 0);
  set_if_there("option", is_voice    ? settings.mode.voice_option()
                         : is_status ? (confirmed ? call_option::confirmed_status : 0)
                                     : settings.mode.data_option());
  set_if_there("source", settings.unit);
  set_if_there("destination", order.destination);
  set_if_there("cipher", static_cast<int>(order.cipher));
  set_if_there("key_id", order.cipher == Cipher::clear ? 0 : order.key_id);
  set_if_there("delivery", confirmed ? 1 : 0);
  set_if_there("status", order.status);
  set_if_there("command", order.command);
  set_if_there("parameter", order.parameter);
  return message;
}

Kind answer_kind(Kind request) {
  switch (request) {
    case Kind::vcall_req: return Kind::vcall_resp;
    case Kind::vcall_rec_req: return Kind::vcall_rec_resp;
    case Kind::vcall_conn_req: return Kind::vcall_conn_resp;
    case Kind::dcall_req: return Kind::dcall_resp;
    case Kind::dcall_rec_req: return Kind::dcall_rec_resp;
    case Kind::dcall_header: return Kind::dcall_ack;
    case Kind::sdcall_header: return Kind::sdcall_resp;
    case Kind::stat_req: return Kind::stat_resp;
    case Kind::stat_inq_req: return Kind::stat_inq_resp;
    case Kind::rem_con_req: return Kind::rem_con_resp;
    case Kind::reg_req: return Kind::reg_resp;
    case Kind::reg_c_req: return Kind::reg_c_resp;
    case Kind::grp_reg_req: return Kind::grp_reg_resp;
    case Kind::auth_inq_req: return Kind::auth_inq_resp;
    case Kind::disc_req: return Kind::disc;
    default: return Kind::unknown;
  }
}

}  // namespace dibit::layer3::nxdn
