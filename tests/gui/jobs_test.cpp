// Suites, prompts, comparisons and sweeps.
#include <QAbstractSpinBox>
#include <QListWidget>
#include <QTest>

#include "base/files.hpp"
#include "core/report/result_reader.hpp"
#include "gui/plots/plot_view.hpp"
#include "gui/results/case_tree.hpp"
#include "instrument/instrument.hpp"
#include "tests/gui/fixture.hpp"

namespace dibit::tests {
namespace {

TEST_F(Panel, RunsAPassingAndAFailingCaseAndGivesTheReason) {
  press(Qt::Key_F5);
  run_case(group_call);
  await("Run", "Pass");
  EXPECT_THAT(read("Ladder"), HasSubstr("VCALL_REQ"));

  pick("Fault", wrong_source);
  click("Run selected");
  await("Run", "Fail");
  EXPECT_EQ(read("Verdict"), "Fail");
  EXPECT_THAT(read("Reason"), ContainsRegex("Step 3 .* has source 1005, expected 1001"));
  const QTreeWidgetItem* culprit = the<QTreeWidget>("Steps").currentItem();
  EXPECT_EQ((QStringList{culprit->text(0), culprit->text(1), culprit->text(2)}),
            (QStringList{"source", "1001", "1005"}));
  EXPECT_THAT(read("Content"), HasSubstr("source 1005"));
  EXPECT_THAT(read("Subject"), HasSubstr(wrong_source));

  // With the fault the same, the result is made again in its place. Without, it is another unit's.
  click("Rerun failed");
  settle();
  EXPECT_EQ(read("Run"), "Fail");
  EXPECT_EQ(saved_runs().size(), 2U);
  pick("Fault", "No fault");
  click("Rerun failed");
  await("Run", "Pass");
  ASSERT_EQ(saved_runs().size(), 3U);
  EXPECT_EQ(core::read_result(saved_runs()[1]).verdict(), core::Verdict::fail);
}

TEST_F(Panel, RunsANetworkCase) {
  press(Qt::Key_F5);
  pick("Suite", "issi:");
  pick("Fault", "no-route");
  run_case("ISSI-RFSS/3.3.1");
  await("Run", "Fail");
  EXPECT_THAT(read("Reason"), HasSubstr("Route is absent"));
  EXPECT_THAT(read("Ladder"), HasSubstr("INVITE"));
}

TEST_F(Panel, ListsEverySuiteAndSearchesIt) {
  press(Qt::Key_F5);
  for (const core::Suite* suite : instrument::Instrument::suites()) {
    pick("Suite", gui::shown(suite->name()) + ":");
    EXPECT_EQ(read("Run all"), "Run all " + std::to_string(suite->cases().size()));
    click("Mandatory only");
    const auto mandatory = std::ranges::count_if(suite->cases(), &core::CaseInfo::is_mandatory);
    EXPECT_EQ(read("Run all"), "Run all " + std::to_string(mandatory));
    click("Mandatory only");
  }
  type("Search", "no such case");
  settle();
  EXPECT_FALSE(find("Run all")->isEnabled());
}

class PanelPrompts : public Panel {
 protected:
  /// Does each action, and gives each question this key. Returns how many it was asked.
  int answer_with(Qt::Key key) {
    press(Qt::Key_F5);
    click("Prompt me");
    run_case(group_call);
    int questions = 0;
    while (wait_until([&] { return !bench->is_busy() || bench->prompt(); }) && bench->is_busy()) {
      const std::optional<instrument::Prompt> prompt = bench->prompt();
      const bool is_question = prompt->request.type() == core::Request::Type::question;
      look();
      EXPECT_EQ(read("Prompt"), prompt->request.prompt());
      if (is_question && ++questions == 2 && key == Qt::Key_Y) {
        await("Ladder", "VCALL");
        EXPECT_EQ(read("Verdict"), "Running");
      }
      press(is_question ? key : Qt::Key_Return);
    }
    settle();
    return questions;
  }
};

TEST_F(PanelPrompts, AreAnsweredByOneKey) {
  EXPECT_GT(answer_with(Qt::Key_Y), 1);
  EXPECT_EQ(read("Run"), "Pass");
  EXPECT_THAT(read("Steps"), HasSubstr("(person)"));
  EXPECT_EQ(find("Prompt"), nullptr);
}

TEST_F(PanelPrompts, ThatCannotBeAnsweredGiveNoVerdict) {
  EXPECT_GT(answer_with(Qt::Key_C), 0);
  EXPECT_EQ(read("Run"), "Inconclusive");
}

TEST_F(Panel, ClosingInMidRunKeepsTheResultsAndTurnsRfOff) {
  press(Qt::Key_F5);
  click("Run all");
  await("RF", "RF ON");
  await("Cases", "Pass");
  window->close();
  settle();
  EXPECT_FALSE(bench->status().rf_is_on);
  restart();
  drop(saved_runs().at(0));
  EXPECT_EQ(read("Run"), "Inconclusive");
  EXPECT_THAT(read("Cases"), HasSubstr("Pass"));
  EXPECT_FALSE(core::read_result(saved_runs()[0]).complete);
}

TEST_F(Panel, ComparesTwoRunsAndExportsThem) {
  press(Qt::Key_F5);
  run_case(group_call);
  await("Run", "Pass");
  pick("Fault", wrong_source);
  click("Run selected");
  await("Run", "Fail");
  click("Export…");
  choose(file(""));
  const auto exported = file(saved_runs().at(1).filename());
  EXPECT_EQ(core::read_result(exported).verdict(), core::Verdict::fail);
  EXPECT_TRUE(exists(exported / "report.html"));

  press(Qt::Key_F6);
  click("Open Before");
  choose(saved_runs()[0]);
  click("Latest After");
  EXPECT_EQ(read("Comparison"), "Regression");
  EXPECT_THAT(read("Changes"), ContainsRegex("Newly failing.*\\|Pass\\|Fail\\|Step 3"));
  click("Export…");
  choose(file("changes"));
  EXPECT_THAT(read_text(file("changes.html"), 1 << 20), HasSubstr("Newly failing"));
}

TEST_F(Panel, RunsPlotsAndExportsASweep) {
  press(Qt::Key_F7);
  type("From", "-126");
  type("To", "-110");
  type("Step", "8");
  type("Variant", "4800*");
  click("Start");
  await("Sweep state", "Done");
  await("Points", "-110 dBm");
  const core::Plot::Series& curve = the<gui::PlotView>("Curve").plot().series.at(0);
  EXPECT_THAT(curve.x, testing::ElementsAre(-126, -118, -110));
  EXPECT_GT(curve.y.front(), 3);
  EXPECT_LT(curve.y.back(), 0.1);
  click("Export…");
  choose(file(""));
  EXPECT_THAT(read_text(file(saved_runs().at(0).filename()) / "sweep.csv", 1 << 20),
              HasSubstr("-118"));

  type("Step", "0");
  click("Start");
  EXPECT_THAT(read("Notice"), HasSubstr("step"));
}

TEST_F(Panel, AButtonTakesWhatWasTypedWithoutEnter) {
  press(Qt::Key_F7);
  type("From", "-110");
  type("Variant", "4800*");
  type("To", "-110");
  auto& field = the<QAbstractSpinBox>("From");
  field.setFocus();
  field.selectAll();
  QTest::keyClicks(&field, "-111");
  click("Start");
  await("Sweep state", "Done");
  await("Points", " dBm");
  EXPECT_THAT(read("Points"), HasSubstr("-111 dBm"));
}

TEST(PanelCaseTree, TwoRunsOfOneVariantAreNotTwoVariants) {
  gui::CaseTree tree;
  for (const int repetition : {1, 2}) {
    tree.add_result(std::make_shared<core::CaseResult>(
        core::CaseResult{.id = "1", .variant = "a", .repetition = repetition, .variants = 2}));
  }
  EXPECT_EQ(tree.topLevelItem(0)->child(0)->text(2).toStdString(), "1 of 2 run");
}

TEST(PanelCaseTree, PassesACaseOnlyInAllItsVariants) {
  gui::CaseTree tree;
  const auto verdict_after = [&](const char* variant, core::Verdict verdict,
                                 core::Words doubts = {}) {
    tree.add_result(std::make_shared<core::CaseResult>(core::CaseResult{
        .id = "1", .variant = variant, .variants = 2, .verdict = verdict, .assumptions = doubts}));
    return tree.topLevelItem(0)->child(0)->text(2).toStdString();
  };
  using enum core::Verdict;
  EXPECT_EQ(verdict_after("a", pass), "1 of 2 run");
  EXPECT_EQ(verdict_after("b", pass), "Pass");
  EXPECT_EQ(verdict_after("b", pass, {"a timer"}), "Pass, prov.");
  EXPECT_EQ(verdict_after("a", inconclusive), "Inconclusive");
  EXPECT_EQ(verdict_after("b", fail, {"a timer"}), "Fail, prov.");
  EXPECT_EQ(verdict_after("a", fail), "Fail");
}

}  // namespace
}  // namespace dibit::tests
