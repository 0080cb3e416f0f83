#pragma once

#include <filesystem>
#include <map>
#include <memory>
#include <optional>
#include <string>

#include "dsp/samples.hpp"

namespace dibit::radio {

constexpr double lowest_rate = 6e3;
constexpr double highest_rate = 250e6;

/// A sample file as the user names it.
struct SampleFile {
  /// "-" is standard input or output.
  std::filesystem::path path;
  /// "wav", "sigmf" or a raw format. Empty: go by the extension, then by the content.
  std::string format;
  /// Needed for a raw file. For any other it overrides the header.
  std::optional<double> rate;
};

/// What a recording says about itself.
struct SourceInfo {
  dsp::StreamFormat format;
  /// The radio frequency at its centre.
  std::optional<double> frequency;
  /// SigMF keys of the "dibit:" namespace, without that prefix.
  std::map<std::string, std::string> notes;
  /// What is odd about the file, in sentences.
  std::vector<std::string> warnings;
};

/// Samples that a radio lost, for which zeros stand in.
struct Gap {
  std::uint64_t first = 0;
  std::uint64_t count = 0;
};

class SampleSource {
 public:
  virtual ~SampleSource() = default;

  const SourceInfo& info() const { return info_; }

  /// Returns how many samples it gave, which is 0 only at the end. Samples that are not finite
  /// numbers become zero. Throws InputError if reading fails, or the file holds no samples at all.
  std::size_t read(std::span<dsp::Sample> out);

  std::uint64_t samples_read() const { return samples_read_; }
  std::uint64_t samples_not_finite() const { return samples_not_finite_; }
  virtual std::span<const Gap> gaps() const { return {}; }
  /// Why a radio's stream ended early. Empty if it has not.
  virtual std::string failure() const { return {}; }
  /// Whether a radio's frequency reference has been out of lock so far.
  virtual bool has_lost_reference() const { return false; }

 protected:
  SampleSource(std::string name, SourceInfo info);
  const std::string& name() const { return name_; }
  void warn(std::string warning) { info_.warnings.push_back(std::move(warning)); }

 private:
  virtual std::size_t fetch(std::span<dsp::Sample> out) = 0;

  std::string name_;
  SourceInfo info_;
  std::uint64_t samples_read_ = 0;
  std::uint64_t samples_not_finite_ = 0;
};

/// Throws InputError with the cause and what to do about it.
std::unique_ptr<SampleSource> open_source(const SampleFile& file);

/// Throws InputError outside the limits above.
void require_usable_rate(double rate, const std::string& name);

/// The format that the user gave, or else the extension, in lower case; "sigmf" for any SigMF name.
std::string format_name(const SampleFile& file);

}  // namespace dibit::radio
