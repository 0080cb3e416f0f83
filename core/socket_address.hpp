#pragma once

#include <netinet/in.h>

#include <optional>
#include <string>

namespace dibit::core {

/// From "PORT", which is on loopback, or "ADDRESS:PORT". Nothing for any other text.
std::optional<sockaddr_in> parse_socket_address(const std::string& text);
/// "127.0.0.1:5026".
std::string to_text(const sockaddr_in& place);

/// A TCP socket that listens at `place`, whose port is filled in if it was 0. Throws InputError.
int listen_on(sockaddr_in& place, int backlog);

}  // namespace dibit::core
