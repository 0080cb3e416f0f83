#include "cli/program.hpp"

#include <fmt/core.h>

#include <csignal>
#include <map>

#include "base/error.hpp"
#include "base/files.hpp"
#include "base/text.hpp"
#include "cli/verbs.hpp"
#include "instrument/instrument.hpp"

namespace dibit::cli {

void print(std::string_view text) {
  if (std::fwrite(text.data(), 1, text.size(), stdout) != text.size())
    throw_write_error("standard output");
}

void remark(std::string_view text) {
  std::fflush(stdout);
  std::fputs((printable(text) + '\n').c_str(), stderr);
}

instrument::InputSettings input_settings(const Options& options, const std::string& file) {
  return {{file, options.format, options.rate}, options.offset};
}

instrument::InputSettings input_settings(const Options& options) {
  if (!options.radio.arguments.empty()) return {{}, options.offset, radio_settings(options)};
  if (options.files.empty()) throw InputError("name a recording, or a radio with --radio.");
  return input_settings(options, options.files.front());
}

namespace {

Instrument* interruptible = nullptr;

/// The first signal ends the job in good order. A second one kills the program.
void stop_on_signals(Instrument& instrument, bool has_hardware) {
  interruptible = &instrument;
  struct sigaction action {};
  action.sa_handler = [](int) { interruptible->request_stop(); };
  action.sa_flags = SA_RESETHAND;
  sigaction(SIGINT, &action, nullptr);
  sigaction(SIGTERM, &action, nullptr);
  if (has_hardware) {
    // RF and PTT must also go off when the terminal closes, or the reader of our output does.
    // Under nohup there is no terminal to lose.
    if (std::signal(SIGHUP, SIG_IGN) != SIG_IGN) sigaction(SIGHUP, &action, nullptr);
    sigaction(SIGQUIT, &action, nullptr);
    std::signal(SIGPIPE, SIG_IGN);
  }
  // A file size limit then gives an error that names the file.
  std::signal(SIGXFSZ, SIG_IGN);
}

Status carry_out(const Options& options) {
  const std::map<std::string, Status (*)(Instrument&, const Options&)> verbs{
      {"decode", decode},
      {"measure", measure},
      {"generate", generate},
      {"judge", judge},
      {"run", run},
      {"merge", merge},
      {"compare", compare},
      {"list", list},
      {"selftest", selftest},
      {"profile", profile},
      {"devices", devices},
      {"record", record},
      {"calibrate", calibrate},
      {"emulate", emulate},
      {"sweep", sweep},
      {"serve", serve},
      {"certificates", certificates}};
  static Instrument instrument;
  stop_on_signals(instrument, !options.radio.arguments.empty() || !options.radio.fixture.empty());
  if (!options.profile.empty()) instrument.load_profile(options.profile);
  const Status status = verbs.at(options.verb)(instrument, options);
  if (std::fflush(stdout) != 0) throw_write_error("standard output");
  return status;
}

}  // namespace

int run_program(int argc, const char* const* argv) {
  try {
    int status = success;
    const std::optional<Options> options = parse_command_line(argc, argv, status);
    return options ? carry_out(*options) : status;
  } catch (const InputError& error) {
    remark(std::string("dibit: ") + error.what());
    return bad_input;
  } catch (const std::filesystem::filesystem_error& error) {
    remark(std::string("dibit: ") + error.what());
    return bad_input;
  } catch (const std::exception& error) {
    remark(std::string("dibit: ") + error.what());
    return no_verdict;
  }
}

}  // namespace dibit::cli
