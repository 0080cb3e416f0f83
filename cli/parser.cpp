#include <CLI/CLI.hpp>

#include "base/quantity.hpp"
#include "base/version.hpp"
#include "cli/manual_page.hpp"
#include "cli/options.hpp"
#include "cli/verbs.hpp"

namespace dibit::cli {
namespace {

/// CLI11 would read an id typed as 0100 in octal.
void drop_leading_zeros(std::string& text) {
  while (text.size() > 1 && text[0] == '0' && text[1] >= '0' && text[1] <= '9') text.erase(0, 1);
}

/// Unlike CLI::Range, this refuses "nan". As a transform, it also reads a number as decimal.
CLI::Validator within(double lowest, double highest) {
  const std::string range =
      CLI::detail::to_string(lowest) + " to " + CLI::detail::to_string(highest);
  return {[=](std::string& text) {
            drop_leading_zeros(text);
            char* end = nullptr;
            const double value = std::strtod(text.c_str(), &end);
            const bool fits = !text.empty() && *end == '\0' && value >= lowest && value <= highest;
            return fits ? std::string() : "give a number from " + range + ", not " + text;
          },
          range};
}

/// Lets a number of hertz have a unit: 2.4M, "12.5 kHz".
CLI::Validator in_hertz() {
  return {[](std::string& text) {
            const std::optional<double> hertz = parse_quantity(text, "hz");
            if (!hertz) return "give hertz, such as 48000 or 2.4M, not " + text;
            text = std::to_string(*hertz);
            return std::string();
          },
          ""};
}

void add_sample_options(CLI::App& verb, Options& options) {
  verb.add_option("--format", options.format,
                  "cu8, cs8, cs16, cf32, s16 (audio), wav or sigmf; to decode or judge, also pcap. "
                  "Default: by the extension");
  verb.add_option("--rate", options.rate, "Samples a second")
      ->type_name("HZ")
      ->transform(in_hertz());
  verb.add_option("--mode", options.mode, "auto, nxdn48, nxdn96 or dpmr");
}

CLI::Option* add_radio(CLI::App& verb, Options& options) {
  return verb
      .add_option("--radio", options.radio.arguments,
                  "UHD's arguments, such as type=b200; or a sample link, type=zmq,tx=PORT,rx=PORT")
      ->type_name("ARGS");
}

void add_profile(CLI::App& verb, Options& options) {
  verb.add_option("--profile", options.profile,
                  "The unit and the bench; 'dibit profile' prints an example")
      ->type_name("FILE");
}

void add_frequency(CLI::App& verb, Options& options) {
  verb.add_option("--frequency", options.radio.frequency,
                  "Of the radio, such as 451.00625MHz. Default: the profile's")
      ->type_name("HZ")
      ->needs("--radio");
}

CLI::Option* add_tuned_radio(CLI::App& verb, Options& options) {
  CLI::Option* radio = add_radio(verb, options);
  add_frequency(verb, options);
  verb.add_option("--gain", options.radio.gain, "Of the radio. Default: the profile's")
      ->type_name("DB")
      ->transform(within(-20, 120))
      ->needs(radio);
  return radio;
}

void add_seconds(CLI::App& verb, Options& options, const std::string& help) {
  verb.add_option("--seconds", options.radio.seconds, help)
      ->transform(within(0.01, 1e7))
      ->needs("--radio");
}

void add_reference_unit(CLI::App& verb, Options& options) {
  verb.add_option("--fault", options.fault,
                  "Give the reference unit a fault; see 'dibit list SUITE --faults'")
      ->type_name("NAME");
  verb.add_option("--personality", options.personality, "Of the reference unit")
      ->check(CLI::IsMember({"sound", "awkward"}));
}

void add_bench(CLI::App& verb, Options& options) {
  CLI::Option* radio = add_radio(verb, options);
  CLI::Option* port = verb.add_option("--operator", options.operator_port,
                                      "terminal, or a [ADDRESS:]PORT to listen on for a script");
  CLI::Option* fixture =
      verb.add_option("--fixture", options.radio.fixture, "The serial port of the bench fixture")
          ->type_name("PORT");
  verb.add_flag("--loopback", options.radio.loopback,
                "Test the bench: the reference unit shares the radio, through a padded cable. The "
                "default with no --profile, --operator or --fixture")
      ->needs(radio)
      ->excludes(port, fixture);
}

void add_radio_verbs(CLI::App& app, Options& options) {
  add_radio(
      *app.add_subcommand("devices",
                          "List radios. Without a type in --radio, this broadcasts on the network"),
      options);

  CLI::App* record = app.add_subcommand("record", "Save what a radio receives");
  add_tuned_radio(*record, options)->required();
  record->add_option("-o,--output", options.out, "A .sigmf-meta, .wav or raw file")->required();
  record->add_option("--format", options.format, "Default: by the extension");
  record->add_option("--rate", options.rate, "At least this many samples a second. Default 240000")
      ->type_name("HZ")
      ->transform(in_hertz());
  add_seconds(*record, options, "Default: until Ctrl-C");
  add_profile(*record, options);

  CLI::App* calibrate =
      app.add_subcommand("calibrate", "Measure and store a radio's delay, levels and path loss");
  calibrate->footer(
      "Steps, each with the unit unplugged:\n"
      "  loop           TX/RX to RX2 through a pad of 40 dB or so: the delay, and with --pad the "
      "gain\n"
      "  level          A carrier of --dbm into RX2\n"
      "  receive-path   TX/RX to the unit's plug, with the wiring on RX2\n"
      "  transmit-path  The unit's plug to RX2, with the wiring on TX/RX\n"
      "  show           What is stored");
  calibrate->add_option("step", options.radio.step, "See below")
      ->check(CLI::IsMember({"loop", "level", "receive-path", "transmit-path", "show"}))
      ->capture_default_str();
  add_radio(*calibrate, options)->required();
  add_frequency(*calibrate, options);
  calibrate->add_option("--pad", options.radio.pad, "The loss of the pad in the loop")
      ->type_name("DB")
      ->transform(within(0, 120));
  calibrate->add_option("--dbm", options.radio.dbm, "The level of the carrier at RX2")
      ->transform(within(-100, 0));
  calibrate
      ->add_option(
          "--fixture", options.radio.fixture,
          "The serial port of the bench fixture, whose attenuators a path step sets to 0 dB")
      ->type_name("PORT");
  add_profile(*calibrate, options);

  CLI::App* emulate = app.add_subcommand(
      "emulate", "Run a reference unit on a radio, a sample link or the network");
  emulate->add_option("role", options.radio.role, role_help())->required();
  add_radio(*emulate, options);
  emulate->add_option("--operator", options.operator_port,
                      "The [ADDRESS:]PORT of a tester's operator port. Without it the unit starts "
                      "by itself, and takes requests on standard input");
  emulate->add_option("--mode", options.mode, "Until a tester programs another");
  emulate->add_option("--seconds", options.radio.seconds, "Default: until Ctrl-C")
      ->transform(within(0.01, 1e7));
  add_reference_unit(*emulate, options);
  add_profile(*emulate, options);
  emulate->add_option("--seed", options.seed, "Of its random back-offs");
}

void add_input(CLI::App& verb, Options& options, bool several) {
  CLI::Option* file =
      verb.add_option("file", options.files,
                      several ? "Recordings that start at the same instant, or a folder of them"
                              : "A recording, or - for standard input")
          ->expected(1, several ? -1 : 1)
          ->allow_extra_args(several);
  add_tuned_radio(verb, options)->excludes(file);
  add_seconds(verb, options, "How long to listen to the radio");
  add_sample_options(verb, options);
  verb.add_option("--offset", options.offset, "Pick the channel this far from the centre")
      ->type_name("HZ")
      ->transform(in_hertz());
}

void add_dpmr_signal(CLI::App& verb, DpmrOptions& own) {
  const auto group = [](CLI::Option* option) { return option->group("dPMR"); };
  group(verb.add_option("--colour-code", own.colour_code, "Default 1"))
      ->transform(within(0, 63))
      ->excludes("--ran");
  group(verb.add_option("--data-type", own.data_type,
                        "slow or appended in a voice-call. Default of a data-call: t2"))
      ->transform(CLI::IsMember({"slow", "appended", "t1", "t2", "t3"}, CLI::ignore_case));
  group(verb.add_option("--packet-size", own.packet_size,
                        "pdS of T3 frames. Default: the smallest that will do"))
      ->transform(within(0, 3));
  group(verb.add_option("--short-format", own.short_format,
                        "Of short-data. Default iso8, or binary with --data"))
      ->transform(CLI::IsMember({"binary", "bcd", "iso7", "iso8", "nmea"}, CLI::ignore_case));
  group(verb.add_option("--wake-up", own.wake_up, "Wake-up headers to send first"))
      ->transform(within(0, 15));
  group(verb.add_option("--status", own.status, "A status to send in the END"))
      ->transform(within(0, 31));
  group(verb.add_flag("--broadcast", own.broadcast, "A call that cannot be answered"));
  group(verb.add_flag("--repeater", own.repeater, "As a repeater sends it, with its hang time"));
}

CLI::Option* add_all_channels(CLI::App& verb, Options& options) {
  CLI::Option* all = verb.add_flag("--all-channels", options.all_channels,
                                   "Find and take every carrier of a wideband stream")
                         ->excludes("--offset");
  verb.add_option("-j,--jobs", options.jobs, "Threads. Default: one for each core")
      ->transform(within(1, 256))
      ->needs(all);
  return all;
}

void add_generate(CLI::App& verb, Options& options) {
  GenerateOptions& own = options.generate;
  verb.footer(signal_help());
  verb.add_option("signal", own.signal.name, "What to send; see below")->required();
  CLI::Option* file = verb.add_option("-o,--output", own.output,
                                      "A .sigmf-meta, .wav or raw file, or - for standard output");
  add_tuned_radio(verb, options)->excludes(file);
  add_profile(verb, options);
  add_sample_options(verb, options);
  verb.add_option("--seconds", own.seconds, "Length")
      ->transform(within(0.01, 86400))
      ->capture_default_str();
  verb.add_flag("--audio", own.audio, "Discriminator audio, not IQ");
  verb.add_option("--ran", own.signal.ran, "Default 1")->transform(within(0, 63));
  verb.add_option("--location", own.signal.location_id,
                  "Location id of a control channel, such as 0x400021")
      ->transform(within(0, 0xFFFFFF));
  verb.add_option("--structure", own.signal.structure, "Its channel structure. Default 0x4914");
  verb.add_flag("--dual", own.signal.dual_messages, "Two messages in a control frame");
  verb.add_option("--source", own.source_text,
                  "A unit id, or in dPMR a dial string. Default 1, or 0000001")
      ->type_name("ID");
  verb.add_option(
          "--destination", own.destination_text,
          "A group or unit id; in dPMR a dial string, or 'common N'. Default 100, or 0000100")
      ->type_name("ID");
  verb.add_flag("--individual", own.signal.individual, "The destination is a unit");
  verb.add_flag("--emergency", own.signal.emergency, "Mark the call as an emergency");
  verb.add_flag("--inbound", own.signal.inbound, "As a radio sends it, not a repeater");
  verb.add_flag("--full-rate", own.signal.full_rate, "EFR voice, at 9600 bit/s");
  verb.add_option("--alias", own.signal.alias, "Talker alias");
  CLI::Option* text = verb.add_option("--text", own.text, "The data to send, as text");
  verb.add_option("--data", own.data, "The data to send, in hex")->excludes(text);
  verb.add_option("--key", options.keys, "Encipher with this key")
      ->type_name("ID:CIPHER:HEX")
      ->expected(1)
      ->allow_extra_args(false);
  verb.add_option("--iv", own.iv, "First IV for DES and AES, 16 hex digits");
  verb.add_option("--ebn0", own.ebn0, "Add noise: Eb/N0 in dB, per channel bit")
      ->transform(within(-30, 200));
  verb.add_option("--offset", options.offset, "Carrier offset")
      ->type_name("HZ")
      ->transform(in_hertz())
      ->check(within(-1e8, 1e8));
  verb.add_option("--deviation-error", own.deviation_error, "In percent")
      ->transform(within(-90, 100));
  verb.add_option("--clock-error", own.clock_error, "In ppm; positive is fast")
      ->transform(within(-10000, 10000));
  verb.add_flag("--invert", own.invert, "Send +3 below the carrier");
  verb.add_option("--level", own.level,
                  "Of IQ, in dBFS. Default -6, or less to leave room for noise")
      ->transform(within(-150, 0));
  verb.add_option("--seed", options.seed, "Of the noise");
  add_dpmr_signal(verb, own.dpmr);
}

void add_selection(CLI::App& verb, Options& options) {
  verb.add_option("--case", options.cases,
                  "Cases whose id matches, such as '5.1.1.*'. May be repeated")
      ->type_name("GLOB")
      ->allow_extra_args(false);
  verb.add_option("--variant", options.variants, "Variants that match, such as '9600*'")
      ->type_name("GLOB")
      ->allow_extra_args(false);
  add_profile(verb, options);
  verb.add_option("--seed", options.seed, "The same seed gives the same results")
      ->capture_default_str();
  verb.add_option("-j,--jobs", options.jobs, "Cases at once. Default: one for each core")
      ->transform(within(1, 256));
}

void add_run(CLI::App& verb, Options& options) {
  verb.add_option("suite", options.suite, "See 'dibit list'")->required();
  add_selection(verb, options);
  verb.add_flag("--mandatory", options.mandatory, "Only the mandatory cases");
  verb.add_option("--out", options.out, "Folder for the result. Default: a new one under results/")
      ->type_name("DIR");
  add_reference_unit(verb, options);
  add_bench(verb, options);
  verb.add_option("--shard", options.shard, "Run the Kth of N shares; join them with 'dibit merge'")
      ->type_name("K/N");
  verb.add_option("--repeat", options.repeat, "Run each case this often, with different seeds")
      ->transform(within(1, 1000));
  verb.add_flag("--rerun-failed", options.rerun_failed,
                "Run again what did not pass in the result in --out")
      ->needs("--out");
  verb.add_option("--keep-samples", options.keep_samples, "Of which cases, as SigMF")
      ->check(CLI::IsMember({"none", "failed", "all"}))
      ->capture_default_str();
}

void add_measure(CLI::App& verb, Options& options) {
  add_input(verb, options, false);
  add_profile(verb, options);
  verb.add_flag("--check", options.check, "Exit by the verdict on the limits: 0, 1 or 3");
  verb.add_option(
          "--reading", options.readings,
          "Check this reading, which must then have a verdict, and no other. May be repeated")
      ->type_name("KEY")
      ->allow_extra_args(false);
  verb.add_option("--out", options.out, "Folder for a report with plots")->type_name("DIR");
}

void add_sweep(CLI::App& verb, Options& options) {
  SweepOptions& own = options.sweep;
  verb.footer(sweep_help());
  verb.add_option("target", own.target, "A reading; or a suite, with --case")->required();
  verb.add_option(
          "--over", own.axis,
          "level (dBm), frequency (MHz), offset (Hz), deviation (%), or a key of the profile")
      ->type_name("AXIS")
      ->required();
  CLI::Option* values = verb.add_option("--values", own.values, "A list, such as 0,500,1000")
                            ->delimiter(',')
                            ->allow_extra_args(false)
                            ->transform(within(-1e9, 1e9).description(""));
  verb.add_option("--from", own.from, "The first value")->excludes(values);
  verb.add_option("--to", own.to, "The last")->excludes(values);
  verb.add_option("--step", own.step, "Between values")->excludes(values);
  add_selection(verb, options);
  verb.add_option("--repeat", options.repeat, "Runs of a case at each value")
      ->transform(within(1, 1000));
  verb.add_option("--out", options.out,
                  "Folder for the CSV, JSON and plot. Default: a new one under results/")
      ->type_name("DIR");
  add_reference_unit(verb, options);
  add_bench(verb, options);
}

void add_serve(CLI::App& verb, Options& options) {
  ServeOptions& own = options.serve;
  verb.add_option("--port", own.port, "0 takes any that is free")
      ->transform(within(0, 65535))
      ->capture_default_str();
  verb.add_option("--listen", own.address, "The address to listen on. SCPI has no authentication")
      ->type_name("ADDRESS")
      ->capture_default_str();
  verb.add_option("--data", own.folder, "The only folder that file commands can reach")
      ->type_name("DIR")
      ->capture_default_str();
  add_profile(verb, options);
  CLI::Option* radio = add_radio(verb, options);
  CLI::Option* fixture =
      verb.add_option("--fixture", options.radio.fixture, "The serial port of the bench fixture")
          ->type_name("PORT");
  verb.add_flag("--loopback", options.radio.loopback,
                "The reference unit shares the radio, through a padded cable. The default with no "
                "--profile or --fixture")
      ->needs(radio)
      ->excludes(fixture);
}

void add_certificates(CLI::App& verb, Options& options) {
  verb.add_option("folder", options.out, "Where to write them")->required();
  verb.add_option("--name", options.names,
                  "A host name or address that they are also good for. May be repeated")
      ->allow_extra_args(false);
}

void add_verbs(CLI::App& app, Options& options) {
  CLI::App* decode = app.add_subcommand(
      "decode", "Show the messages and calls in a recording or a packet capture");
  add_input(*decode, options, false);
  add_all_channels(*decode, options);
  add_profile(*decode, options);
  decode
      ->add_option("--key", options.keys,
                   "A key to decipher with: scramble, des or aes. May be repeated")
      ->type_name("ID:CIPHER:HEX")
      ->allow_extra_args(false);
  decode->add_flag("--repeats", options.repeats, "Do not fold repeated messages");
  decode->add_flag("--voice", options.voice, "Also show each vocoder frame");
  decode->add_flag("--calls", options.calls, "With --json: also a line for each call");

  add_measure(*app.add_subcommand("measure", "Measure the transmitter in a recording"), options);
  add_generate(*app.add_subcommand("generate", "Write a test signal"), options);

  CLI::App* judge =
      app.add_subcommand("judge", "Give verdicts on recordings or packet captures (Method 2)");
  add_input(*judge, options, true);
  judge
      ->add_option("--profile", options.profile,
                   "The unit, its keys, and what its site must announce")
      ->type_name("FILE");
  judge
      ->add_option("--out", options.out, "Folder for the result. Default: a new one under results/")
      ->type_name("DIR");
  CLI::Option* named =
      judge->add_option("--case", options.cases, "The one case that the recordings hold")
          ->expected(1)
          ->allow_extra_args(false);
  judge->add_option("--variant", options.variants, "Its variant, such as 9600/EFR")
      ->expected(1)
      ->allow_extra_args(false);
  judge
      ->add_flag("--search", options.search,
                 "Look for any case, even in samples that a run has kept")
      ->excludes(named);
  add_all_channels(*judge, options)->excludes(named);

  CLI::App* list = app.add_subcommand("list", "List suites, cases and faults");
  list->add_option("suite", options.suite, "Show the cases and faults of this suite");
  list->add_flag("--faults", options.faults, "Only the faults");
  list->add_flag("--provisioning", options.provisioning, "What the unit must hold before a run")
      ->needs("suite");
  add_profile(*list, options);

  add_run(*app.add_subcommand("run", "Give verdicts on a live unit (Method 1)"), options);

  add_sweep(*app.add_subcommand(
                "sweep", "Follow a reading or a case over level, frequency or an impairment"),
            options);

  CLI::App* selftest = app.add_subcommand(
      "selftest", "Show that each case passes a sound unit and fails a faulty one");
  selftest->add_option("suite", options.suite, "Default: every suite");
  add_selection(*selftest, options);
  selftest->add_flag("--all-faults", options.all_faults, "Try every fault on every case; slow");

  CLI::App* compare = app.add_subcommand("compare", "Show what changed between two runs");
  compare->add_option("dir", options.files, "The earlier result, then the later")
      ->required()
      ->expected(2);
  compare
      ->add_option("--html", options.out,
                   "Where to write the page. Default: comparison.html in the later result")
      ->type_name("FILE");
  compare
      ->add_option("--tolerance", options.tolerance,
                   "Seconds by which a timing may move unreported")
      ->transform(within(0, 3600))
      ->capture_default_str();

  CLI::App* merge = app.add_subcommand("merge", "Join the shards of a run into one result");
  merge->add_option("dir", options.files, "The results of the shards")->required();
  merge->add_option("--out", options.out, "Folder for the whole")->required()->type_name("DIR");

  add_serve(*app.add_subcommand("serve", "Take SCPI commands on a socket"), options);
  add_certificates(
      *app.add_subcommand("certificates", "Make a test authority and certificates for TLS"),
      options);

  app.add_subcommand("profile", "Print a commented example profile")
      ->add_option("-o,--output", options.out, "Write it to this file, which must not exist")
      ->type_name("FILE");
}

/// A script's variable that is not set must not turn a test of a unit into one of our own.
void refuse_empty_unit(CLI::App& verb) {
  for (const char* name : {"--radio", "--profile", "--fixture", "--operator"}) {
    verb.get_option(name)->check([](const std::string& text) {
      return text.empty() ? "it is empty. Give a value, or leave the option out" : "";
    });
  }
}

}  // namespace

std::optional<Options> parse_command_line(int argc, const char* const* argv, int& status) {
  Options options;
  CLI::App app("Dibit: a software-defined radio test set", "dibit");
  app.set_version_flag("--version", "dibit " + std::string(version()));
  app.footer("Exit status: 0 success, 1 a case failed, 2 bad usage or input, 3 no verdict.");
  app.require_subcommand(0, 1);
  add_verbs(app, options);
  add_radio_verbs(app, options);
  for (CLI::App* verb : app.get_subcommands({}))
    verb->add_flag("--json", options.json, "Write the result as JSON");
  app.add_flag("--json", options.json, "Write the result as JSON");
  const CLI::Option* wants_page = app.add_flag("--manual-page")->group("");
  for (const char* verb : {"run", "sweep"}) refuse_empty_unit(*app.get_subcommand(verb));
  try {
    app.parse(argc, argv);
  } catch (const CLI::ParseError& error) {
    status = app.exit(error) == 0 ? success : bad_input;
    return std::nullopt;
  }
  if (*wants_page) {
    print(manual_page(app));
    return std::nullopt;
  }
  if (app.get_subcommands().empty()) {
    std::cerr << app.help();
    status = bad_input;
    return std::nullopt;
  }
  options.verb = app.get_subcommands().front()->get_name();
  return options;
}

}  // namespace dibit::cli
