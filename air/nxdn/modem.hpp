#pragma once

#include <functional>
#include <memory>

#include "air/mode.hpp"
#include "air/nxdn/names.hpp"
#include "phy/modulator.hpp"
#include "phy/receiver.hpp"

/// Joins the 4FSK modem to NXDN's frames.
namespace dibit::air::nxdn {

constexpr int preamble_symbols = 12;

constexpr Rate rate_of(Mode mode) { return mode == Mode::nxdn48 ? Rate::bps4800 : Rate::bps9600; }
constexpr Mode mode_of(Rate rate) { return rate == Rate::bps4800 ? Mode::nxdn48 : Mode::nxdn96; }

/// Whether it is an inbound control frame.
inline bool is_burst(const Frame& frame) {
  return frame.lich.channel == RfChannel::rcch && frame.lich.direction == Direction::inbound;
}

struct ReceivedFrame {
  Rate rate;
  phy::Reception reception;
  Frame frame;
  /// As demodulated, before descrambling. Valid during the call that hands over the frame.
  SoftView soft;

  /// Shorter than a frame period for an inbound control frame.
  std::size_t length() const;
};

/// Soft bits in, frames out. It reports nothing on a CRC alone: the sync word, the LICH and the
/// code words together must rule out chance.
class Gates {
 public:
  using Listener = std::function<void(const ReceivedFrame&)>;

  /// There is a gate for each of `modes` that is NXDN.
  Gates(std::span<const Mode> modes, Listener listener, bool hurries_bursts = false);
  Gates(const Gates&) = delete;
  Gates& operator=(const Gates&) = delete;
  ~Gates();

  /// To give to a receiver.
  const std::vector<phy::Protocol>& protocols() const { return protocols_; }

 private:
  class Gate;

  Listener listener_;
  std::vector<std::unique_ptr<Gate>> gates_;
  std::vector<phy::Protocol> protocols_;
};

/// Samples in, frames out, in order of time.
class FrameReceiver {
 public:
  using Listener = Gates::Listener;

  /// With `hurries_bursts`, an inbound control frame comes out without waiting for its guard time.
  FrameReceiver(const dsp::StreamFormat& format, std::span<const Mode> modes, Listener listener,
                bool hurries_bursts = false);

  void set_refining(bool refines) { receiver_.set_refining(refines); }
  void push(dsp::SampleView samples) { receiver_.push(samples); }
  void finish() { receiver_.finish(); }

 private:
  Gates gates_;
  phy::Receiver receiver_;
};

/// Gives frames to a modulator, with a preamble before the first of a conventional transmission.
class FrameSender {
 public:
  FrameSender(Rate rate, double sample_rate, const phy::TransmitterErrors& errors = {});

  /// How long before its start a frame must be given.
  Duration lead_time() const;
  void send(Time start, const Frame& frame);
  /// Changes the collision-control field of a frame that was given. False: too late.
  bool amend(Time start, const Frame& frame);

  phy::Modulator& modulator() { return modulator_; }

 private:
  Rate rate_;
  phy::Modulator modulator_;
  std::optional<Time> end_of_latest_;
};

}  // namespace dibit::air::nxdn
