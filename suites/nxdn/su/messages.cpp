// TS 2-D 5.1.4, 5.1.6 to 5.1.9 and 5.1.10.2: what travels on the control channel alone.
#include <fmt/core.h>

#include "suites/nxdn/su/su_bench.hpp"

namespace dibit::suites::nxdn {
namespace {

using enum Call::Delivery;
using core::Proof;

Task<> sender_succeeds(SuBench& bench, Call call) {
  const Tables tables = bench.outgoing(call);
  const Seen request = co_await send_request(bench, tables);

  const bool waits = tables.order().confirmed;
  bench.step(
      3, waits ? "Told that the site has it, it waits" : "Told that the site has it, it goes idle");
  const Pattern sent = tables.response(cause::sent);
  co_await bench.answer(request, sent);
  if (!waits) {
    co_await bench.confirm_idle();
    co_return;
  }
  co_await bench.confirm(ask::is_waiting());

  const bool is_inquiry = call.kind == Kind::stat_inq_req;
  bench.step(4, is_inquiry ? "It shows the status that comes back"
                           : "Told that it was received, it goes idle");
  const Pattern received = tables.response(cause::received);
  co_await bench.answer(request, received);
  if (is_inquiry) {
    co_await bench.confirm(ask::shows_status(Tables::inquired_status));
  } else {
    co_await bench.confirm_idle();
  }
}

Task<> sender_retries(SuBench& bench, Call call) {
  const Tables tables = bench.outgoing(call);
  const Seen request = co_await send_request(bench, tables);

  bench.step(3, "Asked for a full retry, it sends the packet again");
  const Pattern retry = tables.response(cause::full_retry);
  const Pattern header = tables.request();
  co_await bench.answer(request, retry);
  const Seen again = co_await bench.expect_packet(header, bench.control);
  bench.judge(*again.event, "data", {compare_data(*request.event->packet, *again.event->packet)});
}

Task<> revive(SuBench& bench, const Tables& tables) {
  if (bench.tester() == nullptr || tables.order().command != remote_command::stun) co_return;
  bench.precondition(4, "The tester revives the unit");
  const Pattern command = tables.request().with("command", remote_command::revive);
  const Pattern done = tables.response(cause::received).with("command", remote_command::revive);
  co_await bench.announce(command);
  co_await bench.expect(done, bench.control);
}

Task<> receiver_succeeds(SuBench& bench, Call call) {
  const Tables tables = bench.incoming(call);
  const Order& order = tables.order();
  co_await bench.begin_idle(1);
  if (call.kind == Kind::stat_inq_req)
    co_await bench.act_and_settle(ask::set_status(Tables::inquired_status));

  const Pattern request = tables.request();
  bench.step(2, fmt::format("It receives {}{}", request.name(),
                            order.confirmed ? " and confirms it" : ""));
  co_await bench.announce(request, tables.request_messages());
  if (order.confirmed) {
    const Pattern received = tables.response(cause::received);
    co_await bench.expect(received, bench.control);
    bench.stop_announcing();
  }
  if (call.kind == Kind::sdcall_header) co_await bench.confirm(ask::shows_data(order.data));
  if (call.kind == Kind::stat_req) co_await bench.confirm(ask::shows_status(order.status));
  if (call.status == status::emergency) co_await bench.confirm(ask::shows_emergency());
  if (call.kind != Kind::rem_con_req) co_return;

  bench.step(3, "It does as the command says");
  co_await bench.confirm(ask::obeyed(order.command));
  co_await revive(bench, tables);
}

Task<> receiver_asks_for_retry(SuBench& bench, Call call) {
  const Tables tables = bench.incoming(call);
  co_await bench.begin_idle(1);

  bench.step(2, "Sent a wrong message CRC, it asks for a full retry");
  std::vector<Message> packet = tables.request_messages();
  spoil(packet);
  const Pattern header = tables.request();
  const Pattern retry = tables.response(cause::full_retry);
  co_await bench.announce(header, std::move(packet));
  co_await bench.expect(retry, bench.control);
}

Proof content_fault(const Call& call) {
  switch (call.kind) {
    case Kind::sdcall_header: return {"bad-message-crc", 2};
    case Kind::stat_req: return {"wrong-status-sent", 2};
    case Kind::rem_con_req: return {"wrong-command-sent", 2};
    default: return {"request-wrong-destination", 2};
  }
}

/// Builds the rows of one service, each from the last number of its id.
struct Rows {
  CaseList* cases;
  Clause clause;
  Call call;

  Rows delivered(Call::Delivery delivery, const std::string& group,
                 const std::string& feature) const {
    const std::string name = delivery == confirmed ? "confirmed" : "unconfirmed";
    Call changed = call;
    changed.delivery = delivery;
    return {cases,
            clause.branch(clause.id_prefix + group, name)
                .needing(feature + "-" + name)
                .under("", name + ", "),
            changed};
  }

  void add(const Row<SuBench>& row) const { cases->add(clause, call, SuRows{row}); }

  void success(std::string id, core::Requirement requirement = required) const {
    std::vector<Proof> proofs{content_fault(call), {"ignores-send-success", 3}};
    if (call.kind == Kind::sdcall_header || call.kind == Kind::stat_req)
      proofs.push_back({"wrong-delivery-flag", 2});
    if (call.delivery == confirmed) proofs.push_back({"ignores-final-answer", 4});
    add({std::move(id), "sender: success", requirement, sender_succeeds, proofs, call.kind});
  }
  void not_registered(std::string id) const {
    add({std::move(id),
         "sender: not registered",
         optional,
         caller_not_registered,
         {{"no-registration-on-demand", 3}},
         call.kind});
  }
  void refused(std::string id) const {
    add({std::move(id),
         "sender: refused",
         optional,
         caller_refused,
         {{"ignores-refusal", 3}},
         call.kind});
  }
  void full_retry(std::string id) const {
    add({std::move(id),
         "sender: full retry",
         optional,
         sender_retries,
         {{"retry-taken-as-success", 3}},
         call.kind});
  }
  void no_answer(std::string id) const {
    add({std::move(id),
         "sender: called unit silent",
         optional,
         caller_hears_no_answer,
         {{"ignores-no-answer", 4}},
         call.kind});
  }
  void receiver(std::string id, core::Requirement requirement = required) const {
    std::vector<Proof> proofs;
    if (call.delivery == confirmed)
      proofs = {{"no-confirmation", 2}, {"confirmation-wrong-cause", 2}};
    if (call.kind == Kind::sdcall_header) proofs.push_back({"garbles-received-data", 2});
    if (call.kind == Kind::stat_req) proofs.push_back({"shows-wrong-status", 2});
    if (call.kind == Kind::stat_inq_req) proofs.push_back({"wrong-status-reported", 2});
    if (call.kind == Kind::rem_con_req) proofs.push_back({"disobeys-remote-control", 3});
    add({std::move(id), "receiver: success", requirement, receiver_succeeds, proofs,
         call.delivery == confirmed ? call.kind : Kind::unknown});
  }
};

Call to_unit(Call call) {
  call.type = call_type::individual;
  call.delivery = whichever_the_unit_has;
  return call;
}

void add_short_data(CaseList& cases) {
  const Clause service{"5.1.4 Short data"};
  const Call call{.kind = Kind::sdcall_header};
  const Rows group{
      &cases,
      service.branch("5.1.4", "group").needing("short-data-group").under("", "Group short data, "),
      call};
  group.success("5.1.4.1.1.1");
  group.not_registered("5.1.4.1.1.2");
  group.refused("5.1.4.1.1.3");
  group.full_retry("5.1.4.1.1.4");
  group.receiver("5.1.4.1.2");

  const Rows unit{&cases,
                  service.branch("5.1.4", "unit")
                      .needing("short-data-confirmed|short-data-unconfirmed")
                      .under("", "Unit short data, "),
                  to_unit(call)};
  const Rows with_answer = unit.delivered(confirmed, "5.1.4.2", "short-data");
  const Rows without = unit.delivered(unconfirmed, "5.1.4.2", "short-data");
  with_answer.success("5.1.4.2.1.1");
  without.success("5.1.4.2.1.2");
  unit.not_registered("5.1.4.2.1.3");
  unit.refused("5.1.4.2.1.4");
  unit.full_retry("5.1.4.2.1.5");
  with_answer.no_answer("5.1.4.2.1.6");
  with_answer.receiver("5.1.4.2.2.1");
  without.receiver("5.1.4.2.2.2");
  with_answer.add({"5.1.4.2.2.3",
                   "receiver: full retry",
                   optional,
                   receiver_asks_for_retry,
                   {{"accepts-bad-crc", 2}}});
}

void add_status(CaseList& cases, const Clause& service, const std::string& choice,
                const Call& call) {
  const Rows group{
      &cases, service.branch(choice, "group").needing("status-group").under("", "Group status, "),
      call};
  group.success("5.1.6.1.1.1");
  group.not_registered("5.1.6.1.1.2");
  group.refused("5.1.6.1.1.3");
  group.receiver("5.1.6.1.2");

  const Rows unit{&cases,
                  service.branch(choice, "unit")
                      .needing("status-confirmed|status-unconfirmed")
                      .under("", "Unit status, "),
                  to_unit(call)};
  const Rows with_answer = unit.delivered(confirmed, "5.1.6.2", "status");
  const Rows without = unit.delivered(unconfirmed, "5.1.6.2", "status");
  with_answer.success("5.1.6.2.1.1");
  without.success("5.1.6.2.1.2");
  unit.not_registered("5.1.6.2.1.3");
  unit.refused("5.1.6.2.1.4");
  with_answer.no_answer("5.1.6.2.1.5");
  with_answer.receiver("5.1.6.2.2.1");
  without.receiver("5.1.6.2.2.2");
}

Rows confirmed_service(CaseList& cases, const std::string& clause, const std::string& title,
                       const std::string& feature, Call call) {
  call.type = call_type::individual;
  call.delivery = confirmed;
  return {&cases, Clause{clause + " " + title}.needing(feature).under(clause, title + ", "), call};
}

}  // namespace

void add_message_cases(CaseList& cases) {
  add_short_data(cases);
  add_status(cases, {"5.1.6 Status"}, "5.1.6", {.kind = Kind::stat_req});
  add_status(cases,
             Clause{"5.1.10 Emergency"}
                 .needing("emergency-alert")
                 .branch("5.1.10", "alert")
                 .under("5.1.10.2/", "Emergency alert: "),
             "5.1.10.2", {.kind = Kind::stat_req, .emergency = true, .status = status::emergency});

  for (const Rows& rows : {confirmed_service(cases, "5.1.7", "Status inquiry", "status-inquiry",
                                             {.kind = Kind::stat_inq_req}),
                           confirmed_service(cases, "5.1.8", "Remote control", "remote-control",
                                             {.kind = Kind::rem_con_req})}) {
    rows.success(".1.1");
    rows.not_registered(".1.2");
    rows.refused(".1.3");
    rows.no_answer(".1.4");
    rows.receiver(".2.1");
  }
  const Rows paging = confirmed_service(cases, "5.1.9", "Paging", "paging",
                                        {.kind = Kind::stat_req, .status = status::paging});
  paging.success(".1.1", unstated);
  paging.receiver(".2.1", unstated);
}

}  // namespace dibit::suites::nxdn
