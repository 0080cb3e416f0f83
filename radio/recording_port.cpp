#include "radio/recording_port.hpp"

#include <algorithm>
#include <cmath>

namespace dibit::radio {

RecordingPort::Track& RecordingPort::track(const Stream& stream) {
  if (const auto found = tracks_.find(stream); found != tracks_.end()) return found->second;
  Track fresh{open_(stream), dsp::Samples(block_size())};
  for (std::size_t i = 0; i < blocks_written_; ++i) fresh.writer->write(fresh.block);
  return tracks_.emplace(stream, std::move(fresh)).first->second;
}

void RecordingPort::transmit(double frequency, dsp::SampleView block, double level_db) {
  inner_->transmit(frequency, block, level_db);
  dsp::Samples& sum = track({frequency, false}).block;
  const auto gain = static_cast<float>(std::pow(10, level_db / 20));
  for (std::size_t n = 0; n < block.size(); ++n) sum[n] += gain * block[n];
}

dsp::SampleView RecordingPort::receive(double frequency) {
  const dsp::SampleView block = inner_->receive(frequency);
  track({frequency, true}).block.assign(block.begin(), block.end());
  return block;
}

void RecordingPort::write_block() {
  for (auto& [stream, one] : tracks_) {
    one.writer->write(one.block);
    std::ranges::fill(one.block, 0);
  }
  ++blocks_written_;
}

void RecordingPort::for_each_file(const std::function<void(const Stream&, SampleWriter&)>& action) {
  for (auto& [stream, one] : tracks_) action(stream, *one.writer);
}

}  // namespace dibit::radio
