#include "wireline/net/endpoint.hpp"

#include <arpa/inet.h>
#include <fmt/core.h>

#include <algorithm>

#include "base/error.hpp"
#include "base/numbers.hpp"
#include "base/text.hpp"

namespace dibit::wireline::net {

std::string_view name_of(Transport transport) {
  constexpr std::array names{"UDP", "TCP", "TLS"};
  return names[static_cast<std::size_t>(transport)];
}

std::optional<Transport> parse_transport(std::string_view name) {
  for (const Transport transport : {Transport::udp, Transport::tcp, Transport::tls}) {
    if (lower_case(name) == lower_case(name_of(transport))) return transport;
  }
  return std::nullopt;
}

std::optional<Address> Address::parse(std::string_view text) {
  if (lower_case(text) == "localhost") return Address{};
  if (text.find('\0') != std::string_view::npos) return std::nullopt;
  const bool is_bracketed = text.starts_with('[') && text.ends_with(']');
  const std::string bare(is_bracketed ? text.substr(1, text.size() - 2) : text);
  Address address{{}, is_bracketed || bare.find(':') != std::string::npos};
  if (inet_pton(address.is_v6 ? AF_INET6 : AF_INET, bare.c_str(), address.octets.data()) != 1)
    return std::nullopt;
  return address;
}

Address Address::of(OctetView octets) {
  Address address{{}, octets.size() == 16};
  std::ranges::copy(octets.first(address.view().size()), address.octets.begin());
  return address;
}

std::string Address::text() const {
  if (!is_v6) return fmt::format("{}.{}.{}.{}", octets[0], octets[1], octets[2], octets[3]);
  std::array<char, INET6_ADDRSTRLEN> letters{};
  return inet_ntop(AF_INET6, octets.data(), letters.data(), letters.size());
}

std::string Address::host() const { return is_v6 ? "[" + text() + "]" : text(); }

bool Address::is_loopback() const { return is_v6 ? text() == "::1" : octets[0] == 127; }

bool Address::is_any() const { return octets == decltype(octets){}; }

std::optional<Endpoint> Endpoint::parse(std::string_view text, std::uint16_t usual_port) {
  text = trim(text);
  if (const auto port = number_in<std::uint16_t>(text)) return Endpoint{{}, *port};
  if (const auto address = Address::parse(text)) return Endpoint{*address, usual_port};
  const std::size_t colon = text.rfind(':');
  if (colon == std::string_view::npos) return std::nullopt;
  const auto address = Address::parse(text.substr(0, colon));
  const auto port = number_in<std::uint16_t>(text.substr(colon + 1));
  if (!address || !port || address->is_v6 != text.starts_with('[')) return std::nullopt;
  return Endpoint{*address, *port};
}

Endpoint Endpoint::require(std::string_view text, std::string_view setting,
                           std::uint16_t usual_port) {
  if (const std::optional<Endpoint> endpoint = parse(text, usual_port)) return *endpoint;
  throw InputError(
      fmt::format("{} is '{}'. It must be an address and a port in figures, such as "
                  "192.0.2.7:5060 or [::1]:5060; names are not looked up.",
                  setting, printable(text)));
}

std::string Endpoint::text() const { return fmt::format("{}:{}", address.host(), port); }

}  // namespace dibit::wireline::net
