#pragma once

#include <cstdio>
#include <filesystem>
#include <memory>
#include <optional>

#include "base/bits.hpp"
#include "base/time.hpp"

namespace dibit::wireline::capture {

/// By its first octets, whatever its name. Only a regular file is looked into.
bool is_capture(const std::filesystem::path& path);

constexpr int raw_ip_link = 101;

struct Frame {
  /// Since 1970.
  Duration time{};
  /// As numbered at tcpdump.org.
  int link_type = 0;
  /// Good until the next frame is read.
  OctetView octets;
};

/// A pcap or pcapng file, plain or in gzip, a frame at a time.
class CaptureFile {
 public:
  /// "-" is standard input. Throws InputError.
  static std::unique_ptr<CaptureFile> open(const std::filesystem::path& path);

  virtual ~CaptureFile() = default;

  /// Nothing at the end, or where the file is damaged.
  virtual std::optional<Frame> next() = 0;

  /// It ends in the middle of a frame, as when the program that wrote it was killed.
  bool is_cut_short = false;
  /// Its gzip stream stops early, which may be between two packets.
  bool packing_is_cut_short = false;
  /// Why the rest of it cannot be read. Empty if there is no such rest.
  std::string damage;
};

/// Keeps a timestamp of a damaged file within what Duration can add and subtract.
Duration plausible_time(std::int64_t seconds, std::int64_t nanoseconds);

}  // namespace dibit::wireline::capture
