#include "instrument/live/jobs.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "instrument/analysis.hpp"
#include "instrument/bench.hpp"
#include "instrument/live/controls.hpp"
#include "instrument/live/profiles.hpp"
#include "instrument/live/prompt_operator.hpp"
#include "instrument/network_modules.hpp"
#include "instrument/radio_jobs.hpp"
#include "instrument/run_record.hpp"

namespace dibit::instrument {
namespace {

/// The bench and the operator of a job. Where a radio or an operator sets the pace, the analyzer
/// and the monitor look on.
class JobBench : private air::Onlooker {
 public:
  JobBench(Engine& engine, const Instrument& instrument, const core::Suite& suite,
           const JobOptions& options)
      : engine_(&engine), profile_(std::make_shared<const core::Profile>(instrument.profile())) {
    const Setup& setup = engine.setup();
    const bool is_on_network = module_of(suite) != nullptr;
    const bool has_real_unit =
        is_on_network ? needs_network_operator(suite, *profile_) : !setup.has_reference_unit();
    if (options.asks_operator || has_real_unit)
      prompts_.emplace(engine.desk(), engine.board(), options.operator_is_person);
    const BenchChoice choice = is_on_network ? BenchChoice{} : setup.bench;
    open_.emplace(BenchRequest{choice.radio, choice.fixture, choice.loopback,
                               prompts_ ? &*prompts_ : nullptr, &instrument.stop_flag()},
                  *profile_);
    is_simulated_ = choice.radio.empty();
    if (is_on_network || (is_simulated_ && !prompts_)) return;
    air::Onlooker& onlooker = *this;
    tap_.emplace(dynamic_cast<air::RadioBench*>(open_->bench()), onlooker,
                 record_for(*profile_, {.awkward = options.awkward}, suite).bench);
  }

  ~JobBench() override {
    engine_->analyst().end();
    engine_->analyst().drain();
    const std::scoped_lock lock(engine_->board().mutex);
    engine_->board().so_far.reset();
  }

  core::Bench* bench() { return tap_ ? &*tap_ : open_->bench(); }
  core::OperatorPort* operator_port() { return open_->operator_port(); }

  void begin_case(const core::CaseResult& heading) {
    if (!tap_ && !prompts_) return;
    engine_->analyst().end();
    engine_->analyst().drain();
    const std::scoped_lock lock(engine_->board().mutex);
    engine_->board().so_far = heading;
    engine_->board().air_so_far.clear();
  }

 private:
  void on_connection(const air::ConnectionRequest& request,
                     const air::Accuracy& accuracy) override {
    Analyst& analyst = engine_->analyst();
    analyst.begin({.format = {request.rate},
                   .source = {.rate = request.rate, .accuracy = accuracy},
                   .profile = profile_,
                   .origin = analyst.time(),
                   .sender = "unit",
                   .is_metered = false},
                  is_simulated_);
  }

  void on_stretch(std::vector<air::CarrierBlock> carriers, Duration length) override {
    engine_->analyst().push(std::move(carriers), length);
  }

  Engine* engine_;
  std::shared_ptr<const core::Profile> profile_;
  bool is_simulated_ = true;
  std::optional<PromptOperator> prompts_;
  std::optional<OpenBench> open_;
  std::optional<air::TappedBench> tap_;
};

void note_progress(Desk& desk, std::size_t done, std::size_t total) {
  const std::scoped_lock lock(desk.mutex);
  desk.job.done = done;
  desk.job.total = total;
}

}  // namespace

core::Profile profile_for(const Setup& setup, const core::Suite& suite) {
  const suites::NetworkModule* module = module_of(suite);
  if (module == nullptr) return working_profile(*setup.profile, setup.has_reference_unit());
  // Any of its keys may name a real element.
  return working_profile(*setup.profile,
                         std::ranges::none_of(module->settings, [&](const core::Setting& setting) {
                           return setup.profile->is_set(setting.key);
                         }));
}

void run_suite(Engine& engine, const std::string& suite, const JobOptions& options,
               bool rerun_failed) {
  engine.clear_bench();
  Board& board = engine.board();
  const core::Suite& chosen = Instrument::suite(suite);
  engine.carry_out(profile_for(engine.setup(), chosen), [&](const Instrument& instrument) {
    JobBench bench(engine, instrument, chosen, options);
    const auto on_start = [&](const core::CaseResult& heading) {
      bench.begin_case(heading);
      const std::scoped_lock lock(engine.desk().mutex);
      engine.desk().job.text = heading.label();
    };
    const auto on_result = [&](const core::CaseResult& result, std::size_t done,
                               std::size_t total) {
      auto shared = std::make_shared<const core::CaseResult>(result);
      {
        const std::scoped_lock lock(board.mutex);
        board.cases.push_back(std::move(shared));
      }
      note_progress(engine.desk(), done, total);
    };
    auto result = std::make_shared<const core::RunResult>(
        instrument.run({.suite = suite,
                        .selection = options.selection,
                        .folder = options.folder,
                        .fault = options.fault,
                        .awkward = options.awkward,
                        .seed = options.seed,
                        .jobs = core::core_count(),
                        .rerun_failed = rerun_failed,
                        .operator_port = bench.operator_port(),
                        .on_start = on_start,
                        .on_result = on_result,
                        .bench = bench.bench()}));
    const std::scoped_lock lock(board.mutex);
    board.result = result;
    return result->tally();
  });
}

void run_sweep(Engine& engine, SweepRequest request, const JobOptions& options) {
  engine.clear_bench();
  Board& board = engine.board();
  const core::Suite& suite = suite_swept(request.target);
  engine.carry_out(profile_for(engine.setup(), suite), [&](const Instrument& instrument) {
    JobBench bench(engine, instrument, suite, options);
    request.jobs = core::core_count();
    request.bench = bench.bench();
    request.operator_port = bench.operator_port();
    request.on_point = [&](const SweepPoint& point, std::size_t done, std::size_t total) {
      {
        const std::scoped_lock lock(board.mutex);
        const core::Reading& reading = board.growing_sweep->points.emplace_back(point).reading;
        if (!reading.key.empty())
          board.growing_sweep->quantity = {reading.key, reading.name, reading.unit,
                                           reading.decimals};
        board.sweep.reset();
      }
      note_progress(engine.desk(), done, total);
    };
    SweepResult result = instrument.sweep(request);
    const std::scoped_lock lock(board.mutex);
    board.growing_sweep = std::move(result);
    board.sweep.reset();
    return std::string();
  });
}

void run_calibration(Engine& engine, const std::optional<air::CalibrationStep>& step) {
  engine.clear_bench();
  const BenchChoice& choice = engine.setup().bench;
  engine.carry_out(
      working_profile(*engine.setup().profile, false), [&](const Instrument& instrument) {
        const StoredCalibration stored = calibrate(instrument, choice.radio, step, choice.fixture);
        const std::scoped_lock lock(engine.board().mutex);
        engine.board().calibration = std::make_shared<const radio::Calibration>(stored.calibration);
        return fmt::format("{} for {}, serial number {}.", step ? "Measured and stored" : "Stored",
                           stored.device.model, stored.device.serial);
      });
}

void measure_recording(Engine& engine) {
  const Setup& setup = engine.setup();
  const core::Profile& controls = *setup.controls;
  engine.carry_out(working_profile(*setup.profile, false), [&](const Instrument& instrument) {
    Outcome<Analysis> outcome = instrument.analyze(
        {.input = {setup.recording.value(), controls.number("sense.offset_hz")},
         .mode =
             controls.flag("sense.auto_mode") ? std::nullopt : std::optional(mode_in(controls))});
    Snapshot snapshot =
        snapshot_of(std::move(outcome.found.result.cases.front()), outcome.found.measurement);
    {
      const std::scoped_lock lock(engine.board().mutex);
      snapshot.number = ++engine.board().snapshots;
    }
    Desk& desk = engine.desk();
    const std::scoped_lock lock(desk.mutex);
    if (desk.setup.revision == setup.revision && !desk.job_is_aborted)
      desk.measurement = std::make_shared<const Snapshot>(std::move(snapshot));
    desk.job.done = 1;
    return std::string();
  });
}

}  // namespace dibit::instrument
