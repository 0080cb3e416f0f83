#include "suites/dpmr/suite.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "air/dpmr/bench/air_bench.hpp"
#include "air/dpmr/reference/fault.hpp"
#include "air/dpmr/reference/reference_unit.hpp"
#include "suites/dpmr/air_trace.hpp"
#include "suites/dpmr/cases/cases.hpp"
#include "suites/live_run.hpp"

namespace dibit::suites::dpmr {
namespace {

Standard standard_of(const core::CaseResult& heading) {
  return heading.variant == name_of(Standard::pmr446) ? Standard::pmr446 : Standard::mode1;
}

Task<> play(const Case& chosen, Stage& stage) {
  for (const std::string& fact : chosen.facts) stage.assumes(fact);
  co_await chosen.steps(stage);
}

/// A fail must be the radio's doing.
void doubt_fail(core::CaseResult& result, const Stage& stage, AirBench& bench) {
  // Above this, a header or an END is lost often enough to matter.
  constexpr double highest_error_rate = 0.01;
  if (result.verdict != core::Verdict::fail || blame_clipping(result, bench.connection())) return;
  if (bench.error_rate() > highest_error_rate) {
    result.verdict = result.steps.back().verdict = core::Verdict::inconclusive;
    result.reason += fmt::format(" But noise turned {:.1f} % of the EUT's bits, which may be why.",
                                 100 * bench.error_rate());
    result.assumptions.clear();
    return;
  }
  if (stage.tester().log(Party::unit).transmissions().empty()) doubt_silence(result);
  const bool has_shown_its_code = std::ranges::any_of(
      stage.tester().log(Party::unit).transmissions(), [&](const Transmission& sent) {
        return sent.item.colour_code == stage.settings().colour_code;
      });
  const std::optional<std::string> guess = stage.run().profile().assumption("dpmr.colour_code");
  if (guess && !has_shown_its_code && !stage.is_446()) result.assumptions.push_back(*guess);
}

class InteroperabilitySuite : public core::Suite {
 public:
  InteroperabilitySuite() {
    for (const auto list :
         {framing_cases, coding_cases, voice_cases, data_cases, access_cases, addressing_cases}) {
      std::ranges::move(list(), std::back_inserter(cases_));
    }
    for (const Case& one : cases_) {
      infos_.push_back({.id = one.id,
                        .title = one.title,
                        .service = one.service,
                        .service_is_mandatory = one.needs.empty(),
                        .proofs = one.proofs});
    }
  }

  std::string_view name() const override { return "dpmr"; }
  std::string_view description() const override {
    return "A dPMR Mode 1 or dPMR446 radio, after ETSI TS 102 726-3";
  }
  const std::vector<core::CaseInfo>& cases() const override { return infos_; }

  std::vector<core::FaultInfo> faults() const override {
    std::vector<core::FaultInfo> all;
    for (const Fault& fault : radio_faults())
      all.push_back({std::string(fault.name), std::string(fault.description)});
    return all;
  }

  std::vector<std::string> variants(const core::CaseInfo& info,
                                    const core::Profile& profile) const override {
    std::vector<std::string> names;
    for (const Standard standard : {Standard::mode1, Standard::pmr446}) {
      const bool applies = standard == Standard::mode1 || case_of(info.id).runs == Runs::in_both;
      if (applies && profile.lists("dpmr.modes", name_of(standard)))
        names.emplace_back(name_of(standard));
    }
    return names;
  }

  std::optional<std::string> reason_to_skip(const core::CaseInfo& info,
                                            const core::Profile& profile) const override {
    if (variants(info, profile).empty()) return "The profile's dpmr.modes does not list mode1.";
    const Case& chosen = case_of(info.id);
    for (const std::string& fact : chosen.facts) {
      if (!profile.flag("dpmr.facts." + fact))
        return fmt::format("The profile's dpmr.facts.{} is false.", fact);
    }
    return missing_feature(chosen.needs, profile, "dpmr.features");
  }

  void check_bench(std::span<const core::CaseResult> headings,
                   const core::RunConditions& conditions) const override {
    for (const Standard standard : {Standard::mode1, Standard::pmr446}) {
      const auto is_run = [&](const core::CaseResult& heading) {
        return heading.variant == name_of(standard);
      };
      if (std::ranges::none_of(headings, is_run)) continue;
      const double frequency = BenchSettings(*conditions.profile, standard).frequency_hz;
      air::require_timely(connection_request(frequency, frequency), conditions,
                          conditions.profile->seconds("dpmr.timers.answer_s") / 2,
                          "an acknowledgement");
    }
  }

  core::CaseResult run(core::CaseResult heading,
                       const core::RunConditions& conditions) const override {
    const Case& chosen = case_of(heading.id);
    const BenchSettings settings(*conditions.profile, standard_of(heading));
    const std::unique_ptr<ReferenceUnit> unit = make_radio(conditions);
    Tester tester(settings);
    AirBench bench(tester, *unit, settings, conditions, sample_folder(heading, conditions));
    core::DirectOperator direct;
    core::OperatorPort& port =
        conditions.operator_port != nullptr ? *conditions.operator_port : direct;
    const core::Loan loan(port, bench.connection().unit_end() != nullptr ? unit.get() : nullptr);

    core::CaseRun run(std::move(heading),
                      {&bench, conditions.profile, &port, "EUT", conditions.stop, ask::end_case()});
    Stage stage(run, tester, settings, [&bench] { return bench.error_rate(); });
    core::CaseResult result = run.run(play(chosen, stage));
    doubt_fail(result, stage, bench);
    keep_samples(result, bench, conditions);
    add_air_trace(result, tester, settings.ids, stage.culprit());
    return result;
  }

 private:
  const Case& case_of(std::string_view id) const { return cases_[&find_case(id) - infos_.data()]; }

  Cases cases_;
  std::vector<core::CaseInfo> infos_;
};

}  // namespace

const core::Suite& interoperability_suite() {
  static const InteroperabilitySuite suite;
  return suite;
}

}  // namespace dibit::suites::dpmr
