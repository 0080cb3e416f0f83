#pragma once

#include <fmt/core.h>

#include <map>

#include "base/error.hpp"
#include "base/numbers.hpp"
#include "radio/device.hpp"

namespace dibit::radio {

/// "type=b200,serial=31", taken apart.
using DeviceArguments = std::map<std::string, std::string>;

/// What the module of a back end returns from its function `dibit_backend`.
struct Backend {
  std::unique_ptr<Device> (*open)(const DeviceArguments&);
  std::vector<DeviceIdentity> (*find)(const DeviceArguments&);
};

inline std::string to_text(const DeviceArguments& arguments) {
  std::string text = arguments.contains("type") ? "type=" + arguments.at("type") : "";
  for (const auto& [key, value] : arguments) {
    if (key != "type") text += fmt::format("{}{}={}", text.empty() ? "" : ",", key, value);
  }
  return text;
}

/// Nothing if `key` is absent. Throws InputError unless it is a number in the range.
inline std::optional<double> number_argument(const DeviceArguments& arguments,
                                             const std::string& key, double lowest,
                                             double highest) {
  const auto found = arguments.find(key);
  if (found == arguments.end()) return std::nullopt;
  const std::string& text = found->second;
  const std::optional value = number_in<double>(text);
  if (value && *value >= lowest && *value <= highest) return value;
  throw InputError(fmt::format("the radio's argument {}={} must be a number from {} to {}.", key,
                               text, lowest, highest));
}

}  // namespace dibit::radio
