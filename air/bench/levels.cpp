#include "air/bench/levels.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "air/bench/power_budget.hpp"
#include "base/error.hpp"

namespace dibit::air {
namespace {

using Level = radio::Calibration::Level;

/// About what a USRP sends at full gain.
constexpr double usual_full_output_dbm = 10;
/// For a loss that is stated but not measured.
constexpr double stated_loss_doubt_db = 1.5;

const Level* usable(const radio::Calibration::Levels& known, const radio::Direction& direction) {
  return level_near(known, direction.frequency_hz);
}

const Level* measured_loss(const radio::Calibration::Levels& known,
                           const radio::Direction& direction, double stated_db) {
  const Level* loss = usable(known, direction);
  return loss != nullptr && loss->stated_db == stated_db ? loss : nullptr;
}

}  // namespace

LevelScale::LevelScale(const core::Profile& profile, const radio::Calibration& calibration,
                       const radio::Device& device, const radio::Tuning& tuning) {
  double receive_doubt = 0;
  double transmit_doubt = 0;
  const auto add = [](double& doubt, bool applies, double db) {
    if (applies) doubt = std::hypot(doubt, db);
  };
  if (tuning.receive) {
    received_dbm = device.receive_reference_dbm();
    if (const Level* level = usable(calibration.receive_dbm, *tuning.receive)) {
      received_dbm = level->value - tuning.receive->gain_db;
      add(receive_doubt, level->receive_gain_db != tuning.receive->gain_db, gain_step_doubt_db);
    }
    const Level* loss = measured_loss(calibration.receive_path_loss_db, *tuning.receive,
                                      receive_path_loss_db(profile));
    if (received_dbm)
      *received_dbm += loss != nullptr ? loss->value : receive_path_loss_db(profile);
    add(receive_doubt, loss == nullptr, stated_loss_doubt_db);
  }
  if (tuning.transmit) {
    const double gain = tuning.transmit->gain_db;
    std::optional<double> output_dbm = device.transmit_reference_dbm();
    const Level* loop = usable(calibration.loop_gain_db, *tuning.transmit);
    const Level* input = usable(calibration.receive_dbm, *tuning.transmit);
    if (loop != nullptr && input != nullptr) {
      output_dbm = loop->value + input->value + gain;
      add(transmit_doubt, loop->transmit_gain_db != gain, gain_step_doubt_db);
      add(transmit_doubt, loop->receive_gain_db != input->receive_gain_db, gain_step_doubt_db);
    }
    const Level* loss = measured_loss(calibration.transmit_path_loss_db, *tuning.transmit,
                                      transmit_path_loss_db(profile));
    sent_is_calibrated = output_dbm.has_value();
    sent_dbm =
        output_dbm.value_or(usual_full_output_dbm + gain - device.transmit_gains().highest_db) -
        (loss != nullptr ? loss->value : transmit_path_loss_db(profile));
    add(transmit_doubt, loss == nullptr, stated_loss_doubt_db);
  }
  // With no word on the wiring, a level at the radio says nothing of that at the unit.
  if (!profile.is_set("wiring.pad_db")) {
    received_dbm.reset();
    sent_is_calibrated = false;
  }
  uncertainty_db = std::hypot(profile.number("radio.level_uncertainty_db"),
                              std::max(receive_doubt, transmit_doubt));
}

double LevelRange::highest_dbm() const {
  return sent_dbm + gains.highest_db - tuned_gain_db + highest_dbfs;
}

double LevelRange::lowest_dbm() const {
  return sent_dbm + gains.lowest_db - tuned_gain_db + lowest_dbfs -
         (attenuator != nullptr ? attenuator->most_db() : 0);
}

LevelSetting LevelRange::setting_for(double dbm) const {
  constexpr double rounding = 1e-6;
  if (dbm > highest_dbm() + rounding || dbm < lowest_dbm() - rounding) {
    throw InputError(fmt::format(
        "this bench makes about {:.0f} to {:.0f} dBm at the unit, not {:.1f} dBm. It needs "
        "{} loss on the "
        "way from TX/RX.",
        lowest_dbm(), highest_dbm(), dbm, dbm > highest_dbm() ? "less" : "more"));
  }
  LevelSetting setting{0, tuned_gain_db, highest_dbfs};
  double excess = sent_dbm + highest_dbfs - dbm;
  if (attenuator != nullptr) {
    const double step = attenuator->step_db();
    setting.attenuation_db =
        std::clamp(std::floor(excess / step) * step, 0.0, attenuator->most_db());
    excess -= setting.attenuation_db;
  }
  // A little is taken off the samples, which is exact, before the gain is touched.
  constexpr double harmless_db = 6;
  if (excess < -rounding || excess > harmless_db) {
    setting.gain_db =
        std::clamp(tuned_gain_db - std::floor(excess), gains.lowest_db, gains.highest_db);
    excess -= tuned_gain_db - setting.gain_db;
  }
  setting.dbfs -= excess;
  return setting;
}

}  // namespace dibit::air
