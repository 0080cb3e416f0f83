#include "core/line_stream.hpp"

#include <poll.h>
#include <termios.h>
#include <unistd.h>

#include <array>

#include "base/error.hpp"
#include "base/text.hpp"

namespace dibit::core {

std::optional<std::string> LineStream::read_line(Duration patience) {
  constexpr std::size_t longest_line = 1 << 16;
  while (held_.find('\n') == std::string::npos) {
    if (held_.size() > longest_line) throw InstrumentError(name_ + " sent a line of over 64 KiB.");
    pollfd wanted{descriptor_, POLLIN, 0};
    if (poll(&wanted, 1, static_cast<int>(patience / 1ms)) <= 0) return std::nullopt;
    std::array<char, 4096> chunk{};
    const ssize_t got = read(descriptor_, chunk.data(), chunk.size());
    if (got <= 0) throw InstrumentError(name_ + " has gone.");
    held_.append(chunk.data(), got);
  }
  const std::size_t end = held_.find('\n');
  std::string line(trim(std::string_view(held_).substr(0, end)));
  held_.erase(0, end + 1);
  return line;
}

void LineStream::drop_typed_ahead() {
  if (tcflush(descriptor_, TCIFLUSH) == 0) held_.clear();
}

}  // namespace dibit::core
