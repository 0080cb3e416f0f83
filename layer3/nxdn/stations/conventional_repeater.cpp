#include "layer3/nxdn/stations/conventional_repeater.hpp"

namespace dibit::layer3::nxdn {

void ConventionalRepeater::hear(const AirFrame& heard) {
  AirFrame passed = heard;
  if (!seam_.frame_in(passed) || passed.frame.lich.channel != RfChannel::rdch) return;
  const Duration period = frame_period(settings_.rate);
  const std::optional<int> ran = passed.frame.ran();
  // A frame whose RAN was lost is taken for part of the transmission under way.
  const bool follows_on = carrier_ && passed.start < last_repeated_ + 2 * period;
  if (ran ? settings_.ran != 0 && *ran != settings_.ran : !follows_on) return;
  if (!carrier_) {
    carrier_.emplace(settings_.rate,
                     Link{RfChannel::rdch, Direction::outbound, ran.value_or(settings_.ran)},
                     passed.start + period + layer2::nxdn::traffic_offset);
    carrier_->set_filler(seam_.written_or_idle(Message(Kind::idle)));
  }
  carrier_->repeat(passed.start, passed.frame);
  last_repeated_ = passed.start;
}

std::vector<AirFrame> ConventionalRepeater::advance(Time now, Time horizon) {
  std::vector<AirFrame> frames;
  const Time end_of_inbound = last_repeated_ + frame_period(settings_.rate);
  if (carrier_ && !carrier_->has_frames_waiting() && now > end_of_inbound + settings_.hang_time) {
    carrier_.reset();
  }
  if (carrier_) carrier_->collect(settings_.channel, horizon_, horizon, frames);
  horizon_ = horizon;
  return seam_.sent(std::move(frames));
}

}  // namespace dibit::layer3::nxdn
