#pragma once

#include "core/profile.hpp"

namespace dibit::core {

/// Sets what the TOML text says. Throws InputError naming `source`, the line and the cause.
void read_profile(Profile& profile, std::string_view toml, const std::string& source);

Profile load_profile(const std::filesystem::path& path, Schema schema);

/// A profile to start from: every key with its help and its default, commented out.
std::string example_profile(const Schema& schema);

}  // namespace dibit::core
