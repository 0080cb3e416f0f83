#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include <utility>

#include "air/nxdn/bench/schema.hpp"
#include "layer3/nxdn/control_schedule.hpp"
#include "suites/nxdn/recording/recording_judge.hpp"
#include "suites/nxdn/stage.hpp"

namespace dibit::suites::nxdn {
namespace {

using core::Verdict;
using testing::HasSubstr;
/// One a frame period; an empty one is silence.
using Frames = std::vector<std::optional<Frame>>;

Frames control_channel(int count) {
  ControlSchedule schedule({});
  Frames frames;
  while (std::ssize(frames) < count) frames.emplace_back(schedule.next());
  return frames;
}

Frames voice_calls(int calls) {
  const Message vcall =
      Message(Kind::vcall).with("call_type", 1).with("source", 7).with("destination", 9);
  Frames frames;
  for (int call = 0; call < calls; ++call) {
    VoiceSender sender({RfChannel::rdch, Direction::inbound, 1}, vcall, vcall.as(Kind::tx_rel), {});
    for (int number = 0; !sender.is_finished(); ++number) {
      if (number == 17) sender.stop();
      frames.emplace_back(sender.next());
    }
    frames.resize(frames.size() + 11);
  }
  return frames;
}

/// The verdicts on these frames, modulated and received again.
std::map<std::string, core::CaseResult> judge(const Frames& frames, Duration spacing = 80ms,
                                              int pinned_location = 0) {
  FrameSender sender(Rate::bps4800, 12000);
  Time start = 50ms;
  for (const std::optional<Frame>& frame : frames) {
    if (frame) sender.send(start, *frame);
    start += spacing;
  }
  dsp::Samples samples(static_cast<std::size_t>(to_seconds(start + 50ms) * 12000));
  sender.modulator().render(samples);
  core::Profile profile(profile_settings());
  if (pinned_location != 0) profile.set("nxdn.location_id", std::int64_t{pinned_location});
  Recording recording{"r", {12000}, {}, {}, [rest = dsp::SampleView(samples)]() mutable {
                        return std::exchange(rest, {});
                      }};
  std::map<std::string, core::CaseResult> results;
  for (core::CaseResult& result : judge_recordings({&recording, 1}, profile, {}))
    results[result.id] = std::move(result);
  return results;
}

void expect_fail(const Frames& frames, const std::string& id, const std::string& reason,
                 Duration spacing = 80ms) {
  const core::CaseResult result = judge(frames, spacing).at(id);
  EXPECT_EQ(result.verdict, Verdict::fail) << result.reason;
  EXPECT_THAT(result.reason, HasSubstr(reason));
}

Frames changed(Frames frames, const std::function<void(Frame&)>& change) {
  for (std::optional<Frame>& frame : frames) {
    if (frame) change(*frame);
  }
  return frames;
}

bool holds(const Frame& frame, Kind kind) {
  return frame.blocks.back().octets[0] == format_of(kind).type;
}

TEST(Superframe, ThatIsNotAsAnnouncedFails) {
  expect_fail(
      changed(control_channel(45),
              [](Frame& frame) { frame.blocks[0].octets[5] += holds(frame, Kind::site_info); }),
      "5.2.1", "is 13 frames long, but its SITE_INFO announces 16");
  expect_fail(changed(control_channel(45), [](Frame& frame) { frame.blocks[0].ran = 9; }), "5.2.1",
              "has RAN 9");
}

TEST(Superframe, IsHeldToTheProfileOnlyWherePinned) {
  EXPECT_EQ(judge(control_channel(30), 80ms, 0x400021).at("5.2.1").verdict, Verdict::pass);
  EXPECT_THAT(judge(control_channel(30), 80ms, 0x400022).at("5.2.1").reason,
              HasSubstr("expected 0x400022"));
  EXPECT_EQ(judge(control_channel(9)).at("5.2.1").verdict, Verdict::inconclusive);
}

TEST(Recordings, GapsAndCutsAreNotTheUnitsFailure) {
  for (Frames frames : {control_channel(110), voice_calls(4)}) {
    std::fill_n(frames.begin() + 9, 8, std::nullopt);
    frames.erase(frames.begin() + 63, frames.begin() + 66);
    for (const auto& [id, result] : judge(frames))
      EXPECT_EQ(result.verdict, Verdict::pass) << id << result.reason;
  }
}

TEST(DerivedChecks, EachCanFail) {
  const Frames calls = voice_calls(3);
  EXPECT_EQ(judge(calls).size(), 6U);
  expect_fail(control_channel(20), "D-FRAME-TIMING", "not 192",
              symbol_span(Rate::bps4800, 192) + 20ms);
  expect_fail(changed(control_channel(9), [](Frame& frame) { frame.lich.option = 3; }), "D-LICH",
              "reserved");
  expect_fail(
      changed(calls,
              [](Frame& frame) { frame.blocks[0].structure ^= frame.blocks.size() == 1 ? 3 : 0; }),
      "D-SACCH-ORDER", "follows part");
  const auto without = [&](Kind kind) {
    Frames frames = calls;
    for (std::optional<Frame>& frame : frames) {
      if (frame && frame->blocks.size() == 3 && holds(*frame, kind)) frame.reset();
    }
    return frames;
  };
  expect_fail(without(Kind::vcall), "D-CALL-OPENING", "no opening frame");
  expect_fail(without(Kind::tx_rel), "D-CALL-CLOSING", "no TX_REL");
  expect_fail(changed(calls,
                      [](Frame& frame) {
                        frame.blocks.back().octets[2] |= frame.blocks.size() == 3 ? 0x40 : 0;
                      }),
              "D-FIELDS", "call_type 3 (reserved)");
}

}  // namespace
}  // namespace dibit::suites::nxdn
