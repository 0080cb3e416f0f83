#include "instrument/scpi/tree/branches.hpp"

namespace dibit::instrument::scpi {
namespace {

constexpr double all_attenuation_db = 200;

FixtureState wired_fixture(const Call& call) {
  FixtureState fixture = call.bench.status().fixture;
  if (!fixture.has_lines) throw Error(Code::hardware_missing, "there is no fixture");
  return fixture;
}

void add_unit_line(const Branch& branch, const char* header, const char* help,
                   bool FixtureState::*line) {
  branch.both(
      header, help, {Parameter::boolean()},
      [line](const Call& call) {
        const std::lock_guard lock(call.remote.editing);
        FixtureState lines = wired_fixture(call);
        lines.*line = call[0].flag();
        if (line == &FixtureState::power && !lines.power) lines.ptt = false;
        call.bench.set_unit_lines(lines.power, lines.ptt);
      },
      [line](const Call& call) { return as_flag(wired_fixture(call).*line); });
}

void add_fixture_commands(const Branch& branch) {
  branch.table.section("Fixture and calibration");
  branch.query(
      "FIXTure", "What it is, and the most attenuation that it has", {}, [](const Call& call) {
        const FixtureState fixture = call.bench.status().fixture;
        return as_list({as_string(fixture.description), as_number(fixture.most_attenuation_db)});
      });
  branch.both(
      "FIXTure:ATTenuation", "By hand, while RF is off. MAX is the most that it has",
      {Parameter::number("dB", {0, all_attenuation_db})},
      [](const Call& call) {
        const double most = call.bench.status().fixture.most_attenuation_db;
        call.bench.set_attenuation(call[0].number == all_attenuation_db ? most : call[0].number);
      },
      [](const Call& call) {
        const FixtureState fixture = call.bench.status().fixture;
        if (!fixture.has_attenuator) throw Error(Code::hardware_missing, "there is no attenuator");
        return as_number(fixture.attenuation_db);
      });
  add_unit_line(branch, "FIXTure:POWer", "The unit's supply. OFF also releases PTT",
                &FixtureState::power);
  add_unit_line(branch, "FIXTure:PTT", "Its PTT", &FixtureState::ptt);
  branch.query("FIXTure:AUDio", "Whether its audio is active", {}, [](const Call& call) {
    const std::optional<bool> audio = wired_fixture(call).audio_is_active;
    return audio ? as_flag(*audio) : as_number(std::nullopt);
  });
}

void calibrate(const Call& call, const std::optional<air::CalibrationStep>& step) {
  call.remote.start(JobStatus::Kind::calibration, [&] { call.bench.start_calibration(step); });
}

void add_calibration_commands(const Branch& branch) {
  using enum air::CalibrationStep::Kind;
  const auto add_step = [&](const char* header, const char* help, air::CalibrationStep::Kind kind,
                            const Parameter& known) {
    branch.command(header, help, {known}, [kind](const Call& call) {
      air::CalibrationStep step{kind};
      if (call.has(0)) (kind == level ? step.input_dbm : step.pad_db) = call[0].number;
      calibrate(call, step);
    });
  };
  const Parameter pad = Parameter::number("dB", {0, 150}).optional();
  add_step("CALibration:LOOP",
           "Starts that step of [`dibit calibrate`](bench.md), through this pad", loop, pad);
  add_step("CALibration:LEVel", "The same with a carrier of this level", level,
           Parameter::number("dBm", {-120, 0, -40}));
  add_step("CALibration:RECeive", "The same for the receive path", receive_path, pad);
  add_step("CALibration:TRANsmit", "The same for the transmit path", transmit_path, pad);
  branch.query("CALibration:PROGress", "As `SUITe:PROGress?`; at the end, what was found", {},
               [](const Call& call) { return progress_of(call, JobStatus::Kind::calibration); });
  branch.query("CALibration:DATA",
               "A block of JSON with what is stored for the radio. Turns RF off", {},
               [](const Call& call) {
                 calibrate(call, std::nullopt);
                 call.session.wait_for_pending_work();
                 const auto stored = call.bench.calibration();
                 if (!stored || call.bench.job().state != JobStatus::State::done)
                   throw Error(Code::stale, "the calibration could not be read");
                 return as_block(radio::to_json(*stored));
               });
  branch.query("CALibration:STATe",
               "Whether the level is calibrated, on what it rests, and the frequency reference", {},
               [](const Call& call) {
                 const WorkbenchStatus status = call.bench.status();
                 return as_list({as_flag(status.level_is_calibrated), as_string(status.calibration),
                                 as_string(status.reference)});
               });
}

}  // namespace

void add_bench_commands(const Branch& branch) {
  add_fixture_commands(branch);
  add_calibration_commands(branch);
  branch.query("SYSTem:BUDGet",
               "For each input: its name, the dBm that the unit leaves there, its limit, and "
               "whether that is safe",
               {}, [](const Call& call) {
                 const PowerBudget budget = call.bench.power_budget();
                 std::string answer;
                 for (const BudgetLine& line : budget.lines) {
                   answer += (answer.empty() ? "" : ",") +
                             as_list({as_string(line.input), as_number(line.level_dbm),
                                      as_number(line.limit_dbm), as_flag(line.is_safe)});
                 }
                 return answer;
               });
}

}  // namespace dibit::instrument::scpi
