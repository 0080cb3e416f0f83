#include "layer3/nxdn/control_schedule.hpp"

namespace dibit::layer3::nxdn {
namespace {

using layer2::nxdn::Body;
using layer2::nxdn::Lich;

constexpr std::size_t half_octets = 9;

bool fits_half(const Message& message) {
  return !is_short_data(message.kind()) && message.significant_octets().size() <= half_octets;
}

}  // namespace

Message SiteParameters::site_info() const {
  Message message(Kind::site_info);
  message.set("location_id", location.value);
  message.set("channel_structure", structure.value);
  message.set("service", services);
  message.set("restriction", restriction);
  message.set("version", 1);
  message.set("control_channel_1", first_control);
  message.set("control_channel_2", second_control);
  return message;
}

Message ControlSchedule::take() {
  Message message = std::move(waiting_.front());
  waiting_.pop_front();
  return message;
}

Message ControlSchedule::broadcast() {
  constexpr int channel_list_every = 4;
  if (++broadcasts_ % channel_list_every != 0) return site_.site_info().as(Kind::srv_info);
  return site_.site_info().as(Kind::cch_info).with("change", channel_change::current);
}

Frame ControlSchedule::next() {
  const int position = position_;
  position_ = (position_ + 1) % site_.structure.length();
  const int ran = site_.location.ran();
  const bool addressed = site_.structure.is_paging(position) && !waiting_.empty();
  // Real sites mark even their broadcasts as normal data, and some decoders read nothing else.
  const Lich lich = Lich::of(RfChannel::rcch, Direction::outbound, Body::cac, Lich::normal_data);
  if (position == 0) {
    return {lich, {make_block(Channel::cac, site_.site_info(), ran, Block::superframe_head)}};
  }
  const Message first = addressed ? take() : broadcast();
  Block block = make_block(Channel::cac, first, ran);
  if (site_.dual_messages && position >= site_.structure.broadcast_frames() && fits_half(first)) {
    // The two halves may never be the same message.
    const bool another =
        addressed && !waiting_.empty() && fits_half(waiting_.front()) && waiting_.front() != first;
    const Message second = another ? take() : Message(Kind::idle);
    block.structure = Block::dual_message;
    block.octets.resize(half_octets);
    append(block.octets, second.significant_octets());
  }
  return {lich, {block}};
}

}  // namespace dibit::layer3::nxdn
