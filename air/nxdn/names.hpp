#pragma once

#include "layer2/nxdn/frame.hpp"
#include "layer2/nxdn/timing.hpp"
#include "layer3/nxdn/message.hpp"

/// The NXDN part of this room speaks the language of layers 2 and 3 throughout.
namespace dibit::air::nxdn {

using namespace layer2::nxdn;
using namespace layer3::nxdn;

}  // namespace dibit::air::nxdn
