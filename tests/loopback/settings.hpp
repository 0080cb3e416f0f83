#pragma once

#include <cmath>

#include "radio/backend.hpp"

namespace dibit::loopback {

/// Strikes at a time in seconds of streaming, counted over the life of the device.
struct Fault {
  double at = INFINITY;
  double every = INFINITY;

  bool strikes(double seconds) {
    if (seconds < at) return false;
    while (at <= seconds) at += every;
    return true;
  }
};

/// Each member is the device argument of that name. Switches are 0 or 1.
struct Settings {
  /// b2xx can be set, n2xx is 100 MHz, and x3xx is 200 MHz. `master_clock_rate` overrides it.
  std::string clock = "b2xx";
  double master_clock_rate = 0;
  /// Samples from the transmitter to the receiver.
  std::int64_t delay = 37;
  /// dB of cable. The loop's gain is the two gains, less 46 dB, less this.
  double loss = 30;
  /// dBFS over the whole stream, at a receive gain of 30 dB.
  double noise = -80;
  /// Has a power table: full scale is gain - 70 dBm out, and -24 dBm - gain in.
  bool power_reference = false;
  /// Its receiver's table is for another antenna port.
  bool wrong_port = false;
  bool ref_locked = true;
  bool gps_locked = true;
  /// Its GPSDO sends no position, so that sensor throws.
  bool gps_silent = false;
  bool lo_locked = true;
  bool sensors = true;

  /// Seconds by which a block must be ahead of the clock.
  double latency = 0.002;
  /// The clock is the wall's. Otherwise it moves as samples are read, or sent if none are read.
  bool paced = false;
  /// Seconds of samples that it holds for a slow reader, and takes from an early sender.
  double buffer = 0.25;
  double queue = 0.5;

  /// Like a driver behind the SoapySDR bridge: no empty sends, and 0x40 for every report.
  bool bridge = false;
  /// Like a simple receiver: no time stamps, and no timed start.
  bool timeless = false;
  /// The last packets and a report of each stream turn up only in the next.
  bool linger = false;
  /// The first order to start comes after its time.
  bool late_start = false;

  /// cf32 that is added to what is received, whatever the gain and tuning, in seconds of streaming.
  std::string play;
  /// cf32 of every sample that goes out, with nothing for the time between bursts.
  std::string capture;
  /// Gains a line for each setting, start, stop and fault.
  std::string log;

  /// `every` repeats them all. An overflow costs 10 ms, and the next three one packet.
  Fault overflow;
  Fault underflow;
  Fault late;
  Fault lose;
  /// From then on every call throws.
  Fault unplug;
  /// From then on both streams time out.
  Fault stall;
  /// The reference is out of lock until its sensor has been read.
  Fault unlock;
};

/// Throws InputError. `serial` names the device, and `count` is how many discovery finds.
Settings read_settings(const radio::DeviceArguments& arguments);

}  // namespace dibit::loopback
