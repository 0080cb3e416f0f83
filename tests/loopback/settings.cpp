#include "tests/loopback/settings.hpp"

#include <set>

namespace dibit::loopback {

Settings read_settings(const radio::DeviceArguments& arguments) {
  std::set<std::string> known{"type",         "product",         "serial",         "count",
                              "lock_timeout", "num_recv_frames", "num_send_frames"};
  const auto number = [&]<typename T>(const char* key, T& value, double lowest, double highest) {
    known.insert(key);
    if (const auto given = radio::number_argument(arguments, key, lowest, highest))
      value = static_cast<T>(*given);
  };
  const auto text = [&](const char* key, std::string& value) {
    known.insert(key);
    if (arguments.contains(key)) value = arguments.at(key);
  };
  const auto flag = [&](const char* key, bool& value) { number(key, value, 0, 1); };
  const auto fault = [&](const char* key, Fault& value) {
    number(key, value.at, 0, 1e6);
    number("every", value.every, 0.001, 1e6);
  };

  Settings settings;
  text("clock", settings.clock);
  number("master_clock_rate", settings.master_clock_rate, 5e6, 250e6);
  number("delay", settings.delay, 0, 1e5);
  number("loss", settings.loss, 0, 300);
  number("noise", settings.noise, -300, 0);
  flag("power_reference", settings.power_reference);
  flag("ref_locked", settings.ref_locked);
  flag("wrong_port", settings.wrong_port);
  flag("gps_locked", settings.gps_locked);
  flag("gps_silent", settings.gps_silent);
  flag("lo_locked", settings.lo_locked);
  flag("sensors", settings.sensors);
  number("latency", settings.latency, 0, 1);
  flag("paced", settings.paced);
  number("buffer", settings.buffer, 0.001, 10);
  number("queue", settings.queue, 0.001, 10);
  flag("bridge", settings.bridge);
  flag("timeless", settings.timeless);
  flag("linger", settings.linger);
  flag("late_start", settings.late_start);
  text("play", settings.play);
  text("capture", settings.capture);
  text("log", settings.log);
  fault("overflow", settings.overflow);
  fault("underflow", settings.underflow);
  fault("late", settings.late);
  fault("lose", settings.lose);
  fault("unplug", settings.unplug);
  fault("stall", settings.stall);
  fault("unlock", settings.unlock);

  // A misspelt fault would make a test that cannot fail.
  for (const auto& [key, value] : arguments) {
    if (!known.contains(key))
      throw InputError(fmt::format("the loopback radio has no argument '{}'.", key));
  }
  const std::map<std::string, double> clocks{{"b2xx", 16e6}, {"n2xx", 100e6}, {"x3xx", 200e6}};
  if (!clocks.contains(settings.clock))
    throw InputError("the loopback radio's clock is b2xx, n2xx or x3xx.");
  if (settings.master_clock_rate == 0) settings.master_clock_rate = clocks.at(settings.clock);
  return settings;
}

}  // namespace dibit::loopback
