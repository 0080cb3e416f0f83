#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include "base/error.hpp"
#include "core/case_run.hpp"
#include "core/comparison.hpp"
#include "core/profile_file.hpp"
#include "core/services.hpp"
#include "instrument/instrument.hpp"

namespace dibit::core {
namespace {

using instrument::Instrument;
using testing::HasSubstr;
using Standing = ServiceResult::Standing;

static_assert(!std::is_constructible_v<Named<std::string>, std::string>,
              "steps must refuse temporaries");

Profile profile_of(std::string_view toml) {
  Profile profile(Instrument::schema());
  read_profile(profile, toml, "p.toml");
  return profile;
}

std::string complaint_about(std::string_view toml) {
  try {
    profile_of(toml);
  } catch (const InputError& error) {
    return error.what();
  }
  return "accepted";
}

TEST(Profile, SaysWhatIsWrongAndWhere) {
  EXPECT_THAT(complaint_about("[unit]\nfirmwre = 'x'"),
              HasSubstr("line 2: there is no key 'unit.firmwre'. Did you mean 'unit.firmware'?"));
  EXPECT_THAT(complaint_about("firmware = 'x'"), HasSubstr("Did you mean unit.firmware?"));
  EXPECT_THAT(complaint_about("nxdn.ids.unit = 0"), HasSubstr("from 1 to 65519, not 0"));
  EXPECT_THAT(complaint_about("nxdn.timers.hunt_s = nan"), HasSubstr("must be a number"));
  EXPECT_THAT(complaint_about("nxdn.features = ['pagin']"), HasSubstr("Did you mean 'paging'?"));
  EXPECT_THAT(complaint_about("format = 2\nnew_key = 1"), HasSubstr("newer than this Dibit"));
  EXPECT_THAT(complaint_about("nxdn.keys.des = 12345678901234567890123"),
              testing::Not(HasSubstr("12345")));
}

TEST(Profile, TakesValuesAsPeopleTypeThem) {
  const Profile profile =
      profile_of("[Unit]\nSerial = 1234\n[nxdn]\nmodes = '9600/efr'\nids.group = '0x64'");
  EXPECT_EQ(profile.text("unit.serial"), "1234");
  EXPECT_EQ(profile.words("nxdn.modes"), Words{"9600/EFR"});
  EXPECT_EQ(profile.integer("nxdn.ids.group"), 100);
}

TEST(Profile, TheExampleHoldsEveryDefault) {
  std::string text = example_profile(Instrument::schema());
  EXPECT_FALSE(profile_of(text).is_set("nxdn.timers.reaction_s"));
  for (std::size_t at = text.find("\n#"); at != std::string::npos; at = text.find("\n#", at + 1)) {
    if (text[at + 2] != ' ') text.erase(at + 1, 1);
  }
  const auto defaults = profile_of("").entries();
  const auto read = profile_of(text).entries();
  for (std::size_t i = 0; i < read.size(); ++i)
    EXPECT_EQ(read[i], (ProfileEntry{defaults[i].key, defaults[i].value, false}));
}

struct Ticker : Clock {
  Time time{};
  Time breaks_at = Time::max();
  Time now() const override { return time; }
  void advance() override {
    if ((time += 10ms) > breaks_at) throw InstrumentError("overrun");
  }
};

struct Naysayer : OperatorPort {
  std::string_view witness() const override { return "script"; }
  void submit(const Request&) override {}
  std::optional<Answer> poll() override { return Answer{Answer::Value::no}; }
};

Task<> ask_once(CaseRun& run, bool as_precondition) {
  as_precondition ? run.precondition(1, "Ask") : run.step(1, "Ask");
  const Request question(Request::Type::question, "is_idle", "Idle?");
  co_await run.confirm(question, run.limit("nxdn.timers.reaction_s"));
}

CaseResult play(std::string_view toml, bool as_precondition, Time breaks_at = Time::max()) {
  Ticker clock;
  clock.breaks_at = breaks_at;
  Naysayer port;
  const Profile profile = profile_of(toml);
  CaseRun run({}, {&clock, &profile, &port});
  return run.run(ask_once(run, as_precondition));
}

TEST(Verdicts, ADefaultLimitIsProvisionalAndTheUsersIsFirm) {
  const CaseResult by_default = play("", false);
  EXPECT_EQ(by_default.verdict, Verdict::fail);
  EXPECT_THAT(by_default.assumptions,
              testing::ElementsAre(HasSubstr("nxdn.timers.reaction_s = 5")));
  EXPECT_EQ((RunResult{.cases = {by_default}}.verdict()), Verdict::inconclusive);
  EXPECT_EQ((RunResult{.cases = {play("nxdn.timers.reaction_s = 5", false)}}.verdict()),
            Verdict::fail);
}

TEST(Verdicts, NeitherAPreconditionNorTheInstrumentFailsTheUnit) {
  EXPECT_EQ(play("", true).verdict, Verdict::inconclusive);
  EXPECT_EQ(play("", false, 1s).verdict, Verdict::error);
  EXPECT_EQ(RunResult{}.verdict(), Verdict::inconclusive);
}

Standing standing_of(const std::map<std::string, Verdict>& verdicts, int variants = 1) {
  std::vector<CaseResult> results;
  for (const auto& [id, verdict] : verdicts)
    results.push_back({.suite = "nxdn-su", .id = id, .variants = variants, .verdict = verdict});
  return judge_services(Instrument::suite("nxdn-su"), results).at(0).standing;
}

TEST(Services, PassRules) {
  using enum Verdict;
  EXPECT_EQ(standing_of({{"5.1.12.1", pass}, {"5.1.12.2", fail}}), Standing::conforms)
      << "an optional case";
  EXPECT_EQ(standing_of({{"5.1.12.1", pass}}, 2), Standing::not_shown) << "a mode was not run";
  EXPECT_EQ(standing_of({{"5.1.1.1.1.1", pass}}), Standing::not_shown)
      << "a required case was not run";
  EXPECT_EQ(standing_of({{"5.1.16.1", fail}, {"5.1.16.2", pass}}), Standing::conforms)
      << "at least one of";
  EXPECT_EQ(standing_of({{"5.1.16.1", fail}, {"5.1.16.2", skipped}}), Standing::does_not_conform);
  EXPECT_EQ(standing_of({{"5.1.16.1", skipped}, {"5.1.16.2", skipped}}), Standing::not_implemented);
  EXPECT_EQ(standing_of({{"5.1.6.2.1.1", pass}, {"5.1.6.2.2.2", pass}}), Standing::not_shown)
      << "halves of two branches";
  EXPECT_EQ(standing_of({{"5.1.6.2.1.2", pass}, {"5.1.6.2.2.2", pass}}), Standing::conforms)
      << "a nested choice";
}

TEST(Compare, SortsChangesAndFindsMovedTimings) {
  using enum Verdict;
  const RunResult before{.cases = {{.id = "a"},
                                   {.id = "b", .verdict = fail},
                                   {.id = "c", .timings = {{"t", 1s}, {"u", 1s}}}}};
  const RunResult after{.cases = {{.id = "a", .verdict = fail},
                                  {.id = "b"},
                                  {.id = "c", .timings = {{"t", 1050ms}, {"u", 2s}}}}};
  const RunComparison changes = compare_runs(before, after, 100ms);
  EXPECT_EQ(changes.verdict(), fail);
  EXPECT_EQ(changes.newly_failing.at(0).label, "a");
  EXPECT_EQ(changes.fixed.at(0).label, "b");
  ASSERT_EQ(changes.moved_timings.size(), 1U);
  EXPECT_EQ(changes.moved_timings[0].timing, "u");
  EXPECT_EQ(compare_runs(after, after, 0s).verdict(), pass);
}

}  // namespace
}  // namespace dibit::core
