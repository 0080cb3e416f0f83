#pragma once

#include "base/fields.hpp"
#include "layer2/nxdn/block.hpp"

namespace dibit::layer3::nxdn {

/// Labels a block of Type-D (IDAS) trunking, which shares the framing but not the messages.
/// The SCCH is opened to its fields; other blocks get only a name.
MessageView label_type_d(const layer2::nxdn::Block& block);

}  // namespace dibit::layer3::nxdn
