#include "wireline/net/stream.hpp"

#include <fmt/core.h>

#include <utility>

#include "base/error.hpp"
#include "wireline/net/socket.hpp"
#include "wireline/net/tls_session.hpp"

namespace dibit::wireline::net {

class Listener::State : public std::enable_shared_from_this<State> {
 public:
  State(Loop& loop, const Endpoint& wanted, const std::optional<TlsSettings>& tls,
        Acceptor acceptor);

  void open();
  void close();
  /// On a leaping loop: takes from the system at once the connection that `caller` has just made.
  std::shared_ptr<Stream::State> collect(const Endpoint& caller);

  Endpoint local;

 private:
  void await_callers();
  std::shared_ptr<Stream::State> accept();
  void hand_over(const std::shared_ptr<Stream::State>& stream);

  Loop* loop_;
  TlsContext tls_;
  Acceptor acceptor_;
  std::unique_ptr<Socket> socket_;
  Timer pause_;
};

class Stream::State : public std::enable_shared_from_this<State> {
 public:
  State(Loop& loop, std::unique_ptr<Socket> socket, const Endpoint& remote_end)
      : local(socket->local()),
        remote(remote_end),
        loop_(&loop),
        reactor_(&loop.reactor()),
        socket_(std::move(socket)) {}

  void connect(const Address& from) {
    Listener::State* own = bound_to(reactor_->listeners, remote);
    // On a leaping loop, a port that is not ours may by now be that of another run.
    errno = ECONNREFUSED;
    if ((own == nullptr && reactor_->leaps()) || !socket_->bind({from, 0}) ||
        !socket_->connect(remote)) {
      return soon([error = errno](State& self) { self.fail_to_connect(error); });
    }
    local = socket_->local();
    is_within_loop = own != nullptr;
    set_deadline("did not take the connection");
    if (reactor_->leaps()) {
      const std::shared_ptr<State> other = own->collect(local);
      other_end_ = other;
      other->other_end_ = weak_from_this();
      socket_->await_room();
      return soon(&State::begin);
    }
    if (is_within_loop) reactor_->own_callers.insert(local);
    socket_->watch().when_writable(guarded([](State& self) {
      if (const int error = self.socket_->connection_error()) return self.fail_to_connect(error);
      self.begin();
    }));
  }

  /// TCP is up.
  void begin() {
    if (!socket_) return;
    is_connected_ = true;
    if (!reactor_->leaps()) await_data();
    if (!tls) return become_open();
    set_deadline("did not finish the TLS handshake");
    take({});
  }

  void send(std::string_view data) {
    if (is_closing_ || data.empty()) return;
    if (!is_open_) {
      unsent_ += data;
      return;
    }
    reactor_->show({reactor_->now(), transport(), local, remote, as_octets(data)});
    if (!tls) return write(data);
    tls->send(data);
    write(tls->take_records());
  }

  /// The owner has let go. What it sent still leaves, for which this keeps itself a while.
  void abandon() {
    handlers.reset();
    is_abandoned_ = true;
    if (is_open_ || unsent_.empty()) close();
    if (socket_) reactor_->later(2 * patience, [self = shared_from_this()] { self->drop(); });
  }

  Transport transport() const { return tls ? Transport::tls : Transport::tcp; }

  Endpoint local;
  Endpoint remote;
  std::shared_ptr<const Handlers> handlers;
  std::optional<TlsSession> tls;
  /// Its other end is on this loop too, and shows the observers what it sends.
  bool is_within_loop = false;

 private:
  using Step = std::function<void(State&)>;

  Action guarded(Step step) {
    return [weak = weak_from_this(), step = std::move(step)] {
      const std::shared_ptr<State> self = weak.lock();
      if (self && self->socket_) step(*self);
    };
  }

  void soon(Step step) {
    if (reactor_->leaps()) return reactor_->carry(guarded(std::move(step)));
    reactor_->post(guarded(std::move(step)));
  }

  void set_deadline(std::string_view omission) {
    const Failure failure{
        Failure::Kind::timeout,
        fmt::format("{} {} within {:g} s", remote.text(), omission, to_seconds(patience)),
        is_open_};
    deadline_ = loop_->after(patience, guarded([failure](State& self) { self.abort(failure); }));
  }

  void fail_to_connect(int error) {
    abort({Failure::Kind::unreachable,
           error == ECONNREFUSED ? remote.text() + " refused the connection"
                                 : fmt::format("{} cannot be reached from {}: {}", remote.text(),
                                               local.address.text(), cause_text(error))});
  }

  void become_open() {
    is_open_ = true;
    deadline_.cancel();
    send(std::exchange(unsent_, {}));
    if (is_abandoned_) return close();
    if (const auto own = handlers; own && own->on_open) own->on_open();
  }

  void await_data() { socket_->watch().when_readable(guarded(&State::read)); }

  void read() {
    std::array<char, 65536> buffer;
    const std::ptrdiff_t count = socket_->read(buffer);
    if (count == 0 || (count < 0 && !would_block())) return lose_peer();
    await_data();
    if (count > 0) take({buffer.data(), static_cast<std::size_t>(count)});
  }

  void take(std::string_view data) {
    if (is_closing_) return;
    if (!tls) return deliver(data);
    const std::string plain_text = tls->receive(data);
    write(tls->take_records());
    if (tls->is_open() && !is_open_) become_open();
    deliver(plain_text);
    if (!tls->failure()) return;
    close();
    tell(*tls->failure());
  }

  void deliver(std::string_view data) {
    if (data.empty() || is_closing_) return;
    if (!is_within_loop)
      reactor_->show({reactor_->now(), transport(), remote, local, as_octets(data)});
    if (const auto own = handlers; own && own->on_data) own->on_data(data);
  }

  void lose_peer() {
    if (is_open_ || !tls)
      return abort({Failure::Kind::closed, remote.text() + " closed the connection"});
    abort({Failure::Kind::refused_by_peer,
           remote.text() + " closed the connection during the TLS handshake"});
  }

  void write(std::string_view data) {
    if (!socket_ || data.empty()) return;
    if (reactor_->leaps()) return pump(data);
    const bool was_waiting = !backlog_.empty();
    if (backlog_.size() <= largest_backlog) backlog_ += data;
    if (!was_waiting) flush();
    if (backlog_.size() <= largest_backlog) return;
    soon([](State& self) {
      self.abort({Failure::Kind::timeout, self.remote.text() + " has stopped reading"});
    });
  }

  void flush() {
    const std::ptrdiff_t count = socket_->write(backlog_);
    // A broken connection is left to the reader, who may yet find the peer's last words.
    if (count >= 0 || !would_block()) backlog_.erase(0, count < 0 ? backlog_.size() : count);
    if (!backlog_.empty()) {
      set_deadline("read nothing");
      return socket_->watch().when_writable(guarded(&State::flush));
    }
    if (is_open_) deadline_.cancel();
    if (is_closing_) socket_->finish_writing();
  }

  /// On a leaping loop: through the system and out at the other end, at once.
  void pump(std::string_view data) {
    const std::shared_ptr<State> other = other_end_.lock();
    if (!other || !other->socket_) return;
    std::string arrived(data.size(), '\0');
    std::size_t written = 0;
    for (std::size_t filled = 0; filled < data.size();) {
      if (filled == written) socket_->await_room();
      if (written < data.size())
        written += std::max<std::ptrdiff_t>(socket_->write(data.substr(written)), 0);
      other->socket_->await_input();
      const std::ptrdiff_t count = other->socket_->read(std::span(arrived).subspan(filled));
      if (count <= 0 && !(count < 0 && would_block()))
        throw InstrumentError("a connection over loopback broke.");
      filled += std::max<std::ptrdiff_t>(count, 0);
    }
    other->soon([arrived = std::move(arrived)](State& self) { self.take(arrived); });
  }

  /// Ends in good order. The socket stays until the peer has closed too, since closing it with
  /// input unread would throw away what is still to leave.
  void close() {
    if (std::exchange(is_closing_, true) || !socket_) return;
    if (tls) {
      tls->close();
      write(tls->take_records());
    }
    if (reactor_->leaps() || !is_connected_) return drop();
    if (backlog_.empty()) socket_->finish_writing();
  }

  void drop() {
    is_closing_ = true;
    deadline_.cancel();
    if (!std::exchange(socket_, nullptr)) return;
    if (const std::shared_ptr<State> other = other_end_.lock()) other->soon(&State::lose_peer);
  }

  void abort(const Failure& failure) {
    drop();
    tell(failure);
  }

  void tell(const Failure& failure) {
    const std::shared_ptr<const Handlers> own = std::exchange(handlers, nullptr);
    if (own && own->on_end) own->on_end(failure);
  }

  Loop* loop_;
  Reactor* reactor_;
  std::unique_ptr<Socket> socket_;
  std::weak_ptr<State> other_end_;
  /// Plain text that waits for the connection, and octets that wait for the peer to read.
  std::string unsent_;
  std::string backlog_;
  Timer deadline_;
  bool is_connected_ = false;
  bool is_open_ = false;
  bool is_closing_ = false;
  bool is_abandoned_ = false;
};

Stream::Stream(Loop& loop, const Address& local, const Endpoint& remote,
               const std::optional<TlsSettings>& tls, Handlers handlers)
    : state_(std::make_shared<State>(
          loop, std::make_unique<Socket>(loop.reactor(), Transport::tcp, local.is_v6), remote)) {
  if (tls) {
    state_->tls.emplace(make_tls_context(*tls, TlsRole::client), TlsRole::client, remote,
                        tls->server_name);
  }
  set_handlers(std::move(handlers));
  state_->local.address = local;
  state_->connect(local);
}

Stream::Stream(std::shared_ptr<State> state) : state_(std::move(state)) {}

Stream::~Stream() {
  try {
    state_->abandon();
  } catch (const InstrumentError&) {
    // Loopback is broken, which the next use of it will report.
  }
}

void Stream::set_handlers(Handlers handlers) {
  state_->handlers = std::make_shared<const Handlers>(std::move(handlers));
}

void Stream::send(std::string_view data) { state_->send(data); }

Transport Stream::transport() const { return state_->transport(); }

const Endpoint& Stream::local() const { return state_->local; }

const Endpoint& Stream::remote() const { return state_->remote; }

std::string Stream::peer_subject() const { return state_->tls ? state_->tls->peer_subject() : ""; }

Listener::State::State(Loop& loop, const Endpoint& wanted, const std::optional<TlsSettings>& tls,
                       Acceptor acceptor)
    : loop_(&loop),
      tls_(tls ? make_tls_context(*tls, TlsRole::server) : nullptr),
      acceptor_(std::move(acceptor)),
      socket_(std::make_unique<Socket>(loop.reactor(), Transport::tcp, wanted.address.is_v6)) {
  if (!socket_->listen(wanted)) throw_bind_error(tls ? Transport::tls : Transport::tcp, wanted);
  local = socket_->local();
}

void Listener::State::open() {
  loop_->reactor().listeners[local] = this;
  if (!loop_->reactor().leaps()) await_callers();
}

void Listener::State::close() {
  loop_->reactor().listeners.erase(local);
  socket_.reset();
}

std::shared_ptr<Stream::State> Listener::State::accept() {
  Endpoint caller;
  std::unique_ptr<Socket> accepted = socket_->accept(caller);
  if (!accepted) return nullptr;
  auto stream = std::make_shared<Stream::State>(*loop_, std::move(accepted), caller);
  stream->is_within_loop =
      loop_->reactor().leaps() || loop_->reactor().own_callers.erase(caller) > 0;
  if (tls_) stream->tls.emplace(tls_, TlsRole::server, caller, "");
  return stream;
}

void Listener::State::hand_over(const std::shared_ptr<Stream::State>& stream) {
  acceptor_(std::make_unique<Stream>(stream));
  stream->begin();
}

void Listener::State::await_callers() {
  socket_->watch().when_readable([weak = weak_from_this()] {
    const std::shared_ptr<State> self = weak.lock();
    if (!self) return;
    const std::shared_ptr<Stream::State> stream = self->accept();
    if (!stream) {
      // Perhaps out of descriptors, which trying again at once would not mend.
      self->pause_ = self->loop_->after(10ms, [own = self.get()] { own->await_callers(); });
      return;
    }
    self->await_callers();
    self->hand_over(stream);
  });
}

std::shared_ptr<Stream::State> Listener::State::collect(const Endpoint& caller) {
  std::shared_ptr<Stream::State> stream;
  while (!stream || stream->remote != caller) {
    socket_->await_input();
    stream = accept();
    if (!stream && !would_block() && errno != ECONNABORTED)
      throw InstrumentError("no connection could be accepted: " + cause_text(errno));
  }
  loop_->reactor().carry([weak = weak_from_this(), stream] {
    if (const std::shared_ptr<State> self = weak.lock()) return self->hand_over(stream);
    stream->abandon();
  });
  return stream;
}

Listener::Listener(Loop& loop, const Endpoint& local, const std::optional<TlsSettings>& tls,
                   Acceptor acceptor)
    : state_(std::make_shared<State>(loop, local, tls, std::move(acceptor))) {
  state_->open();
}

Listener::~Listener() { state_->close(); }

const Endpoint& Listener::local() const { return state_->local; }

}  // namespace dibit::wireline::net
