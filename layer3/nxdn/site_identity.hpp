#pragma once

#include <cstdint>

#include "base/time.hpp"

namespace dibit::layer3::nxdn {

/// Category, system code and site code in 24 bits. The category sets where the last two divide.
struct LocationId {
  std::uint32_t value = 0x400021;

  constexpr unsigned category() const { return value >> 22; }
  constexpr int site_bits() const { return category() == 0 ? 12 : category() == 2 ? 8 : 5; }
  constexpr unsigned site_code() const { return value & ((1U << site_bits()) - 1); }
  constexpr unsigned system_code() const { return (value & 0x3FFFFF) >> site_bits(); }
  /// The 19-bit form without the site code, as registration carries it.
  constexpr unsigned system_id() const { return (value - site_code()) >> 5; }
  constexpr int ran() const { return static_cast<int>(site_code() % 64); }

  /// Category 3 is reserved, and so are codes of all zeros or all ones.
  constexpr bool is_valid() const {
    return category() != 3 && site_code() != 0 && site_code() != (1U << site_bits()) - 1 &&
           system_code() != 0 && system_code() != 0x3FFFFFU >> site_bits();
  }

  bool operator==(const LocationId&) const = default;
};

/// The shape of a control channel's superframe.
struct ChannelStructure {
  std::uint16_t value = 0x4914;

  constexpr int broadcast_frames() const { return value >> 14; }
  constexpr int groups() const { return (value >> 11) & 7; }
  constexpr int paging_frames() const { return (value >> 7) & 15; }
  constexpr int multipurpose_frames() const { return (value >> 4) & 7; }
  constexpr int iterations() const { return value & 15; }

  constexpr int length() const {
    return broadcast_frames() + iterations() * groups() * (paging_frames() + multipurpose_frames());
  }
  /// `position` counts from 0 at the head of the superframe.
  constexpr bool is_paging(int position) const {
    const int after_broadcast = position - broadcast_frames();
    return after_broadcast >= 0 &&
           after_broadcast % (paging_frames() + multipurpose_frames()) < paging_frames();
  }
  constexpr bool is_valid() const {
    return broadcast_frames() > 0 && groups() > 0 && paging_frames() > 0 && iterations() > 0;
  }
};

constexpr int last_call_timer = 26;

/// The limit on one transmission that a call timer code stands for. Code 0 leaves it to the unit.
constexpr Duration call_timer_limit(int code) {
  return code <= 12 ? code * 15s : 180s + (code - 12) * 30s;
}

}  // namespace dibit::layer3::nxdn
