// TS 2-D 5.1.27.
#include <fmt/core.h>

#include "suites/nxdn/su/su_bench.hpp"

namespace dibit::suites::nxdn {
namespace {

Key foreign_key_for(const SuBench& bench, const Call& call) {
  return foreign_key(bench.settings().key(call.cipher));
}

/// The clause leaves the control channel's part out, so it is a precondition here.
Task<> bring_listener_to_channel(SuBench& bench, const Tables& tables) {
  co_await bench.begin_idle(0);
  if (tables.call().is_paged()) {
    const Pattern page = tables.page();
    const Pattern accepted = tables.page_answer();
    co_await bench.announce(page);
    co_await bench.expect(accepted, bench.control);
  }
  const Pattern assignment = tables.assignment(bench.channels().traffic);
  co_await bench.assign(assignment);
  co_await bench.confirm(ask::is_receiving(bench.traffic.place.channel));
}

Task<> bring_sender_to_channel(SuBench& bench, const Tables& tables) {
  co_await bench.begin_idle(0);
  bench.precondition(1, "The unit makes an enciphered call");
  const Pattern request = tables.request();
  const Pattern assignment = tables.assignment(bench.channels().traffic);
  co_await bench.act(ask::place(tables.order()));
  co_await bench.expect(request, bench.control);
  co_await bench.assign(assignment);
}

Task<> receives_voice(SuBench& bench, Call call) {
  const Tables tables = bench.incoming(call);
  co_await bring_listener_to_channel(bench, tables);

  bench.step(1, "It plays voice enciphered with its key");
  const Pattern vcall = tables.vcall();
  co_await bench.traffic.talk(vcall);
  co_await bench.confirm(ask::heard_tone());
  co_await bench.traffic.stop_talking();

  bench.step(2, "It does not play voice under another key id");
  const Traffic::Voice foreign{.key = foreign_key_for(bench, call)};
  co_await bench.traffic.talk(vcall, foreign);
  co_await bench.act(ask::clear());
  co_await bench.run().finish_action();
  co_await bench.run().wait(bench.watch().length / 2);
  co_await bench.deny(ask::heard_tone());
}

Task<> sends_voice(SuBench& bench, Call call) {
  const Tables tables = bench.outgoing(call);
  co_await bring_sender_to_channel(bench, tables);

  bench.step(2, needs_iv(call.cipher) ? "Its VCALL and VCALL_IV are right" : "Its VCALL is right");
  const Pattern vcall = tables.vcall();
  co_await bench.traffic.expect_voice(vcall);

  bench.step(3, "Its voice deciphers with the key");
  co_await bench.traffic.expect_test_pattern();
}

Task<> announce_short_data(SuBench& bench, const Tables& tables, Named<Key> key) {
  const Pattern header = tables.request().with("key_id", key->id);
  co_await bench.announce(
      header, make_packet(header.example(), tables.order().data, Channel::cac, *key, tester_iv));
}

Task<> shows_nothing_of(SuBench& bench, const Tables& tables, Pattern refusal, Place place) {
  if (tables.order().confirmed) co_await bench.expect(refusal, place);
  co_await bench.run().wait(bench.tolerance().length);
  co_await bench.deny(ask::shows_any_data());
}

Task<> clear_display(SuBench& bench) {
  bench.stop_announcing();
  // A copy of the first packet may still be on its way.
  if (bench.tester() != nullptr) co_await bench.run().wait(1500ms);
  co_await bench.act(ask::clear());
  co_await bench.run().finish_action();
}

Task<> receives_short_data(SuBench& bench, Call call) {
  const Tables tables = bench.incoming(call);
  co_await bench.begin_idle(0);

  bench.step(1, "It receives short data enciphered with its key");
  co_await announce_short_data(bench, tables, bench.settings().key(call.cipher));
  co_await bench.confirm(ask::shows_data(tables.order().data));

  bench.step(2, "It takes short data under another key id for a CRC error");
  const Key foreign = foreign_key_for(bench, call);
  co_await clear_display(bench);
  bench.tolerate(tables.response(cause::received));
  co_await announce_short_data(bench, tables, foreign);
  co_await shows_nothing_of(bench, tables, tables.response(cause::full_retry), bench.control);
}

Task<> receives_data(SuBench& bench, Call call) {
  const Tables tables = bench.incoming(call);
  co_await bring_listener_to_channel(bench, tables);

  bench.step(1, "It receives data enciphered with its key");
  co_await bench.traffic.send_data(tables);
  co_await bench.confirm(ask::shows_data(tables.order().data));

  bench.step(2, "It takes data under another key id for a CRC error");
  const Key foreign = foreign_key_for(bench, call);
  co_await clear_display(bench);
  if (tables.order().confirmed) {
    const Pattern header = tables.data_header().with("key_id", foreign.id);
    const Seen sent =
        co_await bench.traffic.send(bench.traffic.packets_of(tables, foreign).front(), header);
    co_await shows_nothing_of(
        bench, tables,
        tables.data_answer(data_response::full_retry, sent.message["fragment_count"]),
        bench.traffic.place);
  } else {
    co_await bench.traffic.send_data(tables, foreign);
    co_await shows_nothing_of(bench, tables, Pattern(Kind::dcall_ack), bench.traffic.place);
  }
}

/// Steps 2 and 3 of both kinds of data: the header as it comes, and then the whole packet.
Task<> check_packet(SuBench& bench, Named<Pattern> header, Place place, Cipher cipher) {
  bench.step(2, "Its header is right");
  const Pattern iv = Pattern(Kind::sdcall_iv).with_range("iv", 1, ~std::uint64_t{0});
  const bool iv_in_header = needs_iv(cipher) && header->kind() == Kind::dcall_header;
  const Pattern whole = iv_in_header ? header->with_range("iv", 1, ~std::uint64_t{0}) : *header;
  co_await bench.expect(whole, place);
  if (needs_iv(cipher) && !iv_in_header) co_await bench.expect(iv, place);

  bench.step(3, "Its data deciphers with the key, to a good message CRC");
  co_await bench.expect_packet(header, place);
}

Task<> sends_short_data(SuBench& bench, Call call) {
  const Tables tables = bench.outgoing(call);
  co_await bench.begin_idle(0);
  bench.precondition(1, "The unit sends enciphered short data");
  const Pattern header = tables.request();
  co_await bench.act(ask::place(tables.order()));
  co_await check_packet(bench, header, bench.control, call.cipher);
}

Task<> sends_data(SuBench& bench, Call call) {
  const Tables tables = bench.outgoing(call);
  const Pattern header = tables.data_header();
  co_await bring_sender_to_channel(bench, tables);
  co_await check_packet(bench, header, bench.traffic.place, call.cipher);
}

struct Payload {
  std::string_view clause;
  std::string_view name;
  std::string_view feature;
  Kind kind;
  Task<> (*receives)(SuBench&, Call);
  Task<> (*sends)(SuBench&, Call);
};

void add_payload(CaseList& cases, const Payload& payload) {
  for (const Cipher cipher : {Cipher::scramble, Cipher::des, Cipher::aes}) {
    const std::string cipher_name(name_of(cipher));
    const int number = static_cast<int>(cipher);
    const bool is_voice = payload.kind == Kind::vcall_req;
    const Clause clause =
        Clause{fmt::format("{} Encrypted {}, {}", payload.clause, payload.name, cipher_name), false,
               is_voice ? Variants::each_voice_mode : Variants::each_rate}
            .needing(std::string(payload.feature))
            .needing(cipher_name)
            .under(payload.clause, fmt::format("Encrypted {}, {}: ", payload.name, cipher_name));
    std::vector<core::Proof> receiving{{"wrong-key", 1}};
    if (!is_voice) receiving.push_back({"accepts-bad-crc", 2});
    std::vector<core::Proof> sending{{"wrong-key-id-announced", 2}, {"wrong-key", 3}};
    if (payload.kind == Kind::sdcall_header && needs_iv(cipher)) sending.push_back({"no-iv", 2});
    cases.add(
        clause, {.kind = payload.kind, .cipher = cipher, .any_addressee = !is_voice},
        SuRows{{fmt::format(".1.{}", number), "receive", unstated, payload.receives, receiving},
               {fmt::format(".2.{}", number), "transmit", unstated, payload.sends, sending}});
  }
}

}  // namespace

void add_encryption_cases(CaseList& cases) {
  add_payload(cases, {"5.1.27.1", "voice", "encrypted-voice", Kind::vcall_req, receives_voice,
                      sends_voice});
  add_payload(cases, {"5.1.27.2", "short data", "encrypted-short-data", Kind::sdcall_header,
                      receives_short_data, sends_short_data});
  add_payload(cases,
              {"5.1.27.3", "data", "encrypted-data", Kind::dcall_req, receives_data, sends_data});
}

}  // namespace dibit::suites::nxdn
