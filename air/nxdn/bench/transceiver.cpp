#include "air/nxdn/bench/transceiver.hpp"

#include <algorithm>
#include <utility>

#include "dsp/mixer.hpp"

namespace dibit::air::nxdn {

Transceiver::Transceiver(radio::Port& port, Station& station, Setup setup)
    : port_(&port),
      station_(&station),
      setup_(std::move(setup)),
      rate_(port.rate() / (1 + setup_.clock_ppm * 1e-6)),
      lead_time_(FrameSender(setup_.rate, rate_).lead_time()),
      block_(port.block_size()) {}

void Transceiver::send(const AirFrame& frame) {
  // A number outside the plan has no frequency, so a real radio could not send there either.
  if (!setup_.plan.contains(frame.channel)) return;
  Carrier<FrameSender>& sender = senders_[frame.channel];
  if (!sender.modem) {
    sender = {now(), std::make_unique<FrameSender>(setup_.rate, rate_,
                                                   phy::TransmitterErrors{setup_.offset_hz})};
  }
  sender.modem->send(frame.start - sender.origin, frame.frame);
}

void Transceiver::transmit_block() {
  const Time horizon = time_of(samples_ + std::ssize(block_)) + lead_time_;
  for (const AirFrame& frame : station_->advance(now(), horizon)) send(frame);
  for (auto& [channel, sender] : senders_) {
    if (!sender.modem->modulator().render(block_)) continue;
    const bool adjusted = setup_.levels != nullptr && setup_.levels->contains(channel);
    port_->transmit(setup_.plan.at(channel).sent_on_by(setup_.side), block_,
                    adjusted ? setup_.levels->at(channel) : 0);
  }
  std::erase_if(senders_, [](auto& entry) { return entry.second.modem->modulator().is_idle(); });
}

void Transceiver::retune() {
  const std::vector<int> wanted = station_->channels_heard();
  std::erase_if(receivers_,
                [&](const auto& entry) { return std::ranges::count(wanted, entry.first) == 0; });
  for (const int channel : wanted) {
    if (receivers_.contains(channel) || !setup_.plan.contains(channel)) continue;
    const Mode mode = mode_of(setup_.rate);
    const auto listener = [this, channel, origin = now()](const ReceivedFrame& received) {
      heard_.push_back({channel, origin + received.reception.start, received.frame});
    };
    receivers_[channel] = {now(), std::make_unique<FrameReceiver>(dsp::StreamFormat{rate_},
                                                                  std::span(&mode, 1), listener)};
  }
}

void Transceiver::receive_block() {
  retune();
  for (auto& [channel, receiver] : receivers_) {
    dsp::SampleView block = port_->receive(setup_.plan.at(channel).sent_on_by(other(setup_.side)));
    if (setup_.offset_hz != 0) {
      dsp::shift_frequency(block, -setup_.offset_hz / rate_, samples_, block_);
      block = block_;
    }
    receiver.modem->push(block);
  }
  samples_ += std::ssize(block_);
  for (const AirFrame& frame : std::exchange(heard_, {})) station_->hear(frame);
}

}  // namespace dibit::air::nxdn
