#include "core/socket_address.hpp"

#include <arpa/inet.h>
#include <fmt/core.h>
#include <unistd.h>

#include <array>
#include <cerrno>
#include <cstring>

#include "base/error.hpp"
#include "base/numbers.hpp"

namespace dibit::core {

std::optional<sockaddr_in> parse_socket_address(const std::string& text) {
  const std::size_t colon = text.rfind(':');
  const std::string host = colon == std::string::npos ? "127.0.0.1" : text.substr(0, colon);
  const std::optional port = dibit::number_in<std::uint16_t>(text.substr(colon + 1));
  sockaddr_in place{.sin_family = AF_INET};
  if (!port || inet_pton(AF_INET, host.c_str(), &place.sin_addr) != 1) return std::nullopt;
  place.sin_port = htons(*port);
  return place;
}

std::string to_text(const sockaddr_in& place) {
  std::array<char, INET_ADDRSTRLEN> host{};
  inet_ntop(AF_INET, &place.sin_addr, host.data(), host.size());
  return std::string(host.data()) + ':' + std::to_string(ntohs(place.sin_port));
}

int listen_on(sockaddr_in& place, int backlog) {
  const int listener = socket(AF_INET, SOCK_STREAM | SOCK_CLOEXEC, 0);
  const int on = 1;
  socklen_t size = sizeof place;
  auto* generic = reinterpret_cast<sockaddr*>(&place);
  if (listener >= 0 && setsockopt(listener, SOL_SOCKET, SO_REUSEADDR, &on, sizeof on) == 0 &&
      bind(listener, generic, size) == 0 && listen(listener, backlog) == 0 &&
      getsockname(listener, generic, &size) == 0)
    return listener;
  const int cause = errno;
  if (listener >= 0) close(listener);
  throw InputError(fmt::format("cannot listen on {}: {}. Choose another {}.", to_text(place),
                               std::strerror(cause), cause == EADDRNOTAVAIL ? "address" : "port"));
}

}  // namespace dibit::core
