#include "air/dpmr/bench/settings.hpp"

#include <fmt/core.h>

#include <cmath>

#include "base/error.hpp"

namespace dibit::air::dpmr {
namespace {

constexpr double spacing_hz = 6250;
constexpr double first_446_channel_hz = 446'003'125;

Ids dialled_ids(const core::Profile& profile) {
  std::map<Address, std::string> seen;
  const auto read = [&](std::string_view name) {
    const std::string key = fmt::format("dpmr.ids.{}", name);
    try {
      const Address address = dialled_address(profile.text(key));
      if (is_group(address)) throw InputError("it must be seven digits, with no wildcard.");
      const auto [first, is_new] = seen.emplace(address, key);
      if (!is_new) throw InputError(fmt::format("it must differ from {}.", first->second));
      return address;
    } catch (const InputError& error) {
      throw InputError(fmt::format("{}: {}", key, error.what()));
    }
  };
  return {read("unit"), read("peer"), read("third_unit"), read("talkgroup"),
          read("other_talkgroup")};
}

}  // namespace

std::string_view name_of(Standard standard) {
  return standard == Standard::mode1 ? "mode1" : "446";
}

BenchSettings::BenchSettings(const core::Profile& profile, Standard chosen)
    : standard(chosen), data_restarts_scrambler(profile.text("dpmr.data_scrambler") == "restarts") {
  if (profile.words("dpmr.modes").empty()) throw InputError("dpmr.modes must list a mode.");
  if (profile.words("dpmr.packet_sizes").empty()) {
    throw InputError(
        "dpmr.packet_sizes must list a size. With no T3, leave t3 out of the features.");
  }
  if (standard == Standard::pmr446) {
    const int channel = profile.integer("dpmr.pmr446.channel");
    const int id = profile.integer("dpmr.pmr446.common_id");
    const Address shared = common_address(id);
    frequency_hz = first_446_channel_hz + spacing_hz * channel;
    colour_code = 1 + channel % 16;
    ids = {shared, shared, shared, shared, common_address(id % (common_all - 1) + 1)};
    return;
  }
  frequency_hz = std::round(profile.number("dpmr.frequency_mhz") * 1e6);
  colour_code = profile.is_set("dpmr.colour_code")
                    ? profile.integer("dpmr.colour_code")
                    : static_cast<int>(std::fmod(frequency_hz, 400e3) / spacing_hz);
  ids = dialled_ids(profile);
}

BenchSettings usual_settings(const core::Profile& profile) {
  return {profile, profile.lists("dpmr.modes", "mode1") ? Standard::mode1 : Standard::pmr446};
}

ConnectionRequest connection_request(double sent_hz, double heard_hz) {
  // Five samples a symbol, which is what the receiver works at.
  return {.rate = 12000,
          .bit_rate = 4800,
          .sent_hz = {sent_hz},
          .heard_hz = {heard_hz},
          .headroom = 1 + std::pow(10, most_level_db / 20)};
}

}  // namespace dibit::air::dpmr
