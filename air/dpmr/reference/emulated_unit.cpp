#include "air/dpmr/reference/emulated_unit.hpp"

#include <cmath>

#include "air/bench/connected_emulation.hpp"
#include "air/dpmr/bench/requests.hpp"
#include "air/dpmr/bench/transceiver.hpp"
#include "air/dpmr/reference/fault.hpp"
#include "air/dpmr/reference/reference_unit.hpp"

namespace dibit::air::dpmr {
namespace {

using core::Request;

class EmulatedUnit : public ConnectedEmulation {
 public:
  EmulatedUnit(Role role, const core::RunConditions& conditions)
      : ConnectedEmulation(conditions), role_(role) {
    const core::Profile& profile = *conditions.profile;
    usual_ =
        ask::usual_program(profile, role == Role::repeater ? BenchSettings(profile, Standard::mode1)
                                                           : usual_settings(profile));
    const bool is_known = role == Role::radio && find_fault(conditions.fault) != nullptr;
    if (!is_known && !conditions.fault.empty()) refuse_fault();
    set_up(start_up().front());
  }

  std::vector<Request> start_up() const override {
    return {role_ == Role::radio ? ask::program_radio(usual_) : ask::program_repeater(),
            ask::power_on()};
  }

 private:
  /// Throws InputError for bad arguments, before the unit is taken down.
  bool can_be(const Request& program) const override {
    ask::program_in(program, usual_);
    const std::string role = program.text("role");
    return role.empty() || (role == "repeater") == (role_ == Role::repeater);
  }

  core::SimulatedUnit& build_unit(const Request& /*program*/) override {
    unit_ = role_ == Role::radio ? make_radio(conditions_) : make_repeater(*conditions_.profile);
    return *unit_;
  }

  Transceiver::Setup setup_for(const Request& request) const {
    const core::Profile& profile = *conditions_.profile;
    const ask::Program program = ask::program_in(request, usual_);
    const double uplink_hz = std::round(profile.number("dpmr.repeater.uplink_mhz") * 1e6);
    const bool is_repeater = role_ == Role::repeater;
    return {!is_repeater && program.radio.uses_repeater ? uplink_hz : program.frequency_hz,
            is_repeater ? uplink_hz : program.frequency_hz, program.radio.data_restarts_scrambler,
            profile.number("bench.offset_hz"), profile.number("bench.clock_ppm")};
  }

  ConnectionRequest request_for(const Request& program) const override {
    const Transceiver::Setup setup = setup_for(program);
    return connection_request(setup.heard_hz, setup.sent_hz);
  }

  std::unique_ptr<BlockRadio> put_on_air(radio::Port& port, const Request& program) override {
    return std::make_unique<Transceiver>(port, *unit_, setup_for(program));
  }

  Role role_;
  ask::Program usual_;
  std::unique_ptr<ReferenceUnit> unit_;
};

}  // namespace

std::unique_ptr<Emulation> emulate(Role role, const core::RunConditions& conditions) {
  return std::make_unique<EmulatedUnit>(role, conditions);
}

}  // namespace dibit::air::dpmr
