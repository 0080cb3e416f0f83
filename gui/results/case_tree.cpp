#include "gui/results/case_tree.hpp"

#include "gui/kit/widgets.hpp"

#include <set>

namespace dibit::gui {
namespace {

using core::Verdict;

enum CaseColumn { name_column, mark_column, verdict_column };
constexpr int id_role = Qt::UserRole;
constexpr int trouble_role = Qt::UserRole + 1;

CaseTree::Result worst_of(const std::vector<CaseTree::Result>& results) {
  const auto found = std::ranges::max_element(
      results, {}, [](const CaseTree::Result& result) { return severity_of(*result); });
  return found == results.end() ? nullptr : *found;
}

bool is_trouble(Verdict verdict) { return verdict != Verdict::pass && verdict != Verdict::skipped; }

void mark_verdict(QTreeWidgetItem* item, const core::CaseResult& result) {
  set_verdict(item, verdict_column, result.verdict);
  if (result.is_provisional()) item->setText(verdict_column, word_for(result.verdict) + ", prov.");
  item->setToolTip(verdict_column,
                   word_for(result.verdict, result.is_provisional()) + "\n" + shown(result.reason));
}

}  // namespace

int severity_of(const core::CaseResult& result) { return result.severity(); }

CaseTree::CaseTree()
    : Table("Cases", {{"Case"}, {"M", 24}, {"Verdict", 128}}, "No case matches the search.") {
  setRootIsDecorated(true);
  setIndentation(14);
  setSelectionMode(ExtendedSelection);
  headerItem()->setToolTip(mark_column, "Mandatory");
}

void CaseTree::show_suite(const core::Suite* suite) {
  cases_.clear();
  services_.clear();
  clear();
  if (suite == nullptr) return;
  for (const core::CaseInfo& info : suite->cases()) add_case(info);
}

CaseTree::Entry& CaseTree::add_case(const core::CaseInfo& info) {
  QTreeWidgetItem*& service = services_[info.service];
  if (service == nullptr) {
    service = add({info.service.empty() ? "Cases" : shown(info.service)});
    service->setFont(name_column, text_font(13, true));
    service->setExpanded(true);
  }
  QTreeWidgetItem* item =
      add({shown(info.id + "  " + info.title), info.is_mandatory() ? "M" : ""}, service);
  item->setData(name_column, id_role, QString::fromStdString(info.id));
  item->setToolTip(mark_column, info.is_mandatory() ? "Mandatory" : "Optional");
  set_tone(item, mark_column, Tone::accent);
  return cases_[info.id] = Entry{info, item};
}

void CaseTree::add_result(const Result& result) {
  const auto known = cases_.find(result->id);
  const auto requirement =
      result->mandatory ? core::Requirement::required : core::Requirement::optional;
  Entry& entry =
      known != cases_.end() ? known->second : add_case({result->id, result->title, requirement});
  const auto same = std::ranges::find(entry.results, result->label(), &core::CaseResult::label);
  (same != entry.results.end() ? *same : entry.results.emplace_back()) = result;
  show_verdicts(entry);
  sum_up(entry.item->parent());
}

void CaseTree::show_verdicts(const Entry& entry) {
  const Result worst = worst_of(entry.results);
  mark_verdict(entry.item, *worst);
  std::set<std::string> variants;
  for (const Result& result : entry.results) variants.insert(result->variant);
  if (worst->verdict == Verdict::pass && std::ssize(variants) < worst->variants) {
    // A case has not passed until each of its variants has.
    entry.item->setIcon(verdict_column, {});
    entry.item->setText(verdict_column,
                        QString("%1 of %2 run").arg(variants.size()).arg(worst->variants));
    set_tone(entry.item, verdict_column, Tone::dim);
  }
  entry.item->setData(name_column, trouble_role, is_trouble(worst->verdict));
  if (entry.results.size() < 2) return;
  for (int index = 0; const Result& result : entry.results) {
    QTreeWidgetItem* run =
        index < entry.item->childCount() ? entry.item->child(index) : add({}, entry.item);
    run->setText(name_column, shown(result->label()).mid(shown(result->id).size()).trimmed());
    mark_verdict(run, *result);
    ++index;
  }
}

/// A service that is folded away still shows that it holds trouble.
void CaseTree::sum_up(QTreeWidgetItem* service) {
  int troubled = 0;
  for (int index = 0; index < service->childCount(); ++index)
    troubled += service->child(index)->data(name_column, trouble_role).toInt();
  service->setText(verdict_column, troubled > 0 ? QString("%1 not passed").arg(troubled) : "");
  set_tone(service, verdict_column, Tone::doubt);
}

void CaseTree::show_services(const std::vector<core::ServiceResult>& services) {
  constexpr std::array tones{Tone::pass, Tone::fail, Tone::dim, Tone::dim};
  for (const core::ServiceResult& service : services) {
    const auto found = services_.find(service.name);
    if (found == services_.end()) continue;
    const QString standing = capitalised(name_of(service.standing));
    found->second->setText(verdict_column, standing);
    found->second->setToolTip(verdict_column, standing + "\n" + shown(service.remark));
    set_tone(found->second, verdict_column, tones[static_cast<std::size_t>(service.standing)]);
  }
}

void CaseTree::filter(const QString& words, bool mandatory_only) {
  const QStringList wanted = words.split(' ', Qt::SkipEmptyParts);
  for (const auto& [name, service] : services_) {
    bool has_any = false;
    for (int index = 0; index < service->childCount(); ++index) {
      QTreeWidgetItem* item = service->child(index);
      const QString text = service->text(name_column) + " " + item->text(name_column);
      const auto is_in_text = [&](const QString& word) {
        return text.contains(word, Qt::CaseInsensitive);
      };
      const bool passes = std::ranges::all_of(wanted, is_in_text) &&
                          (!mandatory_only || entry_of(item)->info.is_mandatory());
      item->setHidden(!passes);
      has_any = has_any || passes;
    }
    service->setHidden(!has_any);
  }
}

void CaseTree::reveal(const std::string& id) { scrollToItem(cases_.at(id).item); }

void CaseTree::select_result(const core::CaseResult& result) {
  const auto known = cases_.find(result.id);
  if (known == cases_.end()) return;
  const Entry& entry = known->second;
  const auto index = std::ranges::find(entry.results, result.label(), &core::CaseResult::label) -
                     entry.results.begin();
  QTreeWidgetItem* run = entry.item->child(static_cast<int>(index));
  setCurrentItem(run != nullptr ? run : entry.item);
  scrollToItem(currentItem(), PositionAtCenter);
}

std::vector<std::string> CaseTree::ids_where(
    const std::function<bool(const Entry&)>& is_wanted) const {
  std::vector<std::string> ids;
  for (const auto& [id, entry] : cases_) {
    if (is_wanted(entry)) ids.push_back(id);
  }
  return ids;
}

std::vector<std::string> CaseTree::shown_ids() const {
  return ids_where([](const Entry& entry) { return !entry.item->isHidden(); });
}

std::vector<std::string> CaseTree::selected_ids() const {
  return ids_where([](const Entry& entry) {
    bool is_selected = entry.item->isSelected() || entry.item->parent()->isSelected();
    for (int index = 0; index < entry.item->childCount(); ++index)
      is_selected = is_selected || entry.item->child(index)->isSelected();
    return is_selected && !entry.item->isHidden();
  });
}

std::vector<std::string> CaseTree::failed_ids() const {
  return ids_where([](const Entry& entry) {
    return !entry.results.empty() && is_trouble(worst_of(entry.results)->verdict);
  });
}

const CaseTree::Entry* CaseTree::entry_of(const QTreeWidgetItem* item) const {
  for (; item != nullptr; item = item->parent()) {
    const QVariant id = item->data(name_column, id_role);
    const auto found = id.isValid() ? cases_.find(id.toString().toStdString()) : cases_.end();
    if (found != cases_.end()) return &found->second;
  }
  return nullptr;
}

CaseTree::Result CaseTree::current_result() const {
  const Entry* entry = entry_of(currentItem());
  if (entry == nullptr) return nullptr;
  const int run = entry->item->indexOfChild(currentItem());
  return run >= 0 ? entry->results[run] : worst_of(entry->results);
}

const core::CaseInfo* CaseTree::current_case() const {
  const Entry* entry = entry_of(currentItem());
  return entry != nullptr ? &entry->info : nullptr;
}

}  // namespace dibit::gui
