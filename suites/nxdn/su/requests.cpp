// What the calling side of voice, data, short data, status and remote control have in common.
#include <fmt/core.h>

#include "suites/nxdn/su/su_bench.hpp"

namespace dibit::suites::nxdn {
namespace {

Task<Seen> place_order(SuBench& bench, const Tables& tables) {
  const Pattern request = tables.request();
  co_await bench.act(ask::place(tables.order()));
  if (request.kind() == Kind::sdcall_header)
    co_return co_await bench.expect_packet(request, bench.control);
  co_return co_await bench.expect(request, bench.control);
}

Task<> refuse(SuBench& bench, const Tables& tables, Named<Seen> request, int cause) {
  const Pattern refusal = tables.response(cause);
  co_await bench.answer(request, refusal);
  co_await bench.confirm_idle();
}

}  // namespace

Task<Seen> send_request(SuBench& bench, const Tables& tables) {
  co_await bench.begin_idle(1, tables.call());
  bench.step(2, fmt::format("The unit sends {}", tables.request().name()));
  co_return co_await place_order(bench, tables);
}

/// No unit is there to answer, but a site would page it, and that tells the forms apart on air.
Task<> page_called_unit(SuBench& bench, const Tables& tables) {
  if (!tables.call().is_paged()) co_return;
  const Pattern page = tables.page();
  bench.adjust(
      [&](SiteTester& site) { site.radio().send(bench.control.channel, {page.example()}); });
  co_await bench.observe(page, bench.control);
  bench.tolerate(tables.page_answer());
  bench.tolerate(tables.connect_request());
}

Task<> caller_not_registered(SuBench& bench, Call call) {
  const Tables tables = bench.outgoing(call);
  const Seen request = co_await send_request(bench, tables);

  bench.step(3, "Told that it is not registered, it registers");
  const Pattern refusal = tables.response(cause::caller_not_registered);
  const Pattern registration = registration_request(bench, bench.ids().unit);
  co_await bench.answer(request, refusal);
  co_await bench.expect(registration, bench.control);
}

Task<> caller_refused(SuBench& bench, Call call) {
  const Tables tables = bench.outgoing(call);
  const Seen request = co_await send_request(bench, tables);

  bench.step(3, "Refused the service, it goes idle");
  co_await refuse(bench, tables, request, cause::caller_not_allowed);
}

Task<> caller_hears_no_answer(SuBench& bench, Call call) {
  const Tables tables = bench.outgoing(call);
  const Seen request = co_await send_request(bench, tables);

  int step = 3;
  if (call.kind != Kind::vcall_req && call.kind != Kind::dcall_req) {
    bench.step(step++, "Told that the site has it, it waits");
    const Pattern sent = tables.response(cause::sent);
    co_await bench.answer(request, sent);
    co_await bench.confirm(ask::is_waiting());
  }
  bench.step(step, "Told that the called unit is silent, it goes idle");
  co_await page_called_unit(bench, tables);
  co_await refuse(bench, tables, request, cause::no_answer);
}

Task<Seen> become_queued(SuBench& bench, const Tables& tables, bool as_precondition) {
  std::optional<Seen> request;
  if (as_precondition) {
    co_await bench.begin_idle(0, tables.call());
    bench.precondition(1, "The unit's call is queued");
    request = co_await place_order(bench, tables);
  } else {
    request = co_await send_request(bench, tables);
    bench.step(3, "Told that no channel is free, it queues");
  }
  const Pattern queued = tables.response(cause::queued_for_channel);
  co_await page_called_unit(bench, tables);
  co_await bench.answer(*request, queued);
  co_await bench.confirm(ask::is_queued());
  co_return *request;
}

Task<> queue_runs_out(SuBench& bench, Call call) {
  const Tables tables = bench.outgoing(call);
  co_await become_queued(bench, tables, true);

  bench.step(2, "When Ts_busy runs out, it sends DISC_REQ");
  const Pattern giving_up = tables.disconnect_request();
  co_await bench.expect(giving_up, bench.control, bench.run().limit("nxdn.timers.queue_s"));

  bench.step(3, "It goes idle");
  co_await bench.confirm_idle();
}

}  // namespace dibit::suites::nxdn
