#pragma once

#include <fcntl.h>
#include <sndfile.h>

namespace dibit::radio {

/// sf_open_fd() that leaves `descriptor` to its owner. libsndfile 1.2.0 closes the one that it is
/// given when opening fails, whatever it was told, so it gets a copy.
inline SNDFILE* open_sound_descriptor(int descriptor, int mode, SF_INFO& header) {
  return sf_open_fd(fcntl(descriptor, F_DUPFD_CLOEXEC, 0), mode, &header, SF_TRUE);
}

}  // namespace dibit::radio
