// The drivers of the fixture and the RCDAT, against an instrument on loopback that says anything.
// Built with: radio/fixture/*.cpp
// Seeds: tests/fuzz/attenuators.seeds
#include <netinet/in.h>
#include <sys/socket.h>
#include <unistd.h>

#include <array>
#include <thread>

#include "base/text.hpp"
#include "firmware/protocol.hpp"
#include "radio/fixture/open_attenuator.hpp"
#include "tests/fuzz/fuzzing.hpp"

namespace {

using namespace dibit;

/// Gives each caller the next of its answers, and after the last one nothing.
class ScriptedInstrument {
 public:
  explicit ScriptedInstrument(std::vector<std::string> answers) : answers_(std::move(answers)) {
    sockaddr_in place{.sin_family = AF_INET, .sin_addr = {htonl(INADDR_LOOPBACK)}};
    socklen_t size = sizeof place;
    auto* address = reinterpret_cast<sockaddr*>(&place);
    fuzz::require(bind(listener_, address, size) == 0 && listen(listener_, 1) == 0 &&
                  getsockname(listener_, address, &size) == 0);
    address_ = "127.0.0.1:" + std::to_string(ntohs(place.sin_port));
    thread_ = std::thread([this] { serve(); });
  }

  ~ScriptedInstrument() {
    shutdown(listener_, SHUT_RDWR);
    thread_.join();
    close(listener_);
  }

  const std::string& address() const { return address_; }

 private:
  void serve() {
    for (std::size_t turn = 0;; ++turn) {
      const int caller = accept(listener_, nullptr, nullptr);
      if (caller < 0) return;
      const std::string answer = turn < answers_.size() ? answers_[turn] : "";
      send(caller, answer.data(), answer.size(), MSG_NOSIGNAL);
      shutdown(caller, SHUT_WR);
      std::array<char, 256> ignored{};
      while (read(caller, ignored.data(), ignored.size()) > 0) continue;
      close(caller);
    }
  }

  std::vector<std::string> answers_;
  int listener_ = socket(AF_INET, SOCK_STREAM, 0);
  std::string address_;
  std::thread thread_;
};

void work(const std::string& name) {
  const std::unique_ptr<radio::Attenuator> attenuator = radio::open_attenuator(name);
  fuzz::require(printable(attenuator->description()) == attenuator->description());
  fuzz::require(attenuator->most_db() >= 1 && attenuator->set(1) == 1);
  attenuator->confirm();
}

}  // namespace

/// What holds the fixture's name is one stream. Anything else is answers between bars.
extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  const std::string content(data, data + size);
  const bool is_fixture = content.find(firmware::model) != std::string::npos;
  const ScriptedInstrument instrument(is_fixture ? std::vector{content} : split(content, '|'));
  const std::string name =
      is_fixture ? "fixture:tcp:" + instrument.address() : "rcdat:" + instrument.address() + "/1";
  fuzz::may_refuse<InstrumentError>(work, name);
  return 0;
}
