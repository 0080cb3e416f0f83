// A conventional repeater, with the tester as a radio.
#include <fmt/core.h>

#include "suites/nxdn/conventional/conventional_bench.hpp"

namespace dibit::suites::nxdn {
namespace {

Task<> expect_repeat_of_call(RepeaterBench& bench, const Tables& tables) {
  const Pattern vcall = tables.vcall();
  const Seen talk = co_await bench.channel.talk(vcall);
  const Seen repeated = co_await bench.channel.expect_voice(vcall);
  const Lich lich = repeated.event->lich;
  const std::string seen = fmt::format("{} {}", name_of(lich.channel), name_of(lich.direction));
  bench.judge(*repeated.event, "frame", {{"LICH", "RDCH outbound", seen, seen == "RDCH outbound"}});
  co_await bench.channel.expect_voice_repeated(talk.event->start);
}

Task<> repeats_voice(RepeaterBench& bench, Call call) {
  const Tables tables = bench.outgoing(call);
  co_await bench.begin();

  bench.step(1, "It repeats the call, marked as outbound");
  co_await expect_repeat_of_call(bench, tables);
}

Task<> ignores_other_ran(RepeaterBench& bench, Call call) {
  const Tables tables = bench.outgoing(call);
  co_await bench.begin();

  bench.step(1, "It does not key up for another RAN");
  const Pattern vcall = tables.vcall();
  const Traffic::Voice foreign{.ran = bench.program.ran % 62 + 1};
  const Stage::Filter is_any = [](const AirEvent&) { return true; };
  co_await bench.channel.talk(vcall, foreign);
  co_await bench.expect_none("frame", is_any, bench.watch());

  bench.precondition(2, "It does repeat its own RAN");
  co_await bench.channel.stop_talking();
  co_await bench.channel.talk(vcall);
  co_await bench.channel.expect_voice(vcall);
}

Task<> hangs(RepeaterBench& bench, Call call) {
  const Tables tables = bench.outgoing(call);
  co_await bench.begin();
  const Pattern vcall = tables.vcall();
  co_await bench.channel.talk(vcall);
  co_await bench.channel.expect_voice(vcall);
  const Seen release = co_await bench.channel.stop_talking();

  bench.step(1, "It stays keyed for its hang time, and then drops");
  co_await bench.channel.expect_hold(release.event->end(), "nxdn.conventional.hang_time_s", true);
}

Task<> repeats_data(RepeaterBench& bench, Call call) {
  const Tables tables = bench.outgoing(call);
  co_await bench.begin();

  bench.step(1, "It repeats data unchanged");
  const Time start = bench.mark();
  co_await bench.channel.send_data(tables);
  co_await bench.channel.expect_data_repeated(start);
}

}  // namespace

void add_conventional_repeater_cases(CaseList& cases) {
  using Rows = std::vector<Row<RepeaterBench>>;
  const Clause clause = Clause{"Repeater", false, Variants::each_voice_mode}
                            .needing("conventional-repeater")
                            .under("D-REPEATER-", "Repeater: ");
  cases.add(clause, {},
            Rows{{"VOICE",
                  "voice",
                  unstated,
                  repeats_voice,
                  {{"repeater-garbles-voice", 1}, {"repeater-marks-inbound", 1}}},
                 {"RAN", "another RAN", unstated, ignores_other_ran, {{"repeater-ignores-ran", 1}}},
                 {"HANG", "hang time", unstated, hangs, {{"repeater-short-hang-time", 1}}}});
  cases.add(clause, {.cipher = Cipher::aes},
            Rows{{"CIPHER",
                  "enciphered voice",
                  unstated,
                  repeats_voice,
                  {{"repeater-strips-cipher-type", 1}}}});
  cases.add(clause, {.kind = Kind::dcall_req},
            Rows{{"DATA", "data", unstated, repeats_data, {{"repeater-corrupts-data", 1}}}});
}

}  // namespace dibit::suites::nxdn
