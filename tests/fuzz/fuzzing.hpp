#pragma once

#include <cstdint>
#include <cstdlib>
#include <fstream>
#include <string>

#include "base/error.hpp"
#include "tests/support/temporary_folder.hpp"

namespace dibit::fuzz {

inline void require(bool holds) {
  if (!holds) std::abort();
}

/// Whether it was read. Any exception but `Refusal` is a finding.
template <class Refusal = InputError, class Read>
bool may_refuse(Read read, const auto&... arguments) {
  try {
    read(arguments...);
  } catch (const Refusal&) {
    return false;
  }
  return true;
}

/// For a reader that takes only files.
inline std::filesystem::path as_file(std::string_view name, std::string_view content) {
  static const TemporaryFolder folder;
  std::filesystem::path path = folder.path() / name;
  std::filesystem::remove(path);
  std::ofstream(path, std::ios::binary) << content;
  return path;
}

}  // namespace dibit::fuzz
