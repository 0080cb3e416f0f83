#include "radio/calibration.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <nlohmann/json.hpp>

#include "base/error.hpp"
#include "base/files.hpp"

namespace dibit::radio {
namespace {

namespace fs = std::filesystem;
using Json = nlohmann::json;

constexpr std::size_t longest_file = 1 << 20;
constexpr double longest_delay_s = 0.5;
constexpr double largest_level_db = 300;

constexpr std::array levels{
    std::pair{"loop_gain_db", &Calibration::loop_gain_db},
    std::pair{"receive_dbm", &Calibration::receive_dbm},
    std::pair{"receive_path_loss_db", &Calibration::receive_path_loss_db},
    std::pair{"transmit_path_loss_db", &Calibration::transmit_path_loss_db}};

double number_in(const Json& json, const char* key, double lowest, double highest) {
  const double number = json.at(key);
  if (number >= lowest && number <= highest) return number;
  throw InputError(fmt::format("{} is {}, outside {} to {}", key, number, lowest, highest));
}

Calibration from_json(const Json& json) {
  if (json.at("format").get<int>() > Calibration::format_version)
    throw InputError("it was written by a newer Dibit");
  Calibration calibration;
  for (const Json& delay : json.at("delays")) {
    calibration.delays.push_back(
        {delay.at("rate"), number_in(delay, "seconds", 0, longest_delay_s), delay.at("date")});
  }
  for (const auto& [key, member] : levels) {
    if (!json.contains(key)) continue;
    for (const Json& level : json.at(key)) {
      const auto db = [&](const char* name) {
        return number_in(level, name, -largest_level_db, largest_level_db);
      };
      (calibration.*member)
          .push_back({db("value"), level.at("frequency_hz"), db("receive_gain_db"),
                      db("transmit_gain_db"), level.at("date"), db("stated_db")});
    }
  }
  return calibration;
}

}  // namespace

const Calibration::Level* level_near(const Calibration::Levels& known, double frequency_hz) {
  const auto distance = [&](const Calibration::Level& one) {
    return std::abs(one.frequency_hz - frequency_hz);
  };
  const auto nearest = std::ranges::min_element(known, {}, distance);
  return nearest != known.end() && distance(*nearest) <= 0.03 * frequency_hz ? &*nearest : nullptr;
}

void put_level(Calibration::Levels& known, const Calibration::Level& level) {
  while (const Calibration::Level* old = level_near(known, level.frequency_hz))
    known.erase(known.begin() + (old - known.data()));
  known.push_back(level);
}

const Calibration::Delay* Calibration::delay_at(double rate) const {
  const auto found =
      std::ranges::find_if(delays, [&](const Delay& one) { return std::abs(one.rate - rate) < 1; });
  return found == delays.end() ? nullptr : &*found;
}

fs::path calibration_path(const DeviceIdentity& device) {
  std::string name = device.model + '-' + device.serial;
  std::ranges::replace_if(
      name, [](unsigned char letter) { return std::isalnum(letter) == 0 && letter != '-'; }, '_');
  const char* config = std::getenv("XDG_CONFIG_HOME");
  const char* home = std::getenv("HOME");
  const fs::path root = config != nullptr && *config != '\0'
                            ? fs::path(config)
                            : fs::path(home != nullptr ? home : ".") / ".config";
  return root / "dibit" / "calibration" / (name + ".json");
}

Calibration load_calibration(const fs::path& path) {
  std::error_code ignored;
  if (!fs::exists(path, ignored)) return {};
  const auto refusal = [&](std::string_view cause) {
    return InputError(
        fmt::format("{} is not a calibration that can be used: {}. Restore it, or remove it and "
                    "calibrate again.",
                    path.string(), cause));
  };
  const std::string text = read_text(path, longest_file);
  try {
    return from_json(Json::parse(text));
  } catch (const Json::exception& error) {
    const std::string_view what = error.what();
    throw refusal(what.substr(what.find(']') + 2));
  } catch (const InputError& error) {
    throw refusal(error.what());
  }
}

std::string to_json(const Calibration& calibration) {
  Json json{{"format", Calibration::format_version}, {"delays", Json::array()}};
  for (const Calibration::Delay& delay : calibration.delays) {
    json["delays"].push_back(
        {{"rate", delay.rate}, {"seconds", delay.seconds}, {"date", delay.date}});
  }
  for (const auto& [key, member] : levels) {
    json[key] = Json::array();
    for (const Calibration::Level& level : calibration.*member) {
      json[key].push_back({{"value", level.value},
                           {"frequency_hz", level.frequency_hz},
                           {"receive_gain_db", level.receive_gain_db},
                           {"transmit_gain_db", level.transmit_gain_db},
                           {"date", level.date},
                           {"stated_db", level.stated_db}});
    }
  }
  return json.dump(2) + '\n';
}

void save_calibration(const fs::path& path, const Calibration& calibration) {
  make_folder(path.parent_path());
  replace_file(path, to_json(calibration));
}

}  // namespace dibit::radio
