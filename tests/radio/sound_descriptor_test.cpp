#include "radio/sound_descriptor.hpp"

#include <gtest/gtest.h>

#include "radio/byte_source.hpp"

namespace dibit::radio {

TEST(SoundDescriptor, StaysItsOwnersWhenOpeningFails) {
  const FileBytes no_sound(DIBIT_TEST_DATA "/nxdn-sample-frames.tsv");
  SF_INFO header{};
  EXPECT_EQ(open_sound_descriptor(no_sound.descriptor(), SFM_READ, header), nullptr);
  EXPECT_NE(fcntl(no_sound.descriptor(), F_GETFD), -1);
}

}  // namespace dibit::radio
