#pragma once

#include <concepts>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "base/fields.hpp"

namespace dibit {

/// Writes JSON on one line, keys in the order given. It builds no tree, which is what lets the
/// monitor print thousands of lines a second; reading is left to a library.
class JsonWriter {
 public:
  JsonWriter& begin_object() { return open('{'); }
  JsonWriter& end_object() { return close('}'); }
  JsonWriter& begin_array() { return open('['); }
  JsonWriter& end_array() { return close(']'); }
  JsonWriter& key(std::string_view name);

  JsonWriter& null() { return literal("null"); }
  JsonWriter& value(bool flag) { return literal(flag ? "true" : "false"); }
  JsonWriter& value(std::integral auto number) { return literal(std::to_string(number)); }
  /// Null unless finite.
  JsonWriter& value(double number, int decimals = 6);
  /// Bytes that are not printable UTF-8 come out as the text \xNN.
  JsonWriter& value(std::string_view text);
  JsonWriter& value(const char* text) { return value(std::string_view(text)); }
  /// An object of field names to numbers, or to hex for runs of octets.
  JsonWriter& value(const std::vector<FieldValue>& fields);
  JsonWriter& value(const std::vector<std::string>& texts);

  template <class Value, class... Options>
  JsonWriter& value(const std::optional<Value>& maybe, Options... options) {
    return maybe ? value(*maybe, options...) : null();
  }

  template <class... Arguments>
  JsonWriter& member(std::string_view name, const Arguments&... arguments) {
    return key(name).value(arguments...);
  }

  /// An array of objects, each filled in by `write(item)`.
  template <class Items, class Write>
  JsonWriter& objects(const Items& items, Write write) {
    begin_array();
    for (const auto& item : items) {
      begin_object();
      write(item);
      end_object();
    }
    return end_array();
  }

  const std::string& text() const { return text_; }
  void clear() { text_.clear(); }

 private:
  JsonWriter& open(char bracket);
  JsonWriter& close(char bracket);
  JsonWriter& literal(std::string_view token);
  void separate();

  std::string text_;
};

}  // namespace dibit
