#pragma once

#include "wireline/net/loop.hpp"
#include "wireline/net/tls.hpp"

namespace dibit::wireline::net {

/// Why a peer was not reached, or is no longer.
struct Failure {
  enum class Kind {
    /// Nothing listens there, or no route leads there.
    unreachable,
    /// No answer in time.
    timeout,
    /// The peer closed or reset the connection.
    closed,
    /// The peer broke off TLS, as it does when it refuses our certificate, or does not speak it.
    refused_by_peer,
    /// We refused the peer's certificate, or its lack of one.
    untrusted_peer,
    /// What the peer sent cannot be read, or is too long.
    garbled
  };

  Kind kind = Kind::closed;
  /// A clause that names the peer: "127.0.0.1:5061 refused the connection".
  std::string text;
  /// False if it timed out before the connection, with its TLS handshake, was made.
  bool was_connected = true;
};

/// A TCP or TLS connection. Destroying it closes it, after what was sent has left. That may be done
/// from inside its own handlers.
class Stream {
 public:
  struct Handlers {
    std::function<void(std::string_view)> on_data;
    /// Once, and last.
    std::function<void(const Failure&)> on_end;
    /// After the handshake, if there is one. With TLS 1.3 a refusal may still follow.
    Action on_open;
  };

  /// For connecting with the handshake, and for a peer that has stopped reading.
  static constexpr Duration patience = 5s;
  /// A peer that leaves more than this unread is given up.
  static constexpr std::size_t largest_backlog = 16 << 20;

  /// Connects from `local`'s address, with TLS if given. What is sent meanwhile waits. Throws
  /// InputError for unusable TLS settings; all else comes to `on_end`.
  Stream(Loop& loop, const Address& local, const Endpoint& remote,
         const std::optional<TlsSettings>& tls, Handlers handlers);
  Stream(const Stream&) = delete;
  Stream& operator=(const Stream&) = delete;
  ~Stream();

  void set_handlers(Handlers handlers);
  void send(std::string_view data);

  Transport transport() const;
  const Endpoint& local() const;
  const Endpoint& remote() const;
  /// The subject of the peer's certificate. Empty if it showed none.
  std::string peer_subject() const;

  class State;
  explicit Stream(std::shared_ptr<State> state);

 private:
  std::shared_ptr<State> state_;
};

class Listener {
 public:
  /// Gets each connection before its handshake, and sets its handlers.
  using Acceptor = std::function<void(std::unique_ptr<Stream>)>;

  /// Port 0 takes a free one. Throws InputError if it cannot bind, or for unusable TLS settings.
  Listener(Loop& loop, const Endpoint& local, const std::optional<TlsSettings>& tls,
           Acceptor acceptor);
  Listener(const Listener&) = delete;
  Listener& operator=(const Listener&) = delete;
  ~Listener();

  const Endpoint& local() const;

  class State;

 private:
  std::shared_ptr<State> state_;
};

}  // namespace dibit::wireline::net
