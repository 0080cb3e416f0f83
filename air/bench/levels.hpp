#pragma once

#include "air/bench/connection.hpp"
#include "radio/attenuator.hpp"
#include "radio/calibration.hpp"

namespace dibit::air {

/// For a gain other than the calibrated one.
constexpr double gain_step_doubt_db = 1;

/// What the dBFS of a tuned radio mean at the unit's plug, with any step attenuator at 0 dB.
struct LevelScale {
  LevelScale(const core::Profile& profile, const radio::Calibration& calibration,
             const radio::Device& device, const radio::Tuning& tuning);

  /// For 0 dBFS received. Nothing: not calibrated.
  std::optional<double> received_dbm;
  /// For 0 dBFS sent, at the gain as tuned. A guess unless calibrated.
  double sent_dbm = 0;
  bool sent_is_calibrated = false;
  double uncertainty_db = 0;
};

/// The three ways to set a level.
struct LevelSetting {
  double attenuation_db = 0;
  double gain_db = 0;
  double dbfs = 0;
};

/// The levels at the unit that a bench can make.
struct LevelRange {
  double sent_dbm;
  double tuned_gain_db;
  radio::GainRange gains;
  /// Of a carrier in the stream.
  double highest_dbfs;
  double lowest_dbfs;
  /// Null: there is none.
  const radio::Attenuator* attenuator;

  double highest_dbm() const;
  double lowest_dbm() const;
  /// Uses the attenuator first, since it is the most exact and lowers the radio's noise too; then
  /// the gain; then the samples. Throws InputError outside the range.
  LevelSetting setting_for(double dbm) const;
};

}  // namespace dibit::air
