#include "instrument/bench.hpp"

#include "air/bench/device_bench.hpp"
#include "air/bench/fixture_operator.hpp"
#include "air/bench/power_budget.hpp"
#include "base/error.hpp"
#include "instrument/radio_bench.hpp"
#include "radio/fixture/fixture.hpp"
#include "radio/fixture/open_attenuator.hpp"

namespace dibit::instrument {

std::unique_ptr<radio::Attenuator> open_attenuator(const core::Profile& profile,
                                                   const std::string& fixture) {
  const std::string& name = profile.text("wiring.attenuator");
  if (!name.empty() && name != "fixture") return radio::open_attenuator(name);
  if (!fixture.empty()) return std::make_unique<radio::Fixture>(fixture);
  if (name.empty()) return nullptr;
  throw InputError("wiring.attenuator is the fixture. Give its serial port with --fixture.");
}

struct OpenBench::Parts {
  std::unique_ptr<radio::Attenuator> attenuator;
  /// If it is not the attenuator.
  std::unique_ptr<radio::Fixture> fixture;
  core::DirectOperator direct;
  std::optional<air::FixtureOperator> fixture_operator;
  core::OperatorPort* operator_port = nullptr;
  std::unique_ptr<core::Bench> bench;
};

OpenBench::OpenBench(const BenchRequest& request, const core::Profile& profile)
    : parts_(std::make_unique<Parts>()) {
  Parts& parts = *parts_;
  parts.operator_port = request.operator_port;
  if (request.radio.empty() && request.fixture.empty()) return;
  if (!request.loopback) parts.attenuator = open_attenuator(profile, request.fixture);
  parts.bench = open_radio_bench(request.radio, request.loopback, profile, parts.attenuator.get(),
                                 request.stop);
  if (request.fixture.empty()) return;

  auto* fixture = dynamic_cast<radio::Fixture*>(parts.attenuator.get());
  if (fixture == nullptr) {
    parts.fixture = std::make_unique<radio::Fixture>(request.fixture);
    fixture = parts.fixture.get();
  }
  const bool rehearses = request.radio.empty() && request.operator_port == nullptr;
  parts.operator_port =
      &parts.fixture_operator.emplace(*fixture, rehearses ? &parts.direct : request.operator_port,
                                      air::FixtureWiring{profile.flag("fixture.relay_is_switch"),
                                                         profile.integer("fixture.selected_group"),
                                                         profile.text("fixture.programmed")});
}

OpenBench::~OpenBench() = default;

core::Bench* OpenBench::bench() const { return parts_->bench.get(); }
core::OperatorPort* OpenBench::operator_port() const { return parts_->operator_port; }

}  // namespace dibit::instrument
