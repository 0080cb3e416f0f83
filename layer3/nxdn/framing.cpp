#include "layer3/nxdn/framing.hpp"

namespace dibit::layer3::nxdn {

using layer2::nxdn::Body;
using layer2::nxdn::Lich;

Block make_block(Channel carrier, const Message& message, int ran, int structure) {
  const OctetView octets = message.significant_octets();
  return {carrier, static_cast<std::uint8_t>(structure), static_cast<std::uint8_t>(ran),
          Octets(octets.begin(), octets.end())};
}

Block inbound_control_block(const Message& message, int ran) {
  const bool fits = message.significant_octets().size() <= layer3_octets(Channel::short_cac);
  return make_block(fits && !is_short_data(message.kind()) ? Channel::short_cac : Channel::long_cac,
                    message, ran);
}

Frame inbound_control_frame(const Block& block) {
  const Body body = block.channel == Channel::long_cac ? Body::long_cac : Body::short_cac;
  return {Lich::of(RfChannel::rcch, Direction::inbound, body), {block}};
}

Frame signalling_frame(const Link& link, const Message& first, const Message& second) {
  return {Lich::of(link.channel, link.direction, Body::single_sacch),
          {make_block(Channel::sacch, Message(Kind::idle), link.ran),
           make_block(Channel::facch1, first, 0), make_block(Channel::facch1, second, 0)}};
}

Frame signalling_frame(const Link& link, const Message& twice) {
  return signalling_frame(link, twice, twice);
}

Frame data_frame(const Link& link, const Message& message) {
  const bool user_data = !message.format().may_ride(Channel::facch2);
  return {Lich::of(link.channel, link.direction, Body::data, user_data ? Lich::nothing_stolen : 0),
          {make_block(user_data ? Channel::udch : Channel::facch2, message, link.ran)}};
}

Block sacch_quarter(const Message& message, int ran, int quarter) {
  const std::size_t size = layer3_bits(Channel::sacch);
  Bits bits = unpack(message.octets());
  bits.resize(4 * size);
  return {Channel::sacch, static_cast<std::uint8_t>(3 - quarter), static_cast<std::uint8_t>(ran),
          pack(BitView(bits).subspan(quarter * size, size))};
}

Frame relayed(Frame frame, const Link& link) {
  frame.lich.channel = link.channel;
  frame.lich.direction = link.direction;
  for (Block& block : frame.blocks) {
    if (!block.crc_ok && block.channel == Channel::udch)
      return data_frame(link, Message(Kind::idle));
    if (!block.crc_ok && block.channel == Channel::sacch) {
      frame.lich = Lich::of(link.channel, link.direction, Body::single_sacch, frame.lich.option);
    }
    if (!block.crc_ok) block = make_block(block.channel, Message(Kind::idle), link.ran);
    block.ran = link.ran;
  }
  return frame;
}

}  // namespace dibit::layer3::nxdn
