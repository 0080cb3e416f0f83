#pragma once

#include "core/result.hpp"

namespace dibit::core {

/// A file of a result, in three parts so that cases can be added to it as they finish.
struct Document {
  std::string_view file_name;
  std::string (*head)(const RunResult& run);
  /// `index` is the place of the case in the file.
  std::string (*entry)(const CaseResult& result, std::size_t index);
  std::string_view tail;

  std::string render(const RunResult& run) const { return head(run) + body(run); }

  /// The entries and the tail.
  std::string body(const RunResult& run) const {
    std::string text;
    for (std::size_t index = 0; index < run.cases.size(); ++index) {
      text += entry(run.cases[index], index);
    }
    return text.append(tail);
  }
};

}  // namespace dibit::core
