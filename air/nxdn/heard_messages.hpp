#pragma once

#include "layer3/nxdn/channel_reader.hpp"

namespace dibit::air::nxdn {

/// The first whole message of this kind, or null.
inline const layer3::nxdn::Message* first_whole(
    std::span<const layer3::nxdn::HeardMessage> messages, layer3::nxdn::Kind kind) {
  for (const auto& heard : messages) {
    if (heard.message.kind() == kind && !heard.message.is_truncated()) return &heard.message;
  }
  return nullptr;
}

}  // namespace dibit::air::nxdn
