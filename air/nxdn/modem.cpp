#include "air/nxdn/modem.hpp"

#include <algorithm>

namespace dibit::air::nxdn {
namespace {

// In bits; see layer2::evidence. An hour of searching tries about 2^27 places, so chance gives a
// frame out of nowhere less than once in 2^17 hours. A predicted frame is one try.
constexpr float evidence_for_found_frame = 44;
constexpr float evidence_for_predicted_frame = 24;
constexpr float evidence_for_damaged_frame = 12;

phy::FrameShape frame_shape(Mode mode, bool hurries_bursts) {
  return {.modulation = modulation_of(mode),
          .sync = phy::to_symbols(sync_word()),
          .outer_symbols = Lich::coded_bits / 2,
          .symbols = frame_symbols,
          .least_symbols = inbound_control_bits / 2,
          .offers_early = hurries_bursts,
          .may_be_refined = true};
}

std::ptrdiff_t good_blocks(const Frame& frame) {
  return std::ranges::count_if(frame.blocks, &Block::crc_ok);
}

Frame decode(const phy::SoftFrame& soft, const FrameHint& hint) {
  Frame frame = decode_frame(soft.bits, hint);
  if (!soft.reception.is_refined) return frame;
  // The discriminator copes better with a transmitter whose phase is very unsteady.
  if (!soft.raw.empty() && good_blocks(frame) < std::ssize(frame.blocks)) {
    Frame plain = decode_frame(soft.raw, hint);
    if (good_blocks(plain) > good_blocks(frame)) return plain;
  }
  // In such noise, only a long CRC is sure enough to fail a unit on.
  frame.lich_beyond_doubt = frame.collision_beyond_doubt = false;
  for (Block& block : frame.blocks)
    block.beyond_doubt = block.crc_ok && has_long_crc(block.channel);
  count_corrections(frame, soft.raw_bits());
  return frame;
}

}  // namespace

std::size_t ReceivedFrame::length() const {
  return is_burst(frame) ? inbound_control_bits : frame_bits;
}

class Gates::Gate : public phy::FrameReader {
 public:
  Gate(const Gates& owner, Rate rate) : owner_(&owner), rate_(rate) {}

  bool accept(const phy::SoftFrame& soft) override {
    Frame frame = decode(soft, soft.predicted ? hint_ : FrameHint{});
    const float needed = soft.predicted ? evidence_for_predicted_frame : evidence_for_found_frame;
    if (!frame.has_good_block() || frame.evidence < needed) return false;
    if (soft.will_be_refined && good_blocks(frame) < std::ssize(frame.blocks)) return false;
    if (soft.bits.size() < frame_bits && !is_burst(frame)) return false;
    hint_.lich = frame.lich;
    if (frame.lich.has_sacch()) hint_.type_d = frame.blocks[0].channel == Channel::scch;
    owner_->listener_({rate_, soft.reception, std::move(frame), soft.raw_bits()});
    return true;
  }

  bool accept_damaged(const phy::SoftFrame& soft) override {
    Frame frame = decode(soft, {.type_d = hint_.type_d});
    // A CRC that held without enough evidence behind it counts for nothing.
    for (Block& block : frame.blocks) {
      frame.evidence -= block.evidence;
      block.crc_ok = block.beyond_doubt = false;
    }
    if (soft.cut_off || frame.evidence < evidence_for_damaged_frame) return false;
    owner_->listener_({rate_, soft.reception, std::move(frame), soft.raw_bits()});
    return true;
  }

 private:
  const Gates* owner_;
  Rate rate_;
  FrameHint hint_;
};

Gates::Gates(std::span<const Mode> modes, Listener listener, bool hurries_bursts)
    : listener_(std::move(listener)) {
  for (const Mode mode : modes) {
    if (!is_nxdn(mode)) continue;
    gates_.push_back(std::make_unique<Gate>(*this, rate_of(mode)));
    protocols_.push_back({frame_shape(mode, hurries_bursts), gates_.back().get()});
  }
}

Gates::~Gates() = default;

FrameReceiver::FrameReceiver(const dsp::StreamFormat& format, std::span<const Mode> modes,
                             Listener listener, bool hurries_bursts)
    : gates_(modes, std::move(listener), hurries_bursts), receiver_(format, gates_.protocols()) {}

FrameSender::FrameSender(Rate rate, double sample_rate, const phy::TransmitterErrors& errors)
    : rate_(rate), modulator_(modulation_of(mode_of(rate)), sample_rate, errors) {}

Duration FrameSender::lead_time() const {
  return modulator_.lead_time() + symbol_span(rate_, preamble_symbols);
}

void FrameSender::send(Time start, const Frame& frame) {
  const Duration preamble_span = symbol_span(rate_, preamble_symbols);
  const bool is_first = !end_of_latest_ || start - *end_of_latest_ > preamble_span;
  if (is_first && frame.lich.channel == RfChannel::rdch) {
    modulator_.send(start - preamble_span, phy::to_symbols(preamble()));
  }
  modulator_.send(start, phy::to_symbols(encode_frame(frame)));
  end_of_latest_ = start + frame_period(rate_);
}

bool FrameSender::amend(Time start, const Frame& frame) {
  const Bits bits = encode_frame(frame);
  return modulator_.replace(start + symbol_span(rate_, collision_first_bit / 2),
                            phy::to_symbols(BitView(bits).subspan(collision_first_bit)));
}

}  // namespace dibit::air::nxdn
