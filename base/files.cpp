#include "base/files.hpp"

#include <fmt/core.h>
#include <iconv.h>
#include <unistd.h>

#include <cerrno>
#include <cstring>
#include <fstream>

#include "base/error.hpp"

namespace dibit {
namespace {

namespace fs = std::filesystem;

std::string from_utf16(std::string text, const fs::path& path) {
  std::string utf8(text.size() * 2, '\0');
  char* in = text.data();
  char* out = utf8.data();
  std::size_t in_left = text.size();
  std::size_t out_left = utf8.size();
  iconv_t converter = iconv_open("UTF-8", "UTF-16");
  iconv(converter, &in, &in_left, &out, &out_left);
  iconv_close(converter);
  if (in_left != 0) {
    throw InputError(fmt::format("{} is not valid UTF-16. Save it as UTF-8.", path.string()));
  }
  utf8.resize(utf8.size() - out_left);
  return utf8;
}

}  // namespace

void require_readable(const fs::path& path) {
  const std::string name = path.string();
  if (access(path.c_str(), R_OK) != 0) {
    if (errno == ENOENT) {
      throw InputError(fmt::format("{} does not exist. Check the name and the folder.", name));
    }
    throw InputError(fmt::format("cannot read {}: {}. Check the path and its permissions.", name,
                                 std::strerror(errno)));
  }
  if (fs::is_directory(path)) {
    throw InputError(fmt::format("{} is a folder. Name a file in it.", name));
  }
  if (fs::is_regular_file(path) && fs::file_size(path) == 0) {
    throw InputError(fmt::format("{} is empty. Check that it was saved or copied whole.", name));
  }
}

std::string read_text(const fs::path& path, std::size_t max_bytes) {
  require_readable(path);
  std::ifstream file(path, std::ios::binary);
  std::string text;
  std::string chunk(1 << 16, '\0');
  while (file.read(chunk.data(), std::ssize(chunk)).gcount() > 0) {
    text.append(chunk, 0, file.gcount());
    if (text.size() > max_bytes) {
      throw InputError(fmt::format("{} is longer than the limit of {} KiB. Is it the right file?",
                                   path.string(), max_bytes / 1024));
    }
  }
  if (text.starts_with("\xFF\xFE") || text.starts_with("\xFE\xFF")) return from_utf16(text, path);
  return text.starts_with("\xEF\xBB\xBF") ? text.substr(3) : text;
}

void replace_file(const fs::path& path, std::string_view content) {
  const fs::path draft = path.string() + ".part";
  std::ofstream file(draft, std::ios::binary);
  file.write(content.data(), std::ssize(content));
  file.close();
  if (file && std::rename(draft.c_str(), path.c_str()) == 0) return;
  const int cause = errno;
  unlink(draft.c_str());
  errno = cause;
  throw_write_error(path);
}

void make_folder(const fs::path& path) {
  std::error_code failure;
  fs::create_directories(path, failure);
  if (failure) {
    throw InputError(fmt::format("cannot create the folder {}: {}. Choose another place.",
                                 path.string(), failure.message()));
  }
}

void throw_write_error(const fs::path& path) {
  const bool full = errno == ENOSPC || errno == EDQUOT || errno == EFBIG;
  const std::string cause = std::strerror(errno);
  throw InputError(fmt::format(
      "cannot write {}: {}. {}", path.string(), cause,
      full ? "Free some space or choose another place." : "Check the folder and its permissions."));
}

}  // namespace dibit
