#include "air/bench/request_arguments.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "base/error.hpp"
#include "base/numbers.hpp"
#include "base/text.hpp"

namespace dibit::air::argument {

int choice(const core::Request& request, std::string_view key, Names names, int fallback) {
  const std::string word = request.text(key);
  if (word.empty()) return fallback;
  const auto found = std::ranges::find(names, word);
  if (found != names.end()) return static_cast<int>(found - names.begin());
  std::vector<std::string> known(names.begin(), names.end());
  std::erase(known, "");
  throw InputError(
      fmt::format("{} cannot be '{}'. Use {}.", key, printable(word), join_alternatives(known)));
}

int number(const core::Request& request, std::string_view key, int lowest, int highest,
           int fallback) {
  const std::string text = request.text(key);
  if (text.empty()) return fallback;
  const std::optional value = number_in<int>(text);
  if (value && *value >= lowest && *value <= highest) return *value;
  throw InputError(fmt::format("{} must be a whole number from {} to {}, not '{}'.", key, lowest,
                               highest, printable(text)));
}

}  // namespace dibit::air::argument
