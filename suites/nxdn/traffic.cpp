#include "suites/nxdn/traffic.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "layer3/nxdn/stations/data_sender.hpp"

namespace dibit::suites::nxdn {
namespace {

constexpr Duration listening_time = 2s;
/// The share of voice frames that must be right. The rest allows for noise and stolen frames.
constexpr int good_voice_pct = 80;
/// From the end of a unit's transmission until its receiver is surely back.
constexpr Duration turnaround = 150ms;

Comparison compare_share(std::string field, std::size_t good, std::size_t all) {
  return {std::move(field), fmt::format("at least {} %", good_voice_pct),
          fmt::format("{} of {}", good, all), all > 0 && good * 100 >= all * good_voice_pct};
}

}  // namespace

Key foreign_key(const Key& key) {
  Key foreign = key;
  foreign.id = (key.id + 1) % 64;
  // Not the lowest bit, which DES ignores, and never to zero, which the scrambler forbids.
  foreign.secret.back() ^= foreign.secret.back() == 0x06 ? 0x0A : 0x06;
  return foreign;
}

Comparison compare_data(const ReceivedPacket& expected, const ReceivedPacket& seen) {
  return {"user data", to_hex(expected.data), to_hex(seen.data), expected.data == seen.data};
}

void spoil(std::vector<Message>& packet) {
  Message& first_block =
      *std::ranges::find_if(packet, [](const Message& one) { return one.has("data"); });
  Octets data = first_block.get_octets("data");
  data[0] ^= 1U;
  first_block.set_octets("data", data);
}

Task<Seen> Traffic::talk(Named<Pattern> vcall, Named<Voice> voice) {
  const Pattern sent = voice->key ? vcall->with("key_id", voice->key->id) : *vcall;
  if (Tester* tester = stage_->tester()) {
    const Message announcement = sent.example();
    const Key key =
        voice->key.value_or(stage_->settings().key(static_cast<Cipher>(announcement["cipher"])));
    VoiceSender sender({kind_, direction_, voice->ran.value_or(place.ran)}, announcement,
                       announcement.as(Kind::tx_rel),
                       {stage_->mode(), VoicePattern::tone, key, tester_iv});
    if (voice->without_opening) sender.skip_opening();
    tester->play(place.channel, Transmission(std::move(sender)));
  }
  co_return co_await stage_->observe(sent, place);
}

Task<Seen> Traffic::stop_talking() {
  Tester* tester = stage_->tester();
  if (tester != nullptr && tester->voice(place.channel) != nullptr)
    tester->voice(place.channel)->stop();
  const Pattern release(Kind::tx_rel);
  co_return co_await stage_->observe(release, place);
}

Task<Seen> Traffic::send(std::vector<Message> messages, Named<Pattern> last) {
  if (Tester* tester = stage_->tester()) {
    messages.push_back(messages.front().as(Kind::tx_rel));
    if (!messages.front().has("call_type"))
      messages.back().set("call_type", call_type::unspecified);
    tester->play(place.channel, Transmission(link(), messages));
  }
  co_return co_await stage_->observe(last, place);
}

Task<Seen> Traffic::send(Named<Pattern> message) { return send({message->example()}, message); }

Task<> Traffic::let_unit_finish() {
  const Stage::Filter is_release = [this](const AirEvent& event) {
    return stage_->is_at(event, place) && event.find(Kind::tx_rel) != nullptr;
  };
  const AirEvent* release =
      co_await stage_->find(stage_->unit_side(), is_release, stage_->reaction());
  if (release != nullptr) stage_->set_mark(release->end());
  if (stage_->tester() != nullptr) co_await stage_->run().wait(turnaround);
}

Task<Seen> Traffic::expect_voice(Named<Pattern> vcall) {
  Seen seen = co_await stage_->expect(vcall, place);
  if (needs_iv(static_cast<Cipher>(seen.message["cipher"]))) {
    const Pattern iv = Pattern(Kind::vcall_iv).with_range("iv", 1, ~std::uint64_t{0});
    co_await stage_->expect(iv, place);
  }
  co_return seen;
}

Task<> Traffic::expect_test_pattern() {
  core::CaseRun& run = stage_->run();
  constexpr std::string_view sends_tone = "nxdn.sends_test_tone";
  if (!run.profile().flag(sends_tone)) {
    run.give_up("the unit cannot send the test tone, and Dibit has no vocoder to hear other voice");
  }
  const Time start = stage_->mark();
  co_await stage_->watch_until(start + listening_time);
  const auto frames = stage_->frames_since(stage_->unit_side(), start, place);
  std::size_t all = 0;
  std::size_t good = 0;
  for (const AirEvent* event : frames) {
    all += event->voice.size();
    good += event->pattern_frames;
  }
  const Comparison share = compare_share("frames that decipher to the test pattern", good, all);
  if (!share.ok) run.rely_on(sends_tone);
  if (frames.empty()) stage_->missing("voice", place, {listening_time});
  stage_->judge(*frames.front(), "voice", {share});
}

Task<> Traffic::expect_voice_repeated(Time start) {
  // A repeater is allowed this long to pass a frame on.
  constexpr Duration longest_delay = 600ms;
  core::CaseRun& run = stage_->run();
  stage_->require_recorded(stage_->unit_side(), place);
  co_await stage_->watch_until(start + listening_time + longest_delay);
  std::multiset<std::uint32_t> heard;
  const auto repeated = stage_->frames_since(stage_->unit_side(), start, place);
  for (const AirEvent* event : repeated) {
    heard.insert(event->voice.begin(), event->voice.end());
  }
  std::size_t sent = 0;
  std::size_t same = 0;
  for (const AirEvent* event : stage_->frames_since(stage_->tester_side(), start, place)) {
    if (event->start > start + listening_time) break;
    sent += event->voice.size();
    for (const std::uint32_t word : event->voice) same += heard.extract(word).empty() ? 0 : 1;
  }
  const Comparison share = compare_share("voice frames repeated unchanged", same, sent);
  const auto is_hole = [&](const AirEvent* one, const AirEvent* next) {
    return next->start - one->start > stage_->period() * 3 / 2;
  };
  const bool has_hole = std::ranges::adjacent_find(repeated, is_hole) != repeated.end();
  const bool recording_is_weak =
      stage_->tester() == nullptr && !share.ok &&
      (sent == 0 || has_hole || !std::ranges::all_of(repeated, &AirEvent::whole));
  if (recording_is_weak) run.give_up("too little of the voice was recorded cleanly to compare");
  if (repeated.empty()) stage_->missing("voice", place, {listening_time});
  stage_->judge(*repeated.front(), "voice", {share});
}

Task<> Traffic::expect_data_repeated(Time start) {
  const auto frames = stage_->frames_since(stage_->tester_side(), start, place);
  for (const AirEvent* sent : frames) {
    if (!sent->packet || sent->packet->status != ReceivedPacket::Status::good) continue;
    const Pattern header = same_as(sent->packet->messages.front());
    stage_->set_mark(sent->start);
    const Seen repeated = co_await stage_->expect_packet(header, place);
    stage_->judge(*repeated.event, "data", {compare_data(*sent->packet, *repeated.event->packet)});
  }
}

Task<> Traffic::expect_hold(Time start, std::string_view key, bool then_drop) {
  core::CaseRun& run = stage_->run();
  const Duration wanted = run.profile().seconds(key);
  const Limit tolerance = stage_->tolerance();
  co_await stage_->watch_until(start + wanted + tolerance.length + 500ms);
  const AirEvent* last = nullptr;
  for (const AirEvent* event : stage_->frames_since(stage_->unit_side(), start, place)) {
    if (event->find(Kind::disc) != nullptr) break;
    last = event;
  }
  if (last == nullptr) stage_->missing("frame of hold time", place, {wanted, key});
  const Duration held = last->end() - start;
  const bool in_time =
      held >= wanted - tolerance.length && (!then_drop || held <= wanted + tolerance.length);
  if (!in_time) {
    run.rely_on(key);
    run.rely_on(tolerance.key);
  }
  run.record_timing("time held", held);
  stage_->judge(
      *last, "last frame",
      {{"time held",
        fmt::format("{:g} s to within {:g} s", to_seconds(wanted), to_seconds(tolerance.length)),
        fmt::format("{:.2f} s", to_seconds(held)), in_time}});
}

std::vector<std::vector<Message>> Traffic::packets_of(const Tables& tables,
                                                      const std::optional<Key>& key) const {
  return make_fragments(tables.data_header().example(), tables.order().data,
                        packet_capacity(Channel::udch),
                        key.value_or(stage_->settings().key(tables.call().cipher)), tester_iv);
}

Task<> Traffic::send_data(const Tables& tables, std::optional<Key> key) {
  const Pattern header = key ? tables.data_header().with("key_id", key->id) : tables.data_header();
  const std::vector<std::vector<Message>> packets = packets_of(tables, key);
  if (!tables.order().confirmed) {
    std::vector<Message> all;
    for (const auto& packet : packets) all.insert(all.end(), packet.begin(), packet.end());
    const Pattern last = header.with("fragment_count", 0);
    co_await send(std::move(all), last);
    co_return;
  }
  // A recording has its own number of packets, so their count comes from what was sent.
  for (std::size_t index = 0;; ++index) {
    const Seen sent = co_await send(packets[std::min(index, packets.size() - 1)], header);
    const Pattern answer =
        tables.data_answer(data_response::received, sent.message["fragment_count"]);
    co_await stage_->expect(answer, place);
    co_await let_unit_finish();
    if (sent.message["fragment_count"] == 0) co_return;
  }
}

Task<> Traffic::send_damaged_packet(const Tables& tables) {
  std::vector<Message> packet = packets_of(tables).front();
  spoil(packet);
  const Pattern header = tables.data_header();
  const Seen sent = co_await send(std::move(packet), header);
  const Pattern answer =
      tables.data_answer(data_response::full_retry, sent.message["fragment_count"]);
  co_await stage_->expect(answer, place);
}

Task<> Traffic::answer_packet(const Tables& tables, Named<Seen> packet, int response,
                              unsigned error_blocks) {
  co_await let_unit_finish();
  const Pattern answer = tables.data_answer(response, packet->message["fragment_count"])
                             .with("error_blocks", error_blocks);
  co_await send(answer);
}

Task<> Traffic::take_rest_of_data(const Tables& tables, Named<Seen> first) {
  Seen latest = *first;
  while (true) {
    if (tables.order().confirmed) co_await answer_packet(tables, latest, data_response::received);
    const int left = latest.message["fragment_count"];
    if (left == 0 || latest.message["circular"] != 0) co_return;
    const Pattern next = tables.data_header().with("start", 0).with("fragment_count", left - 1);
    latest = co_await stage_->expect_packet(next, place);
  }
}

}  // namespace dibit::suites::nxdn
