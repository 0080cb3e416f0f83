#pragma once

#include <cstdint>
#include <functional>
#include <memory>
#include <optional>
#include <string>

#include "base/error.hpp"
#include "dsp/samples.hpp"

namespace dibit::radio {

/// One direction of a radio.
struct Direction {
  /// The centre of the stream.
  double frequency_hz = 0;
  double gain_db = 0;
  /// Empty: RX2 for receiving and TX/RX for sending, where the radio has them.
  std::string antenna;
};

struct Tuning {
  /// Asked for: at least this. Read back: what it is, in both directions.
  double rate = 240e3;
  std::optional<Direction> receive;
  /// Without this the transmitter is never started.
  std::optional<Direction> transmit;
  /// How far the local oscillator, and so its leak, is from the centre.
  double lo_offset_hz = 0;
  /// "internal", "external" or "gpsdo".
  std::string reference = "internal";
  /// Read back: the GPSDO has no satellites, so it is only an oscillator.
  bool is_free_running = false;
};

struct DeviceIdentity {
  /// "B210", or "sample link".
  std::string model;
  /// Names its calibration.
  std::string serial;
  /// The arguments that open it again.
  std::string arguments;
  /// False for a sample link, whose time waits for both ends.
  bool is_hardware = true;
};

struct GainRange {
  double lowest_db = 0;
  double highest_db = 0;
};

/// Something that cost samples.
struct Mishap {
  enum class Kind { overflow, underflow, late, lost_packet, reference_unlocked };

  Kind kind;
  /// Where in the stream, if the radio says.
  std::optional<std::int64_t> sample;
};

/// "the receiver overflowed".
std::string_view describe(Mishap::Kind kind);

/// The far end of a sample link has fallen silent, which is also how a finite stream ends.
class PeerSilent : public InstrumentError {
 public:
  using InstrumentError::InstrumentError;
};

/// A full-duplex radio with one wide stream each way. Both count samples on one clock. It throws
/// InputError for what the user can mend, and InstrumentError once it has gone or stalled.
/// Between start() and stop(), receive(), transmit() and next_mishap() neither lock nor allocate,
/// beyond what UHD or ZeroMQ does. One thread uses it at a time.
class Device {
 public:
  struct Received {
    /// A jump from the end of the call before is the count of samples lost.
    std::int64_t first = 0;
    std::size_t count = 0;
  };

  /// Ends any transmission.
  virtual ~Device() = default;

  virtual const DeviceIdentity& identity() const = 0;
  virtual GainRange transmit_gains() const = 0;

  /// Only while stopped. Waits for lock, and returns what the radio really did.
  virtual Tuning tune(const Tuning& wanted) = 0;
  /// Returns the gain that it took. Allowed while streaming.
  virtual double set_transmit_gain(double gain_db) = 0;
  /// The dBm at the connector of a 0 dBFS signal, as tuned, if the radio's maker has a table.
  virtual std::optional<double> receive_reference_dbm() const { return std::nullopt; }
  virtual std::optional<double> transmit_reference_dbm() const { return std::nullopt; }

  /// Starts receiving, if so tuned. Returns the first sample of either stream, which is still to
  /// come. Nothing is sent until transmit() is called.
  virtual std::int64_t start() = 0;
  /// Waits for samples. It gives fewer than asked, but at least one, only just before a gap.
  virtual Received receive(std::span<dsp::Sample> out) = 0;
  /// Each call carries on where the last one ended, unless a transmission has been ended. A block
  /// that is too late for its time is never sent at another. Waits while the radio's queue is full.
  virtual void transmit(std::int64_t first, dsp::SampleView samples) = 0;
  /// Lets what is queued go out, and then switches the transmitter off.
  virtual void end_transmission() = 0;
  /// Does not wait. The mishaps of one stream never show after the next start().
  virtual std::optional<Mishap> next_mishap() = 0;
  /// Ends both streams. A reference that is out of lock then, or while receiving, shows in
  /// next_mishap().
  virtual void stop() noexcept = 0;

  /// A sample link can wait a minute for its peer. Once this is true, it gives up with an
  /// InstrumentError within a second.
  virtual void give_up_when(std::function<bool()> /*is_cancelled*/) {}
};

/// `arguments` are UHD's, or "type=zmq,..." for a sample link.
std::unique_ptr<Device> open_device(const std::string& arguments);
/// With no type in `arguments`, this broadcasts on the network.
std::vector<DeviceIdentity> find_devices(const std::string& arguments);

}  // namespace dibit::radio
