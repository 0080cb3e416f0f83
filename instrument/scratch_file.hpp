#pragma once

#include <fcntl.h>
#include <unistd.h>

#include <cstdio>
#include <filesystem>

namespace dibit::instrument {

/// std::tmpfile(), but in the folder that TMPDIR names. Null, with errno set, if it fails.
inline std::FILE* open_scratch_file() {
  std::error_code no_such_folder;
  std::string name = std::filesystem::temp_directory_path(no_such_folder) / "dibit-XXXXXX";
  if (no_such_folder) return std::tmpfile();
  const int descriptor = mkostemp(name.data(), O_CLOEXEC);
  if (descriptor < 0) return nullptr;
  unlink(name.c_str());
  return fdopen(descriptor, "w+b");
}

}  // namespace dibit::instrument
