#include "air/bench/simulated_connection.hpp"

#include <algorithm>
#include <cmath>

#include "air/bench/schema.hpp"
#include "dsp/decibels.hpp"
#include "radio/simulated_cable.hpp"

namespace dibit::air {
namespace {

constexpr double thermal_noise_dbm_per_hz = -174;
constexpr double noise_figure_db = 10;

class SimulatedConnection : public Connection {
 public:
  SimulatedConnection(const ConnectionRequest& request, const SimulatedPath& path)
      : rate_(request.rate),
        rated_dbm_(path.rated_dbm),
        noise_power_(dsp::noise_power_for(path.ebn0_db, request.bit_rate, rate_)),
        attenuator_(path.attenuator),
        cable_(rate_, static_cast<std::size_t>(rate_ / 100), noise_power_, path.seed) {
    SimulatedConnection::set_level(path.level_dbm);
  }

  radio::Port& tester_end() override { return cable_.tester_end(); }
  radio::Port* unit_end() override { return &cable_.unit_end(); }
  void next_block() override { cable_.next_block(); }
  void confirm() override {
    if (attenuator_ != nullptr) attenuator_->confirm();
  }

  void set_level(double dbm) override {
    double gain_db = dbm - standard_level_dbm;
    if (attenuator_ != nullptr) {
      const double wanted = std::clamp(-gain_db, 0.0, attenuator_->most_db());
      const double step = attenuator_->step_db();
      const double asked = std::floor(wanted / step) * step;
      gain_db += asked - attenuator_->set(asked);
    }
    cable_.set_path_to_unit(gain_db,
                            noise_power_ * dsp::from_db(gain_db) + receiver_noise_power(rate_));
  }

  Accuracy accuracy() const override { return {rated_dbm_, true, true}; }

 private:
  double rate_;
  double rated_dbm_;
  double noise_power_;
  radio::Attenuator* attenuator_;
  radio::SimulatedCable cable_;
};

}  // namespace

double receiver_noise_power(double rate) {
  return rate * dsp::from_db(thermal_noise_dbm_per_hz + noise_figure_db - standard_level_dbm);
}

std::unique_ptr<Connection> connect_simulated(const ConnectionRequest& request,
                                              const core::RunConditions& conditions,
                                              radio::Attenuator* attenuator) {
  const core::Profile& profile = *conditions.profile;
  return connect_simulated(
      request, {profile.number("bench.ebn0_db"), conditions.seed,
                profile.number("tester.level_dbm"), rated_power_dbm(profile), attenuator});
}

std::unique_ptr<Connection> connect_simulated(const ConnectionRequest& request,
                                              const SimulatedPath& path) {
  return std::make_unique<SimulatedConnection>(request, path);
}

}  // namespace dibit::air
