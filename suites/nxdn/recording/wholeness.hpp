#pragma once

#include "suites/nxdn/stage.hpp"

namespace dibit::suites::nxdn {

/// Whether the unit may have sent something since the mark that the recordings do not show.
bool may_have_lost_frames(const Stage& stage, Place place);

/// The mark is in a radio's burst, and no frame of the site since says that it received one.
bool site_missed_the_burst(const Stage& stage, Place place);

}  // namespace dibit::suites::nxdn
