#include "core/report/result_store.hpp"

#include <fcntl.h>
#include <unistd.h>

#include <array>
#include <cerrno>

#include "base/files.hpp"
#include "core/report/html.hpp"
#include "core/report/json.hpp"
#include "core/report/junit.hpp"

namespace dibit::core {
namespace {

namespace fs = std::filesystem;

constexpr std::array documents{&trace_document, &result_document, &html_document, &junit_document};

bool write_at(int file, std::string_view text, off_t place) {
  while (!text.empty()) {
    const ssize_t written = pwrite(file, text.data(), text.size(), place);
    if (written <= 0) return false;
    text.remove_prefix(written);
    place += written;
  }
  return true;
}

/// One write puts the entry where the tail was, with the tail after it.
void insert_before_tail(const fs::path& path, const std::string& entry, std::string_view tail) {
  const int file = open(path.c_str(), O_WRONLY | O_CLOEXEC);
  if (file < 0) throw_write_error(path);
  const off_t size = lseek(file, 0, SEEK_END);
  const off_t place = size - std::ssize(tail);
  const bool written = write_at(file, entry + std::string(tail), place);
  const int cause = errno;
  if (!written && ftruncate(file, size) == 0) write_at(file, tail, place);
  if (close(file) != 0 && written) throw_write_error(path);
  errno = cause;
  if (!written) throw_write_error(path);
}

}  // namespace

void save_result(const fs::path& folder, const RunResult& run) {
  make_folder(folder);
  for (const Document* document : documents) {
    replace_file(folder / document->file_name, document->render(run));
  }
}

ResultStore::ResultStore(fs::path folder, const RunRecord& record, std::vector<CaseResult> earlier)
    : folder_(std::move(folder)), count_(earlier.size()) {
  const RunResult so_far{record, false, std::move(earlier)};
  make_folder(folder_);
  for (const Document* document : documents) {
    // The head is that of a run with no cases, so that it holds no count that would go stale.
    replace_file(folder_ / document->file_name,
                 document->head({record, false}) + document->body(so_far));
  }
}

void ResultStore::add(const CaseResult& result) {
  for (const Document* document : documents) {
    insert_before_tail(folder_ / document->file_name, document->entry(result, count_),
                       document->tail);
  }
  ++count_;
}

}  // namespace dibit::core
