#include "instrument/live/engine.hpp"

#include <utility>

namespace dibit::instrument {
namespace {

using WallClock = std::chrono::steady_clock;

constexpr Duration between_reports = 30ms;
/// A stream that breaks this often, without a steady second between, is given up.
constexpr int most_mishaps_running = 5;

bool has_pending_order(Feed& feed) {
  const air::CallBox* box = feed.call_box();
  return box != nullptr && box->state().outcome.state == air::CallOutcome::State::pending;
}

}  // namespace

Engine::Engine(Desk& desk, Board& board)
    : desk_(&desk), board_(&board), analyst_(desk, board), thread_([this] { run(); }) {}

Engine::~Engine() {
  {
    const std::scoped_lock lock(desk_->mutex);
    desk_->is_closing = desk_->job_is_aborted = desk_->interrupt = true;
    stop_job();
    desk_->tell_engine();
  }
  thread_.join();
}

Feed& Engine::feed() {
  open_source();
  if (!feed_) throw InstrumentError(trouble_);
  return *feed_;
}

Rack& Engine::rack() {
  feed();
  if (!rack_) throw MissingHardware("a recording has no fixture.");
  return *rack_;
}

void Engine::settle() {
  while (!feed().is_settled()) {
    if (!feed_->step()) throw Conflict("the source was changed before the order was carried out.");
  }
}

void Engine::clear_bench() {
  feed_.reset();
  rack_.reset();
  analyst_.end();
}

void Engine::run() {
  while (true) {
    try {
      if (desk_->has_news && !take_news()) break;
      open_source();
      step();
    } catch (const std::exception& error) {
      recover(error);
    }
  }
  clear_bench();
}

/// False when it is time to stop.
bool Engine::take_news() {
  const Setup before = setup_;
  std::vector<std::function<void(Engine&)>> errands;
  bool is_interrupted = false;
  {
    const std::scoped_lock lock(desk_->mutex);
    if (desk_->is_closing) return false;
    desk_->has_news = false;
    is_interrupted = desk_->interrupt.exchange(false);
    setup_ = desk_->setup;
    taken_ = desk_->asked;
    errands.swap(desk_->errands);
    const bool measures =
        desk_->job_is_running() && desk_->job.kind == JobStatus::Kind::measurement;
    wanted_measurement_.reset();
    if (measures && !setup_.recording) wanted_measurement_ = {desk_->job.number, setup_.revision};
  }
  trouble_.clear();
  window_ = setup_.controls->seconds("sense.seconds");
  if (setup_.source_number != before.source_number) {
    clear_bench();
    analyst_.drain();
    board_->clear_monitor();
    overruns_ = 0;
    const std::scoped_lock lock(board_->mutex);
    board_->live.reset();
    board_->spectrum.clear();
  }
  if (setup_.profile != before.profile) clear_bench();
  try {
    if (feed_ && ((is_interrupted && !feed_->needs_pacing()) || !feed_->follow(setup_)))
      feed_.reset();
  } catch (const std::exception& error) {
    recover(error);
  }
  for (const auto& errand : errands) {
    try {
      errand(*this);
    } catch (const std::exception& error) {
      const std::scoped_lock lock(desk_->mutex);
      desk_->add_notice(error.what(), is_instrument_error(error));
      if (is_instrument_error(error) && feed_) desk_->has_news = desk_->interrupt = true;
    }
  }
  return true;
}

void Engine::open_source() {
  if (feed_ || !trouble_.empty()) return;
  if (setup_.recording) {
    feed_ = make_recording_feed(setup_, analyst_, *board_);
    return;
  }
  if (!rack_) rack_.emplace(setup_.bench, *setup_.profile, desk_->interrupt);
  if (setup_.bench.radio.empty() || setup_.output) {
    feed_ = make_bench_feed(setup_, *rack_, analyst_);
  } else {
    rack_->close_radio();
    feed_ = make_listening_feed(setup_, analyst_, desk_->interrupt);
  }
}

void Engine::step() {
  const std::optional<Duration> length = feed_ ? feed_->step() : std::nullopt;
  if (!length) {
    report(true);
    return rest_until(std::nullopt);
  }
  since_report_ += *length == 0s ? 1ms : *length;
  if ((since_mishap_ += *length) > 1s) mishaps_running_ = 0;
  const bool is_settled = feed_->is_settled();
  if (is_settled && wanted_measurement_) {
    feed_->take_circumstances();
    analyst_.restart_window(std::exchange(wanted_measurement_, std::nullopt));
  } else if (is_settled && analyst_.window() >= window_) {
    analyst_.close_window(feed_->take_circumstances());
  }
  if (since_report_ >= between_reports) report(feed_->needs_pacing());

  // Whoever waits for a result gets it as fast as it can be simulated.
  const bool is_awaited = !is_settled || analyst_.is_measuring() || has_pending_order(*feed_);
  const WallClock::time_point now = WallClock::now();
  if (!feed_->needs_pacing() || is_awaited) {
    due_ = now;
  } else {
    due_ = std::max(due_ + *length, now - 200ms);
    if (reported_ != taken_) report(true);
    rest_until(due_);
  }
}

void Engine::rest_until(std::optional<WallClock::time_point> time) {
  std::unique_lock lock(desk_->mutex);
  const auto has_news = [&] { return desk_->has_news.load(); };
  if (time) {
    desk_->changed.wait_until(lock, *time, has_news);
  } else {
    desk_->changed.wait(lock, has_news);
  }
}

void Engine::recover(const std::exception& error) {
  const bool was_streaming = feed_ != nullptr;
  if (analyst_.is_measuring()) {
    const std::scoped_lock lock(desk_->mutex);
    wanted_measurement_ = {desk_->job.number, setup_.revision};
  }
  feed_.reset();
  analyst_.end();
  if (desk_->interrupt) return;
  if (was_streaming && is_instrument_error(error) && !setup_.recording &&
      ++mishaps_running_ < most_mishaps_running) {
    ++overruns_;
    since_mishap_ = {};
    return;
  }
  rack_.reset();
  mishaps_running_ = 0;
  trouble_ = error.what();
  const std::scoped_lock lock(desk_->mutex);
  desk_->add_notice(setup_.output ? trouble_ + " RF is off." : trouble_,
                    is_instrument_error(error));
  if (!setup_.output) return;
  // It may still be possible to listen.
  if (desk_->job_is_running() && desk_->job.kind == JobStatus::Kind::measurement)
    desk_->end_job(JobStatus::State::failed, trouble_);
  desk_->setup.output = false;
  desk_->measurement.reset();
  ++desk_->setup.revision;
  desk_->tell_engine();
}

void Engine::report(bool may_wait) {
  WorkbenchStatus status{.trouble = trouble_, .overruns = overruns_ + analyst_.overruns()};
  if (feed_) feed_->describe(status);
  if (rack_) status.fixture = rack_->state();
  const air::CallBox* box = feed_ ? feed_->call_box() : nullptr;
  air::CallBoxState calls = box != nullptr ? box->state() : air::CallBoxState{};

  std::unique_lock lock(desk_->mutex, std::defer_lock);
  if (may_wait) {
    lock.lock();
  } else if (!lock.try_lock()) {
    return;
  }
  since_report_ = {};
  if (desk_->asked != taken_) {
    // An order for the lines may be waiting, and later orders build on it.
    status.fixture.power = desk_->status.fixture.power;
    status.fixture.ptt = desk_->status.fixture.ptt;
  }
  desk_->status = std::move(status);
  if (desk_->asked != taken_) return;
  if (desk_->call_box.outcome.state != air::CallOutcome::State::none &&
      calls.outcome.state == air::CallOutcome::State::none) {
    calls.outcome = desk_->call_box.outcome;
    if (calls.outcome.state == air::CallOutcome::State::pending)
      calls.outcome = {air::CallOutcome::State::refused,
                       "The call box was restarted before that was done."};
  }
  desk_->call_box = std::move(calls);
  if (!feed_ || (feed_->is_settled() && (!rack_ || rack_->is_settled())))
    desk_->in_effect = reported_ = taken_;
  if (!feed_ && desk_->job_is_running()) {
    desk_->add_notice("nothing can be measured: " + trouble_, true);
    desk_->end_job(JobStatus::State::failed, trouble_);
  }
  if (!desk_->is_busy()) desk_->changed.notify_all();
}

void Engine::carry_out(const core::Profile& profile,
                       const std::function<std::string(const Instrument&)>& work) {
  std::string last_word;
  std::optional<bool> blames_instrument;
  try {
    instrument_.use_profile(profile);
    {
      const std::scoped_lock lock(desk_->mutex);
      desk_->job_is_aborted ? instrument_.request_stop() : instrument_.clear_stop();
    }
    last_word = work(instrument_);
  } catch (const std::exception& error) {
    last_word = error.what();
    blames_instrument = is_instrument_error(error);
  }
  const std::scoped_lock lock(desk_->mutex);
  if (desk_->job_is_aborted) return desk_->end_job(JobStatus::State::stopped);
  if (blames_instrument) desk_->add_notice(last_word, *blames_instrument);
  desk_->end_job(blames_instrument ? JobStatus::State::failed : JobStatus::State::done, last_word);
}

}  // namespace dibit::instrument
