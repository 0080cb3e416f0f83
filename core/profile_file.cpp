#include "core/profile_file.hpp"

#include <fmt/core.h>
#include <toml++/toml.h>

#include <cctype>
#include <utility>

#include "base/error.hpp"
#include "base/files.hpp"
#include "base/text.hpp"

namespace dibit::core {
namespace {

constexpr std::size_t longest_profile = 1 << 20;

/// The parser quotes what it choked on, and that may be a key without its quotes.
std::string without_long_numbers(std::string_view text) {
  constexpr std::size_t shortest_secret = 4;
  std::string safe;
  std::size_t run = 0;
  for (const char letter : std::string(text) + ' ') {
    if (std::isxdigit(static_cast<unsigned char>(letter)) != 0) {
      ++run;
    } else {
      const bool has_digit =
          safe.find_first_of("0123456789", safe.size() - run) != std::string::npos;
      if (run >= shortest_secret && has_digit) safe.replace(safe.size() - run, run, "...");
      run = 0;
    }
    safe += letter;
  }
  safe.pop_back();
  return safe;
}

SettingValue to_value(const std::string& key, const toml::node& node) {
  if (const auto* flag = node.as_boolean()) return flag->get();
  if (const auto* whole = node.as_integer()) return whole->get();
  if (const auto* real = node.as_floating_point()) return real->get();
  if (const auto* text = node.as_string()) return text->get();
  const auto* array = node.as_array();
  if (array == nullptr) throw InputError(fmt::format("put the value of {} in quotes.", key));
  Words words;
  for (const toml::node& item : *array) {
    if (const auto* whole = item.as_integer()) {
      words.push_back(std::to_string(whole->get()));
    } else if (const auto* text = item.as_string()) {
      words.push_back(text->get());
    } else {
      throw InputError(fmt::format("{} must be a list of texts in quotes.", key));
    }
  }
  return words;
}

void check_format(const toml::table& table, const std::string& source) {
  const std::int64_t version = table.contains("format") ? table["format"].value_or(0) : 1;
  if (version > Profile::format_version) {
    throw InputError(fmt::format("{} has format {}, which is newer than this Dibit. Upgrade Dibit.",
                                 source, version));
  }
  if (version < 1) throw InputError(fmt::format("{}: write format = 1.", source));
}

void read_table(Profile& profile, const toml::table& table, const std::string& prefix,
                const std::string& source) {
  for (const auto& [name, node] : table) {
    const std::string key = prefix + std::string(name.str());
    if (const toml::table* inner = node.as_table()) {
      read_table(profile, *inner, key + ".", source);
      continue;
    }
    if (lower_case(key) == "format") continue;
    try {
      if (profile.is_set(lower_case(key))) {
        throw InputError(fmt::format("{} is given twice. Keep one.", key));
      }
      profile.set(key, to_value(key, node));
    } catch (const InputError& error) {
      throw InputError(
          fmt::format("{}, line {}: {}", source, node.source().begin.line, error.what()));
    }
  }
}

std::string as_comment(const std::string& text) {
  constexpr std::size_t width = 98;
  std::string out;
  std::string line = "#";
  for (const std::string& word : split(text, ' ')) {
    if (line.size() + word.size() >= width) out += std::exchange(line, "#") + '\n';
    line += ' ' + word;
  }
  return out + line + '\n';
}

}  // namespace

void read_profile(Profile& profile, std::string_view toml, const std::string& source) {
  try {
    const toml::table table = toml::parse(toml);
    check_format(table, source);
    read_table(profile, table, "", source);
  } catch (const toml::parse_error& error) {
    throw InputError(fmt::format("{}, line {}: {}. A profile is TOML; 'dibit profile' prints one.",
                                 source, error.source().begin.line,
                                 without_long_numbers(error.description())));
  }
  profile.set_source(source);
}

Profile load_profile(const std::filesystem::path& path, Schema schema) {
  Profile profile(std::move(schema));
  read_profile(profile, read_text(path, longest_profile), path.string());
  return profile;
}

std::string example_profile(const Schema& schema) {
  std::string out = as_comment(
      "A Dibit profile. Each key is shown at its default: remove the # to set it. A default marked "
      "ASSUMED is not from a published document, so a verdict that hangs on it is provisional "
      "until "
      "you set the key, even to the same value.");
  out += fmt::format("format = {}\n", Profile::format_version);
  std::string table;
  for (const Setting& setting : schema) {
    const std::size_t dot = setting.key.rfind('.');
    if (setting.key.substr(0, dot) != table) {
      table = setting.key.substr(0, dot);
      out += fmt::format("\n[{}]\n", table);
    }
    std::string help = setting.help;
    if (!setting.choices.empty()) help += fmt::format(" From: {}.", join(setting.choices, ", "));
    if (setting.trait == Setting::Trait::assumed) help += " ASSUMED.";
    out += as_comment(help);
    out +=
        fmt::format("#{} = {}\n", setting.key.substr(dot + 1), to_toml(setting, setting.fallback));
  }
  return out;
}

}  // namespace dibit::core
