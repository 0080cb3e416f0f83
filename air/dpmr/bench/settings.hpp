#pragma once

#include "air/bench/connection.hpp"
#include "air/dpmr/names.hpp"

namespace dibit::air::dpmr {

/// Mode 1 of the licensed standard, or the initial services of dPMR446.
enum class Standard { mode1, pmr446 };

std::string_view name_of(Standard standard);

/// In dPMR446 the radios and their group all have the one common ID.
struct Ids {
  Address unit;
  Address peer;
  Address third_unit;
  Address talkgroup;
  Address other_talkgroup;
};

/// What the profile says about the channel and who is on it.
struct BenchSettings {
  /// Throws InputError for addresses that cannot be dialled, or that clash.
  BenchSettings(const core::Profile& profile, Standard chosen);

  Standard standard;
  double frequency_hz;
  int colour_code;
  Ids ids;
  bool data_restarts_scrambler;
};

/// Of Mode 1, unless the radio has only dPMR446.
BenchSettings usual_settings(const core::Profile& profile);

/// How far above the nominal level one of the tester's radios may be, while the other is at it.
constexpr double most_level_db = 15;

/// For a tester that sends and listens on these frequencies.
ConnectionRequest connection_request(double sent_hz, double heard_hz);

}  // namespace dibit::air::dpmr
