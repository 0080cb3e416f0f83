#pragma once

#include <cstdint>
#include <string>

#include "base/numbers.hpp"

namespace dibit::wireline::net {

/// A percent sign that starts no escape stands for itself.
inline std::string percent_decoded(std::string_view text) {
  std::string plain;
  for (std::size_t index = 0; index < text.size(); ++index) {
    const bool may_be_escape = text[index] == '%' && index + 2 < text.size();
    const std::optional octet =
        may_be_escape ? number_in<std::uint8_t>(text.substr(index + 1, 2), 16) : std::nullopt;
    plain += octet ? static_cast<char>(*octet) : text[index];
    if (octet) index += 2;
  }
  return plain;
}

}  // namespace dibit::wireline::net
