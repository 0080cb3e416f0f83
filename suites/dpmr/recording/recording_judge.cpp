#include "suites/dpmr/recording/recording_judge.hpp"

#include <algorithm>

#include "air/dpmr/modem.hpp"
#include "suites/dpmr/recording/channel_judge.hpp"

namespace dibit::suites::dpmr {
namespace {

using namespace recording;

std::vector<Rule> all_rules(const core::Profile& profile) {
  std::vector<Rule> rules;
  for (const FrameRule& one : frame_rules()) rules.push_back(one.rule);
  for (const auto& some : {item_rules(), procedure_rules(profile)}) {
    for (const ItemRule& one : some) rules.push_back(one.rule);
  }
  return rules;
}

core::CaseResult nothing_to_judge(const std::string& case_id, const core::Profile& profile) {
  core::CaseResult result =
      no_signal("dpmr-air", "Too few dPMR frames came clearly from the unit for any check.");
  for (const Rule& rule : all_rules(profile)) {
    if (rule.id != case_id) continue;
    result.suite = rule.suite();
    result.id = rule.id;
    result.title = rule.title;
    result.reason = "The recording shows nothing that this applies to.";
  }
  return result;
}

/// Two recordings may both hold an item, which must not count twice.
void merge(std::vector<HeardItem>& items, std::span<const HeardItem> more, bool is_from_tester) {
  const auto earlier = std::ssize(items);
  for (const HeardItem& item : more) {
    const auto is_same = [&](const HeardItem& other) {
      return std::chrono::abs(other.start - item.start) < frame_period / 2 &&
             other.header == item.header;
    };
    if (std::any_of(items.begin(), items.begin() + earlier, is_same)) continue;
    items.emplace_back(item).is_from_tester = is_from_tester;
  }
}

}  // namespace

struct RecordingJudge::Channel {
  Channel(const dsp::StreamFormat& format, bool data_restarts_scrambler)
      : receiver(
            format, [this](const auto& received) { judge.take(received); },
            data_restarts_scrambler) {}

  ChannelJudge judge;
  air::dpmr::FrameReceiver receiver;
  std::uint64_t samples = 0;
  bool has_ended = false;
};

RecordingJudge::RecordingJudge(std::span<Recording> recordings, const core::Profile& profile)
    : recordings_(recordings), profile_(&profile) {
  const bool restarts = profile.text("dpmr.data_scrambler") == "restarts";
  for (Recording& one : recordings) {
    Channel& channel = *channels_.emplace_back(std::make_unique<Channel>(one.format, restarts));
    one.next = [&channel, next = std::move(one.next)] {
      const dsp::SampleView block = next();
      channel.receiver.push(block);
      channel.samples += block.size();
      channel.has_ended = block.empty();
      return block;
    };
  }
}

RecordingJudge::~RecordingJudge() = default;

bool RecordingJudge::knows(std::string_view id, const core::Profile& profile) {
  return std::ranges::count(all_rules(profile), id, &Rule::id) > 0;
}

std::vector<core::CaseResult> RecordingJudge::finish(const std::string& case_id) {
  std::vector<core::CaseResult> results;
  const auto add = [&](std::vector<core::CaseResult> more, const std::string& label, Time end) {
    for (core::CaseResult& result : more) {
      if (!case_id.empty() && result.id != case_id) continue;
      result.variant = "dpmr" + label;
      result.duration = end;
      results.push_back(std::move(result));
    }
  };
  std::vector<HeardItem> items;
  Time longest{};
  bool has_signal = false;
  for (std::size_t i = 0; i < channels_.size(); ++i) {
    Channel& channel = *channels_[i];
    while (!channel.has_ended) recordings_[i].next();
    channel.receiver.finish();
    const Time end =
        from_seconds(static_cast<double>(channel.samples) / recordings_[i].format.rate);
    const auto sender = recordings_[i].notes.find("sender");
    const bool is_tester = sender != recordings_[i].notes.end() && sender->second == "tester";
    std::vector<core::CaseResult> own = channel.judge.finish(end);
    if (!is_tester) add(std::move(own), channels_.size() > 1 ? " " + recordings_[i].name : "", end);
    merge(items, channel.judge.items(), is_tester);
    longest = std::max(longest, end);
    has_signal = has_signal || channel.judge.has_signal();
  }
  std::ranges::stable_sort(items, {}, &Item::start);
  add(judge_items(procedure_rules(*profile_), items), "", longest);
  if (has_signal && results.empty()) results.push_back(nothing_to_judge(case_id, *profile_));
  return results;
}

}  // namespace dibit::suites::dpmr
