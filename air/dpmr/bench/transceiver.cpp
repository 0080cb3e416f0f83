#include "air/dpmr/bench/transceiver.hpp"

#include <algorithm>
#include <cmath>

namespace dibit::air::dpmr {
namespace {

/// Allows for a loop delay that has not been calibrated.
constexpr Duration echo_tolerance = 3ms;
constexpr Duration echo_memory = 2s;
/// The demodulator gives no soft bit much above this, however clean the signal.
constexpr float certain = 11;
constexpr double most_errors_in_a_frame = 0.1;

}  // namespace

Transceiver::Transceiver(radio::Port& port, Station& station, const Setup& setup)
    : BlockRadio(port, setup.offset_hz, setup.clock_ppm),
      station_(&station),
      setup_(setup),
      lead_time_(FrameSender(rate()).lead_time()),
      receiver_(
          {rate()}, [this](const ReceivedFrame& received) { hear(received); },
          setup.data_restarts_scrambler) {
  setup_.transmitter.offset_hz += setup.offset_hz;
}

void Transceiver::send(const AirFrame& frame) {
  auto carrier = carriers_.find(frame.transmitter);
  if (carrier == carriers_.end()) {
    Carrier made{sending_from(), std::make_unique<FrameSender>(rate(), setup_.transmitter)};
    carrier = carriers_.emplace(frame.transmitter, std::move(made)).first;
  }
  carrier->second.sender->send(frame.start - carrier->second.origin, frame.frame);
  if (!is_real() || setup_.sent_hz != setup_.heard_hz) return;
  lately_sent_.push_back(frame);
  while (lately_sent_.front().start < now() - echo_memory) lately_sent_.pop_front();
}

void Transceiver::transmit_block() {
  for (const AirFrame& frame : station_->advance(now(), sending_until() + lead_time_)) send(frame);
  for (auto& [number, carrier] : carriers_) {
    if (!carrier.sender->modulator().render(block_)) continue;
    port_->transmit(setup_.sent_hz, block_,
                    setup_.levels != nullptr ? setup_.levels->at(number) : 0);
  }
  std::erase_if(carriers_, [](auto& entry) { return entry.second.sender->modulator().is_idle(); });
}

/// Another radio's frame may start at the same instant, but then it says something else.
bool Transceiver::is_own_echo(const ReceivedFrame& received) const {
  const Block& block = received.frame.block;
  return std::ranges::any_of(lately_sent_, [&](const AirFrame& sent) {
    return std::chrono::abs(received.reception.start - sent.start) < echo_tolerance &&
           (!block.crc_ok || block.octets == sent.frame.block.octets);
  });
}

void Transceiver::weigh_noise(const ReceivedFrame& received) {
  // What comes before the block may be a preamble that was never sent.
  const SoftView bits = received.soft.subspan(first_bit_of(received.frame.type, 0));
  double errors = 0;
  for (const float bit : bits) {
    if (std::abs(bit) < certain) errors += 1 / (1 + std::exp(std::abs(bit)));
  }
  const auto count = static_cast<double>(bits.size());
  in_any_frame_ = {in_any_frame_.expected + errors, in_any_frame_.bits + count};
  // Noise that bad would have broken the block, so the frame was cut off or talked over.
  if (!received.frame.block.crc_ok || errors > most_errors_in_a_frame * count) return;
  in_sound_frames_ = {in_sound_frames_.expected + errors, in_sound_frames_.bits + count};
}

void Transceiver::hear(const ReceivedFrame& received) {
  if (is_own_echo(received)) return;
  weigh_noise(received);
  station_->hear({received.reception.start, received.frame});
}

void Transceiver::receive_block() {
  receiver_.push(listen(setup_.heard_hz));
  finish_block();
}

}  // namespace dibit::air::dpmr
