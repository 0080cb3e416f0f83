#include "cli/job_options.hpp"

#include <fmt/core.h>
#include <unistd.h>

#include <array>
#include <ctime>

#include "base/files.hpp"
#include "core/runner.hpp"

namespace dibit::cli {

namespace fs = std::filesystem;
using core::Verdict;

namespace {

/// A command that is refused leaves no empty folder behind.
struct ClaimedFolder {
  ~ClaimedFolder() {
    if (rmdir(path.c_str()) == 0) rmdir(path.parent_path().c_str());
  }

  fs::path path;
};

}  // namespace

Status status_for(Verdict verdict) {
  return verdict == Verdict::pass ? success : verdict == Verdict::fail ? failure : no_verdict;
}

int jobs_for(const Options& options) {
  return options.jobs > 0 ? options.jobs : core::core_count();
}

fs::path folder_for(const Options& options, const std::string& name) {
  if (!options.out.empty()) return options.out;
  const std::time_t now = std::time(nullptr);
  std::tm parts{};
  std::array<char, 32> stamp{};
  std::strftime(stamp.data(), stamp.size(), "%Y%m%d-%H%M%S", localtime_r(&now, &parts));
  const std::string stem = fmt::format("results/{}-{}", name, stamp.data());
  // Making it is what claims the name, against a shard that starts in the same second.
  static ClaimedFolder claimed;
  make_folder("results");
  claimed.path = stem;
  for (int number = 2; !fs::create_directory(claimed.path); ++number)
    claimed.path = fmt::format("{}-{}", stem, number);
  return claimed.path;
}

}  // namespace dibit::cli
