#include "suites/nxdn/air_suite.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "air/nxdn/bench/air_bench.hpp"
#include "air/nxdn/bench/site_tester.hpp"
#include "air/nxdn/bench/terminal_tester.hpp"
#include "air/nxdn/reference/reference_unit.hpp"
#include "suites/live_run.hpp"

namespace dibit::suites::nxdn {
namespace {

std::unique_ptr<ReferenceUnit> make_unit(UnitType type, const core::Profile& profile,
                                         const ReferenceUnit::Character& character) {
  switch (type) {
    case UnitType::trunked_radio: return make_trunked_radio(profile, character);
    case UnitType::trunked_repeater: return make_trunked_repeater(profile, character);
    case UnitType::conventional_repeater: return make_conventional_repeater(profile, character);
    default: return make_conventional_radio(profile, character);
  }
}

std::unique_ptr<Tester> make_tester(UnitType type, Rate rate, const BenchSettings& settings,
                                    std::uint32_t seed) {
  if (type == UnitType::trunked_repeater)
    return std::make_unique<TerminalTester>(rate, settings, seed);
  return std::make_unique<SiteTester>(rate, settings.keys, other(side_of(type)));
}

/// A fail must be the unit's doing.
void doubt_fail(core::CaseResult& result, air::Connection& connection,
                const std::deque<AirEvent>& heard) {
  if (result.verdict != core::Verdict::fail || blame_clipping(result, connection)) return;
  if (heard.empty()) doubt_silence(result);
  // A unit's own coding does not blur the LICH, which has no CRC to get wrong. Noise does.
  const auto blurred = std::ranges::count(heard, false, &AirEvent::lich_beyond_doubt);
  if (20 * blurred > std::ssize(heard)) {
    result.assumptions.push_back(
        fmt::format("noise blurred {} of the {} frames heard from the unit, and may be the cause",
                    blurred, heard.size()));
  }
  if (!connection.accuracy().delay_is_calibrated &&
      std::ranges::count(result.assumptions, uncalibrated_delay) == 0) {
    result.assumptions.emplace_back(uncalibrated_delay);
  }
}

/// A case that ends early does not reach its revive, and a stun outlasts a power cycle.
void warn_of_stun(core::CaseResult& result, const std::deque<AirEvent>& sent) {
  bool is_stunned = false;
  for (const AirEvent& event : sent) {
    if (const Message* request = event.find(Kind::rem_con_req))
      is_stunned = (*request)["command"] == remote_command::stun;
  }
  if (is_stunned && result.verdict != core::Verdict::pass)
    result.reason += " The unit may still be stunned: revive it before the next case.";
}

}  // namespace

std::string variant_name(Variants variants, VoiceMode mode) {
  return variants == Variants::each_rate ? std::to_string(bit_rate(mode.rate))
                                         : std::string(mode.name());
}

Side side_of(UnitType unit) {
  const bool is_repeater =
      unit == UnitType::trunked_repeater || unit == UnitType::conventional_repeater;
  return is_repeater ? Side::site : Side::subscriber;
}

std::string name_of(UnitType unit) {
  if (unit == UnitType::trunked_radio) return "SU";
  if (unit == UnitType::trunked_repeater) return "TR";
  return side_of(unit) == Side::site ? "repeater" : "radio";
}

AirSuite::AirSuite(std::string_view name, std::string_view description, std::vector<AirCase> cases,
                   const Faults& faults)
    : name_(name), description_(description), cases_(std::move(cases)), faults_(&faults) {
  for (const AirCase& one : cases_) infos_.push_back(one.info);
}

const AirCase& AirSuite::air_case(std::string_view id) const {
  return cases_[&find_case(id) - infos_.data()];
}

std::vector<core::FaultInfo> AirSuite::faults() const {
  std::vector<core::FaultInfo> all;
  for (const Fault& fault : *faults_)
    all.push_back({std::string(fault.name), std::string(fault.description)});
  return all;
}

std::vector<std::string> AirSuite::variants(const core::CaseInfo& info,
                                            const core::Profile& profile) const {
  const Variants kind = air_case(info.id).variants;
  std::vector<std::string> names;
  for (const VoiceMode mode : declared_modes(profile)) {
    const std::string name = variant_name(kind, mode);
    if (std::ranges::count(names, name) == 0) names.push_back(name);
  }
  return names;
}

std::optional<std::string> AirSuite::reason_to_skip(const core::CaseInfo& info,
                                                    const core::Profile& profile) const {
  return missing_feature(air_case(info.id).needs, profile, "nxdn.features");
}

void AirSuite::check_bench(std::span<const core::CaseResult> headings,
                           const core::RunConditions& conditions) const {
  const BenchSettings settings(*conditions.profile);
  std::set<std::pair<UnitType, Rate>> kinds;
  for (const core::CaseResult& heading : headings) {
    if (const std::optional<VoiceMode> mode = parse_voice_mode(heading.variant))
      kinds.emplace(air_case(heading.id).unit, mode->rate);
  }
  const bool plays_both = dynamic_cast<air::RadioBench&>(*conditions.bench).has_reference_unit();
  for (const auto& [unit, rate] : kinds) {
    const Side side = other(side_of(unit));
    const bool is_trunked = unit == UnitType::trunked_radio || unit == UnitType::trunked_repeater;
    air::require_timely(
        connection_request(rate, settings.plan_for(unit == UnitType::direct_radio), side),
        conditions,
        is_trunked ? longest_reply_delay(rate, plays_both ? Side::subscriber : side)
                   : Duration::max(),
        "random access");
  }
}

core::CaseResult AirSuite::run(core::CaseResult heading,
                               const core::RunConditions& conditions) const {
  const core::Profile& profile = *conditions.profile;
  const AirCase& chosen = air_case(heading.id);
  const BenchSettings settings(profile);
  const VoiceMode mode = parse_voice_mode(heading.variant).value_or(VoiceMode{});
  const auto seed = static_cast<std::uint32_t>(conditions.seed >> 32);
  const auto unit = make_unit(chosen.unit, profile,
                              {conditions.awkward, find_fault(*faults_, conditions.fault), seed});
  const auto tester = make_tester(chosen.unit, mode.rate, settings, ~seed);
  const ChannelPlan plan = settings.plan_for(chosen.unit == UnitType::direct_radio);
  AirBench bench(
      *tester, *unit, air::connect(connection_request(mode.rate, plan, tester->side()), conditions),
      {mode.rate,
       plan,
       profile.number("bench.offset_hz"),
       profile.number("bench.clock_ppm"),
       {profile.number("tester.offset_hz"), profile.number("tester.deviation_error_pct")},
       sample_folder(heading, conditions)});
  core::DirectOperator direct;
  core::OperatorPort& port =
      conditions.operator_port != nullptr ? *conditions.operator_port : direct;
  const core::Loan loan(port, bench.connection().unit_end() != nullptr ? unit.get() : nullptr);

  const Side unit_side = side_of(chosen.unit);
  const std::string unit_name = name_of(chosen.unit);
  heading.lanes = {"Operator", unit_name, "Tester"};
  core::CaseRun run(std::move(heading),
                    {&bench, &profile, &port, unit_name, conditions.stop, ask::end_case()});
  Culprit culprit;
  StageSetup setup{
      &run,    StageSetup::Source::live, tester.get(), &tester->log(), settings, mode, unit_side,
      &culprit};
  setup.delay_is_calibrated = bench.connection().accuracy().delay_is_calibrated;
  core::CaseResult result = run.run(chosen.play(std::move(setup)));
  doubt_fail(result, bench.connection(), tester->log().from(unit_side));
  if (unit_side == Side::subscriber) warn_of_stun(result, tester->log().from(tester->side()));
  keep_samples(result, bench, conditions);
  const Parties parties =
      unit_side == Side::site ? Parties{"Tester", unit_name} : Parties{unit_name, "Tester"};
  add_air_trace(result, tester->log(), parties, {.to = result.duration}, culprit);
  return result;
}

}  // namespace dibit::suites::nxdn
