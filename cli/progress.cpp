#include "cli/progress.hpp"

#include <fmt/core.h>
#include <unistd.h>

#include <cstdio>

namespace dibit::cli {

using Clock = std::chrono::steady_clock;

Progress::Progress() : on_terminal_(isatty(STDERR_FILENO) != 0), last_logged_(Clock::now()) {}

void Progress::show(std::size_t done, std::size_t total, std::string_view detail) {
  constexpr std::size_t width = 20;
  constexpr std::chrono::seconds log_every{10};
  if (on_terminal_) {
    const std::string filled(width * done / total, '#');
    std::fflush(stdout);
    std::fputs(
        fmt::format("\r\x1B[K[{:<{}}] {}/{} {}", filled, width, done, total, detail.substr(0, 44))
            .c_str(),
        stderr);
    drawn_ = true;
  } else if (Clock::now() - last_logged_ > log_every) {
    std::fputs(fmt::format("{}/{} {}\n", done, total, detail).c_str(), stderr);
    last_logged_ = Clock::now();
  }
}

void Progress::clear() {
  if (drawn_) std::fputs("\r\x1B[K", stderr);
  drawn_ = false;
}

}  // namespace dibit::cli
