#include "instrument/live/transcriber.hpp"

#include <algorithm>
#include <thread>

#include "air/nxdn/bench/settings.hpp"
#include "air/nxdn/modem.hpp"
#include "core/runner.hpp"

namespace dibit::instrument {
namespace {

constexpr std::size_t most_listed = 1000;

template <class Value>
Value detail_of(const air::BlockReport& block, std::string_view name) {
  const auto found = std::ranges::find(block.details, name, &air::Detail::name);
  const Value* value = found == block.details.end() ? nullptr : std::get_if<Value>(&found->value);
  return value != nullptr ? *value : Value{};
}

std::optional<Slot> slot_of(const air::BlockReport& block, Time time) {
  using namespace layer2::nxdn;
  if (!block.channel.ends_with("CAC")) return std::nullopt;
  const Rate rate = air::nxdn::rate_of(block.mode);
  const bool is_inbound = block.channel != "CAC";
  return Slot{time,
              is_inbound ? symbol_span(rate, inbound_control_bits / 2) : frame_period(rate),
              is_inbound,
              block.crc_ok,
              detail_of<bool>(block, "access_idle"),
              detail_of<bool>(block, "access_permit"),
              detail_of<bool>(block, "access_received"),
              static_cast<int>(detail_of<std::int64_t>(block, is_inbound ? "crc" : "access_echo")),
              block.messages.empty() ? "" : block.messages.front().name};
}

}  // namespace

/// One carrier, or one band, from when it appears until it stops or samples are lost.
class Transcriber::Ear : private air::MonitorListener {
 public:
  Ear(const Transcriber& owner, const air::CarrierBlock& first)
      : next_sample(first.first_sample),
        board_(owner.board_),
        sender_(first.is_sent ? "tester" : owner.scene_.sender),
        is_sent_(first.is_sent),
        scene_origin_(owner.scene_.origin),
        origin_(scene_origin_ +
                from_seconds(static_cast<double>(first.first_sample) / owner.scene_.format.rate)) {
    air::MonitorListener& listener = *this;
    if (owner.scene_.is_band) {
      band_.emplace(owner.scene_.format, owner.settings_, listener, core::core_count());
    } else {
      channel_.emplace(owner.scene_.format, owner.settings_, listener);
    }
  }

  void push(dsp::SampleView samples) {
    next_sample += std::ssize(samples);
    if (channel_) return channel_->push(samples);
    band_->push(samples);
    list_carriers(band_->rows());
  }

  void finish() {
    if (channel_) channel_->finish();
    if (band_) list_carriers(band_->finish().rows());
  }

  std::int64_t next_sample;

 private:
  void list_carriers(std::vector<air::CarrierRow> rows) {
    std::ranges::stable_sort(rows, {}, &air::CarrierRow::carrier_hz);
    const std::scoped_lock lock(board_->mutex);
    board_->carriers = std::move(rows);
  }

  void write(const LogEntry& entry) {
    if (board_->log.add(entry) || !entry.crc_ok || entry.message.name.empty()) return;
    const std::scoped_lock lock(board_->mutex);
    if (!board_->so_far) return;
    keep_latest(board_->air_so_far,
                {entry.time - scene_origin_, is_sent_ ? "Tester" : "", is_sent_ ? "" : "Tester",
                 entry.message.name, entry.origin + " " + entry.channel, entry.message},
                most_listed);
  }

  void on_block(const air::BlockReport& block) override {
    LogEntry entry{
        origin_ + block.time,       sender_,     std::string(name_of(block.mode)), block.origin,
        std::string(block.channel), block.crc_ok};
    entry.remark = block.remark.empty() && !block.crc_ok ? "bad CRC" : block.remark;
    if (block.messages.empty() && !entry.remark.empty()) write(entry);
    for (const MessageView& message : block.messages) {
      entry.message = message;
      write(entry);
    }
    const std::scoped_lock lock(board_->mutex);
    if (block.crc_ok && !is_sent_) {
      board_->signal = entry.mode + " " + entry.origin;
      board_->mode_heard = block.mode;
    }
    if (std::optional<Slot> slot = slot_of(block, entry.time))
      keep_latest(board_->slots_heard, std::move(*slot), most_listed);
  }

  void on_call(const air::CallReport& call) override {
    air::CallReport shifted = call;
    shifted.start += origin_;
    shifted.end += origin_;
    if (!sender_.empty()) shifted.details.push_back({"sender", sender_});
    const std::scoped_lock lock(board_->mutex);
    keep_latest(board_->calls, std::move(shifted), most_listed);
  }

  Board* board_;
  std::string sender_;
  bool is_sent_;
  Time scene_origin_;
  Time origin_;
  std::optional<air::Monitor> channel_;
  std::optional<air::BandMonitor> band_;
};

Transcriber::Transcriber(const Scene& scene, Board& board)
    : scene_(scene),
      board_(&board),
      settings_{
          .mode = scene.mode,
          .keys = air::nxdn::BenchSettings(*scene.profile).keys,
          .data_restarts_scrambler = scene.profile->text("dpmr.data_scrambler") == "restarts"} {}

Transcriber::~Transcriber() = default;

void Transcriber::push(const std::vector<air::CarrierBlock>& carriers) {
  const auto key_of = [](const air::CarrierBlock& block) {
    return std::pair(block.frequency_hz, block.is_sent);
  };
  std::erase_if(ears_, [&](const auto& entry) {
    const auto block = std::ranges::find(carriers, entry.first, key_of);
    if (block != carriers.end() && block->first_sample == entry.second->next_sample) return false;
    entry.second->finish();
    return true;
  });
  for (const air::CarrierBlock& block : carriers) {
    if (!ears_.contains(key_of(block)))
      ears_.emplace(key_of(block), std::make_unique<Ear>(*this, block));
    ears_.at(key_of(block))->push(block.samples);
  }
}

}  // namespace dibit::instrument
