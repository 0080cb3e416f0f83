#pragma once

#include "suites/nxdn/recording/finding.hpp"

namespace dibit::suites::nxdn {

/// TS 2-D 5.2.1: each superframe starts with SITE_INFO, alone and marked as the head, is as long as
/// that announces, and carries the site's RAN. Which messages may be in a paging frame is in
/// TS 1-C, which is not public, so that is not judged.
class SuperframeCheck : public StreamCheck {
 public:
  /// What SITE_INFO must say. Where nothing is given, the site's own word stands.
  struct Pinned {
    std::optional<std::uint32_t> location;
    std::optional<std::uint16_t> structure;
  };

  SuperframeCheck(const Pinned& pinned, Tally::Excuse excuse) : pinned_(pinned), excuse_(excuse) {}

  void take(const AirEvent& event, const AirEvent* previous) override;
  Finding conclude(Time end) override;

 private:
  void take_head(const AirEvent& event, const Message& site_info);
  void close_superframe(const AirEvent& next_head);
  void check_ran(const AirEvent& event);

  Pinned pinned_;
  Tally::Excuse excuse_;
  std::size_t frames_ = 0;
  std::optional<Message> site_info_;
  Time head_start_{};
  /// Frames since the head, as long as the timing has held; and whether all of them were readable.
  std::optional<std::int64_t> position_;
  bool unbroken_ = false;
  bool headless_where_due_ = false;
};

}  // namespace dibit::suites::nxdn
