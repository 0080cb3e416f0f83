#include "core/socket_operator.hpp"

#include <fcntl.h>
#include <fmt/core.h>
#include <netinet/tcp.h>
#include <poll.h>
#include <unistd.h>

#include "base/error.hpp"
#include "base/text.hpp"
#include "core/operator_client.hpp"
#include "core/socket_address.hpp"

#include <array>

namespace dibit::core {
namespace {

using WallClock = std::chrono::steady_clock;

constexpr Duration longest_wait = 60s;
/// The simulated bench stands still for a script that answers within this, so runs repeat exactly.
constexpr Duration simulated_patience = 200ms;

}  // namespace

SocketOperator::SocketOperator(const std::string& address) {
  const std::optional<sockaddr_in> parsed = parse_socket_address(address);
  if (!parsed) {
    throw InputError(fmt::format(
        "'{}' is no operator. Use terminal, a port such as 5026, or ADDRESS:PORT.", address));
  }
  sockaddr_in place = *parsed;
  listener_ = listen_on(place, 1);
  // A caller that poll() has seen may be gone before it is accepted.
  fcntl(listener_, F_SETFL, O_NONBLOCK);
  address_ = to_text(place);
}

SocketOperator::~SocketOperator() {
  close(listener_);
  if (script_ < 0) return;
  // Closing on an answer that was not read would reset the connection under the script.
  shutdown(script_, SHUT_WR);
  const auto give_up = WallClock::now() + simulated_patience;
  std::array<char, 512> unread{};
  pollfd wanted{script_, POLLIN, 0};
  while (WallClock::now() < give_up &&
         (::poll(&wanted, 1, 20) <= 0 || read(script_, unread.data(), unread.size()) > 0))
    continue;
  close(script_);
}

bool SocketOperator::wait_for_script(const std::atomic<bool>& stop) {
  const auto give_up = WallClock::now() + longest_wait;
  while (script_ < 0) {
    if (stop) return false;
    if (WallClock::now() > give_up)
      throw InstrumentError(fmt::format("no script connected to {} in a minute.", address_));
    pollfd wanted{listener_, POLLIN, 0};
    if (::poll(&wanted, 1, 100) > 0) script_ = accept4(listener_, nullptr, nullptr, SOCK_CLOEXEC);
  }
  const int on = 1;
  setsockopt(script_, IPPROTO_TCP, TCP_NODELAY, &on, sizeof on);
  lines_.emplace(script_, "the operator's script");
  send_line("hello dibit-operator 1");
  return true;
}

void SocketOperator::send_line(const std::string& line) const {
  const std::string whole = line + '\n';
  if (send(script_, whole.data(), whole.size(), MSG_NOSIGNAL | MSG_DONTWAIT) != std::ssize(whole)) {
    throw InstrumentError("the operator's script has gone, or has stopped reading.");
  }
}

void SocketOperator::submit(const Request& request) {
  deadline_ = WallClock::now() + longest_wait;
  was_garbled_ = false;
  wants_number_ = request.type() == Request::Type::number;
  send_line(request.line() + " # " + request.prompt());
}

std::string SocketOperator::work_simulated_unit(std::string_view line) const {
  return unit_ == nullptr ? "cannot there is no simulated unit" : answer_line(*unit_, line);
}

std::optional<Answer> SocketOperator::poll() {
  // No answer to that request will be taken, so nobody should wait for one.
  if (was_garbled_) return Answer{Answer::Value::cannot};
  while (lines_) {
    if (WallClock::now() > deadline_) {
      // A late answer would be taken for that of the next request.
      lines_.reset();
      throw InstrumentError("the operator's script did not answer in a minute.");
    }
    const std::optional<std::string> line =
        lines_->read_line(unit_ != nullptr ? simulated_patience : 0ms);
    if (!line) return std::nullopt;
    const std::string word = lower_case(line->substr(0, line->find(' ')));
    const std::string rest(trim(std::string_view(*line).substr(word.size())));
    if (word == "yes" || word == "done") return Answer{Answer::Value::yes, rest};
    if (word == "no") return Answer{Answer::Value::no, rest};
    if (word == "cannot") return Answer{Answer::Value::cannot, rest};
    if (const Answer bare{Answer::Value::yes, *line}; wants_number_ && bare.number()) return bare;
    if (word == "unit") {
      send_line(work_simulated_unit(rest));
    } else if (!word.empty()) {
      was_garbled_ = true;
      // Its real answer may yet come, and would be taken for that of the next request.
      lines_.reset();
      throw InstrumentError(
          fmt::format("the operator's script said '{}'. It must say {} or cannot.",
                      word.substr(0, 40), wants_number_ ? "a number" : "yes, no, done"));
    }
  }
  throw InstrumentError("the operator's script has gone.");
}

}  // namespace dibit::core
