#include "air/signal.hpp"

#include <fmt/core.h>

#include <array>

#include "air/nxdn/signals.hpp"
#include "air/test_patterns.hpp"
#include "base/error.hpp"
#include "base/text.hpp"

namespace dibit::air {

std::span<const SignalType> signal_types() {
  static constexpr std::array<SignalType, 10> types{{
      {"control-channel", "an idle Type-C control channel", nxdn::control_channel_signal},
      {"voice-call", "a conventional call of test tone, opened and closed",
       nxdn::voice_call_signal},
      {"short-data", "one short data call on a control channel", nxdn::short_data_signal},
      {"tone", "voice superframes of the standard test tone", nxdn::tone_signal},
      {"silence", "voice superframes of the standard silence", nxdn::silence_signal},
      {"pn9", "the 511-bit sequence, unframed", pn9_signal},
      {"pn9-framed", "the sync word and 364 bits of PN9 in each frame", framed_pn9_signal},
      {"deviation", "+3 +3 -3 -3: the standard's deviation test", deviation_signal},
      {"low-deviation", "+1 +1 -1 -1", low_deviation_signal},
      {"carrier", "no modulation", carrier_signal},
  }};
  return types;
}

SymbolStream make_signal(const SignalSettings& settings, Duration length) {
  std::vector<std::string> known;
  for (const SignalType& type : signal_types()) {
    if (type.name == lower_case(settings.name)) return type.make(settings, length);
    known.emplace_back(type.name);
  }
  throw InputError(fmt::format("there is no signal '{}'.{} Use {}.", settings.name,
                               suggestion(settings.name, known), join_alternatives(known)));
}

}  // namespace dibit::air
