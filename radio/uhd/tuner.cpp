#include "radio/uhd/tuner.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <thread>
#include <uhd/exception.hpp>

#include "radio/uhd/rate_choice.hpp"

namespace dibit::radio {
namespace {

using namespace std::chrono_literals;
using uhd::usrp::multi_usrp;
using Names = std::vector<std::string>;

bool has(const Names& names, const std::string& name) {
  return std::ranges::find(names, name) != names.end();
}

bool comes_true(const std::function<bool()>& condition, std::chrono::duration<double> timeout) {
  const auto deadline = std::chrono::steady_clock::now() + timeout;
  while (!condition()) {
    if (std::chrono::steady_clock::now() > deadline) return false;
    std::this_thread::sleep_for(1ms);
  }
  return true;
}

/// ref_locked says only that the radio follows its GPSDO.
bool has_satellites(multi_usrp& usrp) {
  try {
    return has(usrp.get_mboard_sensor_names(0), "gps_locked") &&
           usrp.get_mboard_sensor("gps_locked", 0).to_bool();
  } catch (const uhd::value_error&) {
    // UHD's way of saying that the GPSDO has sent no position lately.
    return false;
  }
}

/// Channel 0 in one direction. multi_usrp has a function for each.
class FrontEnd {
 public:
  static FrontEnd receiver(multi_usrp& usrp) { return {usrp, true}; }
  static FrontEnd transmitter(multi_usrp& usrp) { return {usrp, false}; }

  uhd::meta_range_t rates() const { return is_rx_ ? usrp_.get_rx_rates() : usrp_.get_tx_rates(); }
  double rate() const { return is_rx_ ? usrp_.get_rx_rate() : usrp_.get_tx_rate(); }
  void set_rate(double rate) { is_rx_ ? usrp_.set_rx_rate(rate, 0) : usrp_.set_tx_rate(rate, 0); }

  double frequency() const { return is_rx_ ? usrp_.get_rx_freq() : usrp_.get_tx_freq(); }

  /// Returns the offset that the local oscillator took.
  double set_frequency(double hz, double lo_offset_hz) {
    const uhd::freq_range_t range = is_rx_ ? usrp_.get_rx_freq_range() : usrp_.get_tx_freq_range();
    if (!(hz >= range.start() && hz <= range.stop())) {
      throw InputError(
          fmt::format("the radio cannot {} on {:.9g} MHz. Its range is {:g} to {:g} MHz.", verb(),
                      hz / 1e6, range.start() / 1e6, range.stop() / 1e6));
    }
    // A radio with no digital mixer cannot undo an offset, and does without.
    for (const double offset : {lo_offset_hz, 0.0}) {
      const uhd::tune_request_t request(hz, offset);
      const uhd::tune_result_t result =
          is_rx_ ? usrp_.set_rx_freq(request) : usrp_.set_tx_freq(request);
      constexpr double coarsest_step_hz = 100;
      if (std::abs(frequency() - hz) <= coarsest_step_hz)
        return result.actual_rf_freq - frequency();
    }
    throw InputError(fmt::format("the radio cannot {} on {:.9g} MHz. The nearest is {:.9g} MHz.",
                                 verb(), hz / 1e6, frequency() / 1e6));
  }

  GainRange gains() const {
    const uhd::gain_range_t range = is_rx_ ? usrp_.get_rx_gain_range() : usrp_.get_tx_gain_range();
    return {range.start(), range.stop()};
  }

  double set_gain(double db) {
    const GainRange range = gains();
    if (!(db >= range.lowest_db && db <= range.highest_db)) {
      throw InputError(
          fmt::format("the radio has no {} gain of {:g} dB. Its range is {:g} to {:g} dB.", verb(),
                      db, range.lowest_db, range.highest_db));
    }
    is_rx_ ? usrp_.set_rx_gain(db) : usrp_.set_tx_gain(db);
    return is_rx_ ? usrp_.get_rx_gain() : usrp_.get_tx_gain();
  }

  std::string set_antenna(const std::string& wanted) {
    const Names offered = is_rx_ ? usrp_.get_rx_antennas() : usrp_.get_tx_antennas();
    const std::string name = !wanted.empty() ? wanted : is_rx_ ? "RX2" : "TX/RX";
    if (has(offered, name)) {
      is_rx_ ? usrp_.set_rx_antenna(name) : usrp_.set_tx_antenna(name);
    } else if (!wanted.empty()) {
      throw InputError(fmt::format("the radio cannot {} on an antenna '{}'. It has: {}.", verb(),
                                   wanted, fmt::join(offered, ", ")));
    }
    return is_rx_ ? usrp_.get_rx_antenna() : usrp_.get_tx_antenna();
  }

  void wait_for_lock(std::chrono::duration<double> timeout) const {
    const std::string sensor = "lo_locked";
    if (!has(is_rx_ ? usrp_.get_rx_sensor_names() : usrp_.get_tx_sensor_names(), sensor)) return;
    const auto is_locked = [&] {
      return (is_rx_ ? usrp_.get_rx_sensor(sensor) : usrp_.get_tx_sensor(sensor)).to_bool();
    };
    if (comes_true(is_locked, timeout)) return;
    throw InstrumentError(fmt::format(
        "the radio's {} oscillator did not lock at {:.9g} MHz. Check its power and its reference.",
        verb(), frequency() / 1e6));
  }

 private:
  FrontEnd(multi_usrp& usrp, bool is_rx) : usrp_(usrp), is_rx_(is_rx) {}

  std::string_view verb() const { return is_rx_ ? "receive" : "transmit"; }

  multi_usrp& usrp_;
  bool is_rx_;
};

/// The rates that every one of `ends` has. Of a continuous range, the one nearest to `wanted`.
std::vector<double> common_rates(const std::vector<FrontEnd>& ends, double wanted) {
  std::vector<double> rates;
  for (const uhd::range_t& range : ends.front().rates())
    rates.push_back(std::clamp(wanted, range.start(), range.stop()));
  const uhd::meta_range_t others = ends.back().rates();
  std::erase_if(rates, [&](double rate) {
    return std::ranges::none_of(others, [&](const uhd::range_t& range) {
      return std::abs(std::clamp(rate, range.start(), range.stop()) - rate) <=
             rate * rate_tolerance;
    });
  });
  return rates;
}

}  // namespace

UsrpTuner::UsrpTuner(multi_usrp& usrp, const DeviceArguments& arguments)
    : usrp_(usrp),
      may_set_master_clock_(!arguments.contains("master_clock_rate")),
      lock_timeout_(number_argument(arguments, "lock_timeout", 0, 600).value_or(5)) {}

void UsrpTuner::check_directions(const Tuning& wanted) const {
  if (wanted.receive && usrp_.get_rx_num_channels() == 0)
    throw InputError("this radio has no receiver.");
  if (wanted.transmit && usrp_.get_tx_num_channels() == 0)
    throw InputError("this radio has no transmitter.");
}

void UsrpTuner::set_reference(const std::string& source) {
  watches_reference_ = false;
  const Names offered = usrp_.get_clock_sources(0);
  if (has(offered, source)) {
    if (usrp_.get_clock_source(0) != source) usrp_.set_clock_source(source, 0);
  } else if (source != "internal") {
    throw InputError(fmt::format("the radio has no reference '{}'. It has: {}.", source,
                                 fmt::join(offered.empty() ? Names{"internal"} : offered, ", ")));
  }
  if (source == "internal") return;

  if (!has(usrp_.get_mboard_sensor_names(0), "ref_locked")) {
    throw InputError(fmt::format(
        "the radio cannot tell whether it is locked to its {} reference. Use the internal one.",
        source));
  }
  watches_reference_ = true;
  if (comes_true([&] { return !has_lost_reference(); }, lock_timeout_)) return;
  throw InstrumentError(
      fmt::format("the radio did not lock to its {} reference in {:g} s. Check the 10 MHz source "
                  "and its cable.",
                  source, lock_timeout_.count()));
}

bool UsrpTuner::has_lost_reference() const {
  return watches_reference_ && !usrp_.get_mboard_sensor("ref_locked", 0).to_bool();
}

double UsrpTuner::set_rate(const Tuning& wanted) {
  if (!(wanted.rate > 0 && std::isfinite(wanted.rate)))
    throw InputError(fmt::format("a radio cannot run at {:g} samples a second.", wanted.rate));
  // A B2xx's own choice of clock must also suit the rate that it had before, and may then fail.
  const uhd::meta_range_t clocks = usrp_.get_master_clock_rate_range(0);
  if (may_set_master_clock_ && clocks.start() < clocks.stop())
    usrp_.set_master_clock_rate(choose_master_clock(wanted.rate, clocks.start(), clocks.stop()), 0);

  std::vector<FrontEnd> ends;
  if (wanted.receive) ends.push_back(FrontEnd::receiver(usrp_));
  if (wanted.transmit) ends.push_back(FrontEnd::transmitter(usrp_));
  const std::optional<double> chosen =
      choose_rate(wanted.rate, common_rates(ends, wanted.rate), usrp_.get_master_clock_rate(0));
  if (!chosen) {
    throw InputError(
        fmt::format("the radio cannot run at {:g} MS/s. Its highest rate is {:g} MS/s.",
                    wanted.rate / 1e6, ends.front().rates().stop() / 1e6));
  }
  for (FrontEnd& end : ends) end.set_rate(*chosen);

  const double rate = ends.front().rate();
  const double other = ends.back().rate();
  if (rate < wanted.rate * (1 - rate_tolerance) || std::abs(other - rate) > rate * rate_tolerance) {
    throw InputError(fmt::format(
        "the radio was set to {:.9g} samples a second, but runs at {:.9g}. Try another rate or "
        "master_clock_rate.",
        *chosen, std::abs(rate - *chosen) > std::abs(other - *chosen) ? rate : other));
  }
  return rate;
}

Tuning UsrpTuner::set_front_ends(const Tuning& wanted, double rate) {
  // The outer fifth of the converter's Nyquist zone is in the skirts of its filters.
  const double room = 0.4 * usrp_.get_master_clock_rate(0) - rate / 2;
  if (!std::isfinite(wanted.lo_offset_hz) || (room > 0 && std::abs(wanted.lo_offset_hz) > room)) {
    throw InputError(fmt::format("an LO offset of {:g} MHz is too far. The limit is {:g} MHz.",
                                 wanted.lo_offset_hz / 1e6, room / 1e6));
  }
  Tuning actual{.rate = nominal_rate(rate), .reference = wanted.reference};
  actual.is_free_running = wanted.reference == "gpsdo" && !has_satellites(usrp_);
  const auto set = [&](FrontEnd end, const Direction& direction) {
    const std::string antenna = end.set_antenna(direction.antenna);
    actual.lo_offset_hz =
        end.set_frequency(direction.frequency_hz, room > 0 ? wanted.lo_offset_hz : 0);
    const double gain_db = end.set_gain(direction.gain_db);
    end.wait_for_lock(lock_timeout_);
    return Direction{end.frequency(), gain_db, antenna};
  };
  if (wanted.transmit) actual.transmit = set(FrontEnd::transmitter(usrp_), *wanted.transmit);
  if (wanted.receive) actual.receive = set(FrontEnd::receiver(usrp_), *wanted.receive);
  return actual;
}

double UsrpTuner::set_transmit_gain(double gain_db) {
  check_directions({.transmit = Direction{}});
  return FrontEnd::transmitter(usrp_).set_gain(gain_db);
}

GainRange UsrpTuner::transmit_gains() const {
  return usrp_.get_tx_num_channels() == 0 ? GainRange{} : FrontEnd::transmitter(usrp_).gains();
}

}  // namespace dibit::radio
