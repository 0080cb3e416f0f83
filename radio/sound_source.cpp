#include "radio/sound_source.hpp"

#include <fmt/core.h>
#include <sndfile.h>
#include <unistd.h>

#include <algorithm>

#include "base/error.hpp"
#include "radio/raw_source.hpp"

namespace dibit::radio {
namespace {

struct SoundFile {
  explicit SoundFile(const std::filesystem::path& path)
      : descriptor(path), handle(sf_open_fd(descriptor.get(), SFM_READ, &header, 0), sf_close) {}

  InputDescriptor descriptor;
  SF_INFO header{};
  std::unique_ptr<SNDFILE, decltype(&sf_close)> handle;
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
  sf_seek(sound.handle.get(), 0, SEEK_SET);
  const bool one_is_silent = std::min(left, right) < 0.01 * std::max(left, right);
  const bool alike = cross * cross > 0.9 * left * right;
  return one_is_silent || alike ? std::optional(right > 2 * left ? 1 : 0) : std::nullopt;
}

std::optional<Encoding> wav_encoding(const SF_INFO& header) {
  using enum Encoding::Number;
  const int container = header.format & SF_FORMAT_TYPEMASK;
  if (container != SF_FORMAT_WAV && container != SF_FORMAT_WAVEX) return std::nullopt;
  const auto kind = header.channels == 2 ? dsp::SampleKind::iq : dsp::SampleKind::audio;
  switch (header.format & SF_FORMAT_SUBMASK) {
    case SF_FORMAT_PCM_U8: return Encoding{kind, unsigned_integer, 1};
    case SF_FORMAT_PCM_16: return Encoding{kind, signed_integer, 2};
    case SF_FORMAT_PCM_24: return Encoding{kind, signed_integer, 3};
    case SF_FORMAT_PCM_32: return Encoding{kind, signed_integer, 4};
    case SF_FORMAT_FLOAT: return Encoding{kind, floating, 4};
    default: return std::nullopt;
  }
}

/// A recorder that crashed leaves a length of zero, and one that ran past 4 GiB a wrapped one.
/// libsndfile believes both, so such a file is read as raw samples after its header.
std::unique_ptr<SampleSource> open_if_length_is_wrong(const SampleFile& file, SoundFile& sound,
                                                      const SourceInfo& info) {
  const std::optional<Encoding> encoding = wav_encoding(sound.header);
  if (!encoding || !std::filesystem::is_regular_file(file.path)) return nullptr;
  if (sound.header.frames > 0 && std::filesystem::file_size(file.path) >> 32 == 0) return nullptr;
  sf_seek(sound.handle.get(), 0, SEEK_SET);
  const off_t first_sample = lseek(sound.descriptor.get(), 0, SEEK_CUR);
  return open_raw(file.path, *encoding, info, {static_cast<std::uint64_t>(first_sample)});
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
    if (info().format.kind == dsp::SampleKind::iq) {
      for (std::size_t n = 0; n < count; ++n) out[n] = {frames_[2 * n], frames_[2 * n + 1]};
    } else {
      for (std::size_t n = 0; n < count; ++n) out[n] = frames_[n * channels + channel_];
    }
    return count;
  }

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
  if (auto whole = open_if_length_is_wrong(file, *sound, info)) return whole;
  const std::optional<int> channel = channels == 2 ? audio_channel(*sound) : 0;
  if (channel) info.format.kind = dsp::SampleKind::audio;
  return std::make_unique<SoundSource>(name, std::move(info), std::move(sound),
                                       channel.value_or(0));
}

}  // namespace dibit::radio
