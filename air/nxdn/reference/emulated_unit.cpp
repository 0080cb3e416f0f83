#include "air/nxdn/reference/emulated_unit.hpp"

#include "air/bench/connected_emulation.hpp"
#include "air/nxdn/bench/air_bench.hpp"
#include "air/nxdn/reference/reference_unit.hpp"

namespace dibit::air::nxdn {
namespace {

using core::Request;

class EmulatedUnit : public ConnectedEmulation {
 public:
  EmulatedUnit(Role role, Mode mode, const core::RunConditions& conditions)
      : ConnectedEmulation(conditions), role_(role), mode_(mode), settings_(*conditions.profile) {
    const bool is_known =
        find_fault(faults(role == Role::conventional_repeater), conditions.fault) != nullptr ||
        (role == Role::subscriber_unit && find_fault(faults(true), conditions.fault) != nullptr);
    if (!is_known && !conditions.fault.empty()) refuse_fault();
    require_timely(connection_request(rate_of(mode), settings_.plan, other(side())), conditions,
                   role == Role::conventional_repeater ? Duration::max()
                                                       : longest_reply_delay(rate_of(mode), side()),
                   "random access");
    set_up(start_up().front());
  }

  std::vector<Request> start_up() const override {
    const ask::Program program{
        .mode = {rate_of(mode_)}, .unit = settings_.ids.unit, .ran = settings_.conventional_ran};
    return {role_ == Role::subscriber_unit    ? ask::program_trunked_unit(program)
            : role_ == Role::trunked_repeater ? ask::program_trunked_repeater(program)
                                              : ask::program_conventional_repeater(program),
            ask::power_on()};
  }

 private:
  Side side() const { return role_ == Role::subscriber_unit ? Side::subscriber : Side::site; }

  const Faults& faults(bool is_conventional) const {
    return is_conventional                  ? conventional_faults()
           : role_ == Role::subscriber_unit ? trunked_unit_faults()
                                            : trunked_repeater_faults();
  }

  static Role role_asked_in(const Request& program) {
    if (program.text("role") == "repeater") return Role::conventional_repeater;
    return program.text("unit").empty() ? Role::trunked_repeater : Role::subscriber_unit;
  }

  /// Throws InputError for bad arguments, before the unit is taken down.
  bool can_be(const Request& program) const override {
    ask::program_in(program);
    return role_asked_in(program) == role_;
  }

  core::SimulatedUnit& build_unit(const Request& program) override {
    const bool is_conventional = !program.text("role").empty();
    const ReferenceUnit::Character character{conditions_.awkward,
                                             find_fault(faults(is_conventional), conditions_.fault),
                                             static_cast<std::uint32_t>(conditions_.seed)};
    const auto make = side() == Side::site
                          ? (is_conventional ? make_conventional_repeater : make_trunked_repeater)
                          : (is_conventional ? make_conventional_radio : make_trunked_radio);
    unit_ = make(*conditions_.profile, character);
    return *unit_;
  }

  ConnectionRequest request_for(const Request& request) const override {
    const ask::Program program = ask::program_in(request);
    return connection_request(program.mode.rate, settings_.plan_for(program.direct), other(side()));
  }

  std::unique_ptr<BlockRadio> put_on_air(radio::Port& port, const Request& request) override {
    const ask::Program program = ask::program_in(request);
    return std::make_unique<Transceiver>(
        port, *unit_,
        Transceiver::Setup{program.mode.rate, settings_.plan_for(program.direct), side(),
                           conditions_.profile->number("bench.offset_hz"),
                           conditions_.profile->number("bench.clock_ppm")});
  }

  Role role_;
  Mode mode_;
  BenchSettings settings_;
  std::unique_ptr<ReferenceUnit> unit_;
};

}  // namespace

std::unique_ptr<Emulation> emulate(Role role, Mode mode, const core::RunConditions& conditions) {
  return std::make_unique<EmulatedUnit>(role, mode, conditions);
}

}  // namespace dibit::air::nxdn
