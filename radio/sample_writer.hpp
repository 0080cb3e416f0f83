#pragma once

#include <cstdio>

#include "radio/sigmf.hpp"

struct sf_private_tag;

namespace dibit::radio {

/// Writes SigMF, WAV or raw samples. An existing file is replaced only by finish(), so a failure
/// leaves it whole. Every failure is an InputError that names the file.
class SampleWriter {
 public:
  /// `file.rate` is not used. A raw format must suit the kind of samples in `info`.
  SampleWriter(const SampleFile& file, SourceInfo info, std::uint64_t expected_samples = 0);
  SampleWriter(const SampleWriter&) = delete;
  SampleWriter& operator=(const SampleWriter&) = delete;
  ~SampleWriter();

  void write(dsp::SampleView samples);
  /// Only SigMF keeps notes, the description and the annotations.
  void add_note(const std::string& key, std::string value) { info_.notes[key] = std::move(value); }
  void finish(const std::string& description = {}, std::vector<Annotation> annotations = {});

  /// The name to open the recording by.
  const std::filesystem::path& path() const { return meta_ ? *meta_ : data_; }

 private:
  void open_wav();
  void discard();
  bool close();

  SourceInfo info_;
  Encoding encoding_;
  std::filesystem::path data_;
  std::optional<std::filesystem::path> meta_;
  /// Empty when writing straight to a pipe or a device.
  std::filesystem::path draft_;
  std::FILE* file_ = nullptr;
  sf_private_tag* wav_ = nullptr;
  std::vector<unsigned char> bytes_;
};

}  // namespace dibit::radio
