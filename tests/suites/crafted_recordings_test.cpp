// Transmissions that no reference unit makes, modulated and then judged or measured.
#include <gmock/gmock.h>

#include "base/files.hpp"
#include "instrument/analysis.hpp"
#include "instrument/instrument.hpp"
#include "layer3/nxdn/control_schedule.hpp"
#include "layer3/nxdn/voice_sender.hpp"
#include "phy/modulator.hpp"
#include "tests/support/temporary_folder.hpp"

namespace dibit::instrument::crafted {
namespace {

using namespace layer2::nxdn;
using namespace layer3::nxdn;
using core::Verdict;
using testing::HasSubstr;

struct Keying {
  Time start;
  std::vector<Frame> frames;
};

class CraftedRecording : public testing::Test {
 protected:
  InputSettings record(const std::string& name, const std::vector<Keying>& keyings) const {
    constexpr std::size_t rate = 48000;
    phy::Modulator modulator(phy::fsk4800, rate);
    for (auto [start, frames] : keyings) {
      modulator.send(start - 5ms, phy::to_symbols(preamble()));
      for (const Frame& frame : frames)
        modulator.send(std::exchange(start, start + 80ms), phy::to_symbols(encode_frame(frame)));
    }
    dsp::Samples samples(5 * rate);
    modulator.render(samples);
    for (dsp::Sample& sample : samples) sample /= 2;
    const std::filesystem::path path = folder_.path() / (name + ".cf32");
    replace_file(path, {reinterpret_cast<const char*>(samples.data()), 8 * samples.size()});
    return {{path, "", rate}};
  }

  static std::vector<Frame> call(int source, std::size_t length) {
    const Message vcall =
        Message(Kind::vcall).with("call_type", 1).with("source", source).with("destination", 1);
    VoiceSender sender({RfChannel::rdch, Direction::inbound, 1}, vcall, vcall.as(Kind::tx_rel),
                       {{}, VoicePattern::tone});
    std::vector<Frame> frames;
    while (!sender.is_finished()) {
      if (frames.size() == length) sender.stop();
      frames.push_back(sender.next());
    }
    return frames;
  }

  core::CaseResult judge(const std::string& id, const std::vector<Frame>& frames) const {
    return Instrument()
        .judge({.inputs = {record("one", {{100ms, frames}})}, .case_id = id})
        .cases.at(0);
  }

 private:
  TemporaryFolder folder_;
};

TEST_F(CraftedRecording, AReservedLichFailsThoughItsFrameIsReadWithTheOneBefore) {
  ControlSchedule schedule({});
  std::vector<Frame> frames(40);
  for (Frame& frame : frames) frame = schedule.next();
  frames[5].lich = Lich::from_value(0x09);
  EXPECT_EQ(judge("D-LICH", frames).verdict, Verdict::pass) << "once may be a cut";
  for (const std::size_t index : {7, 9, 11}) frames[index].lich = frames[5].lich;
  const core::CaseResult result = judge("D-LICH", frames);
  EXPECT_EQ(result.verdict, Verdict::fail);
  EXPECT_THAT(result.reason, HasSubstr("0x09 at 0.500 s is a reserved combination"));
}

TEST_F(CraftedRecording, ACallMustBeClosedByItsOwnRelease) {
  std::vector<Frame> frames = call(11, 13);
  EXPECT_EQ(judge("D-CALL-CLOSING", frames).verdict, Verdict::pass);
  frames.back() = call(22, 13).back();
  EXPECT_THAT(judge("D-CALL-CLOSING", frames).reason, HasSubstr("source 22, expected 11"));
}

TEST_F(CraftedRecording, ACutFromOneCallToTheEndOfAnotherIsNoWrongRelease) {
  std::vector<Frame> first = call(11, 13);
  std::vector<Frame> second = call(22, 13);
  first.resize(9);
  second.erase(second.begin(), second.end() - 3);
  const InputSettings input = record("cut", {{100ms, first}, {850ms, second}});
  EXPECT_EQ(Instrument().judge({.inputs = {input}, .case_id = "D-CALL-CLOSING"}).verdict(),
            Verdict::pass);
}

TEST_F(CraftedRecording, ASiteThatAssignsFrequenciesIsNotJudgedOnChannelNumbers) {
  const Message request =
      Message(Kind::vcall_req).with("call_type", 1).with("source", 1).with("destination", 100);
  const Block burst = inbound_control_block(request, 1);
  ControlSchedule schedule({});
  std::vector<Frame> frames(58);
  for (std::size_t index = 0; index < frames.size(); ++index) {
    if (index == 24) schedule.queue(request.as(Kind::vcall_assgn).with("channel", 2));
    frames[index] = schedule.next();
    if (index % 13 == 0) frames[index].blocks[0].octets[11] |= 0x80U;
  }
  frames[23].collision = {.received = true, .echo = crc_of(burst)};
  const core::RunResult run =
      Instrument().judge({{record("site", {{100ms, frames}}),
                           record("unit", {{1820ms, {inbound_control_frame(burst)}}})}});
  EXPECT_THAT(run.cases.at(0).reason, HasSubstr("assigns frequencies"));
  EXPECT_EQ(run.verdict(), Verdict::inconclusive);
}

TEST_F(CraftedRecording, ASymbolClockThatStartsAfreshAtEachKeyingIsNoClockError) {
  const std::vector<Frame> frames = call(1, 13);
  const Time second = 200ms + std::ssize(frames) * 80ms + from_seconds(0.15 / 2400);
  const Outcome<Analysis> outcome =
      Instrument().analyze({.input = record("two", {{100ms, frames}, {second, frames}})});
  const core::CaseResult& result = outcome.found.result.cases.at(0);
  const auto clock = std::ranges::find(result.readings, "clock_error", &core::Reading::key);
  EXPECT_NEAR(clock->value.value(), 0, 0.5);
  EXPECT_EQ(result.verdict, Verdict::pass) << result.reason;
}

}  // namespace
}  // namespace dibit::instrument::crafted
