#include "instrument/input.hpp"

#include <fmt/core.h>

#include "air/bench/power_budget.hpp"
#include "base/error.hpp"
#include "dsp/mixer.hpp"
#include "radio/device_source.hpp"

namespace dibit::instrument {

std::unique_ptr<radio::SampleSource> Input::open(const InputSettings& settings,
                                                 const std::atomic<bool>& stop,
                                                 const core::Profile* profile) {
  if (!settings.radio) return radio::open_source(settings.file);
  std::unique_ptr<radio::Device> device = radio::open_device(settings.radio->arguments);
  if (device->identity().is_hardware && profile->is_set("wiring.unit_power_w"))
    air::require_safe_wiring(*profile, false);
  const radio::Tuning tuning = tune(*device, *settings.radio, *profile, false);
  accuracy_ = accuracy_of(*device, tuning, *profile);
  return radio::open_device_source(std::move(device), tuning, settings.radio->length, stop);
}

Input::Input(const InputSettings& settings, const std::atomic<bool>& stop,
             const core::Profile* profile)
    : source_(open(settings, stop, profile)),
      info_(source_->info()),
      offset_hz_(settings.offset_hz),
      stop_(&stop),
      block_(8192),
      clipping_(info_.format.kind) {
  if (offset_hz_ == 0) return;
  if (info_.format.kind == dsp::SampleKind::audio) {
    throw InputError("discriminator audio holds one channel only. Leave out --offset.");
  }
  if (!(std::abs(offset_hz_) < info_.format.rate / 2)) {
    throw InputError(fmt::format(
        "the recording reaches {:.0f} Hz from its centre. Give an --offset within that.",
        info_.format.rate / 2));
  }
  if (info_.frequency) *info_.frequency += offset_hz_;
}

dsp::SampleView Input::next() {
  if (*stop_) return {};
  const auto first = static_cast<std::int64_t>(source_->samples_read());
  const std::span<dsp::Sample> block = std::span(block_).first(source_->read(block_));
  clipping_.push(block);
  if (offset_hz_ != 0) dsp::shift_frequency(block, -offset_hz_ / info_.format.rate, first, block);
  return block;
}

Duration Input::length_read() const {
  return from_seconds(static_cast<double>(source_->samples_read()) / info_.format.rate);
}

std::uint64_t Input::samples_lost() const {
  const auto noted = info_.notes.find("samples_lost");
  std::uint64_t count =
      noted == info_.notes.end() ? 0 : std::strtoull(noted->second.c_str(), nullptr, 10);
  for (const radio::Gap& gap : gaps()) count += gap.count;
  return count;
}

std::string Input::damage() const {
  if (!source_->failure().empty())
    return fmt::format("the stream ended after {:.3f} s: {}", to_seconds(length_read()),
                       source_->failure());
  if (has_lost_reference()) return "the radio lost lock to its reference.";
  if (samples_lost() == 0) return {};
  return fmt::format("the radio lost {} samples, which were read as zero.", samples_lost());
}

std::vector<std::string> Input::warnings() const {
  std::vector<std::string> odd = source_->info().warnings;
  if (source_->samples_not_finite() > 0) {
    odd.push_back(fmt::format(
        "{} samples were not finite numbers, and were read as zero. Is the --format right?",
        source_->samples_not_finite()));
  }
  if (has_clipped()) odd.emplace_back("the samples are clipped at full scale. Lower the gain.");
  return odd;
}

}  // namespace dibit::instrument
