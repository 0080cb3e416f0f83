#pragma once

#include "base/fields.hpp"

/// The information elements of TS 1-A 6.5, with the codes that later editions add.
namespace dibit::layer3::nxdn {

struct Elements {
  Element number, code, octets, iv;
  Element unit_id, group_id, location_id, system_id, location_option;
  Element cc_option, call_type, voice_option, data_option, status_option;
  Element cipher, registration_option, subscriber_type;
  Element call_timer, channel, bandwidth, structure, service, channel_change;
  Element status, addressee, command, data_response;
  Element registration_cause, call_cause, short_cause, disconnect_request_cause, disconnect_cause;
};

const Elements& elements();

}  // namespace dibit::layer3::nxdn
