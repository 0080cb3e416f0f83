#include "radio/link/settings.hpp"

#include <set>

#include "base/numbers.hpp"

namespace dibit::radio {
namespace {

bool is_port(std::string_view text) { return number_in<std::uint16_t>(text).value_or(0) > 0; }

std::string endpoint(const DeviceArguments& arguments, const std::string& key) {
  if (!arguments.contains(key)) return "";
  const std::string& text = arguments.at(key);
  if (is_port(text)) return "tcp://127.0.0.1:" + text;
  // ZeroMQ would take a port of 70000, and wrap it round.
  if (text.starts_with("tcp://") && is_port(text.substr(text.rfind(':') + 1))) return text;
  if (text.starts_with("ipc://")) return text;
  throw InputError(fmt::format(
      "the sample link's {}={} is not a port from 1 to 65535, tcp://ADDRESS:PORT or ipc://PATH.",
      key, text));
}

}  // namespace

LinkSettings link_settings(const DeviceArguments& arguments) {
  const std::set<std::string> known{"type", "tx", "rx", "rate", "timeout"};
  for (const auto& [key, value] : arguments) {
    if (known.contains(key)) continue;
    throw InputError(fmt::format(
        "the sample link has no argument '{}'. It takes tx, rx, rate and timeout.", key));
  }
  LinkSettings settings{.tx = endpoint(arguments, "tx"),
                        .rx = endpoint(arguments, "rx"),
                        .rate = number_argument(arguments, "rate", 1000, 1e8)};
  if (settings.tx.empty() && settings.rx.empty())
    throw InputError("the sample link needs tx=PORT, rx=PORT or both.");
  if (const auto seconds = number_argument(arguments, "timeout", 0.01, 1e6))
    settings.first_timeout = settings.timeout = std::chrono::duration<double>(*seconds);
  return settings;
}

}  // namespace dibit::radio
