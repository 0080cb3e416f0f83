#include <gtest/gtest.h>

#include <random>
#include <set>

#include "air/any_receiver.hpp"
#include "air/generator.hpp"
#include "dsp/fader.hpp"
#include "layer3/nxdn/framing.hpp"

namespace dibit::air::nxdn {
namespace {

constexpr double sample_rate = 48000;

/// Control frames of random content: a run of outbound ones, or lone inbound bursts.
struct Trial {
  Trial(Rate chosen_rate, bool as_bursts, std::size_t count,
        const phy::TransmitterErrors& errors = {300, 3, 10}, int spacing = 2)
      : rate(chosen_rate) {
    std::minstd_rand random(1);
    FrameSender sender(rate, sample_rate, errors);
    Time start = 20ms;
    while (sent.size() < count) {
      Block block{as_bursts ? Channel::short_cac : Channel::cac, 0, 1};
      for (std::size_t n = 0; n < layer3_octets(block.channel); ++n)
        block.octets.push_back(random());
      sent.insert(block.octets);
      sender.send(start, as_bursts
                             ? inbound_control_frame(block)
                             : Frame{{.channel = RfChannel::rcch, .direction = Direction::outbound},
                                     {block}});
      start += as_bursts ? spacing * frame_period(rate) + 5ms + Duration(random() % 20'000'000)
                         : frame_period(rate);
    }
    samples.resize(std::lround(to_seconds(start + 20ms) * sample_rate));
    sender.modulator().render(samples);
  }

  /// A message that was not sent fails the test.
  std::vector<ReceivedFrame> heard_at(double ebn0_db, bool refines = true,
                                      std::size_t block = 4096) const {
    dsp::Samples noisy = samples;
    dsp::NoiseSource(1).add(noisy, dsp::noise_power_for(ebn0_db, bit_rate(rate), sample_rate));
    std::vector<ReceivedFrame> frames;
    const Mode mode = mode_of(rate);
    FrameReceiver receiver({sample_rate}, {&mode, 1}, [&](const ReceivedFrame& received) {
      if (!received.frame.has_good_block()) return;
      EXPECT_TRUE(sent.contains(received.frame.blocks[0].octets));
      frames.push_back(received);
    });
    receiver.set_refining(refines);
    for (std::size_t at = 0; at < noisy.size(); at += block)
      receiver.push(dsp::SampleView(noisy).subspan(at, std::min(block, noisy.size() - at)));
    receiver.finish();
    return frames;
  }

  Rate rate;
  std::set<Octets> sent;
  dsp::Samples samples;
};

class Sensitivity : public testing::TestWithParam<Rate> {};

TEST_P(Sensitivity, NineInTenControlMessagesComeAtFourDecibels) {
  const Trial trial(GetParam(), false, 200);
  EXPECT_GE(trial.heard_at(4).size(), 180U);
  EXPECT_LT(trial.heard_at(4, false).size(), 120U);
  EXPECT_GE(trial.heard_at(5.5).size(), 197U);
}

TEST_P(Sensitivity, NineInTenLoneBurstsComeAtFiveDecibels) {
  const Trial trial(GetParam(), true, 100, {-900, -3, -10});
  EXPECT_GE(trial.heard_at(5).size(), 90U);
  EXPECT_LT(trial.heard_at(5, false).size(), 75U);
}

TEST_P(Sensitivity, LockHoldsWhereFewFramesCanBeRead) {
  const std::vector<ReceivedFrame> frames = Trial(GetParam(), false, 200).heard_at(2);
  EXPECT_GE(frames.size(), 30U);
  for (const ReceivedFrame& frame : frames) EXPECT_NEAR(frame.reception.offset_hz, 300, 120);
}

TEST_P(Sensitivity, FadingGainsToo) {
  Trial trial(GetParam(), false, 200);
  dsp::RayleighFader(20 / sample_rate, 1).apply(trial.samples);
  EXPECT_GE(trial.heard_at(9).size(), trial.heard_at(9, false).size() + 15);
}

TEST_P(Sensitivity, ACleanSignalIsNotRefinedAndAFaintOneIsNeverBeyondDoubt) {
  const Trial trial(GetParam(), false, 50);
  const std::vector<ReceivedFrame> clean = trial.heard_at(12);
  EXPECT_GT(clean.size(), 40U);
  for (const ReceivedFrame& frame : clean) EXPECT_FALSE(frame.reception.is_refined);
  std::size_t refined = 0;
  for (const ReceivedFrame& frame : trial.heard_at(4)) {
    if (!frame.reception.is_refined) continue;
    ++refined;
    EXPECT_FALSE(frame.frame.lich_beyond_doubt || frame.frame.collision_beyond_doubt);
    // Those of the discriminator, which alone show how poor the signal is.
    EXPECT_GT(frame.frame.blocks[0].corrected_bits, 12);
  }
  EXPECT_GT(refined, 20U);
}

TEST_P(Sensitivity, DoesNotDependOnTheBlockSize) {
  const Trial trial(GetParam(), true, 20);
  const std::vector<ReceivedFrame> whole = trial.heard_at(4);
  const std::vector<ReceivedFrame> cut = trial.heard_at(4, true, 37);
  ASSERT_GT(whole.size(), 10U);
  ASSERT_EQ(cut.size(), whole.size());
  for (std::size_t i = 0; i < cut.size(); ++i)
    EXPECT_EQ(cut[i].reception.start, whole[i].reception.start);
}

TEST_P(Sensitivity, NoFalseStartHoldsUpABurst) {
  // So far apart that none is predicted.
  Trial trial(GetParam(), true, 400, {}, 8);
  dsp::NoiseSource(1).add(trial.samples,
                          dsp::noise_power_for(20, bit_rate(GetParam()), sample_rate));
  const Mode mode = mode_of(GetParam());
  constexpr std::size_t block = 20;
  std::size_t given = 0;
  std::size_t prompt = 0;
  const auto count = [&](const ReceivedFrame& received) {
    const Time due =
        received.reception.start + symbol_span(GetParam(), inbound_control_bits / 2 + 19);
    prompt += static_cast<double>(given) < to_seconds(due) * sample_rate ? 1 : 0;
  };
  FrameReceiver receiver({sample_rate}, {&mode, 1}, count, true);
  while ((given += block) <= trial.samples.size())
    receiver.push(dsp::SampleView(trial.samples).subspan(given - block, block));
  EXPECT_EQ(prompt, 400U);
}

INSTANTIATE_TEST_SUITE_P(Rates, Sensitivity, testing::Values(Rate::bps4800, Rate::bps9600));

TEST(DpmrSensitivity, GainsToo) {
  Generator generator({{"voice-call", Mode::dpmr}, {{300, 3, 10}, 5.5}, {sample_rate}, 10s});
  std::array<int, 2> good{};
  const auto counter = [](int& count) {
    return [&count](const dpmr::ReceivedFrame& received) { count += received.frame.block.crc_ok; };
  };
  dpmr::FrameReceiver plain({sample_rate}, counter(good[0]));
  dpmr::FrameReceiver refined({sample_rate}, counter(good[1]));
  plain.set_refining(false);
  for (auto block = generator.next(); !block.empty(); block = generator.next()) {
    plain.push(block);
    refined.push(block);
  }
  EXPECT_GE(good[1], 110);
  EXPECT_GE(good[1], good[0] + 20);
}

}  // namespace
}  // namespace dibit::air::nxdn
