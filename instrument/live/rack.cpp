#include "instrument/live/rack.hpp"

#include "air/bench/device_bench.hpp"
#include "instrument/bench.hpp"
#include "instrument/radio_bench.hpp"
#include "radio/fixture/fixture.hpp"

namespace dibit::instrument {

Rack::Rack(BenchChoice choice, const core::Profile& profile, const std::atomic<bool>& interrupt)
    : choice_(std::move(choice)), interrupt_(&interrupt) {
  if (choice_.loopback || (choice_.radio.empty() && choice_.fixture.empty())) return;
  attenuator_ = open_attenuator(profile, choice_.fixture);
  lines_ = dynamic_cast<radio::Fixture*>(attenuator_.get());
  if (lines_ == nullptr && !choice_.fixture.empty()) {
    fixture_ = std::make_unique<radio::Fixture>(choice_.fixture);
    lines_ = fixture_.get();
  }
  if (attenuator_) {
    state_ = {attenuator_->description(), true, lines_ != nullptr, std::nullopt,
              attenuator_->most_db()};
  }
}

Rack::~Rack() = default;

air::RadioBench* Rack::bench(const core::Profile& profile) {
  if (!bench_)
    bench_ =
        open_radio_bench(choice_.radio, choice_.loopback, profile, attenuator_.get(), interrupt_);
  return bench_.get();
}

void Rack::set_attenuation(double db) {
  if (!attenuator_) throw MissingHardware("this bench has no step attenuator.");
  state_.attenuation_db = attenuator_->set(db);
}

void Rack::set_lines(bool power, bool ptt) {
  if (lines_ == nullptr) throw MissingHardware("this bench has no fixture.");
  lines_->start_switching(power, ptt);
  is_switching_ = true;
  state_.power = power;
  state_.ptt = ptt;
}

FixtureState Rack::state() const {
  FixtureState now = state_;
  if (attenuator_) attenuator_->check();
  if (lines_ == nullptr) return now;
  if (const auto reading = lines_->reading()) now.audio_is_active = reading->audio_is_active;
  return now;
}

}  // namespace dibit::instrument
