#include "base/files.hpp"
#include "core/report/comparison_report.hpp"
#include "core/report/result_reader.hpp"
#include "gui/kit/files.hpp"
#include "gui/kit/number_field.hpp"
#include "gui/pages/pages.hpp"
#include "gui/results/case_view.hpp"

namespace dibit::gui {
namespace {

class ComparePage : public Page {
 public:
  explicit ComparePage(Desk& desk) : desk_(&desk) {
    changes_->setRootIsDecorated(true);
    tolerance_->follow(0.1);
    setLayout(column(
        {row({{side_card(before_, "Before"), 1}, {side_card(after_, "After"), 1}}),
         row({{headline_, 1}, label("A timing has moved if by", Tone::dim), tolerance_, export_}),
         {changes_, 1}}));
    compare();
  }

  void refresh() override {
    if (!isVisible()) return;
    const bool has_latest = desk_->bench.result() != nullptr;
    for (Side* side : {&before_, &after_}) side->latest->setEnabled(has_latest);
  }

 private:
  struct Side {
    std::shared_ptr<const core::RunResult> run;
    Headline* headline;
    QLabel* facts = one_line("Open the folder of a result, or take the latest run.", Tone::dim);
    QPushButton* latest;
  };

  QWidget* side_card(Side& side, const QString& title) {
    side.headline = new Headline(title);
    side.headline->show_state({}, "No result");
    QPushButton* open = button("Open…", [this, &side] {
      ask_folder(this, "Open the folder of a result", [this, &side](const auto& folder) {
        desk_->attempt(
            [&] { take(side, std::make_shared<core::RunResult>(core::read_result(folder))); });
      });
    });
    side.latest = button("Latest run", [this, &side] { take(side, desk_->bench.result()); });
    named(open, "Open " + title);
    named(side.latest, "Latest " + title);
    return card(title, column({row({{side.headline, 1}, side.latest, open}), side.facts}, 4));
  }

  void take(Side& side, const std::shared_ptr<const core::RunResult>& run) {
    if (!run) return;
    side.run = run;
    side.headline->show_verdict(run->verdict(), run->is_provisional(), shown(run->tally()));
    side.facts->setText(shown(run->record.suite) + ", " + subject_of(run->record));
    compare();
  }

  void compare() {
    changes_->clear();
    comparison_.reset();
    export_->setEnabled(false);
    if (!before_.run || !after_.run) return headline_->show_state({}, "Choose two results.");
    if (before_.run->record.suite != after_.run->record.suite)
      return headline_->show_state({}, "These are of two suites. Compare two results of one.");
    comparison_ = core::compare_runs(*before_.run, *after_.run, from_seconds(tolerance_->value()));
    export_->setEnabled(true);
    QStringList counts;
    for (const core::RunComparison::Section& section : comparison_->sections()) {
      if (section.changes->empty()) continue;
      counts << shown(section.heading) + QString(": %1").arg(section.changes->size());
      QTreeWidgetItem* group = add_group(shown(section.heading));
      for (const core::RunComparison::Change& change : *section.changes) add_change(group, change);
    }
    add_moves();
    counts << QString("Unchanged: %1").arg(comparison_->unchanged);
    const core::Verdict verdict = comparison_->verdict();
    if (!after_.run->complete) counts.prepend("The later run did not reach its end");
    // The word is of the change, not of the unit, which may be failing in both runs.
    headline_->show_verdict(verdict,
                            QString(verdict == core::Verdict::pass   ? "No regression"
                                    : verdict == core::Verdict::fail ? "Regression"
                                                                     : "In doubt"),
                            counts.join(".  ") + ".");
    changes_->expandAll();
  }

  QTreeWidgetItem* add_group(const QString& heading) {
    QTreeWidgetItem* group = changes_->add({heading});
    group->setFont(0, text_font(13, true));
    group->setFirstColumnSpanned(true);
    return group;
  }

  void add_change(QTreeWidgetItem* group, const core::RunComparison::Change& change) {
    QTreeWidgetItem* item = changes_->add(
        {shown(change.label + "  " + change.title), "Not run", "Not run", shown(change.reason)},
        group);
    if (change.before) set_verdict(item, 1, *change.before);
    if (change.after) set_verdict(item, 2, *change.after, change.provisional);
  }

  void add_moves() {
    QTreeWidgetItem* group =
        comparison_->moved_timings.empty() ? nullptr : add_group("Timings that moved");
    for (const core::RunComparison::Move& move : comparison_->moved_timings) {
      changes_->add({shown(move.label), seconds_text(move.before), seconds_text(move.after),
                     shown(move.timing)},
                    group);
    }
    if (!comparison_->moved_readings.empty()) group = add_group("Readings that moved");
    for (const auto& [name, before, after] : comparison_->moved_readings)
      changes_->add(
          {shown(name), shown(before.value_text()), shown(after.value_text()), shown(after.name)},
          group);
  }

  void export_page() {
    ask_file_to_save(this, "Export the comparison", "comparison.html",
                     [this, page = core::comparison_html(*comparison_)](const auto& path) {
                       desk_->attempt([&] { replace_file(path, page); });
                     });
  }

  Desk* desk_;
  Side before_, after_;
  std::optional<core::RunComparison> comparison_;
  Headline* headline_ = new Headline("Comparison");
  NumberField* tolerance_ =
      new NumberField("Tolerance", {0, 600, 2, 0.05, "s"}, [this](double) { compare(); });
  QPushButton* export_ = button("Export…", [this] { export_page(); });
  Table* changes_ =
      new Table("Changes", {{"Case", 400}, {"Before", 120}, {"After", 150}, {"Why"}},
                "The cases whose verdicts, timings or readings differ are listed here.");
};

}  // namespace

Page* compare_page(Desk& desk) { return new ComparePage(desk); }

}  // namespace dibit::gui
