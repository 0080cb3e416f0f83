#include "air/rf/standard.hpp"

#include <algorithm>

#include "layer2/nxdn/timing.hpp"

namespace dibit::air::rf {
namespace {

using layer2::nxdn::Rate;

// Masks E and D of FCC 90.210.
double narrow_mask_db(double offset_hz, double rated_w) {
  return std::min({30 + 16.67 * (offset_hz / 1000 - 3), 55 + 10 * std::log10(rated_w), 65.0});
}

double wide_mask_db(double offset_hz, double rated_w) {
  if (offset_hz <= 12500) return 7.27 * (offset_hz / 1000 - 2.88);
  return std::min(50 + 10 * std::log10(rated_w), 70.0);
}

constexpr Standard::Access nxdn_access(Rate rate, Duration longest_ramp) {
  return {frame_period(rate), access_offset(rate), longest_ramp};
}

constexpr Standard nxdn48{.variant = "4800",
                          .spacing_hz = 6250,
                          .carrier_key = "nxdn.channels.conventional.inbound_mhz",
                          .adjacent_bandwidth_hz = 4000,
                          .adjacent_power_db = -55,
                          .alternate_power_db = -60,
                          .occupied_bandwidth_hz = 4000,
                          .frequency_error_ppm = 1,
                          .reference_ber_pct = 3,
                          .sensitivity_dbm = -117,
                          .offset_tolerance_hz = 500,
                          .adjacent_rejection_db = 45,
                          .mask_start_hz = 3000,
                          .mask_db = narrow_mask_db,
                          .access = nxdn_access(Rate::bps4800, 18ms),
                          .recalled_step_hz = 4600};

constexpr Standard nxdn96{.variant = "9600",
                          .spacing_hz = 12500,
                          .carrier_key = nxdn48.carrier_key,
                          .adjacent_bandwidth_hz = 8300,
                          .adjacent_power_db = -55,
                          .alternate_power_db = -60,
                          .occupied_bandwidth_hz = 8300,
                          .frequency_error_ppm = 2.5,
                          .reference_ber_pct = 3,
                          .sensitivity_dbm = -115,
                          .offset_tolerance_hz = 700,
                          .adjacent_rejection_db = 45,
                          .mask_start_hz = 5625,
                          .mask_db = wide_mask_db,
                          .access = nxdn_access(Rate::bps9600, 9ms)};

constexpr Standard dpmr{.variant = "dpmr",
                        .spacing_hz = 6250,
                        .carrier_key = "dpmr.frequency_mhz",
                        .adjacent_bandwidth_hz = 4375,
                        .adjacent_power_db = -60,
                        .alternate_power_db = -70,
                        .occupied_bandwidth_hz = 4000,
                        .frequency_error_ppm = 1,
                        .reference_ber_pct = 1,
                        .sensitivity_dbm = -110,
                        .offset_tolerance_hz = 500,
                        .adjacent_rejection_db = 50,
                        .mask_start_hz = 3000,
                        .mask_db = narrow_mask_db,
                        .recalled_step_hz = nxdn48.recalled_step_hz};

}  // namespace

const Standard& standard_of(Mode mode) {
  return mode == Mode::nxdn48 ? nxdn48 : mode == Mode::nxdn96 ? nxdn96 : dpmr;
}

}  // namespace dibit::air::rf
