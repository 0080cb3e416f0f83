#include "base/json_writer.hpp"

#include <algorithm>
#include <array>
#include <charconv>
#include <cmath>

#include "base/text.hpp"

namespace dibit {

void JsonWriter::separate() {
  if (text_.empty()) return;
  const char last = text_.back();
  if (last != '{' && last != '[' && last != ' ') text_ += ", ";
}

JsonWriter& JsonWriter::open(char bracket) {
  separate();
  text_ += bracket;
  return *this;
}

JsonWriter& JsonWriter::close(char bracket) {
  text_ += bracket;
  return *this;
}

JsonWriter& JsonWriter::literal(std::string_view token) {
  separate();
  text_ += token;
  return *this;
}

JsonWriter& JsonWriter::key(std::string_view name) {
  value(name);
  text_ += ": ";
  return *this;
}

JsonWriter& JsonWriter::value(double number, int decimals) {
  std::array<char, 48> digits{};
  const auto [end, error] =
      std::to_chars(digits.begin(), digits.end(), number, std::chars_format::fixed, decimals);
  if (!std::isfinite(number) || error != std::errc()) return null();
  std::string_view token(digits.begin(), end);
  while (decimals > 0 && token.ends_with('0') && !token.ends_with(".0")) token.remove_suffix(1);
  return literal(token == "-0.0" ? "0.0" : token);
}

JsonWriter& JsonWriter::value(std::string_view text) {
  const auto is_plain = [](char letter) {
    return letter >= ' ' && letter <= '~' && letter != '"' && letter != '\\';
  };
  open('"');
  if (std::ranges::all_of(text, is_plain)) {
    text_ += text;
  } else {
    for (const char letter : printable(text)) {
      if (letter == '"' || letter == '\\') text_ += '\\';
      text_ += letter;
    }
  }
  return close('"');
}

JsonWriter& JsonWriter::value(const std::vector<FieldValue>& fields) {
  begin_object();
  for (const FieldValue& field : fields) {
    key(field.name);
    field.number ? value(*field.number) : value(field.text);
  }
  return end_object();
}

JsonWriter& JsonWriter::value(const std::vector<std::string>& texts) {
  begin_array();
  for (const std::string& text : texts) value(text);
  return end_array();
}

}  // namespace dibit
