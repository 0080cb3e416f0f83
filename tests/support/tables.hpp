#pragma once

#include <filesystem>
#include <map>
#include <string>
#include <vector>

namespace dibit::tests {

using TableRow = std::map<std::string, std::string>;

/// A tab-separated file whose first line that is no comment names the columns.
std::vector<TableRow> read_table(const std::filesystem::path& path);

std::filesystem::path test_data();
/// The folder that DIBIT_CORPUS names, or an empty path.
std::filesystem::path corpus();

}  // namespace dibit::tests

#define SKIP_WITHOUT_CORPUS() \
  if (dibit::tests::corpus().empty()) GTEST_SKIP() << "DIBIT_CORPUS is not set"
