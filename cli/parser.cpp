#include <CLI/CLI.hpp>

#include "base/version.hpp"
#include "cli/options.hpp"
#include "cli/verbs.hpp"

namespace dibit::cli {
namespace {

/// Unlike CLI::Range, this refuses "nan".
CLI::Validator within(double lowest, double highest) {
  const std::string range =
      CLI::detail::to_string(lowest) + " to " + CLI::detail::to_string(highest);
  return {[=](const std::string& text) {
            char* end = nullptr;
            const double value = std::strtod(text.c_str(), &end);
            const bool fits = !text.empty() && *end == '\0' && value >= lowest && value <= highest;
            return fits ? std::string() : "give a number from " + range + ", not " + text;
          },
          range};
}

void add_sample_options(CLI::App& verb, Options& options) {
  verb.add_option("--format", options.format,
                  "cu8, cs8, cs16, cf32, s16 (audio), wav or sigmf. Default: by the extension");
  verb.add_option("--rate", options.rate, "Samples a second")->type_name("HZ");
  verb.add_option("--mode", options.mode, "auto, nxdn48 or nxdn96");
}

void add_input(CLI::App& verb, Options& options, bool several) {
  verb.add_option("file", options.files,
                  several ? "Recordings that start at the same instant, or a folder of them"
                          : "A recording, or - for standard input")
      ->required()
      ->expected(1, several ? -1 : 1)
      ->allow_extra_args(several);
  add_sample_options(verb, options);
  verb.add_option("--offset", options.offset, "Pick the channel this far from the centre")
      ->type_name("HZ");
}

void add_generate(CLI::App& verb, Options& options) {
  GenerateOptions& own = options.generate;
  verb.footer(signal_help());
  verb.add_option("signal", own.signal, "What to send; see below")->required();
  verb.add_option("-o,--output", own.output,
                  "A .sigmf-meta, .wav or raw file, or - for standard output")
      ->required();
  add_sample_options(verb, options);
  verb.add_option("--seconds", own.seconds, "Length")
      ->check(within(0.01, 86400))
      ->capture_default_str();
  verb.add_flag("--audio", own.audio, "Discriminator audio, not IQ");
  verb.add_option("--ran", own.ran, "Default 1")->check(within(0, 63));
  verb.add_option("--location", own.location, "Location id of a control channel, such as 0x400021")
      ->check(within(0, 0xFFFFFF));
  verb.add_option("--structure", own.structure, "Its channel structure. Default 0x4914");
  verb.add_flag("--dual", own.dual, "Two messages in a control frame");
  verb.add_option("--source", own.source, "Unit id")
      ->check(within(0, 65535))
      ->capture_default_str();
  verb.add_option("--destination", own.destination, "Group or unit id")
      ->check(within(0, 65535))
      ->capture_default_str();
  verb.add_flag("--individual", own.individual, "The destination is a unit");
  verb.add_flag("--emergency", own.emergency, "Mark the call as an emergency");
  verb.add_flag("--inbound", own.inbound, "As a radio sends it, not a repeater");
  verb.add_flag("--full-rate", own.full_rate, "EFR voice, at 9600 bit/s");
  verb.add_option("--alias", own.alias, "Talker alias");
  CLI::Option* text = verb.add_option("--text", own.text, "Short data, as text");
  verb.add_option("--data", own.data, "Short data, in hex")->excludes(text);
  verb.add_option("--key", options.keys, "Encipher with this key")
      ->type_name("ID:CIPHER:HEX")
      ->expected(1)
      ->allow_extra_args(false);
  verb.add_option("--iv", own.iv, "First IV for DES and AES, 16 hex digits");
  verb.add_option("--ebn0", own.ebn0, "Add noise: Eb/N0 in dB, per channel bit")
      ->check(within(-30, 200));
  verb.add_option("--offset", options.offset, "Carrier offset")
      ->type_name("HZ")
      ->check(within(-1e8, 1e8));
  verb.add_option("--deviation-error", own.deviation_error, "In percent")->check(within(-90, 100));
  verb.add_option("--clock-error", own.clock_error, "In ppm; positive is fast")
      ->check(within(-10000, 10000));
  verb.add_flag("--invert", own.invert, "Send +3 below the carrier");
  verb.add_option("--level", own.level,
                  "Of IQ, in dBFS. Default -6, or less to leave room for noise")
      ->check(within(-150, 0));
  verb.add_option("--seed", options.seed, "Of the noise");
}

void add_selection(CLI::App& verb, Options& options) {
  verb.add_option("--case", options.cases,
                  "Cases whose id matches, such as '5.1.1.*'. May be repeated")
      ->type_name("GLOB")
      ->allow_extra_args(false);
  verb.add_option("--variant", options.variants, "Variants that match, such as '9600*'")
      ->type_name("GLOB")
      ->allow_extra_args(false);
  verb.add_option("--profile", options.profile,
                  "The unit and the bench; 'dibit profile' prints an example")
      ->type_name("FILE");
  verb.add_option("--seed", options.seed, "The same seed gives the same results")
      ->capture_default_str();
  verb.add_option("-j,--jobs", options.jobs, "Cases at once. Default: one for each core")
      ->check(within(1, 256));
}

void add_run(CLI::App& verb, Options& options) {
  verb.add_option("suite", options.suite, "See 'dibit list'")->required();
  add_selection(verb, options);
  verb.add_flag("--mandatory", options.mandatory, "Only the mandatory cases");
  verb.add_option("--out", options.out, "Folder for the result. Default: a new one under results/")
      ->type_name("DIR");
  verb.add_option("--fault", options.fault,
                  "Give the reference unit a fault; see 'dibit list SUITE --faults'")
      ->type_name("NAME");
  verb.add_option("--personality", options.personality, "Of the reference unit")
      ->check(CLI::IsMember({"sound", "awkward"}));
  verb.add_option("--operator", options.operator_port,
                  "terminal, or a [ADDRESS:]PORT to listen on for a script");
  verb.add_option("--shard", options.shard, "Run the Kth of N shares; join them with 'dibit merge'")
      ->type_name("K/N");
  verb.add_option("--repeat", options.repeat, "Run each case this often, with different seeds")
      ->check(within(1, 1000));
  verb.add_flag("--rerun-failed", options.rerun_failed,
                "Run again what did not pass in the result in --out")
      ->needs("--out");
  verb.add_option("--keep-samples", options.keep_samples, "Of which cases, as SigMF")
      ->check(CLI::IsMember({"none", "failed", "all"}))
      ->capture_default_str();
}

void add_verbs(CLI::App& app, Options& options) {
  CLI::App* decode = app.add_subcommand("decode", "Show the messages and calls in a recording");
  add_input(*decode, options, false);
  decode
      ->add_option("--key", options.keys,
                   "A key to decipher with: scramble, des or aes. May be repeated")
      ->type_name("ID:CIPHER:HEX")
      ->allow_extra_args(false);
  decode->add_flag("--repeats", options.repeats, "Do not fold repeated messages");
  decode->add_flag("--voice", options.voice, "Also show each vocoder frame");
  decode->add_flag("--calls", options.calls, "With --json: also a line for each call");

  add_input(*app.add_subcommand("measure", "Measure the transmitter in a recording"), options,
            false);
  add_generate(*app.add_subcommand("generate", "Write a test signal"), options);

  CLI::App* judge = app.add_subcommand("judge", "Give verdicts on recorded traffic (Method 2)");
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

  CLI::App* list = app.add_subcommand("list", "List suites, cases and faults");
  list->add_option("suite", options.suite, "Show the cases and faults of this suite");
  list->add_flag("--faults", options.faults, "Only the faults");

  add_run(*app.add_subcommand("run", "Give verdicts on a live unit (Method 1)"), options);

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
      ->check(within(0, 3600))
      ->capture_default_str();

  CLI::App* merge = app.add_subcommand("merge", "Join the shards of a run into one result");
  merge->add_option("dir", options.files, "The results of the shards")->required();
  merge->add_option("--out", options.out, "Folder for the whole")->required()->type_name("DIR");

  app.add_subcommand("profile", "Print a commented example profile")
      ->add_option("-o,--output", options.out, "Write it to this file, which must not exist")
      ->type_name("FILE");
}

}  // namespace

std::optional<Options> parse_command_line(int argc, const char* const* argv, int& status) {
  Options options;
  CLI::App app("Dibit: a software-defined radio test set", "dibit");
  app.set_version_flag("--version", "dibit " + std::string(version()));
  app.footer("Exit status: 0 success, 1 a case failed, 2 bad usage or input, 3 no verdict.");
  app.require_subcommand(0, 1);
  add_verbs(app, options);
  for (CLI::App* verb : app.get_subcommands({}))
    verb->add_flag("--json", options.json, "Write the result as JSON");
  app.add_flag("--json", options.json, "Write the result as JSON");
  try {
    app.parse(argc, argv);
  } catch (const CLI::ParseError& error) {
    status = app.exit(error) == 0 ? success : bad_input;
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
