#include "radio/sample_writer.hpp"

#include <fmt/core.h>
#include <sndfile.h>
#include <unistd.h>

#include <cmath>
#include <utility>

#include "base/error.hpp"
#include "base/files.hpp"
#include "radio/sound_descriptor.hpp"

namespace dibit::radio {
namespace {

namespace fs = std::filesystem;

Encoding encoding_for(const SampleFile& file, dsp::SampleKind kind) {
  const std::string format = format_name(file);
  if (format == "sigmf") return {kind};
  if (format == "wav") return {kind, Encoding::Number::signed_integer, 2};
  const std::optional<Encoding> raw = Encoding::from_name(format);
  if (!raw) {
    throw InputError(fmt::format(
        "cannot tell the format for {}. End the name in .sigmf-meta, .wav, .cf32, .cs16, .cs8, "
        ".cu8 or .s16, or give --format.",
        file.path.string()));
  }
  if (raw->kind != kind) {
    throw InputError(fmt::format("{} cannot hold {}. Use wav or sigmf.", format,
                                 kind == dsp::SampleKind::iq ? "IQ" : "discriminator audio"));
  }
  return *raw;
}

void require_fit_in_wav(const SourceInfo& info, std::uint64_t bytes) {
  constexpr std::uint64_t longest_wav = 0xFFFF0000;
  if (bytes > longest_wav) throw InputError("a WAV file holds at most 4 GiB. Use SigMF.");
  if (info.format.rate != std::round(info.format.rate)) {
    throw InputError("a WAV file needs a whole number for its rate. Use SigMF.");
  }
}

}  // namespace

SampleWriter::SampleWriter(const SampleFile& file, SourceInfo info, std::uint64_t expected_samples)
    : info_(std::move(info)), encoding_(encoding_for(file, info_.format.kind)), data_(file.path) {
  const std::string format = format_name(file);
  if (format == "wav") require_fit_in_wav(info_, expected_samples * encoding_.sample_bytes());
  if (file.path == "-") {
    if (format == "sigmf" || format == "wav") {
      throw InputError("standard output takes raw samples. Use --format cu8|cs8|cs16|cf32|s16.");
    }
    file_ = fdopen(dup(STDOUT_FILENO), "wb");
  } else {
    if (format == "sigmf") {
      meta_ = sigmf_paths(file.path).meta;
      data_ = sigmf_paths(file.path).data;
    }
    std::error_code ignored;
    if (!fs::exists(data_, ignored) || fs::is_regular_file(fs::symlink_status(data_))) {
      draft_ = data_.string() + ".part";
    }
    file_ = std::fopen((draft_.empty() ? data_ : draft_).c_str(), "wb");
  }
  if (file_ == nullptr) throw_write_error(data_);
  if (format == "wav") open_wav();
}

void SampleWriter::open_wav() {
  SF_INFO header{.samplerate = static_cast<int>(info_.format.rate),
                 .channels = info_.format.kind == dsp::SampleKind::iq ? 2 : 1,
                 .format = SF_FORMAT_WAV | SF_FORMAT_PCM_16};
  wav_ = open_sound_descriptor(fileno(file_), SFM_WRITE, header);
  if (wav_ != nullptr) return;
  discard();
  throw InputError(fmt::format("cannot write {}: {}", data_.string(), sf_strerror(nullptr)));
}

SampleWriter::~SampleWriter() { discard(); }

void SampleWriter::discard() {
  close();
  if (!draft_.empty()) unlink(draft_.c_str());
}

bool SampleWriter::close() {
  const bool header_ok = wav_ == nullptr || sf_close(std::exchange(wav_, nullptr)) == 0;
  return (file_ == nullptr || std::fclose(std::exchange(file_, nullptr)) == 0) && header_ok;
}

void SampleWriter::write(dsp::SampleView samples) {
  if (samples.empty()) return;
  bytes_.resize(samples.size() * encoding_.sample_bytes());
  encoding_.encode(samples, bytes_);
  const std::size_t written = wav_ != nullptr
                                  ? sf_write_raw(wav_, bytes_.data(), std::ssize(bytes_))
                                  : std::fwrite(bytes_.data(), 1, bytes_.size(), file_);
  if (written != bytes_.size()) throw_write_error(data_);
}

void SampleWriter::finish(const std::string& description, std::vector<Annotation> annotations) {
  if (!close()) throw_write_error(data_);
  if (meta_) write_sigmf_meta(*meta_, encoding_, info_, description, std::move(annotations));
  if (!draft_.empty() && std::rename(draft_.c_str(), data_.c_str()) != 0) throw_write_error(data_);
  draft_.clear();
}

}  // namespace dibit::radio
