#include "radio/link/pipe.hpp"

#include <fmt/core.h>

#include <cmath>
#include <cstring>

#include "base/error.hpp"

namespace dibit::radio {
namespace {

/// Even a call that does not wait can be interrupted by a signal, and then it has done nothing.
template <typename Call>
bool ends_well(Call call) {
  while (call() < 0) {
    if (zmq_errno() != EINTR) return false;
  }
  return true;
}

/// False if the call would have had to wait.
template <typename Call>
bool succeeds(Call call) {
  if (ends_well(call)) return true;
  if (zmq_errno() == EAGAIN) return false;
  throw InstrumentError(fmt::format("the sample link failed: {}.", zmq_strerror(zmq_errno())));
}

bool take(zmq::socket_t& socket, zmq::message_t& message) {
  return succeeds([&] { return zmq_msg_recv(message.handle(), socket.handle(), ZMQ_DONTWAIT); });
}

}  // namespace

Pipe::Pipe(zmq::context_t& context, Way way, std::string endpoint)
    : way_(way),
      endpoint_(std::move(endpoint)),
      socket_(context, way == Way::out ? zmq::socket_type::push : zmq::socket_type::pull),
      arrivals_(context, zmq::socket_type::pair) {
  socket_.set(zmq::sockopt::linger, 0);
  socket_.set(zmq::sockopt::maxmsgsize, longest_message);
  socket_.set(zmq::sockopt::rcvhwm, 8);
  socket_.set(zmq::sockopt::sndhwm, 256);
  // The system's own buffer holds seconds, and a slow peer would seem stalled while it drained.
  socket_.set(zmq::sockopt::sndbuf, 256 << 10);
  socket_.set(zmq::sockopt::reconnect_ivl, 20);

  const char* watch = way == Way::out ? "inproc://out" : "inproc://in";
  const auto monitor = [&] {
    return zmq_socket_monitor(socket_.handle(), watch, ZMQ_EVENT_HANDSHAKE_SUCCEEDED);
  };
  if (!ends_well(monitor) || !ends_well([&] { return zmq_connect(arrivals_.handle(), watch); }))
    throw zmq::error_t();
  const auto attach = way == Way::out ? zmq_bind : zmq_connect;
  if (!ends_well([&] { return attach(socket_.handle(), endpoint_.c_str()); })) {
    throw InputError(fmt::format("the sample link cannot {} {}: {}. Choose another endpoint.",
                                 way == Way::out ? "listen on" : "connect to", endpoint_,
                                 zmq_strerror(zmq_errno())));
  }
}

// ZeroMQ's thread would block on an event that nobody is left to read.
Pipe::~Pipe() { zmq_socket_monitor(socket_.handle(), nullptr, 0); }

bool Pipe::try_send(dsp::SampleView samples) {
  const bool is_sent = succeeds([&] {
    return zmq_send(socket_.handle(), samples.data(), samples.size_bytes(), ZMQ_DONTWAIT);
  });
  require_one_peer();
  has_carried_samples_ |= is_sent;
  return is_sent;
}

bool Pipe::try_receive(zmq::message_t& message) {
  if (!take(socket_, message)) return false;
  require_one_peer();
  require_samples(message);
  has_carried_samples_ |= !message.empty();
  return true;
}

/// ZeroMQ would deal our samples out between two peers, or join a new one's to the old one's.
void Pipe::require_one_peer() {
  for (zmq::message_t part; take(arrivals_, part);) peers_ += part.more() ? 0 : 1;
  if (peers_ <= 1) return;
  throw InstrumentError(fmt::format(
      "the sample link at {} has had a second peer, so the two ends no longer agree on the time. "
      "Start both again.",
      endpoint_));
}

void Pipe::require_samples(const zmq::message_t& message) const {
  if (message.size() % sizeof(dsp::Sample) != 0) {
    throw InstrumentError(fmt::format(
        "the sample link's peer at {} sent {} bytes, which is not whole samples. It must send "
        "complex float32, with no tags.",
        endpoint_, message.size()));
  }
  // Far beyond full scale, a filter's sums would overflow.
  constexpr float greatest = 1e6;
  for (std::size_t at = 0; at < message.size(); at += sizeof(float)) {
    float value = 0;
    std::memcpy(&value, message.data<char>() + at, sizeof value);
    if (std::abs(value) <= greatest) continue;
    throw InstrumentError(fmt::format(
        "the sample link's peer at {} sent the value {}. It must send complex float32, with full "
        "scale at 1.",
        endpoint_, value));
  }
}

void Pipe::set_linger(std::chrono::duration<double> time) {
  socket_.set(zmq::sockopt::linger, static_cast<int>(time.count() * 1000));
}

zmq::pollitem_t Pipe::poll_item() {
  return {socket_.handle(), 0, static_cast<short>(way_ == Way::out ? ZMQ_POLLOUT : ZMQ_POLLIN), 0};
}

}  // namespace dibit::radio
