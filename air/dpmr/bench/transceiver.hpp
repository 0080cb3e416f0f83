#pragma once

#include <array>
#include <map>
#include <memory>

#include "air/bench/block_radio.hpp"
#include "air/dpmr/modem.hpp"
#include "layer3/dpmr/stations/station.hpp"

namespace dibit::air::dpmr {

/// Puts a station on the air: a modulator for each of its transmitters, and one receiver.
class Transceiver : public BlockRadio {
 public:
  struct Setup {
    double sent_hz;
    double heard_hz;
    bool data_restarts_scrambler = false;
    /// The errors of the station's one oscillator, in both directions.
    double offset_hz = 0;
    double clock_ppm = 0;
    /// Errors of its transmitters alone.
    phy::TransmitterErrors transmitter;
    /// Of each transmitter, in dB above the nominal level. May change while it runs.
    const std::array<double, 2>* levels = nullptr;
  };

  Transceiver(radio::Port& port, Station& station, const Setup& setup);

  void transmit_block() override;
  void receive_block() override;

  /// The share of the bits heard so far that noise has probably turned, by their soft values.
  double error_rate() const {
    const Errors& counted = in_sound_frames_.bits > 0 ? in_sound_frames_ : in_any_frame_;
    return counted.bits > 0 ? counted.expected / counted.bits : 0;
  }

 private:
  struct Errors {
    double expected = 0;
    double bits = 0;
  };

  /// It counts time from when it was made.
  struct Carrier {
    Time origin;
    std::unique_ptr<FrameSender> sender;
  };

  void send(const AirFrame& frame);
  void hear(const ReceivedFrame& received);
  void weigh_noise(const ReceivedFrame& received);
  bool is_own_echo(const ReceivedFrame& received) const;

  Station* station_;
  Setup setup_;
  Duration lead_time_;
  std::map<int, Carrier> carriers_;
  FrameReceiver receiver_;
  std::deque<AirFrame> lately_sent_;
  /// The second counts only on a link too poor to have given one of the first.
  Errors in_sound_frames_, in_any_frame_;
};

}  // namespace dibit::air::dpmr
