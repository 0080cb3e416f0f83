#include <QShortcut>

#include "gui/window/bars.hpp"

namespace dibit::gui {
namespace {

class StatusStrip : public Page {
 public:
  StatusStrip(Desk& desk, const RemoteControl& remote) : desk_(&desk), remote_(&remote) {
    rf_->setFixedSize(140, 46);
    with_key(in_role(named(rf_, "RF"), "rf"), "F12",
             "Turns the tester's signal on and off. Esc turns it off.");
    new QShortcut(Qt::Key_Escape, this, [this] { set_output(false); });
    cells_->addWidget(rf_);
    cells_->setContentsMargins(16, 7, 10, 7);
    QFrame* strip = in_role(new QFrame, "strip");
    strip->setLayout(cells_);
    setLayout(column({strip}));
  }

  void refresh() override {
    using Source = instrument::WorkbenchStatus::Source;
    const instrument::WorkbenchStatus& now = desk_->status;
    const bool is_lost = !now.trouble.empty();
    show(source_, (is_lost ? "✗ " : "") + shown(now.description),
         is_lost ? Tone::fail : Tone::plain, shown(now.description + " " + now.trouble));
    show(mode_, word_in_full(name_of(now.mode)));
    show(send_, now.send_hz ? megahertz_text(*now.send_hz) : "–");
    show(listen_, now.listen_hz ? megahertz_text(*now.listen_hz) : "–");
    const QString level =
        QString::number(now.level_dbm, 'f', 1) + (now.level_is_calibrated ? " dBm" : " dB rel.");
    show(level_, desk_->has_recording() ? "–" : level);
    const bool is_uncalibrated = now.source == Source::radio && !now.level_is_calibrated;
    show(calibration_,
         now.source == Source::simulation  ? "Exact"
         : now.source == Source::recording ? "–"
         : is_uncalibrated                 ? "Uncal"
                                           : "Levels",
         is_uncalibrated ? Tone::doubt : Tone::plain, shown(now.calibration));
    show(reference_, now.reference.empty() ? "–" : capitalised(now.reference));
    show(overruns_, QString::number(now.overruns), now.overruns > 0 ? Tone::fail : Tone::plain,
         "How often samples were lost or late.");
    show(control_, remote_->is_on() ? "REMOTE" : "Local",
         remote_->is_on() ? Tone::doubt : Tone::plain, "SCPI: " + remote_->description());
    rf_->setChecked(now.rf_is_on);
    rf_->setText(now.rf_is_on ? "● RF ON" : "○ RF OFF");
  }

 private:
  /// As wide as `widest`, so that nothing shifts as the values change.
  QLabel* add_cell(const QString& name, const QString& widest, int stretch = 0) {
    QLabel* value = in_role(named(one_line(), name), "value");
    QBoxLayout* cell = column({caption(name), value}, 2);
    value->setSizePolicy(QSizePolicy::Ignored, QSizePolicy::Fixed);
    value->setMinimumWidth(QFontMetrics(text_font(16)).horizontalAdvance(widest) + 2);
    cells_->addLayout(cell, 1 + stretch);
    return value;
  }

  static void show(QLabel* cell, const QString& text, Tone tone = Tone::plain,
                   const QString& tip = {}) {
    say(cell, text, tone);
    cell->setToolTip(plain_tip(tip));
  }

  void set_output(bool is_on) {
    const Action work = [&] { desk_->bench.set_output(is_on); };
    is_on ? desk_->attempt_to_start(work) : desk_->attempt(work);
  }

  Desk* desk_;
  const RemoteControl* remote_;
  QBoxLayout* cells_ = row({}, 14);
  QLabel* source_ = add_cell("Source", "Simulated bench", 1);
  QLabel* mode_ = add_cell("Mode", "NXDN 4800");
  QLabel* send_ = add_cell("Send", "451.000000 MHz");
  QLabel* listen_ = add_cell("Listen", "451.000000 MHz");
  QLabel* level_ = add_cell("Level", "-120.0 dB rel.");
  QLabel* calibration_ = add_cell("Calibration", "Levels");
  QLabel* reference_ = add_cell("Reference", "Simulated");
  QLabel* overruns_ = add_cell("Overruns", "0000");
  QLabel* control_ = add_cell("Control", "REMOTE");
  QPushButton* rf_ = toggle({}, [this](bool is_on) { set_output(is_on); });
};

}  // namespace

Page* status_strip(Desk& desk, const RemoteControl& remote) {
  return new StatusStrip(desk, remote);
}

}  // namespace dibit::gui
