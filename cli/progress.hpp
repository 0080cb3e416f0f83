#pragma once

#include <chrono>
#include <string_view>

namespace dibit::cli {

/// A line on standard error that is redrawn on a terminal, and written now and then in a log.
class Progress {
 public:
  Progress();
  Progress(const Progress&) = delete;
  Progress& operator=(const Progress&) = delete;
  ~Progress() { clear(); }

  void show(std::size_t done, std::size_t total, std::string_view detail);
  /// Call it before printing anything else.
  void clear();

 private:
  bool on_terminal_;
  bool drawn_ = false;
  std::chrono::steady_clock::time_point last_logged_;
};

}  // namespace dibit::cli
