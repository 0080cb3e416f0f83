#include <gtest/gtest.h>
#include <malloc.h>

#include <numbers>

#include "air/generator.hpp"
#include "air/measurer.hpp"
#include "air/nxdn/modem.hpp"
#include "dsp/kernels.hpp"
#include "layer3/nxdn/framing.hpp"

namespace dibit::air::nxdn {
namespace {

using std::numbers::pi;

dsp::Samples generate(const GeneratorSettings& settings) {
  Generator generator(settings);
  dsp::Samples all;
  for (auto block = generator.next(); !block.empty(); block = generator.next())
    all.insert(all.end(), block.begin(), block.end());
  return all;
}

std::vector<ReceivedFrame> receive(dsp::SampleView samples, dsp::StreamFormat format,
                                   std::size_t block = 4096) {
  std::vector<ReceivedFrame> frames;
  FrameReceiver receiver(format, modes_to_try({}), [&](const ReceivedFrame& frame) {
    if (frame.frame.has_good_block()) frames.push_back(frame);
  });
  for (std::size_t at = 0; at < samples.size(); at += block)
    receiver.push(samples.subspan(at, std::min(block, samples.size() - at)));
  receiver.finish();
  return frames;
}

std::optional<Measurement> measure(dsp::SampleView samples, dsp::StreamFormat format = {}) {
  Measurer measurer(format, std::nullopt);
  measurer.push(samples);
  return measurer.finish();
}

TEST(Modulator, DeviationPatternPeaksAsTheStandardSays) {
  for (const auto& [mode, peak] : {std::pair{Mode::nxdn48, 1337}, {Mode::nxdn96, 3056}}) {
    const dsp::Samples samples = generate({{"deviation", mode}, {}, {192000}, 200ms});
    double highest = 0;
    for (std::size_t n = 6000; n < 12000; ++n)
      highest = std::max<double>(highest, std::arg(samples[n + 1] * std::conj(samples[n])));
    EXPECT_NEAR(highest * 192000 / (2 * pi), peak, 0.002 * peak);
  }
}

TEST(Receiver, FindsModePolarityOffsetDeviationAndClockAtTheirLimits) {
  for (const Mode mode : modes_to_try({})) {
    for (const double sign : {-1.0, 1.0}) {
      for (const dsp::StreamFormat format :
           {dsp::StreamFormat{25000}, {250000}, {11025, dsp::SampleKind::audio}}) {
        SCOPED_TRACE(testing::Message() << name_of(mode) << " " << sign << " " << format.rate);
        const auto frames = receive(generate({{.mode = mode},
                                              {{1500 * sign, 25 * sign, -100 * sign}, 25, sign < 0},
                                              format,
                                              1s}),
                                    format);
        const Duration period = frame_period(rate_of(mode));
        ASSERT_EQ(std::ssize(frames), 979ms / period);
        const phy::Reception& last = frames.back().reception;
        EXPECT_EQ(frames.back().rate, rate_of(mode));
        EXPECT_EQ(last.inverted, sign < 0);
        const double due = to_seconds(10ms + (std::ssize(frames) - 1) * period) / (1 - sign * 1e-4);
        EXPECT_NEAR(to_seconds(last.start), due, 0.1 / modulation_of(mode).symbol_rate);
        if (format.kind == dsp::SampleKind::iq) {
          EXPECT_NEAR(last.offset_hz, 1500 * sign, 30);
        }
      }
    }
  }
}

TEST(Receiver, ResultDoesNotDependOnTheBlockSize) {
  const dsp::StreamFormat format{44100};
  const dsp::Samples samples = generate({{}, {{300, 3, 10}, 6}, format, 2s});
  const auto whole = receive(samples, format, samples.size());
  ASSERT_GT(whole.size(), 10U);
  for (const std::size_t block : {1, 37, 1000}) {
    const auto cut = receive(samples, format, block);
    ASSERT_EQ(cut.size(), whole.size());
    for (std::size_t i = 0; i < cut.size(); ++i) {
      EXPECT_EQ(cut[i].reception.start, whole[i].reception.start);
      EXPECT_EQ(cut[i].frame.evidence, whole[i].frame.evidence);
    }
  }
}

TEST(Receiver, CatchesLoneBurstsAndDatesThem) {
  for (const Rate rate : {Rate::bps4800, Rate::bps9600}) {
    dsp::Samples samples(std::size_t{48000} * 10);
    std::vector<Time> starts;
    for (std::size_t i = 0; i < 20; ++i) {
      FrameSender sender(rate, 48000, {1400 - 140.0 * static_cast<double>(i)});
      const Time start = 100ms + Duration{7'777'777 * i};
      sender.send(start, inbound_control_frame(
                             inbound_control_block(Message(Kind::vcall_req).with("source", i), 1)));
      sender.modulator().render(std::span(samples).subspan(24000 * i, 24000));
      starts.push_back(start + 500ms * static_cast<int>(i));
    }
    dsp::NoiseSource(1).add(samples, dsp::noise_power_for(14, bit_rate(rate), 48000));
    const auto frames = receive(samples, {});
    ASSERT_EQ(frames.size(), starts.size());
    for (std::size_t i = 0; i < frames.size(); ++i) {
      EXPECT_LT(std::chrono::abs(frames[i].reception.start - starts[i]), symbol_span(rate, 1) / 10);
    }
  }
}

TEST(Receiver, DeliversNineInTenAtEightDecibels) {
  for (const Mode mode : modes_to_try({})) {
    const Duration length = 200 * frame_period(rate_of(mode)) + 30ms;
    EXPECT_GE(receive(generate({{.mode = mode}, {{300, 3, 10}, 8}, {}, length}), {}).size(), 180U);
  }
}

TEST(ReceiverLong, HoldsNoMoreMemoryAsTheSignalGoesOn) {
  for (const Mode mode : modes_to_try({})) {
    Generator generator({{"control-channel", mode}, {}, {}, 120s});
    int frames = 0;
    FrameReceiver receiver({48000, dsp::SampleKind::iq}, modes_to_try({}),
                           [&](const ReceivedFrame&) { ++frames; });
    const auto in_use = [] { return mallinfo2().uordblks + mallinfo2().hblkhd; };
    const std::size_t before = in_use();
    for (auto block = generator.next(); !block.empty(); block = generator.next())
      receiver.push(block);
    EXPECT_LT(in_use(), before + 2'000'000) << name_of(mode);
    EXPECT_GT(frames, 1400);
  }
}

TEST(ReceiverLong, AnHourOfNoiseOrOfCarrierGivesNoFrame) {
  for (const float carrier : {0.0F, 1.0F}) {
    for (const auto kind : {dsp::SampleKind::iq, dsp::SampleKind::audio}) {
      int frames = 0;
      FrameReceiver receiver({48000, kind}, modes_to_try({}),
                             [&](const ReceivedFrame&) { ++frames; });
      dsp::NoiseSource noise(7);
      const dsp::Samples steady(48000, carrier);
      dsp::Samples second;
      for (int seconds = 0; seconds < 3600; ++seconds) {
        second = steady;
        noise.add(second, 1);
        receiver.push(second);
      }
      EXPECT_EQ(frames, 0);
    }
  }
}

TEST(Meter, ReadsASineMadeByFormula) {
  // The deviation pattern is a sine at a quarter of the symbol rate.
  dsp::Samples samples(96000);
  const double tone = 600 * (1 + 20e-6);
  for (std::size_t n = 0; n < samples.size(); ++n) {
    const double t = static_cast<double>(n) / 48000;
    samples[n] =
        std::polar(0.1, 2 * pi * 250 * t + 1337 * 1.05 / tone * std::sin(2 * pi * tone * t));
  }
  const auto found = measure(samples);
  ASSERT_TRUE(found);
  EXPECT_EQ(found->mode, Mode::nxdn48);
  EXPECT_EQ(found->pattern, "deviation");
  EXPECT_NEAR(found->readings.frequency_error_hz.value(), 250, 1);
  EXPECT_NEAR(found->readings.deviation_hz.value(), 1050 * 1.05, 2);
  EXPECT_NEAR(found->readings.clock_error_ppm.value(), 20, 0.5);
  EXPECT_NEAR(found->readings.power_dbfs.value(), -20, 0.05);
}

TEST(Meter, ReadsEveryPatternInBothModes) {
  for (const Mode mode : modes_to_try({})) {
    for (const std::string name : {"pn9", "pn9-framed", "tone", "silence", "deviation",
                                   "low-deviation", "control-channel"}) {
      SCOPED_TRACE(testing::Message() << name_of(mode) << " " << name);
      const auto found = measure(generate({{name, mode}, {{-700, -8, 40}}, {}, 2s}));
      ASSERT_TRUE(found);
      EXPECT_EQ(found->mode, mode);
      EXPECT_EQ(found->pattern, name == "control-channel" ? "frames" : name);
      EXPECT_NEAR(found->readings.frequency_error_hz.value(), -700, 1);
      const double deviation = 3 * modulation_of(mode).unit_deviation * 0.92;
      EXPECT_NEAR(found->readings.deviation_hz.value(), deviation, 0.002 * deviation);
      EXPECT_NEAR(found->readings.clock_error_ppm.value(), 40, 0.5);
      EXPECT_LT(found->readings.fsk_error_pct, 0.5);
      EXPECT_EQ(found->bit_errors.errors, 0U);
    }
  }
}

TEST(Meter, BerInNoiseIsThatOfADiscriminator) {
  for (const std::string name : {"pn9", "tone"}) {
    const auto found = measure(generate({{name}, {{}, 7.6}, {}, 8s}));
    ASSERT_TRUE(found);
    EXPECT_GT(found->bit_errors.bits, 20000U);
    EXPECT_NEAR(
        static_cast<double>(found->bit_errors.errors) / static_cast<double>(found->bit_errors.bits),
        0.03, 0.012);
  }
  EXPECT_FALSE(measure(generate({{"carrier"}, {{}, 20}, {}, 2s})));
}

}  // namespace
}  // namespace dibit::air::nxdn
