#pragma once

#include <filesystem>

#include "core/report/document.hpp"

namespace dibit::core {

/// Writes every file of a result into a folder. Throws InputError naming the file that fails.
void save_result(const std::filesystem::path& folder, const RunResult& run);

/// Keeps the files of a run whole and up to date while it is under way, so that a kill loses only
/// the cases that had not finished. save_result() then replaces them with the final ones.
class ResultStore {
 public:
  /// `earlier` are cases that are done already.
  ResultStore(std::filesystem::path folder, const RunRecord& record,
              std::vector<CaseResult> earlier = {});

  void add(const CaseResult& result);

 private:
  std::filesystem::path folder_;
  std::size_t count_ = 0;
};

}  // namespace dibit::core
