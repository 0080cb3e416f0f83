#include "cli/bench_set_up.hpp"

#include <unistd.h>

#include "base/error.hpp"
#include "core/socket_operator.hpp"
#include "core/terminal_operator.hpp"
#include "instrument/instrument.hpp"
#include "instrument/network_modules.hpp"
#include "instrument/sweep.hpp"

namespace dibit::cli {
namespace {

/// With nothing said of a unit, there is none but our own.
bool is_loopback(const Options& options) {
  const RadioOptions& radio = options.radio;
  if (radio.arguments.empty()) return false;
  const bool loopback = radio.loopback || (options.profile.empty() &&
                                           options.operator_port.empty() && radio.fixture.empty());
  if (loopback) {
    remark("The reference unit shares this radio: TX/RX must be cabled to RX2 through a pad.");
  } else if (!options.fault.empty() || options.personality != "sound") {
    throw InputError(
        "--fault and --personality are for the reference unit. Give them to 'dibit emulate', or "
        "use --loopback.");
  }
  return loopback;
}

std::unique_ptr<core::OperatorPort> open_operator(const Instrument& instrument,
                                                  const Options& options, bool loopback) {
  const bool is_unattended = !options.radio.fixture.empty() && isatty(STDIN_FILENO) == 0;
  const core::Suite& suite = options.suite.empty() ? instrument::suite_swept(options.sweep.target)
                                                   : Instrument::suite(options.suite);
  const bool needs_one = (!options.radio.arguments.empty() && !loopback && !is_unattended) ||
                         instrument::needs_network_operator(suite, instrument.profile());
  if (options.operator_port == "terminal" || (options.operator_port.empty() && needs_one))
    return std::make_unique<core::TerminalOperator>(STDIN_FILENO, stderr);
  if (options.operator_port.empty()) return nullptr;
  return std::make_unique<core::SocketOperator>(options.operator_port);
}

}  // namespace

BenchSetUp::BenchSetUp(const Instrument& instrument, const Options& options)
    : is_loopback_(is_loopback(options)),
      operator_(open_operator(instrument, options, is_loopback_)),
      has_person_(operator_ && operator_->is_person()),
      bench_({options.radio.arguments, options.radio.fixture, is_loopback_, operator_.get(),
              &instrument.stop_flag()},
             instrument.profile()) {
  auto* socket = dynamic_cast<core::SocketOperator*>(operator_.get());
  if (socket == nullptr) return;
  if (!socket->address().starts_with("127."))
    remark(
        "Warning: the operator port has no authentication, and whoever connects decides verdicts.");
  remark("Waiting for the operator's script on " + socket->address());
  if (!socket->wait_for_script(instrument.stop_flag()))
    throw InstrumentError("stopped before a script connected.");
}

}  // namespace dibit::cli
