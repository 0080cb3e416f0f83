// A Device on UHD's multi_usrp, and the module's entry point.

#include <fmt/format.h>

#include <algorithm>
#include <uhd/device.hpp>
#include <uhd/exception.hpp>

#include "radio/uhd/receiver.hpp"
#include "radio/uhd/transmitter.hpp"
#include "radio/uhd/tuner.hpp"

namespace dibit::radio {
namespace {

/// From reading the radio's clock to the first sample: time for the order to reach it.
constexpr double start_delay_s = 0.05;
constexpr double between_lock_checks_s = 0.1;
/// A sample waits for the rest of its packet.
constexpr double packet_s = 0.001;
constexpr long samples_in_ethernet_frame = 360;
/// Above this, UHD's own packets last less than a millisecond.
constexpr double highest_rate_for_short_packets = 2e6;

std::string one_line(std::string text) {
  std::ranges::replace(text, '\n', ' ');
  return text.erase(text.find_last_not_of(" .") + 1);
}

/// UHD's exceptions stop here.
template <typename Action>
auto guarded(std::string_view doing, Action action) {
  try {
    return action();
  } catch (const InputError&) {
    throw;
  } catch (const InstrumentError&) {
    throw;
  } catch (const uhd::value_error& error) {
    throw InputError(
        fmt::format("the radio refused a setting while {}: {}.", doing, one_line(error.what())));
  } catch (const std::exception& error) {
    throw InstrumentError(
        fmt::format("the radio failed while {}: {}. Check its cable and its power.", doing,
                    one_line(error.what())));
  }
}

/// Each antenna port has its own table, but UHD tells only whether the port that it began on has.
template <typename Exists, typename Read>
std::optional<double> from_power_table(Exists exists, Read read) {
  return guarded("reading its power table", [&]() -> std::optional<double> {
    if (!exists()) return std::nullopt;
    try {
      return read();
    } catch (const uhd::runtime_error&) {
      return std::nullopt;
    }
  });
}

class Usrp final : public Device {
 public:
  Usrp(uhd::usrp::multi_usrp::sptr usrp, DeviceIdentity identity, const DeviceArguments& arguments)
      : usrp_(std::move(usrp)),
        identity_(std::move(identity)),
        tuner_(*usrp_, arguments),
        transmit_gains_(tuner_.transmit_gains()) {
    identity_.model = usrp_->get_mboard_name(0);
  }

  ~Usrp() override { stop(); }

  const DeviceIdentity& identity() const override { return identity_; }
  GainRange transmit_gains() const override { return transmit_gains_; }

  Tuning tune(const Tuning& wanted) override {
    require(!is_streaming_, "tune() while streaming");
    require(wanted.receive || wanted.transmit, "tune() with no direction");
    is_tuned_ = false;
    return guarded("tuning", [&] {
      tuner_.check_directions(wanted);
      tuner_.set_reference(wanted.reference);
      if (!has_streams_for(wanted)) make_streams(wanted);
      Tuning actual = tuner_.set_front_ends(wanted, rate_);
      is_tuned_ = true;
      return actual;
    });
  }

  double set_transmit_gain(double gain_db) override {
    return guarded("setting its gain", [&] { return tuner_.set_transmit_gain(gain_db); });
  }

  std::optional<double> receive_reference_dbm() const override {
    if (!receiver_) return std::nullopt;
    return from_power_table([&] { return usrp_->has_rx_power_reference(0); },
                            [&] { return usrp_->get_rx_power_reference(0); });
  }

  std::optional<double> transmit_reference_dbm() const override {
    if (!transmitter_) return std::nullopt;
    return from_power_table([&] { return usrp_->has_tx_power_reference(0); },
                            [&] { return usrp_->get_tx_power_reference(0); });
  }

  std::int64_t start() override {
    require(is_tuned_ && !is_streaming_, "start() needs a radio that is tuned and stopped");
    return guarded("starting", [&] {
      const std::int64_t now = clock();
      const std::int64_t first = now + std::llround(start_delay_s * rate_) + UsrpReceiver::run_up;
      if (receiver_) start_receiver(first);
      is_streaming_ = true;
      if (transmitter_) transmitter_->start(now);
      mishaps_.clear();
      next_lock_check_ = first;
      return first;
    });
  }

  Received receive(std::span<dsp::Sample> out) override {
    require(is_streaming_ && receiver_, "receive() with no receiver started");
    return guarded("receiving", [&] {
      const Received received = receiver_->receive(out);
      if (received.first >= next_lock_check_) {
        next_lock_check_ = received.first + std::llround(between_lock_checks_s * rate_);
        check_reference();
      }
      return received;
    });
  }

  void transmit(std::int64_t first, dsp::SampleView samples) override {
    require(is_streaming_ && transmitter_, "transmit() with no transmitter started");
    guarded("transmitting", [&] { transmitter_->transmit(first, samples); });
  }

  void end_transmission() override {
    if (is_streaming_ && transmitter_) guarded("transmitting", [&] { transmitter_->end_burst(); });
  }

  std::optional<Mishap> next_mishap() override {
    if (mishaps_.empty() && is_streaming_ && transmitter_)
      guarded("transmitting", [&] { transmitter_->collect_reports(); });
    return mishaps_.pop();
  }

  void stop() noexcept override {
    if (!std::exchange(is_streaming_, false)) return;
    if (transmitter_) attempt([&] { transmitter_->end_burst(); });
    if (receiver_) attempt([&] { receiver_->stop(); });
    if (transmitter_) attempt([&] { transmitter_->wait_until_sent(); });
    attempt([&] { check_reference(); });
  }

 private:
  static void require(bool condition, const char* mistake) {
    if (!condition) throw std::logic_error(mistake);
  }

  /// A step of stop(). If it fails, nobody can vouch for the end of the stream.
  template <typename Step>
  void attempt(Step step) noexcept {
    try {
      step();
    } catch (...) {
      mishaps_.push(Mishap::Kind::lost_packet);
    }
  }

  void check_reference() {
    if (tuner_.has_lost_reference()) mishaps_.push(Mishap::Kind::reference_unlocked);
  }

  std::int64_t clock() { return usrp_->get_time_now(0).to_ticks(rate_); }

  bool has_streams_for(const Tuning& wanted) const {
    return wanted.rate == rate_asked_ && wanted.receive.has_value() == receiver_.has_value() &&
           wanted.transmit.has_value() == transmitter_.has_value();
  }

  void make_streams(const Tuning& wanted) {
    receiver_.reset();
    transmitter_.reset();
    rate_ = tuner_.set_rate(wanted);
    rate_asked_ = wanted.rate;
    if (wanted.receive) {
      uhd::stream_args_t settings("fc32", "sc16");
      settings.channels = {0};
      if (rate_ <= highest_rate_for_short_packets) {
        const long samples = std::min(std::lround(packet_s * rate_), samples_in_ethernet_frame);
        settings.args["spp"] = std::to_string(samples);
      }
      receiver_.emplace(usrp_->get_rx_stream(settings), rate_, mishaps_);
    }
    if (wanted.transmit) {
      uhd::stream_args_t settings("fc32", "sc16");
      settings.channels = {0};
      // Every packet has its time, so the radio can take up again at the next that is not late.
      settings.args["underflow_policy"] = "next_packet";
      transmitter_.emplace(
          usrp_->get_tx_stream(settings), rate_, [this] { return clock(); }, mishaps_);
    }
  }

  void start_receiver(std::int64_t first) {
    try {
      receiver_->start_at(first);
    } catch (const std::exception&) {
      // Simple receivers behind the SoapySDR bridge refuse a time. Only duplex needs one.
      if (transmitter_) throw;
      receiver_->start_now(first);
    }
  }

  uhd::usrp::multi_usrp::sptr usrp_;
  DeviceIdentity identity_;
  UsrpTuner tuner_;
  GainRange transmit_gains_;
  MishapQueue mishaps_;
  std::optional<UsrpReceiver> receiver_;
  std::optional<UsrpTransmitter> transmitter_;
  double rate_asked_ = 0;
  double rate_ = 0;
  std::int64_t next_lock_check_ = 0;
  bool is_tuned_ = false;
  bool is_streaming_ = false;
};

uhd::device_addr_t to_address(const DeviceArguments& arguments) {
  uhd::device_addr_t address;
  for (const auto& [key, value] : arguments) address[key] = value;
  return address;
}

struct Found {
  DeviceIdentity identity;
  DeviceArguments arguments;
};

std::vector<Found> discover(const DeviceArguments& hint) {
  std::vector<Found> radios;
  for (const uhd::device_addr_t& address : uhd::device::find(to_address(hint), uhd::device::USRP)) {
    DeviceArguments arguments = hint;
    for (const char* key : {"type", "driver", "serial", "addr", "resource"}) {
      if (const std::string value = address.get(key, ""); !value.empty())
        arguments.emplace(key, value);
    }
    const std::string serial = address.get("serial", "");
    // A radio answers once for each of its network ports.
    const auto is_same = [&](const Found& other) { return other.identity.serial == serial; };
    if (!serial.empty() && std::ranges::any_of(radios, is_same)) continue;
    const std::string model =
        address.get("product", address.get("driver", address.get("type", "")));
    radios.push_back({{model, serial, to_text(arguments)}, arguments});
  }
  return radios;
}

/// Never a guess between two, since the wrong one might have an aerial on it.
Found only_radio(const DeviceArguments& arguments) {
  const std::vector<Found> radios = discover(arguments);
  if (radios.size() == 1) return radios.front();
  if (radios.empty()) {
    throw InputError(fmt::format(
        "no radio answers to '{}'. Check its cable and its power, that you may use its USB "
        "device, and that uhd_images_downloader has been run.",
        to_text(arguments)));
  }
  std::vector<std::string> choices;
  for (const Found& radio : radios) choices.push_back(radio.identity.arguments);
  throw InputError(fmt::format("{} radios answer to '{}'. Choose one: {}.", radios.size(),
                               to_text(arguments), fmt::join(choices, " or ")));
}

std::unique_ptr<Device> open_usrp(const DeviceArguments& arguments) {
  return guarded("opening", [&] {
    Found radio = only_radio(arguments);
    if (const auto type = radio.arguments.find("type");
        type != radio.arguments.end() && type->second == "b200") {
      // A USB frame holds one packet however short, and UHD's few would hold milliseconds.
      radio.arguments.emplace("num_recv_frames", "256");
      radio.arguments.emplace("num_send_frames", "128");
    }
    return std::make_unique<Usrp>(uhd::usrp::multi_usrp::make(to_address(radio.arguments)),
                                  radio.identity, arguments);
  });
}

std::vector<DeviceIdentity> find_usrps(const DeviceArguments& arguments) {
  return guarded("being looked for", [&] {
    std::vector<DeviceIdentity> identities;
    for (const Found& radio : discover(arguments)) identities.push_back(radio.identity);
    return identities;
  });
}

}  // namespace
}  // namespace dibit::radio

extern "C" const dibit::radio::Backend* dibit_backend() {
  static constexpr dibit::radio::Backend backend{dibit::radio::open_usrp, dibit::radio::find_usrps};
  return &backend;
}
