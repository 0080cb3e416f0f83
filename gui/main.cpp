#include <QApplication>
#include <QCommandLineParser>
#include <QTimer>
#include <csignal>
#include <cstdio>

#include "gui/kit/files.hpp"
#include "gui/window/window.hpp"

namespace dibit::gui {
namespace {

constexpr int bad_usage = 2;
volatile std::sig_atomic_t is_told_to_end = 0;

/// A signal closes the window, so that results are kept and RF goes off. A second one kills.
void close_on_signals(Window& window) {
  struct sigaction action {};
  action.sa_handler = [](int) { is_told_to_end = 1; };
  action.sa_flags = SA_RESETHAND | SA_RESTART;
  for (const int number : {SIGINT, SIGTERM, SIGQUIT}) sigaction(number, &action, nullptr);
  // Under nohup there is no terminal to lose.
  if (std::signal(SIGHUP, SIG_IGN) != SIG_IGN) sigaction(SIGHUP, &action, nullptr);
  std::signal(SIGPIPE, SIG_IGN);
  std::signal(SIGXFSZ, SIG_IGN);
  auto* watch = new QTimer(&window);
  watch->callOnTimeout([&window] {
    if (is_told_to_end == 0) return;
    window.close();
    QApplication::exit();
  });
  watch->start(100);
}

void describe(QCommandLineParser& parser) {
  parser.setApplicationDescription("The front panel of Dibit, a test set for NXDN and dPMR.");
  parser.addPositionalArgument("FILE", "A recording, a profile or a saved result.", "[FILE...]");
  parser.addOptions({{{"h", "help"}, "Prints this."},
                     {"version", "Prints the version."},
                     {"format", "Of a raw recording: cu8, cs8, cs16, cf32 or s16.", "FORMAT"},
                     {"rate", "Of a raw recording.", "HZ"},
                     {"radio", "UHD's arguments. Without them, the bench is simulated.", "ARGS"},
                     {"fixture", "The fixture's serial port.", "PORT"},
                     {"loopback", "The reference unit shares the radio."},
                     {"scpi", "Takes SCPI on this port of 127.0.0.1.", "PORT"},
                     {"out", "Where each run gets its folder.", "DIR", "results"}});
}

/// What is wrong with the command line. Empty if nothing is.
QString parse(QCommandLineParser& parser, const QStringList& arguments) {
  if (!parser.parse(arguments)) return parser.errorText();
  bool is_number = true;
  if (parser.isSet("rate")) parser.value("rate").toDouble(&is_number);
  if (is_number && parser.isSet("scpi")) parser.value("scpi").toUShort(&is_number);
  return is_number ? "" : "--rate takes hertz, and --scpi a port from 0 to 65535.";
}

void obey(const QCommandLineParser& parser, Window& window) {
  Desk& desk = window.desk();
  const bool went_well = desk.attempt([&] {
    if (parser.isSet("scpi")) window.remote().switch_on("127.0.0.1", parser.value("scpi").toInt());
    if (!parser.isSet("radio") && !parser.isSet("fixture")) return;
    desk.bench.use_bench({parser.value("radio").toStdString(),
                          parser.value("fixture").toStdString(), parser.isSet("loopback")});
  });
  if (window.remote().is_on())
    std::fprintf(stderr, "SCPI on %s\n", qPrintable(window.remote().address()));
  if (!went_well) return;
  for (const QString& name : parser.positionalArguments()) {
    radio::SampleFile file{path_of(name), parser.value("format").toStdString()};
    if (parser.isSet("rate")) file.rate = parser.value("rate").toDouble();
    if (!window.open(file)) return;
  }
}

}  // namespace
}  // namespace dibit::gui

int main(int argc, char** argv) {
  using namespace dibit::gui;
  QCommandLineParser parser;
  describe(parser);
  {
    // These need no display.
    const QCoreApplication without_display(argc, argv);
    prepare_application();
    QString trouble = parse(parser, QCoreApplication::arguments());
    if (trouble.isEmpty() && parser.isSet("help"))
      return std::fputs(qPrintable(parser.helpText()), stdout) < 0;
    if (trouble.isEmpty() && parser.isSet("version"))
      return std::puts(qPrintable(QCoreApplication::applicationVersion())) < 0;
    if (trouble.isEmpty() &&
        std::ranges::all_of(std::array{"DISPLAY", "WAYLAND_DISPLAY", "QT_QPA_PLATFORM"},
                            qEnvironmentVariableIsEmpty))
      trouble = "there is no display. Use 'dibit' in a terminal.";
    if (!trouble.isEmpty()) {
      std::fprintf(stderr, "dibit-panel: %s\n", qPrintable(trouble));
      return bad_usage;
    }
  }
  const QApplication application(argc, argv);
  prepare_application();
  dibit::instrument::Workbench bench;
  Window window(bench, path_of(parser.value("out")));
  close_on_signals(window);
  window.show();
  obey(parser, window);
  return QApplication::exec();
}
