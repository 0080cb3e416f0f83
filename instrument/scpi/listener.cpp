#include "instrument/scpi/listener.hpp"

#include <fmt/core.h>
#include <netinet/tcp.h>
#include <poll.h>
#include <sched.h>
#include <sys/resource.h>
#include <unistd.h>

#include <algorithm>
#include <atomic>
#include <cstring>
#include <utility>

#include "base/error.hpp"
#include "core/socket_address.hpp"
#include "instrument/scpi/framer.hpp"

namespace dibit::instrument::scpi {
namespace {

constexpr int doubted_block_pause_ms = 1000;
constexpr Duration longest_handover = 10s;

/// However hard the clients ask, the thread that feeds a radio must get the processor first.
void give_way_to_samples() {
  constexpr int step_down = 10;
  // Under chrt the thread has inherited a real-time priority.
  const sched_param ordinary{};
  sched_setscheduler(0, SCHED_OTHER, &ordinary);
  setpriority(PRIO_PROCESS, gettid(), getpriority(PRIO_PROCESS, gettid()) + step_down);
}

void switch_on(int socket, int level, int option) {
  const int on = 1;
  setsockopt(socket, level, option, &on, sizeof on);
}

bool polls(int socket, short events, int milliseconds) {
  pollfd wanted{socket, events, 0};
  int ready = 0;
  do ready = poll(&wanted, 1, milliseconds);
  while (ready < 0 && errno == EINTR);
  return ready > 0;
}

/// Any web page can make a browser post to this port, and the body would be taken as commands.
bool is_http(std::string_view start) {
  return std::ranges::any_of(std::array{"POST /", "GET /", "HEAD /", "OPTIONS /"},
                             [&](const char* method) { return start.starts_with(method); });
}

}  // namespace

class Listener::Client : public Link {
 public:
  enum class Phase { serving, waiting, ended };

  Client(Listener& listener, int socket, std::shared_ptr<SharedStatus> status)
      : listener_(&listener),
        socket_(socket),
        status_(std::move(status)),
        thread_([this] { run(); }) {}

  ~Client() override {
    drop();
    thread_.join();
    close(socket_);
  }

  void drop() {
    is_dropped_ = true;
    shutdown(socket_, SHUT_RDWR);
  }
  bool is_dropped() const override { return is_dropped_; }
  void set_waiting(bool is_waiting) override {
    enter(is_waiting ? Phase::waiting : Phase::serving);
  }

  /// It will send no more, though it may still be reading.
  bool has_left() const { return polls(socket_, POLLRDHUP, 0); }
  /// These need the listener's lock.
  Phase phase() const { return phase_; }
  std::shared_ptr<SharedStatus> bequeath() {
    return std::exchange(has_bequeathed_, true) ? nullptr : status_;
  }

 private:
  void enter(Phase phase) {
    const std::lock_guard lock(listener_->mutex_);
    phase_ = phase;
    listener_->changed_.notify_all();
  }

  void run() {
    give_way_to_samples();
    try {
      serve();
    } catch (const std::bad_alloc&) {
      status_->now()->report(Error(Code::out_of_memory));
    }
    drop();
    enter(Phase::ended);
  }

  void serve() {
    Session session(*listener_->table_, *listener_->device_, *status_, *this);
    Framer framer;
    std::vector<char> buffer(std::size_t{64} << 10);
    for (bool is_first = true; !is_dropped_; is_first = false) {
      if (framer.doubts_block() && !polls(socket_, POLLIN, doubted_block_pause_ms)) {
        framer.give_up_block();
      } else {
        const ssize_t size = recv(socket_, buffer.data(), buffer.size(), 0);
        if (size < 0 && errno == EINTR) continue;
        if (size <= 0) return;
        const std::string_view bytes(buffer.data(), static_cast<std::size_t>(size));
        if (is_first && is_http(bytes)) return;
        framer.push(bytes);
      }
      answer(framer, session);
    }
  }

  void answer(Framer& framer, Session& session) {
    bool has_answered = false;
    while (const std::optional<Framer::Message> message = framer.next()) {
      if (const auto* error = std::get_if<Error>(&*message)) {
        session.status()->report(*error);
      } else if (const std::string text = session.execute(std::get<std::string>(*message));
                 !text.empty()) {
        send_whole(text);
        has_answered = true;
      }
    }
    // A client with Nagle's algorithm holds its next line until this one is acknowledged.
    if (!has_answered) switch_on(socket_, IPPROTO_TCP, TCP_QUICKACK);
  }

  /// In one call if it fits, since lxi reads only once.
  void send_whole(std::string_view text) {
    while (!text.empty()) {
      const ssize_t sent = send(socket_, text.data(), text.size(), MSG_NOSIGNAL | MSG_DONTWAIT);
      if (sent >= 0) {
        text.remove_prefix(static_cast<std::size_t>(sent));
        continue;
      }
      if (errno != EAGAIN) return drop();
      set_waiting(true);
      polls(socket_, POLLOUT, -1);
      set_waiting(false);
    }
  }

  Listener* listener_;
  int socket_;
  std::shared_ptr<SharedStatus> status_;
  std::atomic<bool> is_dropped_ = false;
  Phase phase_ = Phase::serving;
  bool has_bequeathed_ = false;
  std::thread thread_;
};

Listener::Listener(const CommandTable& table, Device& device, const std::string& address, int port)
    : table_(&table), device_(&device), first_status_(std::make_shared<SharedStatus>(device)) {
  first_status_->now()->events = event_bit::power_on;
  std::optional<sockaddr_in> place = core::parse_socket_address(
      fmt::format("{}:{}", address == "localhost" ? "127.0.0.1" : address, port));
  if (!place) {
    throw InputError(fmt::format(
        "cannot listen on '{}', port {}. Give an IPv4 address, such as 127.0.0.1.", address, port));
  }
  socket_ = core::listen_on(*place, SOMAXCONN);
  address_ = core::to_text(*place);
  port_ = ntohs(place->sin_port);
  acceptor_ = std::thread([this] { accept_clients(); });
}

Listener::~Listener() {
  {
    const std::lock_guard lock(mutex_);
    is_closing_ = true;
    for (const auto& client : clients_) client->drop();
  }
  changed_.notify_all();
  shutdown(socket_, SHUT_RDWR);
  acceptor_.join();
  close(socket_);
  clients_.clear();
}

std::size_t Listener::clients() const {
  const std::lock_guard lock(mutex_);
  return static_cast<std::size_t>(
      std::ranges::count_if(clients_, [](const auto& client) { return !client->has_left(); }));
}

void Listener::accept_clients() {
  while (true) {
    const int socket = accept4(socket_, nullptr, nullptr, SOCK_CLOEXEC);
    if (socket >= 0) {
      admit(socket);
      continue;
    }
    // Descriptors may have run out for a while.
    std::unique_lock lock(mutex_);
    if (changed_.wait_for(lock, 20ms, [&] { return is_closing_; })) return;
  }
}

void Listener::admit(int socket) {
  std::unique_lock lock(mutex_);
  // A tool that connects for each command must find its last one carried out.
  changed_.wait_for(lock, longest_handover, [&] {
    return is_closing_ || std::ranges::none_of(clients_, [](const auto& client) {
             return client->phase() == Client::Phase::serving && client->has_left();
           });
  });
  std::shared_ptr<SharedStatus> status = inherited_status();
  make_room(lock);
  if (is_closing_ || clients_.size() >= most_clients) {
    close(socket);
    return;
  }
  switch_on(socket, IPPROTO_TCP, TCP_NODELAY);
  switch_on(socket, SOL_SOCKET, SO_KEEPALIVE);
  try {
    clients_.push_back(std::make_unique<Client>(*this, socket, std::move(status)));
  } catch (const std::system_error&) {
    close(socket);
  }
}

std::shared_ptr<SharedStatus> Listener::inherited_status() {
  std::shared_ptr<SharedStatus> status = std::exchange(first_status_, nullptr);
  for (const auto& client : clients_) {
    const std::shared_ptr<SharedStatus> left = client->has_left() ? client->bequeath() : nullptr;
    if (!left) continue;
    if (status) left->absorb(*status);
    status = left;
  }
  return status ? status : std::make_shared<SharedStatus>(*device_);
}

void Listener::make_room(std::unique_lock<std::mutex>& lock) {
  std::list<std::unique_ptr<Client>> leaving;
  for (auto place = clients_.begin(); place != clients_.end();) {
    const auto client = place++;
    if ((*client)->phase() == Client::Phase::ended) leaving.splice(leaving.end(), clients_, client);
  }
  // Clients that gave up on a long wait must not keep others out.
  const auto stale = std::ranges::find_if(clients_, &Client::has_left);
  if (clients_.size() >= most_clients && stale != clients_.end())
    leaving.splice(leaving.end(), clients_, stale);
  lock.unlock();
  leaving.clear();
  lock.lock();
}

}  // namespace dibit::instrument::scpi
