#include "gui/results/ladder.hpp"

#include <QPainter>
#include <QScrollBar>
#include <QStyledItemDelegate>

#include "core/report/layout.hpp"
#include "gui/kit/table.hpp"
#include "gui/kit/widgets.hpp"

namespace dibit::gui {
namespace {

constexpr int rung_height = 27, lane_heading_height = 26, time_width = 76;
/// Of a row: the index of its event, or -1 for the mark of a step.
constexpr int event_role = Qt::UserRole;

QString route_text(const core::TraceEvent& event) {
  QString text = shown(event.route);
  if (event.repeats > 0)
    text += QString("  ×%1 until ").arg(event.repeats + 1) + seconds_text(event.last_time);
  return text;
}

}  // namespace

class Ladder::Heading : public QWidget {
 public:
  explicit Heading(Ladder* ladder) : QWidget(ladder), ladder_(ladder) {}

 protected:
  void paintEvent(QPaintEvent*) override {
    QPainter painter(this);
    painter.fillRect(rect(), theme().card);
    painter.setFont(text_font(12, true));
    painter.setPen(theme().ink);
    for (const std::string& lane : ladder_->lanes_) {
      const QString name = shown(lane);
      const int length = painter.fontMetrics().horizontalAdvance(name);
      const int room = ladder_->viewport()->width();
      const double left =
          std::min(ladder_->place_of(lane, room) - length / 2.0, room - length - 4.0);
      painter.drawText(QRectF(left, 0, length + 2, height()), Qt::AlignVCenter, name);
    }
  }

 private:
  Ladder* ladder_;
};

class Ladder::RungPainter : public QStyledItemDelegate {
 public:
  explicit RungPainter(Ladder* ladder) : QStyledItemDelegate(ladder), ladder_(ladder) {}

  QSize sizeHint(const QStyleOptionViewItem&, const QModelIndex&) const override {
    return {100, rung_height};
  }

  void paint(QPainter* painter, const QStyleOptionViewItem& option,
             const QModelIndex& index) const override {
    const Theme& look = theme();
    const QRect box = option.rect;
    const core::TraceEvent* event = ladder_->event_at(index.row());
    painter->save();
    if (event == nullptr) {
      painter->fillRect(box.adjusted(0, 3, 0, -2), look.card);
      painter->setFont(text_font(12, true));
      painter->setPen(look.accent);
      painter->drawText(box.adjusted(8, 0, 0, 0), Qt::AlignVCenter,
                        painter->fontMetrics().elidedText(index.data().toString(), Qt::ElideRight,
                                                          box.width() - 16));
    } else {
      if (event->is_culprit) painter->fillRect(box, faded(look.fail, 40));
      if (option.state.testFlag(QStyle::State_Selected))
        painter->fillRect(box, faded(look.accent, 40));
      draw_rung(*painter, box, *event);
    }
    painter->restore();
  }

 private:
  void draw_rung(QPainter& painter, const QRect& box, const core::TraceEvent& event) const {
    const Theme& look = theme();
    painter.setPen(look.line);
    for (const std::string& lane : ladder_->lanes_) {
      const double x = ladder_->place_of(lane, box.width());
      painter.drawLine(QLineF(x, box.top(), x, box.bottom()));
    }
    painter.setPen(look.dim);
    painter.setFont(figure_font(11));
    painter.drawText(QRect(0, box.top(), time_width - 4, box.height()),
                     Qt::AlignRight | Qt::AlignVCenter, seconds_text(event.time));

    const double from = ladder_->place_of(event.from, box.width());
    const double to = ladder_->place_of(event.to, box.width());
    const double y = box.bottom() - 4.5;
    const bool is_aside = event.route.empty();
    const QColor ink = event.is_culprit ? look.fail : is_aside ? look.dim : look.ink;
    painter.setRenderHint(QPainter::Antialiasing);
    painter.setPen(QPen(ink, 1, is_aside ? Qt::DashLine : Qt::SolidLine));
    painter.drawLine(QLineF(from, y, to, y));
    const double back = to > from ? -9 : 9;
    painter.setBrush(ink);
    painter.setPen(Qt::NoPen);
    painter.drawPolygon(QPolygonF{{to, y}, {to + back, y - 4}, {to + back, y + 4}});

    // A caption may run on past its arrow, as far as the edge.
    QRectF room(QPointF(std::min(from, to) + 12, box.top()), QPointF(box.right() - 6, y));
    if (event.is_culprit) {
      draw_sign(painter, QRectF(room.left(), room.center().y() - 7, 14, 14), core::Verdict::fail);
      room.setLeft(room.left() + 20);
    }
    const auto write = [&](const QString& text, const QFont& font, const QColor& colour) {
      painter.setFont(font);
      painter.setPen(colour);
      const QFontMetrics metrics = painter.fontMetrics();
      const QString part = metrics.elidedText(text, Qt::ElideRight, static_cast<int>(room.width()));
      painter.drawText(room, Qt::AlignVCenter, part);
      room.setLeft(room.left() + metrics.horizontalAdvance(part) + 10);
    };
    write(shown(event.label), text_font(12, !is_aside), ink);
    write(route_text(event), text_font(11), look.dim);
  }

  Ladder* ladder_;
};

Ladder::Ladder() : heading_(new Heading(this)) {
  named(this, "Ladder");
  setItemDelegate(new RungPainter(this));
  setUniformItemSizes(true);
  setHorizontalScrollBarPolicy(Qt::ScrollBarAlwaysOff);
  setViewportMargins(0, lane_heading_height, 0, 0);
  connect(this, &QListWidget::currentRowChanged, this, [this](int row) {
    if (on_select) on_select(event_at(row));
  });
}

void Ladder::show_case(const core::CaseResult& result, bool is_live) {
  clear();
  lanes_ = result.lanes;
  events_ = result.trace;
  const auto add_row = [&](const QString& text, int event) {
    auto* added = new QListWidgetItem(text);
    added->setData(event_role, event);
    added->setToolTip(plain_tip(text));
    addItem(added);
  };
  int culprit = -1;
  auto step = result.steps.begin();
  for (int index = 0; const core::TraceEvent& event : events_) {
    while (result.steps.size() > 1 && step != result.steps.end() &&
           core::is_marked_before(*step, event)) {
      add_row(QString("Step %1: ").arg(step->number) + shown(step->title), -1);
      ++step;
    }
    if (event.is_culprit) culprit = count();
    add_row(shown(event.label) + "  " + route_text(event), index++);
  }
  heading_->update();
  if (culprit >= 0) {
    setCurrentRow(culprit);
    scrollToItem(item(culprit), PositionAtCenter);
  } else if (is_live) {
    scrollToBottom();
  }
}

void Ladder::resizeEvent(QResizeEvent* event) {
  QListWidget::resizeEvent(event);
  heading_->setGeometry(1, 1, width() - 2, lane_heading_height);
  if (currentItem() != nullptr) scrollToItem(currentItem(), PositionAtCenter);
}

void Ladder::paintEvent(QPaintEvent* event) {
  QListWidget::paintEvent(event);
  if (count() == 0) draw_hint(viewport(), "The messages of a case appear here as it runs.");
}

double Ladder::place_of(const std::string& lane, int width) const {
  const double left = time_width + 24;
  const double right = width - 36;
  const auto gaps = static_cast<double>(std::max<std::size_t>(lanes_.size(), 2) - 1);
  const auto index = static_cast<double>(std::ranges::find(lanes_, lane) - lanes_.begin());
  return std::round(left + (right - left) * std::min(index, gaps) / gaps);
}

const core::TraceEvent* Ladder::event_at(int row) const {
  const int index = item(row) != nullptr ? item(row)->data(event_role).toInt() : -1;
  return index >= 0 ? &events_[index] : nullptr;
}

}  // namespace dibit::gui
