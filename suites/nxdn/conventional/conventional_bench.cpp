#include "suites/nxdn/conventional/conventional_bench.hpp"

#include "suites/nxdn/air_suite.hpp"

namespace dibit::suites::nxdn {

const AirSuite& conventional_suite() {
  static const AirSuite suite = [] {
    CaseList cases;
    for (const auto add : {add_conventional_voice_cases, add_conventional_signalling_cases,
                           add_conventional_repeater_cases}) {
      add(cases);
    }
    return AirSuite("nxdn-conventional",
                    "Cases derived from NXDN TS 1-A for conventional radios and repeaters",
                    std::move(cases).as_added(), conventional_faults());
  }();
  return suite;
}

Clause radio_clause(const std::string& service, Variants variants, bool mandatory) {
  return Clause{service, mandatory, variants}
      .needing("conventional-radio")
      .under("", service + ": ");
}

ConventionalBench::ConventionalBench(StageSetup setup, UnitType type)
    : Stage(std::move(setup)),
      program{.mode = mode(),
              .unit = ids().unit,
              .ran = settings().conventional_ran,
              .direct = type == UnitType::direct_radio},
      channel(*this, {channels().conventional, program.ran, false}, RfChannel::rdch,
              type == UnitType::repeated_radio ? Direction::outbound : Direction::inbound),
      type_(type),
      site_(static_cast<SiteTester*>(tester())) {}

Task<> ConventionalBench::begin() {
  precondition(0, "The unit is switched on and idle");
  const bool is_repeater = type_ == UnitType::conventional_repeater;
  const core::Request setting = is_repeater ? ask::program_conventional_repeater(program)
                                            : ask::program_conventional_unit(program);
  co_await act(setting);
  co_await act(ask::power_on());
  if (site_ == nullptr) co_return;
  site_->radio().open_traffic(channel.place.channel, channel.link());
  site_->watch(channel.place.channel);
  co_await confirm(ask::is_idle(channel.place.channel), run().limit("nxdn.timers.power_on_s"));
}

void ConventionalBench::hang() {
  if (site_ != nullptr)
    site_->radio().traffic(channel.place.channel)->set_filler(Message(Kind::idle));
}

}  // namespace dibit::suites::nxdn
