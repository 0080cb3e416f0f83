#pragma once

#include <filesystem>

#include "core/result.hpp"

namespace dibit::core {

/// Reads the folder of a result, or its result.json, with the trace if that is there.
/// Throws InputError.
RunResult read_result(const std::filesystem::path& path);

/// The folder that `path` is or is in.
std::filesystem::path result_folder(const std::filesystem::path& path);

}  // namespace dibit::core
