#include "wireline/issi/identity.hpp"

#include <fmt/core.h>

#include "base/numbers.hpp"
#include "base/text.hpp"

namespace dibit::wireline::issi {
namespace {

bool read_hex_digits(std::string_view digits, std::uint32_t& value) {
  const std::optional number = number_in<std::uint32_t>(digits, 16);
  value = number.value_or(0);
  return number.has_value();
}

}  // namespace

std::optional<RfssId> RfssId::parse(std::string_view domain) {
  constexpr std::size_t id_length = 13;
  RfssId id;
  const bool is_domain = domain.size() == id_length + top_domain.size() && domain[2] == '.' &&
                         domain[6] == '.' && domain[12] == '.' &&
                         lower_case(domain.substr(id_length)) == top_domain &&
                         read_hex_digits(domain.substr(0, 2), id.rfss) &&
                         read_hex_digits(domain.substr(3, 3), id.system) &&
                         read_hex_digits(domain.substr(7, 5), id.wacn);
  return is_domain ? std::optional(id) : std::nullopt;
}

std::string RfssId::domain() const {
  return fmt::format("{:02x}.{:03x}.{:05x}.{}", rfss, system, wacn, top_domain);
}

std::optional<Subscriber> Subscriber::parse(std::string_view digits) {
  if (digits.size() != 12 && digits.size() != 14) return std::nullopt;
  Subscriber one{digits.size() == 12 ? Kind::group : Kind::unit};
  const bool is_id = read_hex_digits(digits.substr(0, 5), one.wacn) &&
                     read_hex_digits(digits.substr(5, 3), one.system) &&
                     read_hex_digits(digits.substr(8), one.number);
  return is_id ? std::optional(one) : std::nullopt;
}

std::string Subscriber::digits() const {
  return fmt::format("{:05x}{:03x}{:0{}x}", wacn, system, number, is_group() ? 4 : 6);
}

std::string Subscriber::uri(std::string_view host) const {
  return fmt::format("sip:{}@{};user={}", digits(), host, user_type());
}

Subscriber unit_of(const RfssId& home, std::uint32_t number) {
  return {Subscriber::Kind::unit, home.wacn, home.system, number};
}

Subscriber group_of(const RfssId& home, std::uint32_t number) {
  return {Subscriber::Kind::group, home.wacn, home.system, number};
}

std::string_view configuration_of(const RfssId& first, const RfssId& second) {
  if (first.wacn != second.wacn) return "inter-WACN";
  return first.system != second.system ? "inter-system" : "intra-system";
}

}  // namespace dibit::wireline::issi
