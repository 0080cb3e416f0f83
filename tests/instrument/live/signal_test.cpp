#include <fstream>

#include "air/generator.hpp"
#include "instrument/analysis.hpp"
#include "instrument/instrument.hpp"
#include "instrument/live/profiles.hpp"
#include "radio/sample_writer.hpp"
#include "tests/instrument/live/driver.hpp"
#include "tests/support/tables.hpp"

namespace dibit::instrument {
namespace {

using testing::HasSubstr;
using LiveSignal = WorkbenchTest;

TEST_F(LiveSignal, StartsWithRfOffAndTheUnitOnTheAnalyzer) {
  EXPECT_FALSE(bench.status().rf_is_on);
  // One second has too few bits to bound the error rate.
  EXPECT_EQ(measure().result.verdict, core::Verdict::inconclusive);
  bench.set("sense.seconds", 15.0);
  const Snapshot seen = measure();
  EXPECT_EQ(seen.result.verdict, core::Verdict::pass) << seen.result.reason;
  EXPECT_NEAR(value_of(seen.result, "deviation"), 1050, 20);
  EXPECT_FALSE(bench.spectrum_after(0).empty());
  EXPECT_TRUE(bench.notices_after(0).empty());
}

TEST_F(LiveSignal, TheGeneratorSendsNothingUntilRfIsOn) {
  choose("sense.input", "generator");
  EXPECT_EQ(measure().pattern, "");
  bench.set_output(true);
  EXPECT_NE(measure().pattern, "");
  bench.reset();
  EXPECT_FALSE(bench.status().rf_is_on);
}

TEST_F(LiveSignal, ImpairmentsShowInTheNextMeasurementOfEachMode) {
  choose("sense.input", "generator");
  bench.set_output(true);
  for (const auto& [mode, deviation] :
       {std::pair{"nxdn48", 1050}, {"nxdn96", 2400}, {"dpmr", 1050}}) {
    choose("tester.mode", mode);
    for (const double offset : {300.0, -120.0}) {
      bench.set("source.offset_hz", offset);
      bench.set("source.deviation_error_pct", offset / 30);
      EXPECT_EQ(bench.measurement(), nullptr);
      const core::CaseResult seen = measure().result;
      EXPECT_NEAR(value_of(seen, "frequency_error"), offset, 3) << mode;
      EXPECT_NEAR(value_of(seen, "deviation"), deviation * (1 + offset / 3000), 12) << mode;
    }
  }
}

TEST_F(LiveSignal, TheUnitsErrorsGrowAsTheLevelFalls) {
  choose("source.pattern", "pn9");
  choose("unit.signal", "count-errors");
  bench.set_output(true);
  EXPECT_EQ(value_of(measure().result, "rx_ber"), 0);
  bench.set("source.level_dbm", -126.0);
  EXPECT_GT(value_of(measure().result, "rx_ber"), 1);
}

TEST_F(LiveSignal, ARefusedControlChangesNothing) {
  const std::uint64_t revision = bench.status().revision;
  EXPECT_THROW(bench.set("source.level_dbm", 30.0), InputError);
  EXPECT_THROW(choose("unit.fault", "no-such-fault"), InputError);
  EXPECT_THROW(bench.pause(true), Conflict);
  EXPECT_THROW(bench.set_attenuation(3), MissingHardware);
  EXPECT_THROW(bench.open_recording({folder / "missing.wav"}), InputError);
  EXPECT_EQ(bench.status().revision, revision);
}

TEST_F(LiveSignal, AStateComesBackWithRfOff) {
  choose("source.text", "a \"quoted\" \\ line\nand é");
  bench.set("source.level_dbm", -99.5);
  const auto saved = bench.controls().entries();
  bench.save_state(folder / "state.toml");
  bench.reset();
  EXPECT_NE(bench.controls().entries(), saved);
  bench.set_output(true);
  bench.recall_state(folder / "state.toml");
  EXPECT_EQ(bench.controls().entries(), saved);
  EXPECT_FALSE(bench.status().rf_is_on);
}

TEST_F(LiveSignal, OpensAStateOfFormat1) {
  bench.recall_state(tests::test_data() / "released/state-1.toml");
  EXPECT_EQ(bench.status().mode, air::Mode::nxdn96);
  EXPECT_EQ(bench.status().level_dbm, -101.5);
  EXPECT_EQ(bench.controls().text("source.pattern"), "pn9");
  EXPECT_EQ(bench.controls().number("source.frequency_hz"), 451'006'250);
  EXPECT_TRUE(bench.controls().flag("source.noise"));
}

TEST_F(LiveSignal, ASavedProfileKeepsItsSecrets) {
  std::ofstream(folder / "in.toml")
      << std::ifstream(tests::test_data() / "released/profile-1.toml").rdbuf();
  bench.load_profile(folder / "in.toml");
  bench.save_profile(folder / "out.toml");
  const core::Profile before = bench.profile();
  bench.load_profile(folder / "out.toml");
  const core::Profile after = bench.profile();
  for (const core::Setting& setting : before.schema()) {
    EXPECT_EQ(after.is_set(setting.key), before.is_set(setting.key)) << setting.key;
    EXPECT_EQ(value_in(after, setting), value_in(before, setting)) << setting.key;
  }
}

TEST_F(LiveSignal, ARecordingReadsAsOnTheCommandLine) {
  SKIP_WITHOUT_CORPUS();
  const radio::SampleFile file{tests::corpus() / "recordings/nxdn96-voice-iq.wav"};
  bench.open_recording(file);
  const core::CaseResult seen = measure().result;
  const core::CaseResult expected =
      Instrument().analyze({.input = {file}}).found.result.cases.at(0);
  for (const char* key : {"frequency_error", "deviation", "fsk_error"})
    EXPECT_EQ(value_of(seen, key), value_of(expected, key)) << key;
  EXPECT_THAT(bench.status().signal, HasSubstr("nxdn96"));
  EXPECT_GT(logged("VCALL"), 0);
  EXPECT_THROW(bench.set_output(true), Conflict);
}

TEST_F(LiveSignal, NoWindowOfARecordingThatLostSamplesHasAVerdict) {
  const radio::SampleFile file{folder / "lossy.sigmf-meta"};
  radio::SampleWriter writer(file, {.notes = {{"samples_lost", "5"}}});
  air::Generator generator({{"control-channel", air::Mode::nxdn48}, {}, {}, 2s});
  for (auto block = generator.next(); !block.empty(); block = generator.next()) writer.write(block);
  writer.finish();
  bench.open_recording(file);
  bench.pause(true);
  settle();
  EXPECT_EQ(bench.live()->result.verdict, core::Verdict::error);
}

TEST_F(LiveSignal, ARecordingIsScrubbedWithoutAddingToTheLog) {
  SKIP_WITHOUT_CORPUS();
  bench.open_recording({tests::corpus() / "recordings/nxdn48-control.wav"});
  bench.pause(true);
  settle();
  const std::uint64_t entries = bench.log().range().end;
  EXPECT_GT(entries, 200);
  EXPECT_FALSE(bench.slots_heard().empty());
  for (const Time position : {9s, 2s}) {
    const std::uint64_t shown = bench.live()->number;
    bench.seek(position);
    settle();
    EXPECT_EQ(bench.status().position, position);
    EXPECT_GT(bench.live()->number, shown);
  }
  bench.seek(bench.status().length.value() - 200ms);
  bench.pause(false);
  settle();
  EXPECT_TRUE(eventually([&] { return bench.status().is_paused; }));
  EXPECT_EQ(bench.log().range().end, entries);
}

TEST_F(LiveSignal, ARadioThatIsNotThereGivesANoticeAndLeavesTheBenchUsable) {
  bench.use_bench({.radio = "type=dibit_loopback", .fixture = (folder / "no-port").string()});
  settle();
  EXPECT_THAT(bench.status().trouble, HasSubstr("no-port"));
  EXPECT_FALSE(bench.notices_after(0).empty());
  bench.use_bench({});
  EXPECT_EQ(measure().pattern, "tone");
}

using LiveRadioLong = WorkbenchTest;

TEST_F(LiveRadioLong, MeasuresTheUnitThroughUhd) {
  bench.use_bench({.radio = "type=dibit_loopback", .loopback = true});
  bench.set_output(true);
  EXPECT_NEAR(value_of(measure().result, "deviation"), 1050, 20);
  EXPECT_TRUE(bench.status().rf_is_on);
  bench.set_output(false);
  settle();
  EXPECT_EQ(bench.status().trouble, "");
}

}  // namespace
}  // namespace dibit::instrument
