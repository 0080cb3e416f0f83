// The receiver beside Debian's libdsdcc, on the same signals, and our filter beside liquid-dsp's.
#include <dsdcc/dsd_decoder.h>
#include <fmt/core.h>

#include <iostream>

#include "air/generator.hpp"
#include "air/nxdn/modem.hpp"
#include "bench/bench.hpp"
#include "dsp/kernels.hpp"
// liquid.h picks its complex type from what is already included.
#include <liquid/liquid.h>

namespace dibit::bench {
namespace {

using air::Mode;
using dsp::SampleKind;

constexpr int frames_sent = 1000;

dsp::Samples control_channel(Mode mode, SampleKind kind, std::optional<double> ebn0_db) {
  const Duration length = frames_sent * frame_period(air::nxdn::rate_of(mode)) + 25ms;
  air::Generator generator({{.mode = mode}, {{300, 3, 10}, ebn0_db}, {48000, kind}, length});
  dsp::Samples all;
  for (auto block = generator.next(); !block.empty(); block = generator.next())
    all.insert(all.end(), block.begin(), block.end());
  return all;
}

int dibit_reads(const dsp::Samples& samples, SampleKind kind) {
  int good = 0;
  air::nxdn::FrameReceiver receiver(
      {48000, kind}, air::modes_to_try({}), [&](const auto& received) {
        good += received.frame.has_good_block() && received.frame.ran() == 1;
      });
  receiver.push(samples);
  receiver.finish();
  return good;
}

/// It keeps no count, but shows the last message that it read, so each SITE_INFO can be seen to
/// arrive. Returns the share of those.
double dsdcc_reads(const dsp::Samples& audio, Mode mode) {
  using DSDcc::DSDDecoder;
  // It reports each bad frame there however quiet it is told to be, which would be timed too.
  std::cerr.setstate(std::ios::failbit);
  const auto decoder = std::make_unique<DSDDecoder>();
  decoder->setQuiet();
  decoder->setLogVerbosity(0);
  decoder->enableMbelib(false);
  decoder->setDecodeMode(DSDDecoder::DSDDecodeNone, true);
  decoder->setDecodeMode(
      mode == Mode::nxdn48 ? DSDDecoder::DSDDecodeNXDN48 : DSDDecoder::DSDDecodeNXDN96, true);
  decoder->setDataRate(mode == Mode::nxdn48 ? DSDDecoder::DSDRate2400 : DSDDecoder::DSDRate4800);
  decoder->setSymbolPLLLock(false);
  constexpr int site_info = 0x18;
  int heads = 0;
  bool was_head = false;
  for (const dsp::Sample sample : audio) {
    decoder->run(static_cast<short>(sample.real() * 32767));
    const bool is_head = decoder->getNXDNDecoder().getMessageType() == site_info;
    heads += is_head && !was_head;
    was_head = is_head;
  }
  return heads / std::ceil(frames_sent / 13.0);
}

}  // namespace

void report_sensitivity() {
  fmt::print(
      "\nControl messages delivered, in %: 300 Hz off, deviation 3 % high, clock 10 ppm fast\n");
  fmt::print("Eb/N0   4800: Dibit  libdsdcc   9600: Dibit  libdsdcc\n");
  for (const double ebn0_db : {5.0, 6.0, 6.5, 7.0, 8.0, 9.0, 12.0, 15.0, 18.0}) {
    fmt::print("{:4.1f} dB", ebn0_db);
    for (const Mode mode : air::modes_to_try({})) {
      fmt::print("{:12.1f}{:10.0f}  ",
                 100.0 *
                     dibit_reads(control_channel(mode, SampleKind::iq, ebn0_db), SampleKind::iq) /
                     frames_sent,
                 100 * dsdcc_reads(control_channel(mode, SampleKind::audio, ebn0_db), mode));
    }
    fmt::print("\n");
  }
}

void report_receiver_speed() {
  fmt::print("\nSamples to frames, in times real time on one core\n");
  for (const Mode mode : air::modes_to_try({})) {
    const dsp::Samples iq = control_channel(mode, SampleKind::iq, 30);
    const dsp::Samples audio = control_channel(mode, SampleKind::audio, 30);
    const double length = static_cast<double>(iq.size()) / 48000;
    const double ours = length / cpu_seconds([&] { dibit_reads(iq, SampleKind::iq); });
    const double theirs = length / cpu_seconds([&] { dsdcc_reads(audio, mode); });
    fmt::print(
        "{}: Dibit {:.0f} from IQ, finding the mode; libdsdcc {:.0f} from audio; ratio {:.1f}\n",
        name_of(mode), ours, theirs, ours / theirs);
  }
}

void report_kernels() {
  std::vector<float> taps(61, 0.01F);
  std::vector<float> in(1060, 1);
  std::vector<float> out(1000);
  const auto repeated = [](const std::function<void()>& work) {
    return cpu_seconds([&] {
      for (int round = 0; round < 20000; ++round) work();
    });
  };
  firfilt_rrrf filter = firfilt_rrrf_create(taps.data(), taps.size());
  const double theirs =
      repeated([&] { firfilt_rrrf_execute_block(filter, in.data(), out.size(), out.data()); });
  firfilt_rrrf_destroy(filter);
  fmt::print("\nA filter of 61 taps: {:.1f} times as fast as liquid-dsp's\n",
             theirs / repeated([&] { dsp::correlate(in, taps, out); }));
}

}  // namespace dibit::bench
