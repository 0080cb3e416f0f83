#include "cli/signal_options.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "base/error.hpp"
#include "base/quantity.hpp"
#include "base/text.hpp"

namespace dibit::cli {
namespace {

namespace dpmr = layer3::dpmr;

/// The first of the options that was given, if any.
const char* first_given(std::initializer_list<std::pair<const char*, bool>> options) {
  const auto* given = std::ranges::find(options, true, &std::pair<const char*, bool>::second);
  return given == options.end() ? nullptr : given->first;
}

/// An option that only dPMR has implies that mode.
air::Mode mode_for(const Options& options) {
  const DpmrOptions& own = options.generate.dpmr;
  const char* option = first_given({{"--colour-code", own.colour_code.has_value()},
                                    {"--data-type", !own.data_type.empty()},
                                    {"--packet-size", own.packet_size.has_value()},
                                    {"--short-format", !own.short_format.empty()},
                                    {"--wake-up", own.wake_up.has_value()},
                                    {"--status", own.status.has_value()},
                                    {"--broadcast", own.broadcast},
                                    {"--repeater", own.repeater}});
  const bool implied = option != nullptr || lower_case(options.generate.signal.name) == "data-call";
  const air::Mode mode =
      air::parse_mode(options.mode).value_or(implied ? air::Mode::dpmr : air::Mode::nxdn48);
  if (option != nullptr && is_nxdn(mode)) {
    throw InputError(fmt::format("{} is for dPMR. Leave it out, or give --mode dpmr.", option));
  }
  return mode;
}

int nxdn_id(std::string_view option, const std::optional<std::string>& text, int fallback) {
  constexpr long highest = 65535;
  if (!text) return fallback;
  const double id = parse_quantity(*text, "").value_or(-1);
  if (id < 0 || id > highest || id != std::floor(id)) {
    throw InputError(
        fmt::format("{}: give a number from 0 to {}, not {}. A dial string needs --mode dpmr.",
                    option, highest, printable(*text)));
  }
  return static_cast<int>(id);
}

int dpmr_address(std::string_view option, std::string_view text) {
  try {
    return static_cast<int>(dpmr::parse_address(text));
  } catch (const InputError& error) {
    throw InputError(fmt::format("{}: {}", option, error.what()));
  }
}

void set_dpmr(const Options& options, air::SignalSettings& signal) {
  const GenerateOptions& common = options.generate;
  const DpmrOptions& own = common.dpmr;
  if (const char* option = first_given({{"--location", common.signal.location_id.has_value()},
                                        {"--dual", common.signal.dual_messages},
                                        {"--full-rate", common.signal.full_rate},
                                        {"--alias", !common.signal.alias.empty()},
                                        {"--key", !options.keys.empty()},
                                        {"--iv", common.iv.has_value()}})) {
    throw InputError(
        fmt::format("{} is for NXDN, and dPMR has no such thing. Leave it out.", option));
  }
  const std::string destination = common.destination_text.value_or("0000100");
  // A radio on a common ID gives it as both addresses.
  const bool is_common = lower_case(destination).starts_with("common");
  signal.destination = dpmr_address("--destination", destination);
  signal.source =
      dpmr_address("--source", common.source_text.value_or(is_common ? destination : "0000001"));

  air::DpmrSettings& settings = signal.dpmr;
  settings.colour_code = own.colour_code.value_or(common.signal.ran.value_or(settings.colour_code));
  for (const auto& [name, mode] : {std::pair{"slow", dpmr::mode::slow_data},
                                   {"appended", dpmr::mode::appended_data},
                                   {"t1", dpmr::mode::t1},
                                   {"t2", dpmr::mode::t2},
                                   {"t3", dpmr::mode::t3}}) {
    if (own.data_type == name) settings.mode = mode;
  }
  if (own.packet_size && settings.mode != dpmr::mode::t3)
    throw InputError("--packet-size needs --data-type t3.");
  settings.packet_size = own.packet_size;
  if (common.data) {
    settings.data_format = dpmr::data_format::file;
    settings.short_format = dpmr::ShortFormat::binary;
  }
  using enum dpmr::ShortFormat;
  for (const dpmr::ShortFormat format : {binary, bcd, iso7, iso8, nmea}) {
    if (own.short_format == name_of(format)) settings.short_format = format;
  }
  settings.wake_up_headers = own.wake_up.value_or(0);
  settings.status = own.status;
  settings.broadcast = own.broadcast;
  settings.repeater = own.repeater;
}

}  // namespace

layer3::nxdn::KeyRing keys_in(const Options& options) {
  layer3::nxdn::KeyRing keys;
  for (const std::string& text : options.keys) {
    try {
      keys.push_back(layer3::nxdn::parse_key(text));
    } catch (const InputError& error) {
      throw InputError(fmt::format("--key: {}.", error.what()));
    }
  }
  return keys;
}

air::SignalSettings signal_settings(const Options& options) {
  const GenerateOptions& own = options.generate;
  air::SignalSettings signal = own.signal;
  signal.mode = mode_for(options);
  signal.data = own.data ? octets_from_hex(*own.data) : Octets(own.text.begin(), own.text.end());
  if (!options.keys.empty()) signal.key = keys_in(options).front();
  if (own.iv) {
    const Bits bits = bits_from_hex(*own.iv);
    signal.iv = bits.size() == 64 ? to_number(bits) : 0;
    if (signal.iv == 0) throw InputError("--iv takes 16 hex digits, not all zero.");
  }
  if (is_nxdn(signal.mode)) {
    signal.source = nxdn_id("--source", own.source_text, own.signal.source);
    signal.destination = nxdn_id("--destination", own.destination_text, own.signal.destination);
  } else {
    set_dpmr(options, signal);
  }
  return signal;
}

}  // namespace dibit::cli
