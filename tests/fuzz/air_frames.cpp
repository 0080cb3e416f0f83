// NXDN and dPMR frames of any content with good CRCs, through to messages, packets and data.
// Built with: layer2/*/*.cpp layer3/nxdn/*.cpp layer3/dpmr/*.cpp
// Packages: libcrypto
#include "layer3/dpmr/item_reader.hpp"
#include "layer3/nxdn/channel_reader.hpp"
#include "tests/fuzz/fuzzing.hpp"

namespace {

using namespace dibit;

/// Zeros follow the end.
struct Supply {
  OctetView rest;

  std::uint8_t octet() { return take(1)[0]; }
  Octets take(std::size_t count) {
    const OctetView part = rest.first(std::min(count, rest.size()));
    rest = rest.subspan(part.size());
    Octets octets(part.begin(), part.end());
    octets.resize(count);
    return octets;
  }
};

void read_nxdn(Supply supply) {
  using namespace layer2::nxdn;
  using layer3::nxdn::parse_key;
  const Rate rate = supply.octet() % 2 == 0 ? Rate::bps4800 : Rate::bps9600;
  layer3::nxdn::ChannelReader reader(
      rate, {parse_key("0:scramble:0001"), parse_key("0:des:ABCDEF0123456789"),
             parse_key("0:aes:" + std::string(64, 'A'))});
  for (Time start{}; !supply.rest.empty(); start += frame_period(rate)) {
    // The decoder shows which blocks this LICH has.
    const Lich lich = Lich::from_value(supply.octet() & 0x7FU);
    const Block first{lich.channel == RfChannel::rcch ? Channel::cac : Channel::sacch};
    Frame frame = decode_frame(soften(encode_frame({lich, {first}})));
    for (Block& block : frame.blocks) {
      block = {block.channel, static_cast<std::uint8_t>(supply.octet() & 3U), 1,
               supply.take(layer3_octets(block.channel))};
    }
    for (const auto& heard : reader.read(start, frame).messages) heard.message.view();
  }
}

void read_dpmr(Supply supply) {
  using namespace layer2::dpmr;
  layer3::dpmr::ItemReader reader;
  for (Time start{}; !supply.rest.empty();) {
    const std::uint8_t kind = supply.octet();
    Frame frame{.type = static_cast<FrameType>(kind % 8),
                .colour_code = 1,
                .traffic = static_cast<Traffic>(kind / 8 % 3)};
    const Channel channel = channel_of(frame.type);
    frame.block = {channel, supply.take(information_octets(channel))};
    if (frame.is_payload()) frame.payload = supply.take(traffic_octets(frame.traffic));
    if (frame.type == FrameType::packet) frame.payload = supply.take(packet_octets[kind / 64]);
    for (const auto& message : reader.read(start, frame).messages) message.view();
    start += frame.duration();
  }
}

}  // namespace

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  read_nxdn({{data, size}});
  read_dpmr({{data, size}});
  return 0;
}
