#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include "base/text.hpp"
#include "instrument/instrument.hpp"
#include "tests/support/tables.hpp"
#include "tests/support/temporary_folder.hpp"

namespace dibit::instrument {
namespace {

using core::Verdict;
using testing::HasSubstr;

std::vector<const core::Suite*> nxdn_suites() {
  return {&Instrument::suite("nxdn-su"), &Instrument::suite("nxdn-tr"),
          &Instrument::suite("nxdn-conventional")};
}

TEST(CaseList, IsThatOfTheSpecification) {
  SKIP_WITHOUT_CORPUS();
  const Instrument instrument;
  std::vector<std::pair<const core::Suite*, const core::CaseInfo*>> ours;
  for (const char* name : {"nxdn-su", "nxdn-tr"}) {
    const core::Suite& suite = Instrument::suite(name);
    for (const core::CaseInfo& info : suite.cases()) ours.emplace_back(&suite, &info);
  }
  const auto rows = tests::read_table(tests::corpus() / "reference/nxdn-cases.tsv");
  ASSERT_EQ(ours.size(), rows.size());
  for (std::size_t i = 0; i < rows.size(); ++i) {
    const auto& [suite, info] = ours[i];
    ASSERT_EQ(info->id, rows[i].at("id"));
    SCOPED_TRACE(info->id);
    EXPECT_EQ("MOU"[static_cast<int>(info->requirement)], rows[i].at("req")[0]);
    EXPECT_EQ(info->service_is_mandatory, rows[i].at("service") == "mandatory");
    std::vector<std::string> choices;
    for (const core::Choice& choice : info->choices)
      choices.push_back(choice.group + "=" + choice.branch);
    EXPECT_EQ(choices.empty() ? "-" : join(choices, ";"), rows[i].at("choice"));
    if (rows[i].at("modes") != "any") {
      EXPECT_EQ(join(suite->variants(*info, instrument.profile()), ","), rows[i].at("modes"));
    }
  }
}

TEST(CaseList, HasEverySuiteWhole) {
  EXPECT_EQ(Instrument::suite("nxdn-su").cases().size(), 190U);
  EXPECT_EQ(Instrument::suite("nxdn-tr").cases().size(), 35U);
  EXPECT_GE(Instrument::suite("nxdn-conventional").cases().size(), 30U);
}

TEST(Cases, EachRunsOnceAndPasses) {
  for (const core::Suite* suite : nxdn_suites()) {
    const core::RunResult run = Instrument().run(
        {.suite = std::string(suite->name()), .selection = {.variants = {"4800*"}}, .jobs = 2});
    for (const core::CaseResult& result : run.cases)
      EXPECT_EQ(result.verdict, Verdict::pass) << result.id << result.reason;
  }
}

TEST(Faults, AreExplainedInASentence) {
  for (const auto& [id, fault, reason] :
       {std::tuple{"5.1.1.1.1.1", "request-wrong-source", "has source 1005, expected 1001."},
        {"5.1.1.1.1.1", "traffic-wrong-ran", "has RAN 2, expected 1."},
        {"5.1.1.1.1.1", "ignores-disc", "Step 4 (On DISC it returns to the control channel)"},
        {"5.1.1.1.1.2", "no-registration-on-demand",
         "the SU sent no REG_REQ on channel 1 in the 5 s"},
        {"5.1.1.1.1.3", "request-wrong-call-type",
         "call_type 0 (broadcast), expected 1 (conference)"},
        {"5.1.1.1.1.4", "queue-taken-as-refusal", "queued?\" The reference unit answered no"},
        {"5.1.1.1.1.5", "disc-req-wrong-cause", "cause 0x10 (user), expected 0x14 (timer)"},
        {"5.1.1.1.2", "garbles-audio", "Step 3 (It plays the tester's voice)"},
        {"5.1.26.1(4)", "late-burst", "symbols late, expected within 1 symbol"},
        {"5.1.26.1(5)", "one-retry-too-many", "retries 9 or more, expected at most 8"}}) {
    const core::RunResult run =
        Instrument().run({.suite = "nxdn-su", .selection = {{id}, {"4800*"}}, .fault = fault});
    EXPECT_EQ(run.verdict(), Verdict::fail) << fault;
    EXPECT_THAT(run.cases.at(0).reason, HasSubstr(reason));
  }
}

/// Runs a case, judges the samples that it kept, and holds the two against each other step by step.
void expect_same_from_samples(const core::Suite& suite, const std::string& id,
                              const std::string& fault, bool awkward) {
  SCOPED_TRACE(id + " " + fault + (awkward ? " awkward" : ""));
  const TemporaryFolder temporary;
  const std::filesystem::path& folder = temporary.path();
  const Instrument instrument;
  const core::CaseResult live = instrument
                                    .run({std::string(suite.name()),
                                          {{id}, {"4800*"}},
                                          folder,
                                          fault,
                                          awkward,
                                          1,
                                          1,
                                          core::Keep::all})
                                    .cases.at(0);
  const core::CaseResult replayed =
      instrument.judge({{{{(folder / live.recordings.at(0)).parent_path()}}}}).cases.at(0);

  EXPECT_EQ(replayed.id, id);
  const bool failed_on_air =
      live.verdict == Verdict::fail && live.steps.back().checks.back().witness == "air";
  if (failed_on_air && fault != "forgets-refusal") {
    EXPECT_EQ(replayed.verdict, Verdict::fail) << replayed.reason;
    EXPECT_EQ(replayed.steps.back().number, live.steps.back().number) << replayed.reason;
  } else if (id == "5.1.1.1.1.1" && live.verdict == Verdict::pass) {
    EXPECT_EQ(replayed.verdict, Verdict::pass) << replayed.reason;
  } else if (live.verdict == Verdict::pass) {
    EXPECT_THAT(replayed.verdict, testing::AnyOf(Verdict::pass, Verdict::skipped))
        << replayed.reason;
  } else {
    EXPECT_NE(replayed.verdict, Verdict::fail)
        << "only an operator could see this: " << replayed.reason;
  }
}

TEST(Replay, OfAGroupCallGivesTheSameVerdict) {
  for (const char* fault : {"", "vcall-wrong-source"})
    expect_same_from_samples(Instrument::suite("nxdn-su"), "5.1.1.1.1.1", fault, false);
}

TEST(ReplayLong, OfEveryCaseAndFaultGivesTheSameVerdict) {
  for (const core::Suite* suite : nxdn_suites()) {
    for (const core::CaseInfo& info : suite->cases()) {
      for (const bool awkward : {false, true})
        expect_same_from_samples(*suite, info.id, "", awkward);
      for (const core::Proof& proof : info.proofs)
        expect_same_from_samples(*suite, info.id, proof.fault, false);
    }
  }
}

}  // namespace
}  // namespace dibit::instrument
