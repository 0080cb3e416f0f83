#include "radio/raw_source.hpp"

#include <fcntl.h>
#include <fmt/core.h>
#include <unistd.h>

#include <algorithm>
#include <cerrno>
#include <cstring>
#include <limits>

#include "base/error.hpp"

namespace dibit::radio {
namespace {

[[noreturn]] void throw_read_error(const std::string& name) {
  throw InputError(fmt::format("cannot read {}: {}. Check the file and its permissions.", name,
                               std::strerror(errno)));
}

class RawSource : public SampleSource {
 public:
  RawSource(const std::filesystem::path& path, const Encoding& encoding, SourceInfo info,
            const Margins& margins)
      : SampleSource(display_name(path), std::move(info)), file_(path), encoding_(encoding) {
    if (margins.leading == 0 && margins.trailing == 0) return;
    const off_t size = lseek(file_.get(), 0, SEEK_END);
    if (size < 0) throw_read_error(name());
    const std::uint64_t first = std::min<std::uint64_t>(margins.leading, size);
    bytes_left_ = size - first - std::min(margins.trailing, size - first);
    lseek(file_.get(), static_cast<off_t>(first), SEEK_SET);
  }

 private:
  /// Gives what a pipe has as soon as that is one whole sample.
  std::size_t fetch(std::span<dsp::Sample> out) override {
    const std::size_t size = encoding_.sample_bytes();
    bytes_.resize(out.size() * size);
    while (held_ < size) {
      const std::size_t wanted = std::min<std::uint64_t>(bytes_.size() - held_, bytes_left_);
      const ssize_t got = ::read(file_.get(), &bytes_[held_], wanted);
      if (got == 0 || (got < 0 && errno == EINTR)) return 0;
      if (got < 0) throw_read_error(name());
      held_ += got;
      bytes_left_ -= got;
    }
    const std::size_t count = held_ / size;
    encoding_.decode(bytes_, out.first(count));
    held_ -= count * size;
    std::memmove(bytes_.data(), bytes_.data() + count * size, held_);
    return count;
  }

  InputDescriptor file_;
  Encoding encoding_;
  std::vector<unsigned char> bytes_;
  std::size_t held_ = 0;
  std::uint64_t bytes_left_ = std::numeric_limits<std::uint64_t>::max();
};

}  // namespace

std::unique_ptr<SampleSource> open_raw(const std::filesystem::path& path, const Encoding& encoding,
                                       SourceInfo info, const Margins& margins) {
  return std::make_unique<RawSource>(path, encoding, std::move(info), margins);
}

std::string display_name(const std::filesystem::path& path) {
  return path == "-" ? "standard input" : path.string();
}

InputDescriptor::InputDescriptor(const std::filesystem::path& path)
    : descriptor_(path == "-" ? dup(STDIN_FILENO) : open(path.c_str(), O_RDONLY | O_CLOEXEC)) {
  if (descriptor_ < 0) throw_read_error(display_name(path));
}

InputDescriptor::~InputDescriptor() { close(descriptor_); }

}  // namespace dibit::radio
