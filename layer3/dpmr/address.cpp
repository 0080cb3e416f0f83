#include "layer3/dpmr/address.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>

#include "base/error.hpp"
#include "base/numbers.hpp"
#include "base/text.hpp"
#include "layer3/dpmr/dialling_error.hpp"

namespace dibit::layer3::dpmr {
namespace {

/// The last four places count in elevens, the wildcard being ten.
constexpr std::array<Address, dial_string_length> weights{1464100, 146410, 14641, 1331, 121, 11, 1};
constexpr std::string_view characters = "0123456789*";
constexpr std::size_t most_group_wildcards = 4;

constexpr Address weigh(std::string_view text) {
  Address address = 0;
  for (std::size_t i = 0; i < weights.size(); ++i) address += weights[i] * characters.find(text[i]);
  return address;
}

constexpr Address highest_group = weigh("999****");

bool wildcards_trail(std::string_view text) {
  return text.find_first_not_of(wildcard, text.find(wildcard)) == std::string_view::npos;
}

bool is_reserved(Address address) { return address <= highest_group && address % weights[0] == 0; }

/// Empty if it can be dialled.
std::string objection_to(std::string_view text) {
  if (text.find_first_not_of(characters) != std::string_view::npos) {
    return "only the digits and * can be dialled";
  }
  if (text.size() != dial_string_length) {
    return fmt::format("it has {}, and an address has 7", counted(text.size(), "character"));
  }
  if (!wildcards_trail(text)) return "a digit cannot follow a wildcard";
  if (std::ranges::count(text, wildcard) == most_group_wildcards + 1) {
    return "a group has one to four wildcards, and an all call six or seven";
  }
  if (is_reserved(weigh(text))) return "a digit followed by six zeros is reserved";
  return {};
}

}  // namespace

Address dialled_address(std::string_view dial_string) {
  const std::string objection = objection_to(dial_string);
  if (!objection.empty()) refuse_keys(dial_string, objection);
  return weigh(dial_string);
}

Address parse_address(std::string_view text) {
  constexpr std::string_view common = "common";
  if (!lower_case(text).starts_with(common)) return dialled_address(text);
  const int id = number_in<int>(trim(text.substr(common.size()))).value_or(0);
  if (id < 1 || id > common_all) refuse_keys(text, "a common ID is 1 to 255");
  return common_address(id);
}

std::optional<std::string> dial_string(Address address) {
  for (const std::string_view all_call : {"*******", "9******"}) {
    if (address == weigh(all_call)) return std::string(all_call);
  }
  if (address > highest_group) return std::nullopt;
  std::string text;
  for (const Address weight : weights) {
    text += characters[address / weight];
    address %= weight;
  }
  return wildcards_trail(text) ? std::optional(text) : std::nullopt;
}

bool is_dialable(Address address) { return dial_string(address) && !is_reserved(address); }

bool is_group(Address address) {
  const std::optional<std::string> text = dial_string(address);
  return text && text->back() == wildcard;
}

bool reaches(Address called, Address own) {
  if (called == own || (called == common_address(common_all) && common_id(own))) return true;
  std::optional<std::string> text = dial_string(own);
  if (!text) return false;
  for (std::size_t count = 1; count <= dial_string_length; ++count) {
    (*text)[dial_string_length - count] = wildcard;
    if (count != most_group_wildcards + 1 && weigh(*text) == called) return true;
  }
  return false;
}

std::optional<int> common_id(Address address) {
  const auto id = static_cast<int>(address >> 16);
  return id != 0 && address == common_address(id) ? std::optional(id) : std::nullopt;
}

std::string address_text(Address address, std::optional<Address> peer) {
  const std::optional<std::string> dialled = dial_string(address);
  const std::optional<int> id = common_id(address);
  if (id && (!dialled || (peer && common_id(*peer)))) return fmt::format("common {}", *id);
  if (dialled) return *dialled;
  return fmt::format("{} 0x{:06X}", address > highest_group ? "gateway" : "address", address);
}

}  // namespace dibit::layer3::dpmr
