// TS 2-D 5.2.5 and 5.2.7 to 5.2.9: what the repeater acknowledges and passes on.
#include "suites/nxdn/tr/tr_bench.hpp"

namespace dibit::suites::nxdn {
namespace {

Task<> expect_relayed(TrBench& bench, Named<Seen> sent) {
  const Pattern same = same_as(sent->message);
  if (!sent->event->packet) {
    co_await bench.expect(same, bench.control);
    co_return;
  }
  const Seen relayed = co_await bench.expect_packet(same, bench.control);
  bench.judge(*relayed.event, "data", {compare_data(*sent->event->packet, *relayed.event->packet)});
}

Task<> relay(TrBench& bench, Call call) {
  const Tables tables = bench.tables_for(call);
  co_await bench.begin();

  bench.step(1, "It acknowledges the request");
  const Pattern request = tables.request();
  const Pattern acknowledged = tables.response(cause::sent);
  const Seen sent = co_await bench.send(request, tables.request_messages());
  const Time after_request = bench.mark();
  co_await bench.expect(acknowledged, bench.control);

  // The clause lists these two in an order, but does not say that the repeater must keep it.
  bench.step(2, "It sends the request on, unchanged");
  bench.set_mark(after_request);
  co_await expect_relayed(bench, sent);
  if (!tables.order().confirmed) co_return;

  bench.step(3, "It sends the called unit's answer back");
  const Pattern received = tables.response(cause::received);
  const Seen answer = co_await bench.send(received);
  const Pattern same = same_as(answer.message);
  co_await bench.expect(same, bench.control);
}

}  // namespace

void add_relay_cases(CaseList& cases) {
  const auto add = [&](const Clause& clause, Kind kind, bool to_unit, bool confirmed,
                       std::string id, std::string title) {
    Row<TrBench> row{std::move(id),
                     std::move(title),
                     clause.choices.empty() ? unstated : required,
                     relay,
                     {{"acknowledges-as-addressee", 1}, {"does-not-relay", 2}},
                     kind};
    if (kind != Kind::stat_inq_req) row.proofs.push_back({"relays-wrong-content", 2});
    if (confirmed) row.proofs.push_back({"drops-confirmation", 3});
    cases.add(clause,
              {.kind = kind,
               .type = to_unit ? call_type::individual : call_type::conference,
               .delivery = confirmed ? Call::Delivery::confirmed : Call::Delivery::unconfirmed},
              TrRows{row});
  };
  const Clause data{"5.2.5 Short data"};
  add(data.branch("5.2.5", "group").needing("short-data-group"), Kind::sdcall_header, false, false,
      "5.2.5.1.1", "Group short data");
  add(data.branch("5.2.5", "unit").needing("short-data-confirmed"), Kind::sdcall_header, true, true,
      "5.2.5.2.1", "Unit short data");
  const Clause status{"5.2.7 Status"};
  const Clause to_unit = status.branch("5.2.7", "unit");
  add(status.branch("5.2.7", "group").needing("status-group"), Kind::stat_req, false, false,
      "5.2.7.1.1", "Group status");
  add(to_unit.branch("5.2.7.2", "confirmed").needing("status-confirmed"), Kind::stat_req, true,
      true, "5.2.7.2.1", "Unit status, confirmed");
  add(to_unit.branch("5.2.7.2", "unconfirmed").needing("status-unconfirmed"), Kind::stat_req, true,
      false, "5.2.7.2.2", "Unit status, unconfirmed");
  add(Clause{"5.2.8 Status inquiry"}.needing("status-inquiry"), Kind::stat_inq_req, true, true,
      "5.2.8.1", "Status inquiry");
  add(Clause{"5.2.9 Remote control"}.needing("remote-control"), Kind::rem_con_req, true, true,
      "5.2.9.1", "Remote control");
}

}  // namespace dibit::suites::nxdn
