#pragma once

#include "layer2/nxdn/frame.hpp"
#include "layer3/nxdn/message.hpp"

/// Puts messages into blocks and frames.
namespace dibit::layer3::nxdn {

using layer2::nxdn::Block;
using layer2::nxdn::Frame;

/// What every frame of one sender on one traffic or conventional channel has in common.
struct Link {
  RfChannel channel = RfChannel::rtch;
  Direction direction = Direction::inbound;
  int ran = 0;
};

Block make_block(Channel carrier, const Message& message, int ran, int structure = 0);

/// A Short CAC if the message may have one, or else a Long CAC.
Block inbound_control_block(const Message& message, int ran);
Frame inbound_control_frame(const Block& block);

/// A single SACCH that says IDLE, and two FACCH1: the opening, closing and filling frame of voice.
Frame signalling_frame(const Link& link, const Message& first, const Message& second);
Frame signalling_frame(const Link& link, const Message& twice);

/// A UDCH for the messages of a data call, or else a FACCH2.
Frame data_frame(const Link& link, const Message& message);

/// One quarter, 0 to 3, of a message spread over a superframe.
Block sacch_quarter(const Message& message, int ran, int quarter);

/// The frame as a repeater sends it on. Blocks that were lost are replaced by IDLE.
Frame relayed(Frame frame, const Link& link);

}  // namespace dibit::layer3::nxdn
