#include "radio/device_source.hpp"

#include <algorithm>
#include <thread>

#include "base/error.hpp"
#include "base/slot_queue.hpp"

namespace dibit::radio {
namespace {

constexpr Duration chunk_length = 10ms;
constexpr std::size_t chunks = 256;
constexpr std::size_t longest_chunk = 1 << 16;

class DeviceSource : public SampleSource {
 public:
  DeviceSource(std::unique_ptr<Device> device, const Tuning& tuning, std::optional<Duration> length,
               const std::atomic<bool>& stop)
      : SampleSource(device->identity().model, {{tuning.rate}, tuning.receive->frequency_hz}),
        device_(std::move(device)),
        stop_(&stop),
        may_end_(!length),
        queue_(
            chunks,
            {dsp::Samples(std::min(
                longest_chunk, static_cast<std::size_t>(to_seconds(chunk_length) * tuning.rate)))}),
        origin_(device_->start()),
        end_(length ? std::max<std::int64_t>(1, std::llround(to_seconds(*length) * tuning.rate))
                    : std::numeric_limits<std::int64_t>::max()),
        reader_([this](const std::stop_token& token) { keep_reading(token); }) {}

  std::span<const Gap> gaps() const override { return gaps_; }
  std::string failure() const override {
    return has_ended_ && !has_ended_well_ && !*stop_ ? failure_ : "";
  }
  bool has_lost_reference() const override { return has_lost_reference_; }

 private:
  struct Chunk {
    dsp::Samples samples;
    /// Counted from the origin.
    Device::Received place;
  };

  void keep_reading(const std::stop_token& stop) {
    device_->give_up_when([this, stop] { return *stop_ || stop.stop_requested(); });
    try {
      for (std::int64_t taken = 0; taken < end_ && !stop.stop_requested();) {
        Chunk* chunk = queue_.back();
        if (chunk == nullptr) {
          std::this_thread::sleep_for(1ms);
          continue;
        }
        const auto wanted = std::min(std::ssize(chunk->samples), end_ - taken);
        chunk->place = device_->receive(std::span(chunk->samples).first(wanted));
        chunk->place.first -= origin_;
        taken = chunk->place.first + static_cast<std::int64_t>(chunk->place.count);
        queue_.push();
        take_mishaps();
      }
    } catch (const PeerSilent& error) {
      failure_ = error.what();
      has_ended_well_ = may_end_;
    } catch (const std::exception& error) {
      failure_ = error.what();
    }
    device_->stop();
    take_mishaps();
    has_ended_ = true;
  }

  /// An overflow shows as a gap.
  void take_mishaps() {
    while (const std::optional<Mishap> mishap = device_->next_mishap()) {
      if (mishap->kind == Mishap::Kind::reference_unlocked) has_lost_reference_ = true;
    }
  }

  std::size_t fetch(std::span<dsp::Sample> out) override {
    while (!has_ended_ && queue_.is_empty()) std::this_thread::sleep_for(1ms);
    const Chunk* chunk = queue_.front();
    if (chunk == nullptr && given_ == 0) throw InstrumentError(failure_);
    if (chunk == nullptr || given_ == end_) {
      // The radio's last word on its reference comes as it stops.
      while (!has_ended_) std::this_thread::sleep_for(1ms);
      return 0;
    }

    const std::int64_t room = std::min(std::ssize(out), end_ - given_);
    const std::int64_t into = given_ - chunk->place.first;
    std::int64_t count = 0;
    if (into < 0) {
      count = std::min(room, -into);
      std::fill_n(out.begin(), count, 0);
      note_gap(count);
    } else {
      const std::int64_t left = static_cast<std::int64_t>(chunk->place.count) - into;
      count = std::min(room, left);
      std::copy_n(chunk->samples.begin() + into, count, out.begin());
      if (count == left) queue_.pop();
    }
    given_ += count;
    return count;
  }

  void note_gap(std::uint64_t count) {
    const auto first = static_cast<std::uint64_t>(given_);
    if (gaps_.empty() || gaps_.back().first + gaps_.back().count != first) gaps_.push_back({first});
    gaps_.back().count += count;
  }

  std::unique_ptr<Device> device_;
  const std::atomic<bool>* stop_;
  bool may_end_;
  SlotQueue<Chunk> queue_;
  std::int64_t origin_;
  std::int64_t end_;
  std::int64_t given_ = 0;
  std::vector<Gap> gaps_;
  std::string failure_;
  bool has_ended_well_ = false;
  std::atomic<bool> has_lost_reference_ = false;
  std::atomic<bool> has_ended_ = false;
  std::jthread reader_;
};

}  // namespace

std::unique_ptr<SampleSource> open_device_source(std::unique_ptr<Device> device,
                                                 const Tuning& tuning,
                                                 std::optional<Duration> length,
                                                 const std::atomic<bool>& stop) {
  return std::make_unique<DeviceSource>(std::move(device), tuning, length, stop);
}

}  // namespace dibit::radio
