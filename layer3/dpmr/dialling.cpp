#include "layer3/dpmr/dialling.hpp"

#include <fmt/core.h>

#include <utility>

#include "base/error.hpp"
#include "base/text.hpp"
#include "layer3/dpmr/dialling_error.hpp"

namespace dibit::layer3::dpmr {
namespace {

int status_in(std::string_view digits, std::string_view keys) {
  if (digits.size() != 2) refuse_keys(keys, "a status has two digits, as in #021*");
  const int status = 10 * (digits[0] - '0') + (digits[1] - '0');
  if (status > highest_status) refuse_keys(keys, "a status is 00 to 31");
  return status;
}

void apply_modifier(std::string_view code, std::string_view keys, Dialled& dialled) {
  if (code.starts_with('0')) {
    dialled.status = status_in(code.substr(1), keys);
  } else if (code == "1") {
    dialled.target.is_group = dialled.target.is_broadcast = true;
  } else if (code == "6") {
    dialled.target.is_group = true;
  } else if (code == "8") {
    dialled.has_priority = true;
  } else if (code == "9") {
    dialled.target.is_emergency = true;
  } else {
    refuse_keys(keys, "the modifiers are #0ss*, #1*, #6*, #8* and #9*");
  }
}

std::string completed(std::string_view typed, std::string_view keys, const DialPlan& plan) {
  const std::size_t room = dial_string_length - std::min(plan.masked_digits, dial_string_length);
  if (typed.empty()) refuse_keys(keys, "it has no address");
  if (plan.masked_digits > 0 && typed.size() > room) {
    refuse_keys(keys, fmt::format("the mask leaves {} to type", counted(room, "digit")));
  }
  if (typed.size() >= dial_string_length) return std::string(typed);
  const std::optional<std::string> own = dial_string(plan.own);
  if (!own) refuse_keys(keys, "the radio has no number of its own to take the leading digits from");
  return own->substr(0, dial_string_length - typed.size()).append(typed);
}

}  // namespace

Dialled dial(std::string_view keys, const DialPlan& plan) {
  if (keys.find_first_not_of("0123456789*#") != std::string_view::npos) {
    refuse_keys(keys, "a keypad has only the digits, * and #");
  }
  Dialled dialled;
  std::string_view rest = keys.substr(0, keys.size() - (keys.ends_with(hash_key) ? 1 : 0));
  if (rest.find(hash_key, 1) != std::string_view::npos) {
    refuse_keys(keys, "# may only open a modifier or send the call");
  }
  if (rest.starts_with(hash_key)) {
    const std::size_t star = rest.find(wildcard);
    if (star == std::string_view::npos) refuse_keys(keys, "a modifier ends in *");
    apply_modifier(rest.substr(1, star - 1), keys, dialled);
    rest.remove_prefix(star + 1);
  }
  dialled.target.address = dialled_address(completed(rest, keys, plan));
  dialled.target.is_group = dialled.target.is_group || rest.ends_with(wildcard);
  return dialled;
}

Keypad::Outcome Keypad::enter(std::string_view keys) {
  Outcome outcome;
  typed_ += keys;
  if (const std::size_t last = typed_.rfind("##"); last != std::string::npos) {
    typed_.erase(0, last + 2);
    outcome.abandoned = true;
  }
  if (typed_.size() > 1 && typed_.ends_with(hash_key)) {
    outcome.call = dial(std::exchange(typed_, {}), plan_);
  }
  return outcome;
}

}  // namespace dibit::layer3::dpmr
