#pragma once

#include "suites/nxdn/stage.hpp"

namespace dibit::suites::nxdn {

/// Whether the unit may have sent something since the mark that the recordings do not show.
bool may_have_lost_frames(const Stage& stage, Place place);

}  // namespace dibit::suites::nxdn
