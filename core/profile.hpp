#pragma once

#include <filesystem>
#include <map>
#include <memory>
#include <string>
#include <variant>
#include <vector>

#include "base/time.hpp"
#include "core/result.hpp"

namespace dibit::core {

using Words = std::vector<std::string>;
using SettingValue = std::variant<bool, std::int64_t, double, std::string, Words>;

/// One key of the profile. Its default also gives its type.
struct Setting {
  enum class Trait {
    plain,
    /// Shown in hex.
    code,
    /// The default is no published fact. A verdict that hangs on it is provisional until it is set.
    assumed,
    /// Never shown.
    secret
  };

  /// With its tables: "nxdn.ids.unit".
  std::string key;
  SettingValue fallback;
  std::string help;
  /// For a number.
  double lowest = 0;
  double highest = 0;
  Trait trait = Trait::plain;
  /// For text or a list: if not empty, the words allowed.
  Words choices;
};

using Schema = std::vector<Setting>;

/// What the user says about the unit and the bench. Asking for a key that the schema lacks is a
/// programming error.
class Profile {
 public:
  static constexpr int format_version = 1;

  /// Every key at its default.
  explicit Profile(Schema schema);

  const Schema& schema() const { return *schema_; }
  /// Empty if it came from no file.
  const std::string& source() const { return source_; }
  void set_source(std::string source) { source_ = std::move(source); }

  /// Checks the key, the type and the range. Throws InputError saying what would be right.
  void set(std::string_view key, SettingValue value);
  bool is_set(std::string_view key) const { return values_.contains(key); }
  /// Makes every assumed default firm, for a unit that is known to be built on them.
  void confirm_assumptions();

  bool flag(std::string_view key) const;
  int integer(std::string_view key) const;
  double number(std::string_view key) const;
  Duration seconds(std::string_view key) const { return from_seconds(number(key)); }
  const std::string& text(std::string_view key) const;
  const Words& words(std::string_view key) const;
  bool lists(std::string_view key, std::string_view word) const;

  /// For a report: names the key and its value if it is assumed and not set, and else nothing.
  std::optional<std::string> assumption(std::string_view key) const;
  std::vector<ProfileEntry> entries() const;

 private:
  const Setting* find(std::string_view key) const;
  const SettingValue& value(std::string_view key) const;

  std::shared_ptr<const Schema> schema_;
  std::map<std::string, SettingValue, std::less<>> values_;
  std::string source_;
};

/// The keys that every profile has: the unit and the operator.
Schema common_settings();

/// A value as it is written in a profile.
std::string to_toml(const Setting& setting, const SettingValue& value);

}  // namespace dibit::core
