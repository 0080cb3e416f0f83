#pragma once

#include <charconv>
#include <concepts>
#include <optional>
#include <string_view>

namespace dibit {

/// Nothing unless all of `text` is a number that fits. An integer may be given a radix.
/// For what people type, with units and separators, see parse_quantity().
template <class Number>
std::optional<Number> number_in(std::string_view text, std::same_as<int> auto... radix) {
  Number number{};
  const char* end = text.data() + text.size();
  const auto [stop, error] = std::from_chars(text.data(), end, number, radix...);
  return error == std::errc() && stop == end ? std::optional(number) : std::nullopt;
}

}  // namespace dibit
