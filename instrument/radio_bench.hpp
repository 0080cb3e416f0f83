#pragma once

#include "air/bench/device_bench.hpp"

namespace dibit::instrument {

/// A radio; or with none, the simulated cable through the attenuator; or with neither, null.
inline std::unique_ptr<air::RadioBench> open_radio_bench(const std::string& radio, bool loopback,
                                                         const core::Profile& profile,
                                                         radio::Attenuator* attenuator,
                                                         const std::atomic<bool>* stop) {
  if (radio.empty())
    return attenuator != nullptr ? std::make_unique<air::AttenuatedSimulation>(*attenuator)
                                 : nullptr;
  auto bench = std::make_unique<air::DeviceBench>(
      radio, loopback ? air::Occupant::both : air::Occupant::tester, profile, attenuator);
  bench->give_up_when([stop] { return stop != nullptr && *stop; });
  return bench;
}

}  // namespace dibit::instrument
