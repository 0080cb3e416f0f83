#pragma once

#include "radio/encoding.hpp"
#include "radio/sample_source.hpp"

namespace dibit::radio {

/// The bytes of a file that are not samples.
struct Margins {
  std::uint64_t leading = 0;
  std::uint64_t trailing = 0;
};

std::unique_ptr<SampleSource> open_raw(const std::filesystem::path& path, const Encoding& encoding,
                                       SourceInfo info, const Margins& margins = {});

/// The path, or "standard input".
std::string display_name(const std::filesystem::path& path);

/// A file descriptor for reading, closed with this object. "-" is standard input.
class InputDescriptor {
 public:
  /// Throws InputError.
  explicit InputDescriptor(const std::filesystem::path& path);
  InputDescriptor(const InputDescriptor&) = delete;
  InputDescriptor& operator=(const InputDescriptor&) = delete;
  ~InputDescriptor();

  int get() const { return descriptor_; }

 private:
  int descriptor_;
};

}  // namespace dibit::radio
