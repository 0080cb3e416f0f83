#include "instrument/scpi/parser.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <charconv>
#include <cmath>
#include <cstdint>

#include "base/numbers.hpp"
#include "instrument/scpi/error.hpp"

namespace dibit::instrument::scpi {
namespace {

constexpr std::size_t most_digits = 255;
constexpr int largest_exponent = 32000;

bool is_blank(char letter) { return static_cast<unsigned char>(letter) <= ' '; }
bool is_digit(char letter) { return letter >= '0' && letter <= '9'; }
bool is_letter(char letter) {
  return (letter >= 'A' && letter <= 'Z') || (letter >= 'a' && letter <= 'z');
}
bool is_in_word(char letter) { return is_letter(letter) || is_digit(letter) || letter == '_'; }
bool is_in_suffix(char letter) { return is_letter(letter) || letter == '%' || letter == '/'; }
bool starts_number(char letter) {
  return is_digit(letter) || letter == '+' || letter == '-' || letter == '.';
}

}  // namespace

std::string in_capitals(std::string_view text) {
  std::string capitals(text);
  for (char& letter : capitals) {
    if (letter >= 'a' && letter <= 'z') letter = static_cast<char>(letter - 'a' + 'A');
  }
  return capitals;
}

double Datum::value(int shift) const {
  const std::string whole = fmt::format("{}e{}", text, exponent + shift);
  double number = 0;
  if (std::from_chars(whole.data(), whole.data() + whole.size(), number).ec == std::errc())
    return number;
  // The mantissa alone is always in range, so the exponent says which way it overflowed.
  if (exponent + shift < 0) return 0;
  return text.starts_with('-') ? -HUGE_VAL : HUGE_VAL;
}

Parser::Parser(std::string_view message) : rest_(message) {
  constexpr std::string_view byte_order_mark = "\xEF\xBB\xBF";
  if (rest_.starts_with(byte_order_mark)) rest_.remove_prefix(byte_order_mark.size());
}

bool Parser::accept(char letter) {
  if (!rest_.starts_with(letter)) return false;
  rest_.remove_prefix(1);
  return true;
}

std::string_view Parser::read_while(bool (*belongs)(char)) {
  const std::string_view run(rest_.begin(), std::ranges::find_if_not(rest_, belongs));
  rest_.remove_prefix(run.size());
  return run;
}

std::optional<Unit> Parser::next() {
  do read_while(is_blank);
  while (accept(';'));
  if (rest_.empty()) return std::nullopt;
  Unit unit;
  read_header(unit);
  read_while(is_blank);
  if (is_at_end_of_unit()) return unit;
  do {
    read_while(is_blank);
    unit.data.push_back(read_datum());
    read_while(is_blank);
  } while (accept(','));
  if (!is_at_end_of_unit()) refuse(Code::invalid_separator, rest_, "expected , or ; before this");
  return unit;
}

void Parser::read_header(Unit& unit) {
  const std::string_view start = rest_;
  const bool is_common = accept('*');
  unit.starts_at_root = !is_common && accept(':');
  bool is_whole = false;
  do {
    is_whole = is_at(is_letter);
    unit.mnemonics.push_back((is_common ? "*" : "") + in_capitals(read_while(is_in_word)));
  } while (is_whole && !is_common && accept(':'));
  unit.is_query = accept('?');
  const bool has_ended = is_at_end_of_unit() || is_at(is_blank);
  if (is_whole && has_ended) return;
  refuse(has_ended || rest_.front() == ':' ? Code::syntax : Code::invalid_character, start,
         "a header is words joined by colons, and a space ends it");
}

Datum Parser::read_datum() {
  if (is_at(is_letter)) return {Datum::Kind::word, in_capitals(read_while(is_in_word))};
  if (is_at(starts_number)) return read_decimal();
  if (is_at_end_of_unit() || rest_.front() == ',')
    throw Error(Code::syntax, "a parameter is missing beside a comma");
  if (rest_.front() == '"' || rest_.front() == '\'') return read_string();
  if (rest_.front() == '(') refuse(Code::expression_not_allowed, rest_, "send a plain value");
  if (rest_.front() != '#') refuse(Code::invalid_character, rest_, "no parameter starts so");
  const std::string start = in_capitals(rest_.substr(0, 2));
  if (start == "#H") return read_radix_number(16);
  if (start == "#Q") return read_radix_number(8);
  return start == "#B" ? read_radix_number(2) : read_block();
}

Datum Parser::read_decimal() {
  const std::string_view start = rest_;
  const bool is_negative = !accept('+') && accept('-');
  std::string_view whole = read_while(is_digit);
  const std::string_view fraction = accept('.') ? read_while(is_digit) : "";
  if (whole.empty() && fraction.empty()) refuse(Code::bad_number, start, "it has no digit");
  while (whole.starts_with('0')) whole.remove_prefix(1);
  if (whole.size() + fraction.size() > most_digits)
    refuse(Code::too_many_digits, start, fmt::format("at most {}", most_digits));
  Datum number{Datum::Kind::number,
               fmt::format("{}{}{}{}", is_negative ? "-" : "", whole.empty() ? "0" : whole,
                           fraction.empty() ? "" : ".", fraction)};
  number.exponent = read_exponent();
  if (is_at(starts_number)) refuse(Code::bad_number, start, "it is no number");
  read_while(is_blank);
  number.suffix = in_capitals(read_while(is_in_suffix));
  return number;
}

int Parser::read_exponent() {
  const std::string_view start = rest_;
  read_while(is_blank);
  if (accept('E') || accept('e')) {
    read_while(is_blank);
    const bool is_negative = !accept('+') && accept('-');
    if (const std::string_view digits = read_while(is_digit); !digits.empty()) {
      const int exponent = number_in<int>(digits).value_or(largest_exponent + 1);
      if (exponent > largest_exponent)
        refuse(Code::exponent_too_large, start, fmt::format("at most {}", largest_exponent));
      return is_negative ? -exponent : exponent;
    }
  }
  rest_ = start;
  return 0;
}

Datum Parser::read_radix_number(int radix) {
  const std::string_view start = rest_;
  rest_.remove_prefix(2);
  const std::optional value = number_in<std::uint64_t>(read_while(is_in_word), radix);
  if (!value)
    refuse(Code::bad_number, start, fmt::format("it is no number of 64 bits in base {}", radix));
  return {Datum::Kind::number, std::to_string(*value)};
}

Datum Parser::read_string() {
  const std::string_view start = rest_;
  const char quote = rest_.front();
  rest_.remove_prefix(1);
  Datum string{Datum::Kind::string};
  while (true) {
    const std::size_t end = rest_.find(quote);
    if (end == std::string_view::npos) refuse(Code::bad_string, start, "it has no closing quote");
    string.text += rest_.substr(0, end);
    rest_.remove_prefix(end + 1);
    if (!accept(quote)) return string;
    string.text += quote;
  }
}

Datum Parser::read_block() {
  const std::string_view start = rest_;
  rest_.remove_prefix(1);
  if (accept('0')) {
    // It runs to the end of the line, and a CR there is part of the line's end.
    Datum block{Datum::Kind::block,
                std::string(rest_.substr(0, rest_.size() - rest_.ends_with('\r')))};
    rest_ = {};
    return block;
  }
  const std::size_t digits = is_at(is_digit) ? static_cast<std::size_t>(rest_.front() - '0') : 0;
  const bool has_length = digits > 0 && rest_.size() > digits;
  const std::size_t length =
      has_length ? number_in<std::size_t>(rest_.substr(1, digits)).value_or(SIZE_MAX) : 0;
  if (!has_length || rest_.size() - 1 - digits < length) {
    refuse(Code::bad_block, start, "expected #, a digit n, n digits of length and the bytes");
  }
  Datum block{Datum::Kind::block, std::string(rest_.substr(1 + digits, length))};
  rest_.remove_prefix(1 + digits + length);
  return block;
}

}  // namespace dibit::instrument::scpi
