#include "gui/monitor/log_view.hpp"

#include <QElapsedTimer>
#include <QHeaderView>
#include <QScrollBar>
#include <deque>

#include "base/error.hpp"
#include "gui/kit/table.hpp"
#include "gui/kit/widgets.hpp"

namespace dibit::gui {
namespace {

using instrument::LogEntry;

struct LogColumn {
  const char* heading;
  int width;
  QString (*text)(const LogEntry&);
};

constexpr std::array<LogColumn, 6> log_columns{
    {{"Time", 88, [](const LogEntry& one) { return seconds_text(one.time); }},
     {"From", 56, [](const LogEntry& one) { return capitalised(one.sender); }},
     {"Carrier", 168, [](const LogEntry& one) { return shown(one.origin); }},
     {"Channel", 90, [](const LogEntry& one) { return shown(one.channel); }},
     {"Message", 150,
      [](const LogEntry& one) { return one.crc_ok ? shown(one.message.name) : "✗ Bad CRC"; }},
     {"Fields", 100, [](const LogEntry& one) { return shown(one.summary()); }}}};

}  // namespace

class LogView::Rows : public QAbstractTableModel {
 public:
  Rows(const instrument::MessageLog& log, QObject* parent)
      : QAbstractTableModel(parent), log_(&log) {}

  int rowCount(const QModelIndex& parent = {}) const override {
    return parent.isValid() ? 0 : static_cast<int>(numbers_.size());
  }
  int columnCount(const QModelIndex& parent) const override {
    return parent.isValid() ? 0 : log_columns.size();
  }

  QVariant headerData(int section, Qt::Orientation orientation, int role) const override {
    const bool is_heading = orientation == Qt::Horizontal && role == Qt::DisplayRole;
    return is_heading ? log_columns[section].heading : QVariant();
  }

  QVariant data(const QModelIndex& index, int role) const override {
    if (role != Qt::DisplayRole && role != tone_role) return {};
    const LogEntry* one = entry(index.row());
    if (one == nullptr) return {};
    if (role == Qt::DisplayRole) return log_columns[index.column()].text(*one);
    return static_cast<int>(!one->crc_ok ? Tone::fail : one->is_repeat ? Tone::dim : Tone::plain);
  }

  /// Valid until the next call. A view asks for a row's cells together, so one is enough to keep.
  const LogEntry* entry(int row) const {
    if (row < 0 || row >= rowCount()) return nullptr;
    try {
      if (kept_number_ != numbers_[row]) kept_ = log_->at(numbers_[row]);
    } catch (const InstrumentError&) {
      // No exception may pass through Qt's painting. The row stays blank.
      kept_.reset();
    }
    kept_number_ = numbers_[row];
    return kept_ ? &*kept_ : nullptr;
  }

  void set_filter(const instrument::LogFilter& filter) {
    beginResetModel();
    filter_ = filter;
    numbers_.clear();
    searched_ = 0;
    endResetModel();
  }

  void catch_up() {
    range_ = log_->range();
    const auto kept = std::ranges::lower_bound(numbers_, range_.first);
    if (kept != numbers_.begin()) {
      beginRemoveRows({}, 0, static_cast<int>(kept - numbers_.begin()) - 1);
      numbers_.erase(numbers_.begin(), kept);
      endRemoveRows();
    }
    const std::vector<std::uint64_t> found = search_a_while();
    if (found.empty()) return;
    beginInsertRows({}, rowCount(), rowCount() + static_cast<int>(found.size()) - 1);
    numbers_.insert(numbers_.end(), found.begin(), found.end());
    endInsertRows();
  }

  QString tally() const {
    const std::uint64_t all = range_.end - range_.first;
    const QString count = QString("%1 of %2 messages").arg(numbers_.size()).arg(all);
    return searched_ < range_.end ? count + ", searching…" : count;
  }

 private:
  std::vector<std::uint64_t> search_a_while() {
    constexpr std::uint64_t part = 2000;
    constexpr int longest_ms = 12;
    QElapsedTimer spent;
    spent.start();
    std::vector<std::uint64_t> found;
    searched_ = std::max(searched_, range_.first);
    while (searched_ < range_.end && !spent.hasExpired(longest_ms)) {
      const std::uint64_t end = std::min(searched_ + part, range_.end);
      const std::vector<std::uint64_t> more = log_->find(filter_, {searched_, end});
      found.insert(found.end(), more.begin(), more.end());
      searched_ = end;
    }
    return found;
  }

  const instrument::MessageLog* log_;
  instrument::LogFilter filter_;
  instrument::MessageLog::Range range_;
  std::uint64_t searched_ = 0;
  std::deque<std::uint64_t> numbers_;
  mutable std::optional<std::uint64_t> kept_number_;
  mutable std::optional<LogEntry> kept_;
};

LogView::LogView(const instrument::MessageLog& log, QString hint)
    : rows_(new Rows(log, this)), hint_(std::move(hint)) {
  named(this, "Messages");
  setModel(rows_);
  use_tones(this);
  setShowGrid(false);
  setWordWrap(false);
  setTabKeyNavigation(false);
  setSelectionBehavior(SelectRows);
  setSelectionMode(SingleSelection);
  verticalHeader()->hide();
  verticalHeader()->setSectionResizeMode(QHeaderView::Fixed);
  verticalHeader()->setDefaultSectionSize(22);
  horizontalHeader()->setStretchLastSection(true);
  horizontalHeader()->setHighlightSections(false);
  horizontalHeader()->setDefaultAlignment(Qt::AlignLeft);
  for (int index = 0; const LogColumn& one : log_columns) setColumnWidth(index++, one.width);
}

void LogView::set_filter(const instrument::LogFilter& filter) {
  rows_->set_filter(filter);
  if (on_select) on_select(nullptr);
}

void LogView::refresh() {
  const int before = rows_->rowCount();
  // A selected message stays where the eye left it.
  const bool follows = verticalScrollBar()->value() == verticalScrollBar()->maximum() &&
                       !viewport()->rect().intersects(visualRect(currentIndex()));
  rows_->catch_up();
  if (!follows || rows_->rowCount() == before) return;
  updateGeometries();
  scrollToBottom();
}

QString LogView::tally() const { return rows_->tally(); }

void LogView::paintEvent(QPaintEvent* event) {
  QTableView::paintEvent(event);
  if (rows_->rowCount() == 0) draw_hint(viewport(), hint_);
}

void LogView::currentChanged(const QModelIndex& current, const QModelIndex& previous) {
  QTableView::currentChanged(current, previous);
  if (on_select) on_select(rows_->entry(current.row()));
}

}  // namespace dibit::gui
