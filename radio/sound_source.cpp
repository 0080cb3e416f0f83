#include "radio/sound_source.hpp"

#include <fmt/core.h>
#include <sndfile.h>
#include <unistd.h>

#include <algorithm>
#include <array>
#include <cstring>
#include <utility>

#include "base/error.hpp"
#include "radio/byte_source.hpp"
#include "radio/sound_descriptor.hpp"

namespace dibit::radio {
namespace {

struct SoundFile {
  /// A header is given only for bare samples.
  explicit SoundFile(const std::filesystem::path& path, const SF_INFO& given = {}) : bytes(path) {
    open(given);
  }

  void open(const SF_INFO& given) {
    header = given;
    handle.reset(open_sound_descriptor(bytes.descriptor(), SFM_READ, header));
  }

  bool is_flac() const { return (header.format & SF_FORMAT_TYPEMASK) == SF_FORMAT_FLAC; }

  void rewind() {
    sf_seek(handle.get(), 0, SEEK_SET);
    if (!is_flac()) return;
    // After a seek into a part that is missing, FLAC's decoder reads nothing more.
    lseek(bytes.descriptor(), 0, SEEK_SET);
    open({});
  }

  FileBytes bytes;
  SF_INFO header{};
  std::unique_ptr<SNDFILE, decltype(&sf_close)> handle{nullptr, sf_close};
};

/// Audio saved as stereo has one signal: in both channels, or in one with the other silent.
/// Returns the channel that holds it. IQ has two signals of about equal power, and gives nothing.
std::optional<int> audio_channel(SoundFile& sound) {
  if (sound.header.seekable == 0) return std::nullopt;
  constexpr sf_count_t stretch = 2048;
  constexpr sf_count_t stretches = 16;
  std::vector<float> frames(2 * stretch);
  double left = 0;
  double right = 0;
  double cross = 0;
  for (sf_count_t i = 0; i < stretches; ++i) {
    sf_seek(sound.handle.get(), sound.header.frames / stretches * i, SEEK_SET);
    const sf_count_t got = sf_readf_float(sound.handle.get(), frames.data(), stretch);
    // Differences ignore a steady offset, and an unmodulated carrier at the centre.
    for (sf_count_t n = 1; n < got; ++n) {
      const double left_step = frames[2 * n] - frames[2 * n - 2];
      const double right_step = frames[2 * n + 1] - frames[2 * n - 1];
      left += left_step * left_step;
      right += right_step * right_step;
      cross += left_step * right_step;
    }
  }
  sound.rewind();
  const bool one_is_silent = std::min(left, right) < 0.01 * std::max(left, right);
  const bool alike = cross * cross > 0.9 * left * right;
  return one_is_silent || alike ? std::optional(right > 2 * left ? 1 : 0) : std::nullopt;
}

/// Nothing unless it is a WAV file of plain samples.
std::optional<off_t> wav_frame_bytes(const SF_INFO& header) {
  const int container = header.format & SF_FORMAT_TYPEMASK;
  if (container != SF_FORMAT_WAV && container != SF_FORMAT_WAVEX && container != SF_FORMAT_RF64)
    return std::nullopt;
  if ((header.format & SF_FORMAT_ENDMASK) == SF_ENDIAN_BIG) return std::nullopt;
  switch (header.format & SF_FORMAT_SUBMASK) {
    case SF_FORMAT_PCM_U8: return header.channels;
    case SF_FORMAT_PCM_16: return 2 * header.channels;
    case SF_FORMAT_PCM_24: return 3 * header.channels;
    case SF_FORMAT_PCM_32:
    case SF_FORMAT_FLOAT: return 4 * header.channels;
    case SF_FORMAT_DOUBLE: return 8 * header.channels;
    default: return std::nullopt;
  }
}

/// Whether a chunk, a tag or the end of the file is there.
bool ends_samples(const FileBytes& file, off_t place, off_t size) {
  struct {
    std::array<char, 4> id;
    std::uint32_t length;
  } chunk{};
  if (pread(file.descriptor(), &chunk, sizeof chunk, place) != sizeof chunk) return true;
  const std::string_view id(chunk.id.data(), chunk.id.size());
  if (id.starts_with("ID3") || id.starts_with("TAG") || id == "LIST") return true;
  return std::ranges::all_of(id, [](char letter) { return letter >= ' ' && letter <= '~'; }) &&
         chunk.length <= size - place;
}

/// A recorder that crashed leaves a length of zero, and one that ran past 4 GiB a wrapped one.
/// libsndfile believes both, so such a file is opened again as bare samples after its header.
void mend_length(const SampleFile& file, std::unique_ptr<SoundFile>& sound, SourceInfo& info) {
  const std::optional<off_t> frame_bytes = wav_frame_bytes(sound->header);
  const auto size = static_cast<off_t>(sound->bytes.size().value_or(0));
  if (!frame_bytes || size == 0 || file.path == "-") return;
  sf_seek(sound->handle.get(), 0, SEEK_SET);
  sf_count_t first = lseek(sound->bytes.descriptor(), 0, SEEK_CUR);
  const off_t end = first + sound->header.frames * *frame_bytes;
  // Not every writer pads an odd length, as it should.
  if (ends_samples(sound->bytes, end, size) || ends_samples(sound->bytes, end + end % 2, size))
    return;

  SF_INFO bare = sound->header;
  bare.format = SF_FORMAT_RAW | SF_ENDIAN_LITTLE | (bare.format & SF_FORMAT_SUBMASK);
  auto whole = std::make_unique<SoundFile>(file.path, bare);
  if (!whole->handle) return;
  sf_command(whole->handle.get(), SFC_SET_RAW_START_OFFSET, &first, sizeof first);
  sf_seek(whole->handle.get(), 0, SEEK_SET);
  sound = std::move(whole);
  info.warnings.emplace_back("the WAV header has the wrong length, so the whole file was read.");
}

class SoundSource : public SampleSource {
 public:
  SoundSource(std::string name, SourceInfo info, std::unique_ptr<SoundFile> sound, int channel)
      : SampleSource(std::move(name), std::move(info)),
        sound_(std::move(sound)),
        channel_(channel) {}

 private:
  std::size_t fetch(std::span<dsp::Sample> out) override {
    const std::size_t channels = sound_->header.channels;
    frames_.resize(out.size() * channels);
    const auto count = static_cast<std::size_t>(
        sf_readf_float(sound_->handle.get(), frames_.data(), std::ssize(out)));
    if (sf_error(sound_->handle.get()) == SF_ERR_SYSTEM) {
      throw InputError(
          fmt::format("cannot read {}: {}", name(), sf_strerror(sound_->handle.get())));
    }
    if (count == 0) warn_of_early_end();
    if (info().format.kind == dsp::SampleKind::iq) {
      for (std::size_t n = 0; n < count; ++n) out[n] = {frames_[2 * n], frames_[2 * n + 1]};
    } else {
      for (std::size_t n = 0; n < count; ++n) out[n] = frames_[n * channels + channel_];
    }
    return count;
  }

  /// The decoder stops at damage as it does at the end. Only FLAC's stated length is exact.
  void warn_of_early_end() {
    const sf_count_t stated = sound_->header.frames;
    if (std::exchange(has_ended_, true) || !sound_->is_flac() || stated == SF_COUNT_MAX ||
        std::cmp_greater_equal(samples_read(), stated))
      return;
    const double rate = info().format.rate;
    warn(fmt::format("the file is damaged or cut short: only {:.3f} s of its {:.3f} s were read.",
                     static_cast<double>(samples_read()) / rate,
                     static_cast<double>(stated) / rate));
  }

  bool has_ended_ = false;
  std::unique_ptr<SoundFile> sound_;
  std::size_t channel_;
  std::vector<float> frames_;
};

}  // namespace

std::unique_ptr<SampleSource> open_sound_file(const SampleFile& file) {
  const std::string name = display_name(file.path);
  auto sound = std::make_unique<SoundFile>(file.path);
  if (!sound->handle) {
    throw InputError(fmt::format(
        "cannot read {} as WAV or other audio: {} If it holds raw samples, say which and how fast: "
        "--format cu8|cs8|cs16|cf32|s16 --rate HZ.",
        name, sf_strerror(nullptr)));
  }
  const int channels = sound->header.channels;
  if (channels > 2) {
    throw InputError(fmt::format(
        "{} has {} channels. Save two for IQ, or one for discriminator audio.", name, channels));
  }
  SourceInfo info{{file.rate.value_or(sound->header.samplerate),
                   channels == 2 ? dsp::SampleKind::iq : dsp::SampleKind::audio}};
  mend_length(file, sound, info);
  const std::optional<int> channel = channels == 2 ? audio_channel(*sound) : 0;
  if (channel) info.format.kind = dsp::SampleKind::audio;
  return std::make_unique<SoundSource>(name, std::move(info), std::move(sound),
                                       channel.value_or(0));
}

}  // namespace dibit::radio
