// The workbench's source, controls and profile.
#include "instrument/live/workbench.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "base/files.hpp"
#include "base/text.hpp"
#include "core/profile_file.hpp"
#include "instrument/live/controls.hpp"
#include "instrument/live/parts.hpp"
#include "instrument/live/profiles.hpp"

namespace dibit::instrument {
namespace {

std::shared_ptr<const core::Profile> shared(core::Profile profile) {
  return std::make_shared<const core::Profile>(std::move(profile));
}

std::vector<core::FaultInfo> faults_for(const core::Profile& controls) {
  const bool takes_calls = controls.text("tester.function") == "call-box";
  return Instrument::suite(!takes_calls                 ? "rf"
                           : is_nxdn(mode_in(controls)) ? "nxdn-su"
                                                        : "dpmr")
      .faults();
}

bool has_known_fault(const core::Profile& controls) {
  const std::string& fault = controls.text("unit.fault");
  return fault.empty() ||
         std::ranges::count(faults_for(controls), fault, &core::FaultInfo::name) > 0;
}

bool has_sound_signal(const core::Profile& controls) {
  try {
    signal_in(controls);
    return true;
  } catch (const InputError&) {
    return false;
  }
}

/// Throws InputError.
void check_controls(const core::Profile& controls) {
  constexpr std::size_t longest_text = 1000;
  if (controls.text("source.text").size() > longest_text)
    throw InputError(fmt::format("the text of a pattern has at most {} octets.", longest_text));
  if (!has_known_fault(controls)) {
    throw InputError(fmt::format("the reference unit has no fault '{}' in this function and mode.",
                                 printable(controls.text("unit.fault").substr(0, 100))));
  }
  signal_in(controls);
}

}  // namespace

Workbench::Parts::Parts() {
  desk.setup.profile = shared(core::Profile(Instrument::schema()));
  desk.setup.controls = shared(core::Profile(control_schema()));
  desk.asked = 1;
  engine.emplace(desk, board);
}

void Workbench::Parts::require_free_bench() const {
  if (desk.job_is_running() && desk.job.kind != JobStatus::Kind::measurement)
    throw Conflict("a job is using the bench. Wait for it, or stop it.");
}

void Workbench::Parts::abort() {
  if (!desk.job_is_running()) return;
  if (desk.job.kind == JobStatus::Kind::measurement && !desk.setup.recording) {
    desk.end_job(JobStatus::State::stopped);
    return desk.tell_engine();
  }
  desk.job_is_aborted = true;
  engine->stop_job();
}

void Workbench::Parts::note_change() {
  ++desk.setup.revision;
  desk.measurement.reset();
  desk.tell_engine();
}

void Workbench::Parts::set_output(bool on) {
  if (!on && desk.job_sends) abort();
  if (std::exchange(desk.setup.output, on) == on) return;
  desk.interrupt = true;
  note_change();
}

void Workbench::Parts::add_errand(std::function<void(Engine&)> errand) {
  constexpr std::size_t most_waiting = 1000;
  if (desk.errands.size() >= most_waiting)
    throw Conflict("too many orders are waiting. Let them finish.");
  desk.errands.push_back(std::move(errand));
  desk.tell_engine();
}

Workbench::Workbench() : parts_(std::make_unique<Parts>()) {}
Workbench::~Workbench() = default;

WorkbenchStatus Workbench::status() const {
  const Desk& desk = parts_->desk;
  std::unique_lock lock(desk.mutex);
  WorkbenchStatus status = desk.status;
  const Setup setup = desk.setup;
  status.rf_is_on = setup.output || desk.job_sends;
  lock.unlock();

  using enum WorkbenchStatus::Source;
  status.source = setup.recording ? recording : setup.bench.radio.empty() ? simulation : radio;
  if (status.description.empty()) {
    status.description = setup.recording             ? setup.recording->path.filename().string()
                         : setup.bench.radio.empty() ? "Simulated bench"
                                                     : setup.bench.radio;
  }
  status.has_reference_unit = !setup.recording && setup.has_reference_unit();
  status.mode = mode_in(*setup.controls);
  status.level_dbm = setup.controls->is_set("source.level_dbm")
                         ? setup.controls->number("source.level_dbm")
                         : setup.profile->number("tester.level_dbm");
  status.revision = setup.revision;
  const std::scoped_lock board_lock(parts_->board.mutex);
  status.signal = parts_->board.signal;
  if (setup.recording) status.mode = parts_->board.mode_heard.value_or(status.mode);
  return status;
}

bool Workbench::is_busy() const {
  const std::scoped_lock lock(parts_->desk.mutex);
  return parts_->desk.is_busy();
}

bool Workbench::wait_until_idle(Duration longest) const {
  const Desk& desk = parts_->desk;
  std::unique_lock lock(desk.mutex);
  return desk.changed.wait_for(lock, longest, [&] { return !desk.is_busy(); });
}

std::vector<Notice> Workbench::notices_after(std::uint64_t number) const {
  const std::scoped_lock lock(parts_->desk.mutex);
  const std::deque<Notice>& notices = parts_->desk.notices;
  return {std::ranges::upper_bound(notices, number, {}, &Notice::number), notices.end()};
}

void Workbench::use_bench(const BenchChoice& choice) {
  if (choice.loopback && (choice.radio.empty() || !choice.fixture.empty()))
    throw InputError("loopback needs a radio, and takes no fixture.");
  Desk& desk = parts_->desk;
  const std::scoped_lock lock(desk.mutex);
  parts_->require_free_bench();
  parts_->abort();
  desk.setup.bench = choice;
  desk.setup.recording.reset();
  ++desk.setup.source_number;
  desk.setup.output = false;
  desk.interrupt = true;
  desk.status = {};
  parts_->note_change();
}

BenchChoice Workbench::bench() const { return parts_->setup().bench; }

void Workbench::open_recording(const radio::SampleFile& file) {
  // It is read more than once, and opening a pipe could wait for ever.
  std::error_code ignored;
  if (file.path == "-" || std::filesystem::is_other(file.path, ignored))
    throw InputError(fmt::format("{} is not a plain file.", file.path.string()));
  std::array<dsp::Sample, 1> first;
  radio::open_source(file)->read(first);

  const std::scoped_lock editing(parts_->editing);
  core::Profile controls = *parts_->setup().controls;
  controls.set("sense.offset_hz", 0.0);
  Desk& desk = parts_->desk;
  const std::scoped_lock lock(desk.mutex);
  parts_->require_free_bench();
  parts_->abort();
  desk.setup.recording = file;
  desk.setup.controls = shared(std::move(controls));
  ++desk.setup.source_number;
  desk.setup.output = false;
  desk.interrupt = true;
  desk.status = {};
  parts_->note_change();
}

void Workbench::pause(bool paused) {
  const std::scoped_lock lock(parts_->desk.mutex);
  if (!parts_->desk.setup.recording) throw Conflict("only a recording can be paused.");
  parts_->add_errand([paused](Engine& engine) { engine.feed().pause(paused); });
}

void Workbench::seek(Time position) {
  const std::scoped_lock lock(parts_->desk.mutex);
  if (!parts_->desk.setup.recording) throw Conflict("only a recording has a position.");
  parts_->add_errand([position](Engine& engine) { engine.feed().seek(position); });
}

core::Profile Workbench::controls() const {
  const std::scoped_lock lock(parts_->desk.mutex);
  const Setup& setup = parts_->desk.setup;
  auto& resolved = parts_->resolved;
  if (!resolved || resolved->first != setup.revision)
    resolved.emplace(setup.revision, resolved_controls(*setup.controls, *setup.profile));
  return resolved->second;
}

void Workbench::set(std::string_view key, core::SettingValue value) {
  const std::scoped_lock editing(parts_->editing);
  core::Profile controls = *parts_->setup().controls;
  controls.set(key, std::move(value));
  if (key.starts_with("tester.")) {
    if (!has_sound_signal(controls)) controls.set("source.pattern", std::string("tone"));
    if (!has_known_fault(controls)) controls.set("unit.fault", std::string());
  }
  try {
    check_controls(controls);
  } catch (const InputError&) {
    if (key != "source.pattern") throw;
    throw Conflict(fmt::format("{} cannot be sent in {} with the present ids and text.",
                               controls.text(key), controls.text("tester.mode")));
  }
  const std::scoped_lock lock(parts_->desk.mutex);
  parts_->desk.setup.controls = shared(std::move(controls));
  parts_->note_change();
}

void Workbench::set_output(bool on) {
  const std::scoped_lock lock(parts_->desk.mutex);
  if (on) parts_->require_free_bench();
  if (on && parts_->desk.setup.recording)
    throw Conflict("the source is a recording, so nothing can be sent.");
  parts_->set_output(on);
}

void Workbench::reset() {
  const std::scoped_lock lock(parts_->editing, parts_->desk.mutex);
  parts_->abort();
  parts_->set_output(false);
  parts_->desk.setup.controls = shared(core::Profile(control_schema()));
  FixtureState& fixture = parts_->desk.status.fixture;
  if (std::exchange(fixture.ptt, false))
    parts_->add_errand(
        [power = fixture.power](Engine& engine) { engine.rack().set_lines(power, false); });
  parts_->note_change();
}

void Workbench::save_state(const std::filesystem::path& path) const {
  replace_file(path, settings_text(*parts_->setup().controls, "The state of a Dibit workbench."));
}

void Workbench::recall_state(const std::filesystem::path& path) {
  core::Profile controls = core::load_profile(path, control_schema());
  check_controls(controls);
  const std::scoped_lock lock(parts_->editing, parts_->desk.mutex);
  parts_->require_free_bench();
  parts_->set_output(false);
  parts_->desk.setup.controls = shared(std::move(controls));
  parts_->note_change();
}

core::Profile Workbench::profile() const { return *parts_->setup().profile; }

void Workbench::load_profile(const std::filesystem::path& path) {
  Instrument reader;
  if (!path.empty()) reader.load_profile(path);
  const std::scoped_lock editing(parts_->editing);
  parts_->use_profile(path.empty() ? core::Profile(Instrument::schema()) : reader.profile());
}

void Workbench::edit_profile(const ProfileChanges& changes) {
  const std::scoped_lock editing(parts_->editing);
  parts_->use_profile(edited(profile(), changes));
}

void Workbench::Parts::use_profile(core::Profile profile) {
  const std::scoped_lock lock(desk.mutex);
  require_free_bench();
  if (!desk.setup.bench.radio.empty()) set_output(false);
  desk.setup.profile = shared(std::move(profile));
  note_change();
}

void Workbench::save_profile(const std::filesystem::path& path) const {
  replace_file(path,
               settings_text(profile(), "A Dibit profile. 'dibit profile' prints every key."));
}

PowerBudget Workbench::power_budget() const {
  const Setup setup = parts_->setup();
  return instrument::power_budget(*setup.profile, !setup.bench.fixture.empty());
}

std::vector<core::FaultInfo> Workbench::unit_faults() const {
  return faults_for(*parts_->setup().controls);
}

}  // namespace dibit::instrument
