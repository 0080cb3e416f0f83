#include "instrument/live/analyst.hpp"

#include <utility>

namespace dibit::instrument {
namespace {

/// In stretches of about 30 ms.
constexpr std::size_t most_behind_a_radio = 100;
constexpr std::size_t most_behind = 8;

}  // namespace

Analyst::Analyst(Desk& desk, Board& board)
    : desk_(&desk), board_(&board), thread_([this] { work(); }) {}

Analyst::~Analyst() {
  {
    const std::scoped_lock lock(mutex_);
    is_closing_ = true;
  }
  changed_.notify_all();
  thread_.join();
}

void Analyst::post(std::function<void()> task) {
  {
    const std::scoped_lock lock(mutex_);
    tasks_.push_back(std::move(task));
    ++backlog_;
  }
  changed_.notify_all();
}

void Analyst::work() {
  for (std::unique_lock lock(mutex_);; --backlog_, changed_.notify_all()) {
    changed_.wait(lock, [&] { return is_closing_ || !tasks_.empty(); });
    if (is_closing_) return;
    const std::function<void()> task = std::move(tasks_.front());
    tasks_.pop_front();
    lock.unlock();
    try {
      task();
    } catch (const std::exception& error) {
      // The meters outlive a monitor that cannot go on.
      transcriber_.reset();
      const std::scoped_lock desk_lock(desk_->mutex);
      desk_->add_notice(error.what(), is_instrument_error(error));
    }
    lock.lock();
  }
}

void Analyst::drain() {
  std::unique_lock lock(mutex_);
  changed_.wait(lock, [&] { return backlog_ == 0; });
}

void Analyst::begin(Scene scene, bool may_wait) {
  end();
  may_wait_ = may_wait;
  if (scene.is_monitored) post([this, scene] { transcriber_.emplace(scene, *board_); });
  if (scene.is_metered) change_meters(std::move(scene));
}

void Analyst::change_meters(Scene scene) {
  window_ = {};
  ticket_.reset();
  post([this, scene = std::move(scene)] { meters_.emplace(scene); });
}

void Analyst::end() {
  window_ = {};
  ticket_.reset();
  has_dropped_ = false;
  post([this] {
    meters_.reset();
    if (transcriber_) transcriber_->finish();
    transcriber_.reset();
  });
}

void Analyst::push(std::vector<air::CarrierBlock> carriers, Duration length) {
  window_ += length;
  time_ += length;
  if (may_wait_) {
    std::unique_lock lock(mutex_);
    changed_.wait(lock, [&] { return backlog_ < most_behind; });
  } else if (backlog_ >= most_behind_a_radio) {
    if (!std::exchange(has_dropped_, true)) ++overruns_;
    return;
  }
  post([this, carriers = std::move(carriers)] {
    std::optional<SpectrumLine> line = meters_ ? meters_->push(carriers) : std::nullopt;
    if (line) {
      const std::scoped_lock lock(board_->mutex);
      line->number = ++board_->spectrum_lines;
      keep_latest(board_->spectrum, std::make_shared<const SpectrumLine>(std::move(*line)), 100);
    }
    if (transcriber_) transcriber_->push(carriers);
  });
}

void Analyst::restart_window(std::optional<Ticket> ticket) {
  window_ = {};
  ticket_ = ticket;
  has_dropped_ = false;
  post([this] {
    if (meters_) meters_->restart();
  });
}

void Analyst::close_window(Circumstances circumstances) {
  window_ = {};
  if (std::exchange(has_dropped_, false))
    circumstances.damage = "the analyzer could not keep up with the radio.";
  post([this, circumstances = std::move(circumstances),
        ticket = std::exchange(ticket_, std::nullopt)] {
    try {
      publish(meters_.value().finish(circumstances), ticket);
    } catch (const std::exception& error) {
      publish({.result = {.verdict = core::Verdict::error,
                          .reason = std::string("The instrument failed: ") + error.what()}},
              ticket);
    }
  });
}

void Analyst::publish(Snapshot snapshot, std::optional<Ticket> ticket) {
  std::shared_ptr<const Snapshot> shared;
  {
    const std::scoped_lock lock(board_->mutex);
    snapshot.number = ++board_->snapshots;
    board_->live = shared = std::make_shared<const Snapshot>(std::move(snapshot));
  }
  if (!ticket) return;
  const std::scoped_lock lock(desk_->mutex);
  if (!desk_->job_is_running() || ticket != Ticket{desk_->job.number, desk_->setup.revision})
    return;
  desk_->measurement = shared;
  desk_->job.done = 1;
  desk_->end_job(JobStatus::State::done);
}

}  // namespace dibit::instrument
