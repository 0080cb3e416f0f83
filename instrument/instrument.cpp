#include "instrument/instrument.hpp"

#include <fmt/core.h>

#include "air/bench/power_budget.hpp"
#include "air/bench/schema.hpp"
#include "air/dpmr/bench/schema.hpp"
#include "air/dpmr/bench/settings.hpp"
#include "air/nxdn/bench/schema.hpp"
#include "air/rf/schema.hpp"
#include "base/error.hpp"
#include "base/text.hpp"
#include "core/profile_file.hpp"
#include "instrument/network_modules.hpp"
#include "radio/sample_writer.hpp"
#include "suites/dpmr/suite.hpp"
#include "suites/nxdn/air_suite.hpp"
#include "suites/rf/rf_suite.hpp"

namespace dibit::instrument {
namespace {

template <class Sink>
auto drain(Input& input, Sink& sink) {
  for (dsp::SampleView block = input.next(); !block.empty(); block = input.next()) sink.push(block);
  return Outcome<decltype(sink.finish())>{sink.finish(), input.length_read(),
                                          input.info().format.kind == dsp::SampleKind::audio,
                                          input.warnings(), input.damage()};
}

std::vector<const core::Suite*>& added_suites() {
  static std::vector<const core::Suite*> added;
  return added;
}

}  // namespace

Instrument::Instrument() : profile_(schema()) {
  air::nxdn::describe_reference_unit(profile_);
  for (const suites::NetworkModule* module : network_modules()) {
    if (module->describe_reference) module->describe_reference(profile_);
  }
}

std::vector<const core::Suite*> Instrument::suites() {
  std::vector<const core::Suite*> all{
      &suites::nxdn::su_suite(), &suites::nxdn::tr_suite(), &suites::nxdn::conventional_suite(),
      &suites::dpmr::interoperability_suite(), &suites::rf::rf_suite()};
  for (const suites::NetworkModule* module : network_modules())
    all.insert(all.end(), module->suites.begin(), module->suites.end());
  all.insert(all.end(), added_suites().begin(), added_suites().end());
  return all;
}

void Instrument::add_suite(const core::Suite& suite) {
  for (const core::Suite* known : suites()) {
    if (known->name() == suite.name())
      throw InputError(fmt::format("there is already a suite '{}'.", suite.name()));
  }
  added_suites().push_back(&suite);
}

const core::Suite& Instrument::suite(std::string_view name) {
  std::vector<std::string> known;
  for (const core::Suite* one : suites()) {
    if (one->name() == lower_case(name)) return *one;
    known.emplace_back(one->name());
  }
  throw InputError(
      fmt::format("this version has no suite '{}'. Use {}.", name, join_alternatives(known)));
}

core::Schema Instrument::schema() {
  core::Schema all = core::common_settings();
  for (core::Setting& setting : air::nxdn::profile_settings()) all.push_back(std::move(setting));
  for (core::Setting& setting : air::dpmr::profile_settings()) all.push_back(std::move(setting));
  for (core::Setting& setting : air::bench_settings()) all.push_back(std::move(setting));
  for (core::Setting& setting : air::rf::profile_settings()) all.push_back(std::move(setting));
  for (const suites::NetworkModule* module : network_modules())
    all.insert(all.end(), module->settings.begin(), module->settings.end());
  return all;
}

void Instrument::load_profile(const std::filesystem::path& path) {
  core::Profile loaded = core::load_profile(path, schema());
  try {
    use_profile(std::move(loaded));
  } catch (const InputError& error) {
    throw InputError(fmt::format("{}: {}", path.string(), error.what()));
  }
}

void Instrument::use_profile(core::Profile profile) {
  [[maybe_unused]] const air::nxdn::BenchSettings checked(profile);
  [[maybe_unused]] const air::dpmr::BenchSettings also_checked(profile, air::dpmr::Standard::mode1);
  if (profile.is_set("wiring.pad_db"))
    air::require_safe_wiring(profile, !profile.text("wiring.attenuator").empty());
  profile_ = std::move(profile);
}

Outcome<std::vector<air::SignalSummary>> Instrument::decode(const InputSettings& input,
                                                            const air::MonitorSettings& settings,
                                                            air::MonitorListener& listener) const {
  Input samples(input, stop_, &profile_);
  air::Monitor monitor(samples.info().format, settings, listener);
  return drain(samples, monitor);
}

Outcome<std::optional<air::Measurement>> Instrument::measure(const InputSettings& input,
                                                             std::optional<air::Mode> mode) const {
  Input samples(input, stop_, &profile_);
  air::Measurer measurer(samples.info().format, mode);
  return drain(samples, measurer);
}

std::filesystem::path Instrument::generate(const air::GeneratorSettings& settings,
                                           const radio::SampleFile& file) const {
  radio::require_usable_rate(settings.format.rate, file.path.string());
  air::Generator generator(settings);
  radio::SampleWriter writer(file, {settings.format}, generator.total_samples());
  for (dsp::SampleView block = generator.next(); !block.empty(); block = generator.next()) {
    if (stop_) throw InstrumentError("stopped before the end, so nothing was saved.");
    writer.write(block);
  }
  writer.finish(fmt::format("{} {}", name_of(settings.signal.mode), settings.signal.name));
  return writer.path();
}

core::SelftestResult Instrument::selftest(const std::vector<const core::Suite*>& suites,
                                          core::SelftestOptions options) const {
  options.conditions.profile = &profile_;
  options.conditions.stop = &stop_;
  core::SelftestResult result;
  for (const core::Suite* one : suites) core::run_selftest(*one, options, result);
  if (result.complete && result.cases.empty())
    throw InputError("the profile rules out every case that is selected.");
  return result;
}

}  // namespace dibit::instrument
