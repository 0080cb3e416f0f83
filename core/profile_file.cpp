#include "core/profile_file.hpp"

#include <fmt/core.h>
#include <toml++/toml.h>

#include <algorithm>
#include <cctype>
#include <utility>

#include "base/error.hpp"
#include "base/files.hpp"
#include "base/quantity.hpp"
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

/// Takes a value that TOML does not know for text: -47 dBm, True, 0000100, or one in curly quotes.
bool put_in_quotes(std::string& line) {
  const std::size_t equals = line.find('=');
  if (equals == std::string::npos) return false;
  std::string_view value = trim(std::string_view(line).substr(equals + 1));
  if (value.empty() || value.find_first_of("\"'[{#") == 0) return false;
  const std::size_t closing = value.rfind("\u201D");
  constexpr std::size_t curly = 3;
  value = value.starts_with("\u201C") && closing != std::string::npos
              ? value.substr(curly, closing - curly)
              : trim(value.substr(0, value.find('#')));
  line = fmt::format("{}= {}", line.substr(0, equals), to_toml({}, std::string(value)));
  return true;
}

toml::table parse_as_typed(Words& lines) {
  constexpr int most_mended = 300;
  for (int mended = 0;; ++mended) {
    try {
      return toml::parse(join(lines, "\n"));
    } catch (const toml::parse_error& error) {
      const std::size_t line = error.source().begin.line - 1;
      if (mended == most_mended || line >= lines.size() || !put_in_quotes(lines[line])) throw;
    }
  }
}

/// Firmware 2.10 is not 2.1, nor serial number 0x64 100.
std::optional<std::string> as_typed(const toml::node& node, const Words& lines) {
  if (node.is_string() || node.is_array()) return std::nullopt;
  const toml::source_region& place = node.source();
  std::string typed;
  toml::source_index column = 0;
  for (const char letter : lines.at(place.begin.line - 1)) {
    const bool continues_letter = (letter & 0xC0) == 0x80;
    if (!continues_letter) ++column;
    if (column < place.begin.column) continue;
    if (std::string_view(",}#\r").find(letter) != std::string_view::npos) break;
    typed += letter;
  }
  return std::string(trim(typed));
}

void check_format(const toml::table& table, const std::string& source) {
  for (const auto& [name, node] : table) {
    if (lower_case(name.str()) != "format") continue;
    const double version = node.value_or(parse_quantity(node.value_or(""), "").value_or(0));
    if (version > Profile::format_version) {
      throw InputError(fmt::format(
          "{} has format {}, which is newer than this Dibit. Upgrade Dibit.", source, version));
    }
    if (version != 1) throw InputError(fmt::format("{}: write format = 1.", source));
  }
}

bool takes_text(const Profile& profile, const std::string& key) {
  const auto setting = std::ranges::find(profile.schema(), lower_case(key), &Setting::key);
  return setting != profile.schema().end() && setting->choices.empty() &&
         std::holds_alternative<std::string>(setting->fallback);
}

void read_table(Profile& profile, const toml::table& table, const std::string& prefix,
                const Words& lines, const std::string& source) {
  for (const auto& [name, node] : table) {
    const std::string key = prefix + std::string(name.str());
    if (const toml::table* inner = node.as_table()) {
      read_table(profile, *inner, key + ".", lines, source);
      continue;
    }
    if (lower_case(key) == "format") continue;
    try {
      if (profile.is_set(lower_case(key))) {
        throw InputError(fmt::format("{} is given twice. Keep one.", key));
      }
      const auto typed = takes_text(profile, key) ? as_typed(node, lines) : std::nullopt;
      profile.set(key, typed ? *typed : to_value(key, node));
    } catch (const InputError& error) {
      throw InputError(
          fmt::format("{}, line {}: {}", source, node.source().begin.line, error.what()));
    }
  }
}

/// The parser recurses for each part of a dotted key.
void check_nesting(const Words& lines, const std::string& source) {
  constexpr int most_dots = 200;
  for (std::size_t line = 0; line < lines.size(); ++line) {
    // With a quote, such a line may be the end of a string and no comment.
    if (trim(lines[line]).starts_with('#') && lines[line].find_first_of("'\"") == std::string::npos)
      continue;
    if (std::ranges::count(lines[line].substr(0, lines[line].rfind('=')), '.') > most_dots)
      throw InputError(fmt::format("{}, line {}: the key has too many parts.", source, line + 1));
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
    Words lines = split(toml, '\n');
    check_nesting(lines, source);
    const toml::table table = parse_as_typed(lines);
    check_format(table, source);
    read_table(profile, table, "", lines, source);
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
