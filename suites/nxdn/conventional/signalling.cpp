// A conventional radio's status, paging, alert, remote control and data.
#include <fmt/core.h>

#include <algorithm>

#include "suites/nxdn/conventional/conventional_bench.hpp"

namespace dibit::suites::nxdn {
namespace {

using Rows = std::vector<Row<DirectBench>>;
using core::Proof;

/// The blocks that the selective retry cases lose.
constexpr unsigned lost_blocks = 0b0110;
constexpr std::size_t simultaneous_octets = 20;

Task<> sends_request(DirectBench& bench, Call call) {
  const Tables tables = bench.outgoing(call);
  const Pattern request = tables.request();
  co_await bench.begin();

  bench.step(1, fmt::format("It sends {}", request.name()));
  co_await bench.act(ask::place(tables.order()));
  co_await bench.expect(request, bench.channel.place);
  if (!tables.order().confirmed) co_return;

  bench.step(2, "It takes the called unit's answer");
  const Pattern received = tables.response(cause::received);
  const core::Request shown = call.kind == Kind::stat_inq_req
                                  ? ask::shows_status(Tables::inquired_status)
                                  : ask::shows_delivered();
  bench.rely_on_usual_procedures();
  co_await bench.channel.let_unit_finish();
  co_await bench.channel.send(received);
  co_await bench.confirm(shown);
}

Task<> deliver(DirectBench& bench, const Tables& tables, Pattern request, Pattern answer) {
  co_await bench.channel.send(request);
  if (!tables.order().confirmed) co_return;
  bench.rely_on_usual_procedures();
  co_await bench.expect(answer, bench.channel.place);
  co_await bench.channel.let_unit_finish();
}

Task<> receives_request(DirectBench& bench, Call call) {
  const Tables tables = bench.incoming(call);
  co_await bench.begin();
  if (call.kind == Kind::stat_inq_req)
    co_await bench.act_and_settle(ask::set_status(Tables::inquired_status));

  bench.step(1, fmt::format("It receives {}{}", tables.request().name(),
                            tables.order().confirmed ? " and answers it" : ""));
  co_await deliver(bench, tables, tables.request(), tables.response(cause::received));
  if (call.kind == Kind::stat_req) co_await bench.confirm(ask::shows_status(tables.order().status));
  if (call.status == status::emergency) co_await bench.confirm(ask::shows_emergency());
}

Task<> stun_and_revive(DirectBench& bench, Call call) {
  const Tables tables = bench.incoming(call);
  const Tables voice = bench.outgoing({});
  const auto command = [&](int code) {
    return deliver(bench, tables, tables.request().with("command", code),
                   tables.response(cause::received).with("command", code));
  };
  co_await bench.begin();

  bench.step(1, "Stunned, it answers and then does not transmit");
  const Stage::Filter is_voice = [](const AirEvent& event) {
    return event.find(Kind::vcall) != nullptr;
  };
  co_await command(remote_command::stun);
  co_await bench.act(ask::place(voice.order()));
  co_await bench.expect_none("voice", is_voice, bench.watch());
  co_await bench.act(ask::release_ptt());

  bench.step(2, "Revived, it answers and transmits again");
  const Pattern vcall = voice.vcall();
  co_await command(remote_command::revive);
  co_await bench.act(ask::place(voice.order()));
  co_await bench.expect(vcall, bench.channel.place);
}

Task<Seen> start_data(DirectBench& bench, const Tables& tables) {
  co_await bench.begin();
  bench.step(1, "It sends a whole packet");
  const Pattern header = tables.data_header().with("start", 1);
  co_await bench.act(ask::place(tables.order()));
  co_return co_await bench.expect_packet(header, bench.channel.place);
}

Task<> sends_data(DirectBench& bench, Call call) {
  const Tables tables = bench.outgoing(call);
  const Seen first = co_await start_data(bench, tables);

  bench.step(2, tables.order().confirmed ? "Acknowledged, it sends the rest" : "It sends the rest");
  co_await bench.channel.take_rest_of_data(tables, first);
  if (tables.order().confirmed) co_await bench.confirm(ask::shows_delivered());
}

Task<> resends_lost_blocks(DirectBench& bench, Call call) {
  const Tables tables = bench.outgoing(call);
  const Seen first = co_await start_data(bench, tables);

  bench.step(2, "Asked for two blocks again, it sends only those");
  if (first.message["block_count"] < 3)
    bench.run().give_up("its packet has fewer than four blocks");
  const Pattern header = tables.data_header().with("selective_retry", 1).with("block_count", 1);
  co_await bench.channel.answer_packet(tables, first, data_response::selective_retry, lost_blocks);
  const Seen again = co_await bench.expect_packet(header, bench.channel.place);
  unsigned resent = 0;
  for (const Message& part : again.event->packet->messages)
    resent |= part.has("block") ? 1U << part["block"] : 0;
  bench.judge(*again.event, "packet",
              {compare_number("mask of block numbers", lost_blocks, resent)});
}

Task<> receives_data(DirectBench& bench, Call call) {
  const Tables tables = bench.incoming(call);
  co_await bench.begin();

  bench.step(1, tables.order().confirmed ? "It receives data and acknowledges each packet"
                                         : "It receives data");
  co_await bench.channel.send_data(tables);
  co_await bench.confirm(ask::shows_data(tables.order().data));
}

Task<> asks_for_full_retry(DirectBench& bench, Call call) {
  const Tables tables = bench.incoming(call);
  co_await bench.begin();

  bench.step(1, "Sent a wrong message CRC, it asks for a full retry");
  co_await bench.channel.send_damaged_packet(tables);
}

Task<> asks_for_lost_blocks(DirectBench& bench, Call call) {
  const Tables tables = bench.incoming(call);
  const std::vector<Message> whole = bench.channel.packets_of(tables).front();
  const int count = whole.front()["fragment_count"];
  co_await bench.begin();

  bench.step(1, "With two blocks lost, it asks for those");
  std::vector<Message> holed = whole;
  std::ranges::replace_if(
      holed,
      [](const Message& part) {
        return part.has("block") && (lost_blocks >> part["block"] & 1U) != 0;
      },
      Message(Kind::idle));
  const Pattern header = tables.data_header();
  const Pattern selective =
      tables.data_answer(data_response::selective_retry, count).with("error_blocks", lost_blocks);
  co_await bench.channel.send(std::move(holed), header);
  co_await bench.expect(selective, bench.channel.place);
  co_await bench.channel.let_unit_finish();

  bench.step(2, "Given them, it acknowledges the packet");
  const Pattern received = tables.data_answer(data_response::received, count);
  co_await bench.channel.send(select_blocks(whole, lost_blocks), header);
  co_await bench.expect(received, bench.channel.place);
}

Task<> sends_data_in_voice(DirectBench& bench, Call call) {
  const Tables data = bench.outgoing(call);
  const Tables voice = bench.outgoing({});
  Order order = data.order();
  order.data = test_data(simultaneous_octets);
  co_await bench.begin();
  const Pattern vcall = voice.vcall();
  co_await bench.act(ask::place(voice.order()));
  co_await bench.expect(vcall, bench.channel.place);

  bench.step(1, "While it talks, it sends short data in FACCH1");
  const Pattern header = data.request();
  co_await bench.act(ask::place(order));
  co_await bench.expect_packet(header, bench.channel.place);
}

Task<> receives_data_in_voice(DirectBench& bench, Call call) {
  const Pattern header = bench.incoming(call).request();
  const Pattern vcall = bench.incoming({}).vcall();
  const Octets data = test_data(simultaneous_octets);
  co_await bench.begin();

  bench.step(1, "It receives short data in FACCH1, and plays the voice around it");
  co_await bench.channel.talk(vcall);
  if (Tester* tester = bench.tester()) {
    for (Message& part : make_packet(header.example(), data, Channel::facch1)) {
      tester->voice(bench.channel.place.channel)->insert(std::move(part));
    }
  }
  co_await bench.observe(header, bench.channel.place);
  co_await bench.confirm(ask::shows_data(data));
  co_await bench.confirm(ask::heard_tone());
}

void add_pair(CaseList& cases, const std::string& service, std::string feature,
              const std::string& id, const Call& call, std::vector<Proof> sending,
              std::vector<Proof> receiving) {
  const bool is_data = call.kind == Kind::dcall_req;
  cases.add(
      radio_clause(service).needing(std::move(feature)), call,
      Rows{{id + "-TX", "send", unstated, is_data ? sends_data : sends_request, std::move(sending)},
           {id + "-RX", "receive", unstated, is_data ? receives_data : receives_request,
            std::move(receiving)}});
}

Call confirmed(Kind kind, int status = 0) {
  return {.kind = kind,
          .type = call_type::individual,
          .delivery = Call::Delivery::confirmed,
          .status = status};
}

}  // namespace

void add_conventional_signalling_cases(CaseList& cases) {
  using enum Kind;
  add_pair(cases, "Group status", "status-group", "D-STATUS-GROUP", {.kind = stat_req},
           {{"request-wrong-source", 1}, {"wrong-status-sent", 1}}, {{"shows-wrong-status", 1}});
  add_pair(cases, "Unit status", "status-confirmed", "D-STATUS-UNIT", confirmed(stat_req),
           {{"wrong-delivery-flag", 1}, {"ignores-final-answer", 2}},
           {{"no-confirmation", 1}, {"confirmation-wrong-cause", 1}});
  add_pair(cases, "Status inquiry", "status-inquiry", "D-INQUIRY", confirmed(stat_inq_req),
           {{"request-wrong-destination", 1}, {"shows-wrong-status", 2}},
           {{"wrong-status-reported", 1}});
  add_pair(cases, "Paging", "paging", "D-PAGING", confirmed(stat_req, status::paging),
           {{"wrong-status-sent", 1}}, {{"shows-wrong-status", 1}});
  add_pair(cases, "Emergency alert", "emergency-alert", "D-EMERGENCY-ALERT",
           {.kind = stat_req, .emergency = true, .status = status::emergency},
           {{"wrong-status-sent", 1}}, {{"shows-wrong-status", 1}});
  cases.add(radio_clause("Remote control").needing("remote-control"), confirmed(rem_con_req),
            Rows{{"D-REMOTE-TX", "send", unstated, sends_request, {{"wrong-command-sent", 1}}},
                 {"D-REMOTE-RX",
                  "stun and revive",
                  unstated,
                  stun_and_revive,
                  {{"disobeys-remote-control", 1}, {"stays-stunned", 2}}}});

  add_pair(cases, "Group data", "data-group", "D-DATA-GROUP", {.kind = dcall_req},
           {{"bad-message-crc", 1}}, {{"garbles-received-data", 1}});
  add_pair(cases, "Unit data", "data-confirmed", "D-DATA-UNIT", confirmed(dcall_req),
           {{"ignores-data-ack", 2}}, {{"ack-wrong-fragment", 1}});
  cases.add(radio_clause("Unit data").needing("data-confirmed"), confirmed(dcall_req),
            Rows{{"D-DATA-RETRY-RX",
                  "full retry",
                  unstated,
                  asks_for_full_retry,
                  {{"accepts-bad-crc", 1}}}});
  cases.add(radio_clause("Selective retry").needing("data-confirmed").needing("selective-retry"),
            confirmed(dcall_req),
            Rows{{"D-DATA-SELECTIVE-TX",
                  "send",
                  unstated,
                  resends_lost_blocks,
                  {{"retry-taken-as-success", 2}}},
                 {"D-DATA-SELECTIVE-RX",
                  "receive",
                  unstated,
                  asks_for_lost_blocks,
                  {{"wrong-blocks-flagged", 1}}}});
  cases.add(
      radio_clause("Simultaneous data", Variants::each_voice_mode).needing("simultaneous-data"),
      {.kind = sdcall_header},
      Rows{{"D-SIMULTANEOUS-TX", "send", unstated, sends_data_in_voice, {{"bad-message-crc", 1}}},
           {"D-SIMULTANEOUS-RX",
            "receive",
            unstated,
            receives_data_in_voice,
            {{"garbles-received-data", 1}}}});
}

}  // namespace dibit::suites::nxdn
