#pragma once

#include "air/bench/connected_bench.hpp"

/// What the suites that go over the air do around a case, whatever the protocol.
namespace dibit::suites {

/// Why a case is skipped, if the list under `key` lacks one of its `needs`. "a|b" means either.
std::optional<std::string> missing_feature(std::span<const std::string> needs,
                                           const core::Profile& profile, std::string_view key);

/// Where the bench is to write the samples of this run. Empty if none can be wanted.
std::filesystem::path sample_folder(const core::CaseResult& heading,
                                    const core::RunConditions& conditions);

/// Turns a fail into an error if the receiver clipped, and then returns true.
bool blame_clipping(core::CaseResult& result, air::Connection& connection);

/// For a unit of which nothing was heard: makes a fail that rests on the air provisional.
void doubt_silence(core::CaseResult& result);

/// Keeps the samples if the conditions want them with this verdict, and names them in the result.
void keep_samples(core::CaseResult& result, air::ConnectedBench& bench,
                  const core::RunConditions& conditions);

}  // namespace dibit::suites
