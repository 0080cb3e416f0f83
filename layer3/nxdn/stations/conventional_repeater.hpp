#pragma once

#include "layer3/nxdn/stations/seam.hpp"
#include "layer3/nxdn/stations/traffic_channel.hpp"

namespace dibit::layer3::nxdn {

struct RepeaterSettings {
  Rate rate = Rate::bps4800;
  int channel = 1;
  /// Its access code. 0 repeats any.
  int ran = 1;
  Duration hang_time = 5s;
};

/// Takes its frame timing from the first transmission, and keeps it until its hang time is over.
class ConventionalRepeater : public Station {
 public:
  explicit ConventionalRepeater(const RepeaterSettings& settings, Seam seam = {})
      : settings_(settings), seam_(std::move(seam)) {}

  bool is_keyed() const { return carrier_.has_value(); }

  std::vector<int> channels_heard() const override { return {settings_.channel}; }
  void hear(const AirFrame& heard) override;
  std::vector<AirFrame> advance(Time now, Time horizon) override;

 private:
  RepeaterSettings settings_;
  Seam seam_;
  std::optional<TrafficChannel> carrier_;
  Time horizon_{};
  Time last_repeated_{};
};

}  // namespace dibit::layer3::nxdn
