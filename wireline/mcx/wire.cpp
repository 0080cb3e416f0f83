#include "wireline/mcx/wire.hpp"

#include <fmt/core.h>
#include <openssl/evp.h>

#include <algorithm>
#include <cctype>

namespace dibit::wireline::mcx {
namespace {

constexpr std::string_view base64_digits =
    "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/";

std::string without_space(std::string_view text) {
  std::string kept(text);
  std::erase_if(kept, [](unsigned char letter) { return std::isspace(letter) != 0; });
  return kept;
}

}  // namespace

std::string text_of(OctetView octets) { return {octets.begin(), octets.end()}; }

Octets copy_of(OctetView octets) { return {octets.begin(), octets.end()}; }

Octets number_octets(std::uint64_t value, int count) {
  Octets octets;
  put_number(octets, value, count);
  return octets;
}

void put_counted(Octets& to, OctetView value, int length_octets) {
  if (value.size() >> (8 * length_octets) != 0) {
    throw InputError(fmt::format("a value of {} octets is too long for its field", value.size()));
  }
  put_number(to, value.size(), length_octets);
  append(to, value);
}

std::uint64_t number_in(OctetView octets) {
  std::uint64_t value = 0;
  for (const std::uint8_t octet : octets) value = value << 8 | octet;
  return value;
}

OctetView OctetReader::take(std::size_t count, std::string_view what) {
  if (count > remaining()) {
    throw BadMessage(
        fmt::format("{} ends after {} octets, inside {}", name_, octets_.size(), what));
  }
  position_ += count;
  return octets_.subspan(position_ - count, count);
}

OctetView OctetReader::counted(int length_octets, std::string_view what) {
  return take(number(length_octets, what), what);
}

std::string base64(OctetView octets) {
  Octets text(4 * (octets.size() / 3 + 1) + 1);
  const int count = EVP_EncodeBlock(text.data(), octets.data(), static_cast<int>(octets.size()));
  return {text.begin(), text.begin() + count};
}

std::string base64_url(OctetView octets) {
  std::string text = base64(octets);
  std::erase(text, '=');
  std::ranges::replace(text, '+', '-');
  std::ranges::replace(text, '/', '_');
  return text;
}

Octets from_base64(std::string_view text) {
  std::string digits = without_space(text);
  digits.erase(digits.find_last_not_of('=') + 1);
  if (digits.size() % 4 == 1) throw BadMessage("base64 text ends in the middle of an octet");
  Octets octets;
  unsigned held = 0;
  int held_bits = 0;
  for (const char digit : digits) {
    const std::size_t value = base64_digits.find(digit == '-' ? '+' : digit == '_' ? '/' : digit);
    if (value == std::string_view::npos) throw BadMessage("base64 text holds a foreign character");
    held = (held << 6 | static_cast<unsigned>(value)) & 0xFFFF;
    held_bits += 6;
    if (held_bits < 8) continue;
    held_bits -= 8;
    octets.push_back(static_cast<std::uint8_t>(held >> held_bits));
  }
  return octets;
}

Octets from_hex_text(std::string_view text, std::string_view what) {
  try {
    return octets_from_hex(without_space(text));
  } catch (const InputError& error) {
    throw BadMessage(fmt::format("{}: {}", what, error.what()));
  }
}

}  // namespace dibit::wireline::mcx
