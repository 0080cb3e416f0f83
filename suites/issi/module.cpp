// The suites issi, cssi-rfss and cssi-console, and the roles rfss and console.
#include <fmt/core.h>

#include <algorithm>

#include "base/error.hpp"
#include "suites/issi/cases.hpp"
#include "suites/live_run.hpp"
#include "suites/network_module.hpp"
#include "wireline/issi/reference/subsystem.hpp"

namespace dibit::suites::issi {
namespace {

bool names_unit(const core::Profile& profile) { return !profile.text("issi.unit.address").empty(); }

bool needs_operator(const core::Profile& profile) {
  return names_unit(profile) && !profile.flag("issi.unit.unattended") &&
         !profile.flag("issi.tester.takes_units_part");
}

class LinkBench : public network::NetworkBench {
 public:
  using NetworkBench::NetworkBench;
  Registry registry;
};

net::Impairments impairments_in(const core::Profile& profile) {
  const auto share = [&](std::string_view key) { return profile.number(key) / 100; };
  return {share("issi.simulation.lost_pct"), share("issi.simulation.repeated_pct"),
          share("issi.simulation.delayed_pct")};
}

class InterfaceSuite : public core::Suite {
 public:
  InterfaceSuite(Interface interface, std::string_view name, std::string_view description)
      : interface_(interface), name_(name), description_(description), all_(cases_of(interface)) {
    for (const IssiCase& one : all_) infos_.push_back(one.info);
  }

  std::string_view name() const override { return name_; }
  std::string_view description() const override { return description_; }
  const std::vector<core::CaseInfo>& cases() const override { return infos_; }

  std::vector<core::FaultInfo> faults() const override {
    std::vector<core::FaultInfo> faults = p25::reference::fault_catalogue();
    std::erase_if(faults, [&](const core::FaultInfo& fault) {
      return std::ranges::none_of(infos_, [&](const core::CaseInfo& info) {
        return std::ranges::count(info.proofs, fault.name, &core::Proof::fault) > 0;
      });
    });
    return faults;
  }

  std::vector<std::string> variants(const core::CaseInfo& /*info*/,
                                    const core::Profile& profile) const override {
    std::vector<std::string> configurations;
    for (const std::string_view one : {"inter-WACN", "inter-system", "intra-system"}) {
      const bool exists = interface_ != Interface::issi || one != "intra-system";
      if (exists && profile.lists("issi.configurations", one)) configurations.emplace_back(one);
    }
    return configurations;
  }

  std::optional<std::string> reason_to_skip(const core::CaseInfo& info,
                                            const core::Profile& profile) const override {
    const std::vector<std::string>& needs = case_of(info.id).needs;
    if (variants(info, profile).empty())
      return "The profile's issi.configurations lists none that this interface has.";
    if (profile.flag("issi.signalling_only") && std::ranges::count(needs, "confirmed") > 0)
      return "A confirmed call cannot be judged without RTP, and issi.signalling_only is set.";
    return missing_feature(needs, profile, "issi.features");
  }

  /// Throws InputError for what would stop every case.
  std::unique_ptr<core::Bench> open_bench(const core::RunConditions& conditions) const {
    const core::Profile& profile = *conditions.profile;
    const p25::HalfRateTemplate checked(profile);
    const p25::ServiceTemplates also_checked(profile);
    std::string place;
    for (const std::string& configuration : variants({}, profile))
      place = topology_for(profile, configuration).unit.address.text();
    if (!names_unit(profile)) {
      if (profile.flag("issi.tester.takes_units_part"))
        throw InputError(
            "issi.tester.takes_units_part needs issi.unit.address, where it is to listen.");
      place.clear();
    } else if (!conditions.fault.empty() || conditions.awkward) {
      throw InputError(
          "--fault and --personality are for the reference element, and the profile has "
          "issi.unit.address. Give them to 'dibit emulate'.");
    }
    return std::make_unique<LinkBench>(unit_name(profile), place);
  }

  core::CaseResult run(core::CaseResult heading,
                       const core::RunConditions& conditions) const override {
    const core::Profile& profile = *conditions.profile;
    auto* bench = dynamic_cast<LinkBench*>(conditions.bench);
    const bool is_reference = bench == nullptr || !bench->is_exclusive();
    const bool has_operator = is_reference || needs_operator(profile);
    const IssiCase& chosen = case_of(heading.id);
    p25::Topology parties = topology_for(profile, heading.variant);
    if (is_reference) parties.unit.address = parties.tester.address = {};

    const std::string unit = unit_name(profile);
    network::NetworkCase frame(
        std::move(heading), conditions,
        {unit,
         is_reference,
         {unit, std::string(Stage::lane)},
         has_operator ? std::optional(ask::end_case()) : std::nullopt,
         is_reference ? std::nullopt : std::optional(parties.unit.address.address)});
    Registry own_registry;
    Stage stage(frame, parties.tester, parties.unit, has_operator,
                is_reference ? own_registry : bench->registry);
    std::optional<p25::reference::Subsystem> reference;
    if (is_reference) {
      reference.emplace(frame.loop(), profile, parties.unit, stage.tester(),
                        p25::reference::design_with(conditions.fault, conditions.awkward));
      stage.set_unit_address(reference->address());
      frame.loop().set_tap(net::impairing_tap(impairments_in(profile), conditions.seed));
    }
    core::CaseResult result =
        frame.finish(stage.perform(chosen.play(stage, is_mirrored(profile))),
                     reference ? &*reference : nullptr, [&] { stage.tidy_up(); });
    stage.findings().apply_to(result);
    return result;
  }

 private:
  static bool is_mirrored(const core::Profile& profile) {
    return profile.flag("issi.tester.takes_units_part");
  }

  std::string unit_name(const core::Profile& profile) const {
    const bool is_console =
        interface_ == (is_mirrored(profile) ? Interface::cssi_rfss : Interface::cssi_console);
    return is_console ? "Console" : "RFSS";
  }

  p25::Topology topology_for(const core::Profile& profile, std::string_view configuration) const {
    p25::Topology parties(profile, configuration);
    parties.unit.is_console = interface_ == Interface::cssi_console;
    parties.tester.is_console = interface_ == Interface::cssi_rfss;
    if (is_mirrored(profile)) std::swap(parties.unit, parties.tester);
    return parties;
  }

  const IssiCase& case_of(std::string_view id) const {
    return all_[&find_case(id) - infos_.data()];
  }

  Interface interface_;
  std::string_view name_;
  std::string_view description_;
  std::vector<IssiCase> all_;
  std::vector<core::CaseInfo> infos_;
};

class EmulatedSubsystem : public Element {
 public:
  explicit EmulatedSubsystem(const ElementRequest& request)
      : parties_(parties_for(request)),
        loop_(net::Pace::wall, request.seed),
        subsystem_(loop_, *request.profile, parties_.unit, parties_.tester,
                   p25::reference::design_with(request.fault, request.awkward)) {}

  core::Answer handle(const core::Request& request) override { return subsystem_.handle(request); }
  std::string display() const override { return subsystem_.display(); }
  void advance() override { loop_.advance(); }
  std::vector<core::Request> start_up() const override {
    return {ask::join({parties_.tester.group}), ask::join({parties_.tester.confirmed_group})};
  }

 private:
  static p25::Topology parties_for(const ElementRequest& request) {
    const core::Words& configurations = request.profile->words("issi.configurations");
    p25::Topology parties(*request.profile,
                          configurations.empty() ? "inter-WACN" : configurations.front());
    parties.unit.is_console = request.role == "console";
    return parties;
  }

  p25::Topology parties_;
  net::Loop loop_;
  p25::reference::Subsystem subsystem_;
};

}  // namespace
}  // namespace dibit::suites::issi

namespace dibit::suites {

const NetworkModule& issi_module() {
  using issi::Interface;
  using issi::InterfaceSuite;
  static const InterfaceSuite rfss(Interface::issi, "issi",
                                   "P25 ISSI: an RF subsystem, against another");
  static const InterfaceSuite host(Interface::cssi_rfss, "cssi-rfss",
                                   "P25 CSSI: an RF subsystem, against a console");
  static const InterfaceSuite console(Interface::cssi_console, "cssi-console",
                                      "P25 CSSI: a console, against an RF subsystem");
  static const NetworkModule module{
      .suites = {&rfss, &host, &console},
      .settings = wireline::issi::profile_settings(),
      .roles = {"rfss", "console"},
      .open_bench =
          [](const core::Suite& suite, const core::RunConditions& conditions) {
            return dynamic_cast<const InterfaceSuite&>(suite).open_bench(conditions);
          },
      .needs_operator = [](const core::Suite&,
                           const core::Profile& profile) { return issi::needs_operator(profile); },
      .emulate = [](const ElementRequest& request) -> std::unique_ptr<Element> {
        return std::make_unique<issi::EmulatedSubsystem>(request);
      }};
  return module;
}

}  // namespace dibit::suites
