#include "air/test_patterns.hpp"

#include "layer2/coding/pn9.hpp"
#include "layer2/nxdn/frame.hpp"

namespace dibit::air {
namespace {

using layer2::Pn9;
using layer2::nxdn::frame_bits;
using layer2::nxdn::sync_bits;

constexpr std::size_t run_symbols = frame_bits / 2;

/// Runs of one frame's length, back to back. `make_run` gets the number of the run.
SymbolStream continuous(Mode mode, Duration length,
                        std::function<phy::Symbols(std::size_t)> make_run) {
  const Duration period = from_seconds(run_symbols / modulation_of(mode).symbol_rate);
  return [period, length, make_run = std::move(make_run),
          run = std::int64_t{0}]() mutable -> std::optional<SymbolRun> {
    const Time start = run * period;
    if (start + period > length) return std::nullopt;
    return SymbolRun{start, make_run(run++)};
  };
}

SymbolStream square_wave(Mode mode, Duration length, float level) {
  return continuous(mode, length, [level](std::size_t) {
    phy::Symbols symbols(run_symbols);
    for (std::size_t k = 0; k < symbols.size(); ++k) symbols[k] = k % 4 < 2 ? level : -level;
    return symbols;
  });
}

}  // namespace

Bits pn9_bits(std::size_t phase, std::size_t count) {
  Pn9 sequence;
  for (std::size_t skipped = 0; skipped < phase % Pn9::period; ++skipped) sequence.next();
  Bits bits(count);
  for (std::uint8_t& bit : bits) bit = sequence.next();
  return bits;
}

SymbolStream pn9_signal(const SignalSettings& settings, Duration length) {
  return continuous(settings.mode, length, [](std::size_t run) {
    return phy::to_symbols(pn9_bits(run * frame_bits, frame_bits));
  });
}

SymbolStream framed_pn9_signal(const SignalSettings& settings, Duration length) {
  return continuous(settings.mode, length, [](std::size_t run) {
    constexpr std::size_t payload = frame_bits - sync_bits;
    Bits bits = layer2::nxdn::sync_word();
    append(bits, pn9_bits(run * payload, payload));
    return phy::to_symbols(bits);
  });
}

SymbolStream deviation_signal(const SignalSettings& settings, Duration length) {
  return square_wave(settings.mode, length, 3);
}

SymbolStream low_deviation_signal(const SignalSettings& settings, Duration length) {
  return square_wave(settings.mode, length, 1);
}

SymbolStream carrier_signal(const SignalSettings& settings, Duration length) {
  return square_wave(settings.mode, length, 0);
}

std::optional<Bits> match_pn9(BitView bits, double error_share) {
  const Bits repeated = pn9_bits(0, Pn9::period + bits.size());
  for (std::size_t phase = 0; phase < Pn9::period; ++phase) {
    const BitView stretch = BitView(repeated).subspan(phase, bits.size());
    if (count_differences(stretch, bits) <= error_share * static_cast<double>(bits.size())) {
      return Bits(stretch.begin(), stretch.end());
    }
  }
  return std::nullopt;
}

bool is_deviation_pattern(phy::SymbolView symbols) {
  for (std::size_t k = 2; k < symbols.size(); ++k) {
    if (symbols[k] != -symbols[k - 2] || std::abs(symbols[k]) != std::abs(symbols[0])) return false;
  }
  return true;
}

}  // namespace dibit::air
