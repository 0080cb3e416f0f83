#include "air/bench/device_bench.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <set>

#include "air/bench/power_budget.hpp"
#include "air/bench/simulated_connection.hpp"
#include "base/error.hpp"
#include "base/text.hpp"
#include "radio/probes.hpp"

namespace dibit::air {
namespace {

constexpr Duration hardware_block = 1ms;
constexpr Duration link_block = 2ms;
constexpr Duration longest_lead = 400ms;
/// One mishap says little of a radio's latency.
constexpr int tries = 3;

std::string dates_of(const radio::Calibration& calibration) {
  std::set<std::string> dates;
  for (const auto* level :
       {&calibration.loop_gain_db, &calibration.receive_dbm, &calibration.receive_path_loss_db,
        &calibration.transmit_path_loss_db}) {
    for (const radio::Calibration::Level& one : *level) dates.insert(one.date);
  }
  return join(std::vector(dates.begin(), dates.end()), ", ");
}

radio::Echo measure_loop_patiently(radio::Device& device, const radio::Tuning& tuning) {
  for (int attempt = 1;; ++attempt) {
    try {
      return radio::measure_loop(device, tuning);
    } catch (const InstrumentError&) {
      if (attempt == tries) throw;
    }
  }
}

}  // namespace

DeviceBench::DeviceBench(std::string arguments, Occupant occupant, const core::Profile& profile,
                         radio::Attenuator* attenuator)
    : arguments_(std::move(arguments)),
      occupant_(occupant),
      attenuator_(attenuator),
      retries_(profile.integer("radio.retries")),
      device_(radio::open_device(arguments_)),
      identity_(device_->identity()),
      calibration_(radio::load_calibration(radio::calibration_path(identity_))) {
  check_wiring(profile);
}

void DeviceBench::check_wiring(const core::Profile& profile) const {
  if (identity_.is_hardware && occupant_ != Occupant::both)
    require_safe_wiring(profile, attenuator_ != nullptr, calibration_);
}

std::string DeviceBench::description() const {
  std::string text = identity_.is_hardware
                         ? fmt::format("{}, serial number {}", identity_.model, identity_.serial)
                         : fmt::format("{} ({})", identity_.model, arguments_);
  if (occupant_ == Occupant::both)
    return text + ", looped back to Dibit's reference unit; no unit was tested";
  return attenuator_ != nullptr ? text + ", through " + attenuator_->description() : text;
}

std::string DeviceBench::calibration() const {
  std::vector<std::string> delays;
  for (const auto& [rate, habits] : habits_) {
    const radio::Calibration::Delay* stored = calibration_.delay_at(rate);
    delays.push_back(!habits.delay_is_calibrated
                         ? "Loop delay not calibrated"
                         : fmt::format("Loop delay {:.0f} \u00B5s, {}",
                                       1e6 * to_seconds(habits.loop_delay),
                                       stored != nullptr       ? "calibrated on " + stored->date
                                       : identity_.is_hardware ? "measured for this run"
                                                               : "as a link counts time"));
  }
  std::string levels = "Levels not calibrated: they are in dBFS.";
  if (occupant_ == Occupant::both) {
    levels = "Levels are against the loop gain measured for this run.";
  } else if (scale_ && scale_->received_dbm) {
    levels = fmt::format(
        "{} calibrated {}, to {:.1f} dB.",
        scale_->sent_is_calibrated ? "Levels" : "Received levels alone",
        !calibration_.receive_dbm.empty() ? "on " + dates_of(calibration_) : "by UHD's tables",
        scale_->uncertainty_db);
  }
  return delays.empty() ? levels : join(delays, "; ") + ". " + levels;
}

Duration DeviceBench::find_lead(const radio::Tuning& tuning, const core::Profile& profile) {
  const Duration least = from_seconds(profile.number("radio.lead_ms") / 1000);
  if (!identity_.is_hardware) return least;
  std::optional<std::string> trouble;
  for (Duration lead = least; lead <= longest_lead; lead += std::max<Duration>(2ms, lead / 4)) {
    for (int attempt = 0; attempt < tries; ++attempt) {
      trouble = radio::try_lead(*device_, tuning, lead);
      if (!trouble) return lead;
    }
  }
  throw InstrumentError(fmt::format("the radio cannot stream, even with a lead of {} ms: {}",
                                    longest_lead / 1ms, *trouble));
}

const DeviceBench::Habits& DeviceBench::habits_at(const radio::Tuning& tuning,
                                                  const core::Profile& profile) {
  if (const auto known = habits_.find(tuning.rate); known != habits_.end()) return known->second;
  Habits habits{find_lead(tuning, profile), 0s, true};
  if (const radio::Calibration::Delay* stored = calibration_.delay_at(tuning.rate)) {
    habits.loop_delay = from_seconds(stored->seconds);
  } else if (occupant_ == Occupant::both) {
    habits.loop_delay = echo_at(tuning).delay;
  } else {
    habits.delay_is_calibrated = !identity_.is_hardware;
  }
  return habits_[tuning.rate] = habits;
}

const radio::Echo& DeviceBench::echo_at(const radio::Tuning& tuning) {
  const std::pair key{tuning.rate, tuning.receive->frequency_hz};
  if (!echoes_.contains(key)) echoes_[key] = measure_loop_patiently(*device_, tuning);
  return echoes_.at(key);
}

DeviceConnectionSetup DeviceBench::prepare(const ConnectionRequest& request,
                                           const core::Profile& profile) {
  if (!device_) throw InstrumentError("the radio has gone.");
  // A sweep changes the profile from point to point.
  check_wiring(profile);
  const Layout layout(request, occupant_, profile, *device_);
  const radio::Tuning tuning = device_->tune(layout.tuning);
  const Habits& habits = habits_at(tuning, profile);
  scale_.emplace(profile, calibration_, *device_, tuning);
  return {device_.get(),
          attenuator_,
          &calibration_,
          occupant_,
          {tuning, request.rate, identity_.is_hardware ? hardware_block : link_block, habits.lead,
           habits.loop_delay, layout.sent_hz, layout.heard_hz},
          layout.inbound_shift_hz,
          occupant_ == Occupant::both ? echo_at(tuning).gain_db : 0,
          habits.delay_is_calibrated};
}

Duration DeviceBench::reply_delay(const ConnectionRequest& request, const core::Profile& profile) {
  return radio::DevicePort::reply_delay(prepare(request, profile).port);
}

std::unique_ptr<Connection> DeviceBench::connect(const ConnectionRequest& request,
                                                 const core::RunConditions& conditions) {
  if (device_) {
    try {
      return connect_device(request, conditions, prepare(request, *conditions.profile));
    } catch (const InstrumentError&) {
      // A link that is opened again would count time from zero, and its far end would not.
      if (!identity_.is_hardware) throw;
      device_.reset();
    }
  }
  try {
    device_ = radio::open_device(arguments_);
  } catch (const InputError&) {
    throw InstrumentError("the radio has gone, and cannot be opened again.");
  }
  if (device_->identity().serial != identity_.serial) {
    device_.reset();
    throw InstrumentError("the radio has gone, and another has taken its place.");
  }
  return connect_device(request, conditions, prepare(request, *conditions.profile));
}

std::string AttenuatedSimulation::description() const {
  return fmt::format(
      "simulated cable to Dibit's reference unit, set through {}; no unit was tested",
      attenuator_->description());
}

std::unique_ptr<Connection> AttenuatedSimulation::connect(const ConnectionRequest& request,
                                                          const core::RunConditions& conditions) {
  return connect_simulated(request, conditions, attenuator_);
}

}  // namespace dibit::air
