#include "instrument/network_modules.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "base/error.hpp"

namespace dibit::instrument {

std::vector<const suites::NetworkModule*> network_modules() {
  return {&suites::issi_module(), &suites::ng112_module(), &suites::mcx_module()};
}

const suites::NetworkModule* module_of(const core::Suite& suite) {
  for (const suites::NetworkModule* module : network_modules()) {
    if (std::ranges::count(module->suites, &suite) > 0) return module;
  }
  return nullptr;
}

std::unique_ptr<core::Bench> open_network_bench(const core::Suite& suite,
                                                core::RunConditions& conditions) {
  const suites::NetworkModule* module = module_of(suite);
  if (module == nullptr) return nullptr;
  if (conditions.bench != nullptr) {
    throw InputError(fmt::format(
        "the suite {} runs over the network, and takes no radio or fixture.", suite.name()));
  }
  std::unique_ptr<core::Bench> bench = module->open_bench(suite, conditions);
  conditions.bench = bench.get();
  return bench;
}

bool needs_network_operator(const core::Suite& suite, const core::Profile& profile) {
  const suites::NetworkModule* module = module_of(suite);
  return module != nullptr && module->needs_operator && module->needs_operator(suite, profile);
}

std::vector<std::string> provisioning_for(const core::Suite& suite, const core::Profile& profile) {
  const suites::NetworkModule* module = module_of(suite);
  if (module == nullptr || !module->provisioning) return {};
  return module->provisioning(suite, profile);
}

}  // namespace dibit::instrument
