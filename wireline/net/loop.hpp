#pragma once

#include <functional>
#include <memory>
#include <vector>

#include "core/case_run.hpp"
#include "wireline/net/endpoint.hpp"

namespace dibit::wireline::net {

using Action = std::function<void()>;

/// A call that the loop owes. Destroying or replacing it cancels the call, even from inside it.
class [[nodiscard]] Timer {
 public:
  Timer() = default;
  Timer(Timer&&) = default;
  Timer& operator=(Timer&&) = default;

  bool is_running() const { return action_ && *action_; }
  void cancel() { action_.reset(); }

 private:
  friend class Loop;
  std::shared_ptr<Action> action_;
};

/// A datagram, or a piece of a stream. That of TLS is the plain text.
struct Packet {
  Time time{};
  Transport transport = Transport::udp;
  Endpoint from;
  Endpoint to;
  /// Good only during the call that it is passed to.
  OctetView payload;
};

/// The delay of each copy of a datagram that is to arrive. None loses it, two repeat it, and a
/// delay lets others overtake it.
using Tap = std::function<std::vector<Duration>(const Packet&)>;

enum class Pace {
  /// Some party is another process or another machine.
  wall,
  /// Every party is on this loop. Packets still cross loopback sockets, but in the order of their
  /// sending, and idle time is leapt over: a run is the same whatever the machine's load. Sockets
  /// that are not on this loop are neither reached nor heard.
  leaping
};

class Reactor;

/// Serves sockets and timers on one thread. It must outlive its sockets, and the threads that use
/// it. No handler is ever called from inside the call that set it up or that sent something.
class Loop : public core::Clock {
 public:
  explicit Loop(Pace pace, std::uint64_t seed = 1);
  ~Loop() override;

  Pace pace() const;
  /// Since the loop was made. Any thread may ask.
  Time now() const override;
  /// Calls the handlers that are due, or waits a few milliseconds for one. What they throw passes.
  void advance() override;
  /// Advances until `is_done` or for `limit`, and says which. Not for use inside a handler.
  bool run_until(const std::function<bool()>& is_done, Duration limit);
  void run_for(Duration length);

  Timer after(Duration delay, Action action);
  /// First after one period. It does not drift.
  Timer every(Duration period, Action action);

  /// From any thread: has the loop's thread call `action`.
  void post(Action action);
  /// From any thread: while a copy of the result lives, a leaping loop still carries packets and
  /// posts but leaps no time. Take it before starting a thread's work, and drop it after the post.
  [[nodiscard]] std::shared_ptr<void> hold();

  /// From the seed on a leaping loop. On the wall it differs from run to run, so that a real unit
  /// does not take one run's identifiers for repeats of another's.
  std::uint64_t random();

  /// `observer` sees each packet that the loop's sockets send or receive, once, while the result
  /// lives.
  [[nodiscard]] std::shared_ptr<void> observe(std::function<void(const Packet&)> observer);
  /// From any thread: shows the observers what went through sockets that are not the loop's.
  void note(Transport transport, const Endpoint& from, const Endpoint& to, std::string payload);
  /// For every datagram sent from this loop.
  void set_tap(Tap tap);

  /// For the sockets.
  Reactor& reactor() { return *reactor_; }

 private:
  std::unique_ptr<Reactor> reactor_;
};

/// A bad network. Shares are from 0 to 1.
struct Impairments {
  double lost = 0;
  double repeated = 0;
  double delayed = 0;
  Duration delay = 30ms;
  /// No more are lost in a row between two endpoints, so that retransmission always gets through.
  int longest_loss = 2;
};

Tap impairing_tap(const Impairments& impairments, std::uint64_t seed);

}  // namespace dibit::wireline::net
