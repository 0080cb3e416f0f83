// What the workbench is told to do: calls, the fixture and jobs.
#include <fmt/core.h>

#include "air/bench/power_budget.hpp"
#include "instrument/live/controls.hpp"
#include "instrument/live/jobs.hpp"
#include "instrument/live/parts.hpp"
#include "instrument/network_modules.hpp"

namespace dibit::instrument {
namespace {

void require_call_box(const Setup& setup) {
  if (setup.controls->text("tester.function") != "call-box")
    throw Conflict("the tester's function is not the call box.");
  if (!setup.output) throw Conflict("RF is off.");
}

/// The function may have been changed since the order was given.
air::CallBox& call_box_of(Engine& engine) {
  air::CallBox* box = engine.feed().call_box();
  if (box == nullptr)
    throw Conflict("the call box was switched off before the order was carried out.");
  return *box;
}

void require_reference_unit(const Setup& setup, const JobOptions& options) {
  if (!setup.has_reference_unit() && (!options.fault.empty() || options.awkward))
    throw Conflict("faults are for the reference unit, and this bench has a real one.");
}

}  // namespace

void Workbench::Parts::begin_job(JobStatus::Kind kind, const std::filesystem::path& folder,
                                 std::size_t total, bool sends) {
  if (desk.job_is_running()) throw Conflict("another job is running. Wait for it, or stop it.");
  if (kind != JobStatus::Kind::measurement) {
    set_output(false);
    desk.interrupt = true;
  }
  desk.job = {desk.job.number + 1, kind, JobStatus::State::running, 0, total, "", folder};
  desk.job_sends = sends;
  desk.job_is_aborted = false;
  desk.tell_engine();
}

void Workbench::place(const air::CallOrder& order) {
  const Setup setup = parts_->setup();
  air::check_order(mode_in(*setup.controls), order, *setup.profile);
  Desk& desk = parts_->desk;
  const std::scoped_lock lock(desk.mutex);
  require_call_box(desk.setup);
  if (desk.call_box.outcome.state == air::CallOutcome::State::pending &&
      order.kind != air::CallOrder::Kind::hang_up)
    throw Conflict("the order before has yet to be answered.");
  parts_->add_errand([order](Engine& engine) {
    engine.settle();
    call_box_of(engine).place(order);
  });
  desk.call_box.outcome = {air::CallOutcome::State::pending, "Waiting."};
}

void Workbench::press_unit_ptt(bool pressed) {
  const std::scoped_lock lock(parts_->desk.mutex);
  require_call_box(parts_->desk.setup);
  if (!parts_->desk.setup.has_reference_unit())
    throw Conflict("this bench has a real unit. Press its own PTT.");
  parts_->add_errand([pressed](Engine& engine) {
    engine.settle();
    call_box_of(engine).press_unit_ptt(pressed);
  });
}

void Workbench::set_attenuation(double db) {
  const std::scoped_lock lock(parts_->desk.mutex);
  parts_->require_free_bench();
  const Setup& setup = parts_->desk.setup;
  const bool is_named =
      !setup.bench.radio.empty() && !setup.profile->text("wiring.attenuator").empty();
  if (setup.recording || setup.bench.loopback || (setup.bench.fixture.empty() && !is_named))
    throw MissingHardware("this bench has no step attenuator.");
  if (setup.output) throw Conflict("while RF is on, the level sets the attenuator.");
  const FixtureState& fixture = parts_->desk.status.fixture;
  if (!(db >= 0) || (fixture.has_attenuator && db > fixture.most_attenuation_db))
    throw InputError(
        fmt::format("the attenuator goes from 0 to {:g} dB.", fixture.most_attenuation_db));
  parts_->add_errand([db](Engine& engine) { engine.rack().set_attenuation(db); });
}

void Workbench::set_unit_lines(bool power, bool ptt) {
  const std::scoped_lock lock(parts_->desk.mutex);
  parts_->require_free_bench();
  const Setup& setup = parts_->desk.setup;
  if (setup.recording || setup.bench.fixture.empty())
    throw MissingHardware("this bench has no fixture.");
  if (ptt && !power) throw Conflict("PTT needs the unit's power on.");
  if (ptt && !setup.bench.radio.empty()) air::require_safe_wiring(*setup.profile, true);
  parts_->add_errand([power, ptt](Engine& engine) { engine.rack().set_lines(power, ptt); });
  parts_->desk.status.fixture.power = power;
  parts_->desk.status.fixture.ptt = ptt;
}

void Workbench::start_measurement() {
  const std::scoped_lock lock(parts_->desk.mutex);
  parts_->begin_job(JobStatus::Kind::measurement, {}, 1, false);
  parts_->desk.measurement.reset();
  if (parts_->desk.setup.recording) parts_->desk.errands.emplace_back(measure_recording);
}

void Workbench::start_suite(const std::string& suite, const JobOptions& options,
                            bool rerun_failed) {
  const core::Suite& chosen = Instrument::suite(suite);
  const bool is_on_air = module_of(chosen) == nullptr;
  const Setup setup = parts_->setup();
  if (!options.fault.empty()) chosen.require_fault(options.fault);
  if (is_on_air) require_reference_unit(setup, options);
  if (rerun_failed && options.folder.empty())
    throw InputError("there is no saved result to run again.");
  const std::size_t total =
      core::plan_runs(chosen, profile_for(setup, chosen), options.selection).size();

  const std::scoped_lock lock(parts_->desk.mutex, parts_->board.mutex);
  parts_->begin_job(JobStatus::Kind::suite, options.folder, rerun_failed ? 0 : total, is_on_air);
  parts_->board.cases.clear();
  parts_->board.result.reset();
  parts_->desk.errands.emplace_back(
      [=](Engine& engine) { run_suite(engine, suite, options, rerun_failed); });
}

void Workbench::start_sweep(const std::string& target, const std::string& axis,
                            const std::vector<double>& values, const JobOptions& options) {
  if (values.empty() || values.size() > most_sweep_values)
    throw InputError(fmt::format("a sweep has 1 to {} values.", most_sweep_values));
  const SweepRequest request{target,        options.selection, axis,        values, options.folder,
                             options.fault, options.awkward,   options.seed};
  const std::scoped_lock lock(parts_->desk.mutex, parts_->board.mutex);
  const bool is_on_air = module_of(suite_swept(target)) == nullptr;
  if (is_on_air) require_reference_unit(parts_->desk.setup, options);
  parts_->begin_job(JobStatus::Kind::sweep, options.folder, 0, is_on_air);
  parts_->board.growing_sweep =
      SweepResult{.quantity = {target, target}, .axis = axis, .complete = false};
  parts_->board.sweep.reset();
  parts_->desk.errands.emplace_back([=](Engine& engine) { run_sweep(engine, request, options); });
}

void Workbench::start_calibration(const std::optional<air::CalibrationStep>& step) {
  const std::scoped_lock lock(parts_->desk.mutex);
  if (parts_->desk.setup.bench.radio.empty())
    throw MissingHardware("the simulated bench needs no calibration.");
  parts_->begin_job(JobStatus::Kind::calibration, {}, 0,
                    step && step->kind != air::CalibrationStep::Kind::level);
  parts_->desk.errands.emplace_back([step](Engine& engine) { run_calibration(engine, step); });
}

void Workbench::abort() {
  const std::scoped_lock lock(parts_->desk.mutex);
  parts_->abort();
}

void Workbench::answer(std::uint64_t prompt_number, const core::Answer& answer) {
  using enum core::Answer::Value;
  Desk& desk = parts_->desk;
  const std::scoped_lock lock(desk.mutex);
  if (!desk.prompt || desk.prompt->number != prompt_number)
    throw Conflict("that prompt is not open.");
  const core::Request::Type type = desk.prompt->request.type();
  if (type == core::Request::Type::number && answer.value != cannot && !answer.number())
    throw InputError("the prompt asks for a number.");
  if (type != core::Request::Type::question && answer.value == no)
    throw InputError("the prompt is not a question: it is done, or it cannot be.");
  desk.prompt.reset();
  desk.answer = answer;
  desk.changed.notify_all();
}

}  // namespace dibit::instrument
