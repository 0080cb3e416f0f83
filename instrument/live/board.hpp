#pragma once

#include <condition_variable>
#include <deque>
#include <mutex>

#include "base/error.hpp"
#include "instrument/live/workbench.hpp"

/// What the front ends, the engine and the analyst share.
namespace dibit::instrument {

/// What the user cannot mend by giving something else.
inline bool is_instrument_error(const std::exception& error) {
  return dynamic_cast<const InputError*>(&error) == nullptr;
}

/// All that the user has asked for.
struct Setup {
  BenchChoice bench;
  std::optional<radio::SampleFile> recording;
  /// A new one for each change.
  std::shared_ptr<const core::Profile> profile;
  std::shared_ptr<const core::Profile> controls;
  bool output = false;
  /// Grows each time a source is chosen, even the same one.
  std::uint64_t source_number = 0;
  std::uint64_t revision = 0;

  bool has_reference_unit() const { return bench.radio.empty() || bench.loopback; }
};

class Engine;

/// Adds to a list of which only the latest are kept.
template <class Item>
void keep_latest(std::deque<Item>& items, Item item, std::size_t most) {
  items.push_back(std::move(item));
  if (items.size() > most) items.pop_front();
}

/// Orders and their state. Its lock is held only for moments, since the engine takes it too.
struct Desk {
  mutable std::mutex mutex;
  mutable std::condition_variable changed;

  Setup setup;
  /// For the engine to do between blocks.
  std::vector<std::function<void(Engine&)>> errands;
  /// Changes and errands are counted as they are asked for, and as they are in effect.
  std::uint64_t asked = 0;
  std::uint64_t in_effect = 0;
  bool is_closing = false;
  /// Read without the lock: there is something new; and the stream will not survive it.
  std::atomic<bool> has_news = true;
  std::atomic<bool> interrupt = false;

  /// The parts of the status that only the engine knows.
  WorkbenchStatus status;
  air::CallBoxState call_box;
  JobStatus job;
  bool job_sends = false;
  bool job_is_aborted = false;
  std::deque<Notice> notices;

  std::shared_ptr<const Snapshot> measurement;
  std::optional<Prompt> prompt;
  std::optional<core::Answer> answer;
  std::uint64_t prompts = 0;

  // These need the lock to be held.
  bool job_is_running() const { return job.state == JobStatus::State::running; }
  bool is_busy() const {
    return asked != in_effect || job_is_running() ||
           call_box.outcome.state == air::CallOutcome::State::pending;
  }
  void tell_engine() {
    ++asked;
    has_news = true;
    changed.notify_all();
  }
  void add_notice(std::string text, bool is_instrument_error) {
    keep_latest(
        notices,
        {notices.empty() ? 1 : notices.back().number + 1, is_instrument_error, std::move(text)},
        100);
  }
  void end_job(JobStatus::State state, std::string text = {}) {
    job.state = state;
    job.text = std::move(text);
    job_sends = false;
    prompt.reset();
    changed.notify_all();
  }
};

/// What has been seen. The live stream never waits for its lock.
struct Board {
  mutable std::mutex mutex;

  std::shared_ptr<const Snapshot> live;
  std::deque<std::shared_ptr<const SpectrumLine>> spectrum;
  std::uint64_t snapshots = 0;
  std::uint64_t spectrum_lines = 0;

  std::string signal;
  std::optional<air::Mode> mode_heard;
  std::deque<air::CallReport> calls;
  std::deque<Slot> slots_heard;
  std::vector<air::CarrierRow> carriers;

  std::vector<std::shared_ptr<const core::CaseResult>> cases;
  /// The case under way, and what has been heard of it on the air.
  std::optional<core::CaseResult> so_far;
  std::deque<core::TraceEvent> air_so_far;
  std::shared_ptr<const core::RunResult> result;
  std::optional<SweepResult> growing_sweep;
  /// Null when it is out of date.
  std::shared_ptr<const SweepResult> sweep;
  std::shared_ptr<const radio::Calibration> calibration;

  /// It has its own lock.
  MessageLog log;

  void clear_monitor() {
    log.clear();
    const std::scoped_lock lock(mutex);
    signal.clear();
    mode_heard.reset();
    calls.clear();
    slots_heard.clear();
    carriers.clear();
  }
};

}  // namespace dibit::instrument
