#include "layer3/nxdn/stations/terminal.hpp"

namespace dibit::layer3::nxdn {

using layer2::nxdn::AccessAttempt;
using layer2::nxdn::Body;

Terminal::Terminal(Rate rate, const AccessSettings& access, KeyRing keys, std::uint32_t seed,
                   Seam seam)
    : rate_(rate),
      access_(access),
      keys_(std::move(keys)),
      random_(seed),
      seam_(std::move(seam)),
      reader_(rate, keys_) {}

void Terminal::tune(int channel) {
  channel_ = channel;
  last_heard_ = now_;
  reader_ = ChannelReader(rate_, keys_);
  for (const Waiting& waiting : requests_) *waiting.ticket = Progress::cancelled;
  requests_.clear();
  attempt_.reset();
  bursts_.clear();
  transmission_ = {};
}

std::optional<Reading> Terminal::hear(AirFrame& heard) {
  if (heard.channel != channel_ || !seam_.frame_in(heard)) return std::nullopt;
  if (heard.frame.has_good_block()) {
    last_heard_ = now_;
    if (heard.frame.lich.direction == Direction::outbound) latest_outbound_ = heard.start;
  }
  if (heard.frame.lich.body() == Body::cac) run_access(heard);
  Reading reading = reader_.read(heard.start, heard.frame);
  seam_.read(reading);
  std::erase_if(reading.messages,
                [](const HeardMessage& one) { return one.message.is_truncated(); });
  return reading;
}

Terminal::Ticket Terminal::request(std::vector<Message> messages) {
  Waiting waiting{{}, std::make_shared<Progress>(Progress::pending)};
  for (const Message& message : seam_.written(std::move(messages))) {
    waiting.blocks.push_back(inbound_control_block(message, ran_));
  }
  if (waiting.blocks.empty()) return std::make_shared<Progress>(Progress::delivered);
  requests_.push_back(std::move(waiting));
  return requests_.back().ticket;
}

void Terminal::run_access(const AirFrame& heard) {
  settle_access();
  const Duration half_frame = frame_period(rate_) / 2;
  if (!attempt_ || heard.start + access_offset(rate_) + half_frame < bursts_until_) return;
  for (AccessAttempt::Burst& burst : attempt_->hear(heard.start, heard.frame.collision)) {
    bursts_until_ = burst.start + frame_period(rate_);
    if (burst.start >= horizon_) bursts_.push_back(std::move(burst));
  }
  settle_access();
}

void Terminal::settle_access() {
  while (!requests_.empty()) {
    Progress& progress = *requests_.front().ticket;
    if (!attempt_) attempt_.emplace(rate_, access_, requests_.front().blocks, now_, random_());
    if (progress == Progress::pending) {
      if (attempt_->state() == AccessAttempt::State::failed) progress = Progress::failed;
      if (attempt_->state() == AccessAttempt::State::delivered && bursts_.empty()) {
        progress = Progress::delivered;
      }
    }
    if (progress == Progress::pending) return;
    requests_.pop_front();
    attempt_.reset();
  }
}

void Terminal::transmit(Transmission transmission) {
  constexpr Duration timing_kept_for = 1s;
  const Duration period = frame_period(rate_);
  transmission_ = std::move(transmission);
  next_frame_ = std::max(horizon_, on_air_until_ + period / 2);
  if (latest_outbound_ && now_ - *latest_outbound_ < timing_kept_for) {
    const Time slot = *latest_outbound_ + layer2::nxdn::traffic_offset;
    next_frame_ = slot + ((next_frame_ - slot) / period + 1) * period;
  }
}

bool Terminal::was_sending_during(Time frame_start) const {
  return on_air_from_ < frame_start + frame_period(rate_) && on_air_until_ > frame_start;
}

std::vector<AirFrame> Terminal::advance(Time now, Time horizon) {
  now_ = now;
  horizon_ = horizon;
  if (attempt_) attempt_->advance(now);
  settle_access();

  std::vector<AirFrame> frames;
  const Duration period = frame_period(rate_);
  const auto send = [&](Time start, Frame frame, Duration length) {
    if (start > on_air_until_ + period / 2) on_air_from_ = start;
    on_air_until_ = start + length;
    frames.push_back({channel_, start, std::move(frame)});
  };
  for (; !bursts_.empty() && bursts_.front().start < horizon; bursts_.pop_front()) {
    send(bursts_.front().start, inbound_control_frame(bursts_.front().block), period * 3 / 4);
  }
  for (; !transmission_.is_over() && next_frame_ < horizon; next_frame_ += period) {
    send(next_frame_, transmission_.next(), period);
  }
  return seam_.sent(std::move(frames));
}

}  // namespace dibit::layer3::nxdn
