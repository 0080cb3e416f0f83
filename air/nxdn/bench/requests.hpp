#pragma once

#include "air/nxdn/bench/settings.hpp"
#include "core/operator_port.hpp"
#include "layer3/nxdn/stations/network.hpp"

/// Everything that the NXDN suites ask of an operator. docs/operator.md lists the names.
namespace dibit::air::nxdn::ask {

using core::Request;

/// How a unit must be set for a case. Each kind of unit uses the members that apply to it.
struct Program {
  VoiceMode mode;
  int unit = 0;
  int individual_form = 1;
  Trunking trunking = Trunking::release_at_once;
  int sites = 1;
  bool authenticates_registration = false;
  /// Left out, a repeater may have any superframe.
  std::optional<int> structure;
  int ran = 0;
  bool direct = false;
};

Request program_trunked_unit(const Program& program);
Request program_trunked_repeater(const Program& program);
Request program_conventional_unit(const Program& program);
Request program_conventional_repeater(const Program& program);
Program program_in(const Request& request);

Request power_on();
Request power_off();
Request end_case();
/// PTT for a voice call, and the matching keys or commands for any other order.
Request place(const Order& order);
Order order_in(const Request& request);
Request release_ptt();
Request select_group(int group);
Request set_status(int status);
Request clear();
Request authenticate(int unit);

Request is_off();
Request is_idle(int channel);
Request is_hunting();
Request is_idle_or_hunting();
Request is_queued();
Request is_waiting();
Request is_receiving(int channel);
Request heard_tone();
Request shows_data(OctetView data);
Request shows_any_data();
Request shows_status(int status);
Request shows_emergency();
Request shows_delivered();
Request shows_access_failure();
Request obeyed(int command);
Request is_authenticated(int unit);
Request behaved_as_specified(bool message_trunking);

}  // namespace dibit::air::nxdn::ask
