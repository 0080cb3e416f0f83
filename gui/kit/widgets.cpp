#include "gui/kit/widgets.hpp"

#include <QAbstractItemView>
#include <QAbstractSpinBox>
#include <QHelpEvent>
#include <QLineEdit>
#include <QPainter>
#include <QScrollArea>
#include <QShortcut>
#include <QStyle>
#include <QToolTip>

namespace dibit::gui {
namespace {

class ElidedLabel : public QLabel {
 public:
  QSize minimumSizeHint() const override { return {24, QLabel::minimumSizeHint().height()}; }

 protected:
  bool event(QEvent* event) override {
    if (event->type() != QEvent::ToolTip || !toolTip().isEmpty()) return QLabel::event(event);
    QToolTip::showText(static_cast<QHelpEvent*>(event)->globalPos(), plain_tip(text()), this);
    return true;
  }
  void paintEvent(QPaintEvent*) override {
    QPainter(this).drawText(rect(), alignment(),
                            fontMetrics().elidedText(text(), Qt::ElideRight, width()));
  }
};

QLabel* set_up_label(QLabel* made, const QString& text, Tone tone) {
  made->setTextFormat(Qt::PlainText);
  made->setText(text);
  set_tone(made, tone);
  return made;
}

QBoxLayout* filled(QBoxLayout* box, std::initializer_list<Cell> cells, int spacing) {
  box->setContentsMargins(0, 0, 0, 0);
  box->setSpacing(spacing);
  for (const Cell& cell : cells) {
    if (cell.widget != nullptr) {
      box->addWidget(cell.widget, cell.stretch);
    } else if (cell.layout != nullptr) {
      box->addLayout(cell.layout, cell.stretch);
    } else {
      box->addStretch(cell.stretch);
    }
  }
  return box;
}

}  // namespace

void set_tone(QWidget* widget, Tone tone) {
  constexpr std::array names{"", "dim", "accent", "pass", "fail", "doubt"};
  const QString name = names[static_cast<std::size_t>(tone)];
  if (widget->property("tone").toString() == name) return;
  widget->setProperty("tone", name);
  if (!widget->testAttribute(Qt::WA_WState_Polished)) return;
  widget->style()->unpolish(widget);
  widget->style()->polish(widget);
  widget->update();
}

QString plain_tip(const QString& text) {
  return text.isEmpty() ? text : "<p>" + text.toHtmlEscaped().replace('\n', "<br>") + "</p>";
}

QLabel* label(const QString& text, Tone tone) { return set_up_label(new QLabel, text, tone); }

QLabel* paragraph(const QString& text, Tone tone) {
  QLabel* made = label(text, tone);
  made->setWordWrap(true);
  made->setTextInteractionFlags(Qt::TextSelectableByMouse);
  // One long word must not widen the window.
  made->setMinimumWidth(60);
  return made;
}

QLabel* caption(const QString& text) { return in_role(label(text.toUpper()), "caption"); }

QLabel* one_line(const QString& text, Tone tone) {
  return set_up_label(new ElidedLabel, text, tone);
}

void say(QLabel* where, const QString& text, Tone tone) {
  where->setText(text);
  set_tone(where, tone);
  where->setHidden(text.isEmpty());
}

QPushButton* button(const QString& text, Action on_click) {
  auto* made = named(new QPushButton(text), text);
  made->setFocusPolicy(Qt::TabFocus);
  // So a click leaves the focus in a field, which takes what was typed only when it loses that.
  QObject::connect(made, &QPushButton::clicked, made, [made] {
    QWidget* field = made->window()->focusWidget();
    if (!qobject_cast<QLineEdit*>(field) && !qobject_cast<QAbstractSpinBox*>(field)) return;
    field->clearFocus();
    field->setFocus();
  });
  QObject::connect(made, &QPushButton::clicked, made, std::move(on_click));
  return made;
}

QPushButton* toggle(const QString& text, std::function<void(bool)> on_click) {
  QPushButton* made = button(text, [] {});
  made->setCheckable(true);
  QObject::connect(made, &QPushButton::clicked, made, std::move(on_click));
  return made;
}

QPushButton* with_key(QPushButton* target, const QString& key, const QString& help) {
  auto* shortcut = new QShortcut(QKeySequence(key), target, [target] { target->click(); });
  shortcut->setAutoRepeat(false);
  target->setToolTip(plain_tip(help + "  (" + key + ")"));
  return target;
}

QCheckBox* check_box(const QString& text, std::function<void(bool)> on_click) {
  auto* made = named(new QCheckBox(text), text);
  if (on_click) QObject::connect(made, &QCheckBox::clicked, made, std::move(on_click));
  return made;
}

QComboBox* choice(const QString& name, const QStringList& options, Action on_pick) {
  auto* made = named(new QComboBox, name);
  made->addItems(options);
  made->setMaxVisibleItems(20);
  made->setSizeAdjustPolicy(QComboBox::AdjustToMinimumContentsLengthWithIcon);
  made->setMinimumContentsLength(8);
  if (on_pick) QObject::connect(made, &QComboBox::activated, made, std::move(on_pick));
  return made;
}

QLineEdit* text_field(const QString& name, const QString& hint,
                      std::function<void(const QString&)> on_edited) {
  auto* made = in_role(named(new QLineEdit, name), "field");
  made->setPlaceholderText(hint);
  QObject::connect(made, &QLineEdit::editingFinished, made, [made, act = std::move(on_edited)] {
    if (!made->isModified()) return;
    made->setModified(false);
    if (act) act(made->text());
  });
  return made;
}

QLineEdit* search_field(const QString& hint, Action on_typed) {
  QLineEdit* made = text_field("Search", hint);
  made->setClearButtonEnabled(true);
  new QShortcut(QKeySequence::Find, made, [made] { made->setFocus(Qt::ShortcutFocusReason); });
  QObject::connect(made, &QLineEdit::textChanged, made, std::move(on_typed));
  return made;
}

QProgressBar* progress_bar() {
  auto* made = named(new QProgressBar, "Progress");
  made->setTextVisible(false);
  return made;
}

QBoxLayout* row(std::initializer_list<Cell> cells, int spacing) {
  return filled(new QHBoxLayout, cells, spacing);
}

QBoxLayout* column(std::initializer_list<Cell> cells, int spacing) {
  return filled(new QVBoxLayout, cells, spacing);
}

QFormLayout* form(std::initializer_list<std::pair<QString, QWidget*>> rows) {
  auto* made = new QFormLayout;
  made->setContentsMargins(0, 0, 0, 0);
  made->setHorizontalSpacing(12);
  made->setVerticalSpacing(7);
  made->setFieldGrowthPolicy(QFormLayout::AllNonFixedFieldsGrow);
  for (const auto& [name, field] : rows) made->addRow(label(name, Tone::dim), field);
  return made;
}

QWidget* boxed(QLayout* layout) {
  auto* made = new QWidget;
  made->setLayout(layout);
  return made;
}

QFrame* card(const QString& title, QLayout* content) {
  auto* made = in_role(new QFrame, "card");
  QBoxLayout* inside = column({{content, 1}});
  if (!title.isEmpty()) inside->insertWidget(0, caption(title));
  inside->setContentsMargins(12, 10, 12, 12);
  made->setLayout(inside);
  return made;
}

QWidget* scrolling(QWidget* content) {
  auto* area = new QScrollArea;
  area->setWidget(content);
  // What lies behind shows through.
  content->setAutoFillBackground(false);
  area->viewport()->setAutoFillBackground(false);
  area->setWidgetResizable(true);
  area->setFocusPolicy(Qt::NoFocus);
  return area;
}

QSplitter* splitter(const QString& name, Qt::Orientation orientation,
                    std::initializer_list<std::pair<QWidget*, int>> parts) {
  auto* made = named(new QSplitter(orientation), name);
  made->setHandleWidth(8);
  made->setChildrenCollapsible(false);
  QList<int> sizes;
  for (const auto& [part, share] : parts) {
    made->addWidget(part);
    // Larger than any screen, so that they are scaled down in proportion.
    sizes.push_back(1000 * share);
  }
  made->setSizes(sizes);
  return made;
}

}  // namespace dibit::gui
