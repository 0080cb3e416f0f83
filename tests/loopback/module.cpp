// Shows the board to UHD as a USRP: its two streamers, and the properties that multi_usrp uses.

#include <algorithm>
#include <uhd/device.hpp>
#include <uhd/types/ranges.hpp>
#include <uhd/types/sensors.hpp>
#include <uhd/usrp/mboard_eeprom.hpp>
#include <uhd/usrp/subdev_spec.hpp>
#include <uhd/utils/log.hpp>
#include <uhd/utils/static.hpp>

#include "tests/loopback/board.hpp"

#include <cstdlib>

namespace dibit::loopback {
namespace {

using Names = std::vector<std::string>;
using uhd::fs_path;
using uhd::meta_range_t;

class RxStreamer final : public uhd::rx_streamer {
 public:
  RxStreamer(std::shared_ptr<Board> board, std::size_t packet)
      : board_(std::move(board)), packet_(std::min(packet, longest_packet)) {}

  std::size_t get_num_channels() const override { return 1; }
  std::size_t get_max_num_samps() const override { return packet_; }
  void issue_stream_cmd(const uhd::stream_cmd_t& command) override { board_->order(command); }

  std::size_t recv(const buffs_type& buffers, std::size_t count, uhd::rx_metadata_t& metadata,
                   double timeout, bool) override {
    return board_->receive({static_cast<dsp::Sample*>(buffers[0]), std::min(count, packet_)},
                           metadata, timeout);
  }

 private:
  std::shared_ptr<Board> board_;
  std::size_t packet_;
};

class TxStreamer final : public uhd::tx_streamer {
 public:
  explicit TxStreamer(std::shared_ptr<Board> board) : board_(std::move(board)) {}

  std::size_t get_num_channels() const override { return 1; }
  std::size_t get_max_num_samps() const override { return longest_packet; }

  /// Anything over a packet is a short send.
  std::size_t send(const buffs_type& buffers, std::size_t count, const uhd::tx_metadata_t& metadata,
                   double timeout) override {
    uhd::tx_metadata_t packet = metadata;
    packet.end_of_burst = metadata.end_of_burst && count <= longest_packet;
    return board_->send(
        {static_cast<const dsp::Sample*>(buffers[0]), std::min(count, longest_packet)}, packet,
        timeout);
  }

  bool recv_async_msg(uhd::async_metadata_t& report, double timeout) override {
    return board_->next_report(report, timeout);
  }

 private:
  std::shared_ptr<Board> board_;
};

class Loopback final : public uhd::device {
 public:
  explicit Loopback(const radio::DeviceArguments& arguments)
      : board_(std::make_shared<Board>(read_settings(arguments))),
        master_clock_(board_->settings().master_clock_rate) {
    _type = USRP;
    _tree = uhd::property_tree::make();
    _tree->create<std::string>("/name").set("Loopback");
    add_motherboard(arguments.at("serial"));
    for (const bool is_rx : {true, false}) {
      add_dsp(is_rx ? "rx" : "tx", is_rx ? board_->rx : board_->tx);
      add_front_end(is_rx);
    }
    // Like a real one, it chatters.
    UHD_LOG_INFO("LOOPBACK", "Operating over no bus at all.");
    UHD_LOG_FASTPATH("U");
  }

  uhd::rx_streamer::sptr get_rx_stream(const uhd::stream_args_t& args) override {
    require_floats(args);
    return std::make_shared<RxStreamer>(board_, args.args.cast<std::size_t>("spp", longest_packet));
  }

  uhd::tx_streamer::sptr get_tx_stream(const uhd::stream_args_t& args) override {
    require_floats(args);
    return std::make_shared<TxStreamer>(board_);
  }

  bool recv_async_msg(uhd::async_metadata_t& report, double timeout) override {
    return board_->next_report(report, timeout);
  }

 private:
  static void require_floats(const uhd::stream_args_t& args) {
    if (args.cpu_format != "fc32") throw uhd::value_error("the loopback radio has only fc32");
  }

  /// A number that is stored in `value` as `coerce` makes it, and logged as `label`.
  void add_setting(const fs_path& path, const std::string& label, double& value,
                   const std::function<double(double)>& coerce) {
    _tree->create<double>(path)
        .set_publisher([&value] { return value; })
        .add_desired_subscriber([this, label, &value, coerce](double wanted) {
          board_->require_plugged_in();
          value = coerce(wanted);
          board_->log().line("{} {:.12g}", label, value);
        });
  }

  void add_choice(const fs_path& path, const Names& options) {
    _tree->create<Names>(path / "options").set(options);
    _tree->create<std::string>(path / "value").set(options.front());
  }

  void add_sensor(const fs_path& path, const std::function<bool()>& is_locked) {
    if (!board_->settings().sensors) return;
    _tree->create<uhd::sensor_value_t>(path).set_publisher(
        [is_locked] { return uhd::sensor_value_t("Lock", is_locked(), "locked", "unlocked"); });
  }

  void add_motherboard(const std::string& serial) {
    uhd::usrp::mboard_eeprom_t eeprom;
    eeprom["serial"] = serial;
    _tree->create<uhd::usrp::mboard_eeprom_t>(root_ / "eeprom").set(eeprom);
    _tree->create<std::string>(root_ / "name").set("Loopback");

    const meta_range_t clocks = board_->settings().clock == "b2xx"
                                    ? meta_range_t(5e6, 61.44e6)
                                    : meta_range_t(master_clock_, master_clock_);
    add_setting(root_ / "tick_rate", "clock", master_clock_,
                [clocks](double wanted) { return clocks.clip(wanted); });
    _tree->create<meta_range_t>(root_ / "tick_rate/range").set(clocks);
    _tree->create<uhd::time_spec_t>(root_ / "time/now").set_publisher([this] {
      return board_->time();
    });
    add_choice(root_ / "clock_source", {"internal", "external", "gpsdo"});
    add_sensor(root_ / "sensors/ref_locked", [this] { return board_->read_reference_lock(); });
    add_sensor(root_ / "sensors/gps_locked", [this] {
      if (board_->settings().gps_silent) throw uhd::value_error("unable to determine GPS lock");
      return board_->settings().gps_locked;
    });
  }

  meta_range_t rates() const {
    meta_range_t rates;
    for (int factor = board_->settings().clock == "x3xx" ? 1020 : 512; factor >= 1; --factor) {
      if (factor % (factor > 256 ? 4 : factor > 128 ? 2 : 1) == 0)
        rates.push_back(uhd::range_t(master_clock_ / factor));
    }
    return rates;
  }

  void add_dsp(const std::string& way, FrontEnd& end) {
    const fs_path path = root_ / (way + "_dsps") / "0";
    _tree->create<meta_range_t>(path / "rate/range").set_publisher([this] { return rates(); });
    add_setting(path / "rate/value", way + " rate", end.rate, [this](double wanted) {
      const double rate = rates().clip(wanted, true);
      board_->set_rate(rate);
      return rate;
    });
    const auto shifts = [this] { return meta_range_t(-master_clock_ / 2, master_clock_ / 2); };
    _tree->create<meta_range_t>(path / "freq/range").set_publisher(shifts);
    add_setting(path / "freq/value", way + " dsp", end.dsp_hz,
                [shifts](double wanted) { return shifts().clip(wanted); });
  }

  void add_front_end(bool is_rx) {
    const std::string way = is_rx ? "rx" : "tx";
    FrontEnd& end = is_rx ? board_->rx : board_->tx;
    _tree->create<uhd::usrp::subdev_spec_t>(root_ / (way + "_subdev_spec")).set({"A:0"});
    _tree->create<int>(root_ / (way + "_codecs") / "A/gains");

    const fs_path path = root_ / "dboards/A" / (way + "_frontends") / "0";
    _tree->create<std::string>(path / "name").set("Loopback");
    _tree->create<double>(path / "bandwidth/value").set(56e6);
    const meta_range_t band(50e6, 6e9);
    _tree->create<meta_range_t>(path / "freq/range").set(band);
    // The synthesiser has steps, which the digital mixer must make up for.
    add_setting(path / "freq/value", way + " lo", end.lo_hz,
                [band](double wanted) { return 1000 * std::round(band.clip(wanted) / 1000); });

    const meta_range_t gains = is_rx ? meta_range_t(0, 76, 1) : meta_range_t(0, 89.75, 0.25);
    _tree->create<meta_range_t>(path / "gains/PGA/range").set(gains);
    add_setting(path / "gains/PGA/value", way + " gain", end.gain_db,
                [gains](double wanted) { return gains.clip(wanted, true); });

    add_choice(path / "antenna", is_rx ? Names{"TX/RX", "RX2"} : Names{"TX/RX"});
    add_sensor(path / "sensors/lo_locked", [this] { return board_->settings().lo_locked; });
    if (!board_->settings().power_reference) return;
    _tree->create<double>(path / "ref_power/value").set_publisher([this, is_rx, &end] {
      if (is_rx && board_->settings().wrong_port) throw uhd::runtime_error("no cal data available");
      return is_rx ? full_scale_in_dbm(end.gain_db) : full_scale_out_dbm(end.gain_db);
    });
  }

  const fs_path root_ = "/mboards/0";
  std::shared_ptr<Board> board_;
  double master_clock_;
};

uhd::device_addrs_t find(const uhd::device_addr_t& hint) {
  // DIBIT_LOOPBACK_AS=b200 lets the manual's commands be typed as they are printed.
  const char* alias = std::getenv("DIBIT_LOOPBACK_AS");
  const std::string type = hint.get("type", "");
  if (type != "dibit_loopback" && (alias == nullptr || type != alias)) return {};
  uhd::device_addrs_t found;
  for (int n = 1; n <= hint.cast<int>("count", 1); ++n) {
    uhd::device_addr_t& address = found.emplace_back("product=Loopback,type=" + type);
    address["serial"] = hint.get("serial", fmt::format("LOOP{}", n));
  }
  return found;
}

uhd::device::sptr make(const uhd::device_addr_t& address) {
  radio::DeviceArguments arguments;
  for (const std::string& key : address.keys()) arguments[key] = address[key];
  return std::make_shared<Loopback>(arguments);
}

}  // namespace

UHD_STATIC_BLOCK(register_loopback) { uhd::device::register_device(find, make, uhd::device::USRP); }

}  // namespace dibit::loopback
