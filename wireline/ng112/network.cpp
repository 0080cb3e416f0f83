#include "wireline/ng112/network.hpp"

#include <fmt/core.h>

#include "base/error.hpp"
#include "base/text.hpp"

namespace dibit::wireline::ng112 {

std::string_view name_of(Role role) {
  constexpr std::array<std::string_view, 5> names{"LIS", "ECRF", "ESRP", "PSAP", "BCF"};
  return names[static_cast<std::size_t>(role)];
}

sip::Peer Party::peer(net::Transport over) const {
  if (over != net::Transport::tls) return {sip, over};
  if (sip_tls) return {*sip_tls, over};
  throw InputError(
      fmt::format("the element at {} has the transport tls, and no place for it. Set its sip_tls "
                  "in the profile.",
                  sip.text()));
}

std::string Party::uri(std::string_view user) const {
  const bool is_udp = transport == net::Transport::udp;
  return fmt::format("sip:{}@{}{}", user, peer().endpoint.text(),
                     is_udp ? "" : ";transport=" + lower_case(net::name_of(transport)));
}

sip::StackSettings Party::stack_settings(const std::optional<net::TlsSettings>& tls) const {
  sip::StackSettings settings{.local = sip, .listens_on_tcp = true, .tls = tls};
  if (sip_tls && tls) settings.tls_port = sip_tls->port;
  return settings;
}

void Party::take_ports_of(const sip::Stack& stack) {
  sip = stack.local().endpoint;
  if (sip_tls) sip_tls = stack.local(net::Transport::tls).endpoint;
}

Party& Network::of(Role role) {
  return *std::array{&lis, &ecrf, &esrp, &psap, &bcf}[static_cast<std::size_t>(role)];
}

const Party& Network::of(Role role) const { return const_cast<Network*>(this)->of(role); }

std::optional<net::Address> Network::address_of(std::string_view host) const {
  const auto listed = hosts.find(lower_case(host));
  return listed == hosts.end() ? net::Address::parse(host) : listed->second;
}

http::Destination Network::destination(const http::Url& url) const {
  if (const std::optional<net::Address> address = address_of(url.host))
    return {url, {*address, url.port}};
  throw InputError(
      fmt::format("no name is looked up. Add \"{}=ADDRESS\" to ng112.hosts", url.host));
}

std::optional<http::Destination> Network::within_lis(std::string_view uri) const {
  try {
    const http::Destination wanted = destination(http::Url::parse(uri));
    std::vector<http::Destination> known{lis.http, lis.https.value_or(lis.http)};
    for (const http::Url& origin : lis_origins) known.push_back(destination(origin));
    for (const http::Destination& place : known) {
      if (place.endpoint == wanted.endpoint && place.url.is_secure == wanted.url.is_secure)
        return wanted;
    }
  } catch (const InputError&) {
    // What cannot be read leads nowhere.
  }
  return std::nullopt;
}

std::optional<sip::Peer> Network::behind_esrp(std::string_view uri) const {
  std::optional<sip::Uri> parsed = sip::Uri::parse(uri);
  if (!parsed || parsed->host.empty()) return std::nullopt;
  if (sip::same_ignoring_case(parsed->host, psap.name)) return after_esrp.peer();
  if (const std::optional<net::Address> address = address_of(parsed->host))
    parsed->host = address->host();
  const std::optional<net::Endpoint> endpoint = parsed->endpoint();
  if (!endpoint) return std::nullopt;
  const net::Transport transport = parsed->transport();
  for (const Party* party : {&after_esrp, &diversion, &psap}) {
    const bool is_there =
        transport == net::Transport::tls ? party->sip_tls == endpoint : party->sip == endpoint;
    if (is_there) return sip::Peer{*endpoint, transport};
  }
  return std::nullopt;
}

}  // namespace dibit::wireline::ng112
