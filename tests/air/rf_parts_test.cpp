#include <gtest/gtest.h>

#include "air/generator.hpp"
#include "air/nxdn/modem.hpp"
#include "air/rf/analyzer.hpp"
#include "air/rf/interface.hpp"
#include "instrument/instrument.hpp"
#include "layer3/nxdn/stations/conventional_unit.hpp"

namespace dibit::air::rf {
namespace {

dsp::Samples generate(const GeneratorSettings& settings) {
  Generator generator(settings);
  dsp::Samples all;
  for (auto block = generator.next(); !block.empty(); block = generator.next())
    all.insert(all.end(), block.begin(), block.end());
  return all;
}

Measurement measure(dsp::SampleView samples, std::size_t block) {
  Analyzer analyzer({}, Mode::nxdn48);
  for (std::size_t at = 0; at < samples.size(); at += block)
    analyzer.push(samples.subspan(at, std::min(block, samples.size() - at)));
  return analyzer.finish().modulation.value();
}

TEST(Analyzer, MeasuresTheSameFramesHoweverTheStreamIsCut) {
  const dsp::Samples samples = generate({{"tone"}, {}, {}, 1s});
  const Measurement whole = measure(samples, samples.size());
  EXPECT_GE(whole.readings.symbols, 11U * 192);
  for (const std::size_t block : {97, 480}) {
    EXPECT_EQ(measure(samples, block).readings.symbols, whole.readings.symbols) << block;
  }
}

TEST(Analyzer, DoesNotBlameAFrameThatWasCutOff) {
  dsp::Samples samples = generate({{"tone"}, {}, {}, 1s});
  for (const bool goes_on : {true, false}) {
    samples.resize(41'000);
    if (goes_on) samples.resize(48'000);
    const Measurement found = measure(samples, 4096);
    EXPECT_EQ(found.bit_errors.errors, 0U);
    EXPECT_LT(found.readings.fsk_error_pct, 0.3);
  }
}

TEST(Analyzer, TellsUnframedPn9WhereverItStarts) {
  const dsp::Samples samples = generate({{"pn9"}, {}, {}, 1500ms});
  for (std::size_t start = 0; start < 511 * 20; start += 1700) {
    const Measurement found = measure(dsp::SampleView(samples).subspan(start), 480);
    EXPECT_EQ(found.pattern, "pn9") << start;
    EXPECT_LT(found.readings.fsk_error_pct, 0.3) << start;
  }
}

/// The RF reference unit shares its words with the tester, so they are tried on another radio.
TEST(Inquiry, IsAnsweredByAConventionalRadioAsTheTesterExpects) {
  const core::Profile profile(instrument::Instrument::schema());
  const Mode mode = Mode::nxdn48;
  const Interface& air = interface_of(mode);
  layer3::nxdn::ConventionalUnit radio({.unit = profile.integer("nxdn.ids.unit")});
  radio.power_on();
  dsp::Samples samples(48'000);
  phy::Modulator modulator(modulation_of(mode), 48'000);
  modulator.send(20ms, air.say(Utterance::inquiry, profile));
  modulator.render(samples);
  nxdn::FrameReceiver({}, std::span(&mode, 1), [&](const nxdn::ReceivedFrame& received) {
    radio.hear({1, received.reception.start, received.frame});
  }).push(samples);

  nxdn::FrameSender sender(nxdn::rate_of(mode), 48'000);
  for (Time now = 200ms; now < 700ms; now += 10ms) {
    for (const auto& sent : radio.advance(now, now + 30ms)) sender.send(sent.start, sent.frame);
  }
  sender.modulator().render(samples);
  int answers = 0;
  air.listen(48'000, profile,
             [&](Utterance heard, Time) { answers += heard == Utterance::answer ? 1 : 0; })
      ->push(samples);
  EXPECT_EQ(answers, 1);
}

}  // namespace
}  // namespace dibit::air::rf
