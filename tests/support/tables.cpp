#include "tests/support/tables.hpp"

#include <cstdlib>

#include "base/files.hpp"
#include "base/text.hpp"

namespace dibit::tests {

std::vector<TableRow> read_table(const std::filesystem::path& path) {
  std::vector<std::string> columns;
  std::vector<TableRow> rows;
  for (const std::string& line : split(read_text(path, 1 << 20), '\n')) {
    if (line.empty() || line[0] == '#') continue;
    const std::vector<std::string> cells = split(line, '\t');
    if (columns.empty()) {
      columns = cells;
      continue;
    }
    TableRow& row = rows.emplace_back();
    for (std::size_t i = 0; i < cells.size(); ++i) row[columns.at(i)] = cells[i];
  }
  return rows;
}

std::filesystem::path test_data() { return DIBIT_TEST_DATA; }

std::filesystem::path corpus() {
  const char* folder = std::getenv("DIBIT_CORPUS");
  return folder != nullptr ? folder : "";
}

}  // namespace dibit::tests
