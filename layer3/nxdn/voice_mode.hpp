#pragma once

#include <array>
#include <string_view>

#include "layer2/nxdn/timing.hpp"
#include "layer2/nxdn/voice.hpp"
#include "layer3/nxdn/codes.hpp"

namespace dibit::layer3::nxdn {

using layer2::nxdn::Rate;
using layer2::nxdn::Vocoder;
using layer2::nxdn::VoicePattern;

/// A bit rate with a vocoder: one of the three ways that NXDN carries voice.
struct VoiceMode {
  Rate rate = Rate::bps4800;
  Vocoder vocoder = Vocoder::half_rate;

  constexpr int data_option() const {
    return rate == Rate::bps4800 ? call_option::rate_4800 : call_option::rate_9600;
  }
  constexpr int voice_option() const {
    return vocoder == Vocoder::full_rate ? call_option::full_rate_9600 : data_option();
  }
  constexpr std::string_view name() const {
    if (rate == Rate::bps4800) return "4800/EHR";
    return vocoder == Vocoder::half_rate ? "9600/EHR" : "9600/EFR";
  }

  bool operator==(const VoiceMode&) const = default;
};

inline constexpr std::array voice_modes{VoiceMode{Rate::bps4800, Vocoder::half_rate},
                                        VoiceMode{Rate::bps9600, Vocoder::half_rate},
                                        VoiceMode{Rate::bps9600, Vocoder::full_rate}};

constexpr Vocoder vocoder_of(int voice_option) {
  return (voice_option & call_option::mode_mask) == call_option::full_rate_9600
             ? Vocoder::full_rate
             : Vocoder::half_rate;
}

}  // namespace dibit::layer3::nxdn
