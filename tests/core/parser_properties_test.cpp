// Whatever comes in, a parser gives a value or an InputError.
#include <gtest/gtest.h>
#include <rapidcheck.h>

#include "base/error.hpp"
#include "base/text.hpp"
#include "core/operator_port.hpp"
#include "core/profile_file.hpp"
#include "layer3/nxdn/channel_reader.hpp"
#include "radio/encoding.hpp"

namespace dibit {
namespace {

using namespace layer3::nxdn;

void survives(const std::function<void()>& parse) {
  try {
    parse();
  } catch (const InputError& error) {
    RC_ASSERT(!std::string(error.what()).empty());
  }
}

TEST(Properties, AnyOctetsInAnyBlockAreRead) {
  EXPECT_TRUE(rc::check([](const std::vector<Octets>& blocks) {
    ChannelReader reader(Rate::bps9600,
                         {parse_key("0:des:0123456789ABCDEF"), parse_key("0:scramble:1")});
    Time now{};
    for (Octets octets : blocks) {
      octets.resize(24);
      const auto lich = layer2::nxdn::Lich::from_value(octets[22] & 0x7FU);
      // Favour the types that carry state from frame to frame.
      if (octets[23] % 2 == 0)
        octets[0] = Octets{0x38, 0x39, 0x3A, 0x09, 0x0B, 0x01, 0x03, 0x3F}[octets[23] / 2 % 8];
      Frame frame{lich, {}, {Bits(144, 1), {}}};
      const auto channel = lich.has_sacch()                  ? Channel::facch1
                           : lich.channel == RfChannel::rcch ? Channel::cac
                                                             : Channel::udch;
      if (lich.has_sacch())
        frame.blocks.push_back({Channel::sacch,
                                static_cast<std::uint8_t>(octets[21] % 4),
                                1,
                                {octets[0], octets[1], 0}});
      octets.resize(layer3_octets(channel));
      frame.blocks.push_back({channel, static_cast<std::uint8_t>(octets[9] % 4), 1, octets});
      for (const HeardMessage& heard : reader.read(now += 40ms, frame).messages) {
        RC_ASSERT(heard.message.view().hex == to_hex(heard.message.octets()));
      }
    }
  }));
}

TEST(Properties, AnyTextIsParsedOrRefused) {
  EXPECT_TRUE(rc::check([](const std::string& text) {
    for (const std::string start : {"", "unit.model = ", "1:des:", "do x "}) {
      core::Profile profile(core::common_settings());
      survives([&] { core::read_profile(profile, start + text, "p"); });
      survives([&] { parse_key(start + text); });
      survives([&] { core::Request::parse(start + text); });
    }
    if (const auto encoding = radio::Encoding::from_sigmf("c" + text))
      RC_ASSERT(encoding->bytes <= 8U);
    const std::string safe = printable(text);
    RC_ASSERT(printable(safe) == safe);
    RC_ASSERT(safe.find_first_of("\n\r\x1B") == std::string::npos);
  }));
}

}  // namespace
}  // namespace dibit
