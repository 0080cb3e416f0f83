#include <fmt/core.h>

#include <algorithm>
#include <array>

#include "suites/issi/stage.hpp"

namespace dibit::suites::issi {
namespace {

/// A unit may give these for reasons that lie in how it is set up.
constexpr std::array statuses_of_circumstance{403, 404, 480, 486, 488, 491, 503, 600, 603, 606};
constexpr core::Limit time_for_crossing_bye{16s};
constexpr int tries_at_reinvite = 4;
/// Of two testers back to back, the second lets the first hang up.
constexpr Duration courtesy = 1s;

}  // namespace

void Stage::open_leg(const p25::Call& call) {
  const auto port = static_cast<std::uint16_t>(
      frame_->loop().pace() == net::Pace::wall && !profile().flag("issi.tester.takes_units_part")
          ? profile().integer("issi.tester.rtp_port")
          : 0);
  leg_.emplace(author_, call,
               p25::MediaLink::Settings{.local = {tester().address.address, port},
                                        .half_rate = &half_rate_});
  leg_->uses_media = !profile().flag("issi.signalling_only");
  packets_.emplace(*frame_, findings_, *leg_, std::string(lane), unit().unit, half_rate_);
}

p25::Expectation Stage::in_call(const sip::Message* request) const {
  p25::Expectation expected = from_unit(request);
  expected.rate = leg_->call.rate;
  if (leg_->call.to.is_group()) expected.from = expected.to = leg_->call.to;
  return expected;
}

void Stage::invite(const p25::Call& call, bool has_resources) {
  open_leg(call);
  leg_->has_resources = has_resources;
  invited_at_ = run().now();
  calling_ = send(leg_->invite());
}

bool Stage::has_final_answer() {
  while (!answer_) {
    std::optional<sip::Received> response = port_.take_response(*calling_, 101);
    if (!response) break;
    if (response->message.is_final()) {
      answer_ = std::move(response);
    } else {
      judge(*response, from_unit(&*calling_));
    }
  }
  return answer_.has_value();
}

Task<> Stage::answered(std::optional<bool> resources) {
  const auto has_come = [&] { return has_final_answer(); };
  co_await until(has_come, transaction_limit);
  const p25::Call& call = leg_->call;
  const bool is_bulletins = call.to.is_group() && !call.is_confirmed;
  const std::string doubt = "the bulletin spells out only the INVITE of an unconfirmed group call";
  if (!answer_) {
    require_sent(*calling_);
    if (!call.to.is_group()) run().rely_on_unconfirmed(doubt);
    time_out("final response to the INVITE", transaction_limit);
  }
  const sip::Received answer = *std::exchange(answer_, std::nullopt);
  const sip::Message invite = *std::exchange(calling_, std::nullopt);
  if (!answer.message.is_success()) {
    refused(answer, std::ranges::count(statuses_of_circumstance, answer.message.status) > 0
                        ? "such a refusal may come of how the unit is set up"
                    : is_bulletins ? ""
                                   : doubt);
  }
  send(leg_->acknowledge(invite, answer.message));
  run().record_timing("answer to the INVITE", answer.time - invited_at_);
  p25::Expectation expected = in_call(&invite);
  expected.has_resources = resources;
  judge(answer, expected);
}

Task<> Stage::invited(p25::Call call) {
  const auto is_for_call = [&](const sip::Message& message) {
    return p25::subscriber_in(message, "To") == call.to;
  };
  const auto has_come = [&] {
    return (offer_ = port_.take_request("INVITE", is_for_call)).has_value();
  };

  const core::Limit most = limit("issi.seconds.action");
  co_await until(has_come, most);
  const bool is_as_asked = offer_.has_value();
  if (!offer_) offer_ = port_.take_request("INVITE");
  if (!offer_) time_out("INVITE", most);
  run().action_took_effect();
  invited_at_ = offer_->time;

  const bool is_group = call.to.is_group();
  p25::Expectation expected = from_unit();
  expected.from = call.from;
  expected.to = call.to;
  expected.rate = call.rate;
  expected.emergency = call.priority.emergency;
  expected.confirmed = call.is_confirmed;
  if (is_group) expected.sender_is_home = unit().is_home_of(call.to);
  if (!is_group) expected.availability_check = call.checks_availability;
  judge(*offer_, expected);

  const std::optional<p25::Call> offered = p25::Call::of(offer_->message, call.rate);
  if (!offered || !is_as_asked)
    fail("that INVITE cannot be accepted", "it broke only unconfirmed rules");
  call.rate = offered->rate;
  open_leg(call);
}

void Stage::ring() { port_.stack().respond(*offer_, 180); }

Task<> Stage::accept(bool has_resources) {
  if (!port_.stack().is_pending(*offer_))
    run().give_up("the unit cancelled its INVITE before the tester had answered");
  leg_->has_resources = has_resources;
  unacknowledged_ = offer_->message;
  leg_->accept(*offer_);
  co_await acknowledged();
}

Task<> Stage::acknowledged() {
  const auto has_come = [&] { return !unacknowledged_; };
  const bool is_in_time = co_await until(has_come, transaction_limit);
  if (!is_in_time) time_out("ACK of the 200", transaction_limit);
}

void Stage::serve_in_call(const sip::Received& request) {
  const sip::Message& message = request.message;
  if (message.method == "ACK") {
    if (!unacknowledged_) return;
    p25::Expectation expected = in_call(&*unacknowledged_);
    expected.acknowledges_success = true;
    // That of an earlier INVITE may come late.
    const bool is_late = !unacknowledged_->to_tag().empty() &&
                         message.cseq().number < unacknowledged_->cseq().number;
    if (is_late) expected.request = nullptr;
    judge(request, expected);
    if (!is_late) unacknowledged_.reset();
  } else if (message.method == "BYE") {
    judge(request, in_call(nullptr));
    port_.stack().respond(request, 200);
    leg_->media.close();
    if (!hung_up_at_) hung_up_at_ = request.time;
  } else if (message.method != "INVITE") {
    if (message.method != "CANCEL") port_.stack().respond(request, 501);
  } else if (hung_up_at_ || has_sent_bye_) {
    // A BYE has overtaken it, but it still shows that an emergency was cancelled.
    leg_->take_priority(message);
    port_.stack().respond(request, 481);
  } else {
    judge(request, in_call(nullptr));
    unacknowledged_ = message;
    leg_->accept(request);
    if (p25::parameters_of(message).flag("c-resavail") && !resources_announced_at_)
      resources_announced_at_ = request.time;
  }
}

Task<bool> Stage::announce_resources() {
  leg_->has_resources = true;
  for (int attempt = 1; !hung_up_at_; ++attempt) {
    const sip::Message request = send(leg_->invite());
    const sip::Received response = co_await final_response(request);
    const int status = response.message.status;
    if (response.message.is_success()) {
      send(leg_->acknowledge(request, response.message));
      judge(response, in_call(&request));
      co_return true;
    }
    if (status == 481) break;
    // Either may mean that our ACK has not arrived yet.
    if ((status != 491 && status != 500) || attempt == tries_at_reinvite)
      refused(response, "that a re-INVITE announces a channel has one source only");
    co_await run().wait(1s);
  }
  co_return false;
}

Task<> Stage::release() {
  step("The call is released");
  const auto has_hung_up = [&] { return hung_up_at_.has_value(); };
  const core::Limit hang{profile().seconds("issi.seconds.hang") +
                         (profile().flag("issi.tester.takes_units_part") ? courtesy : 0s)};
  co_await until(has_hung_up, hang);
  co_await acknowledged();
  if (!hung_up_at_) {
    has_sent_bye_ = true;
    const sip::Message bye = send(leg_->bye());
    const sip::Received response = co_await final_response(bye);
    // 481 is right if its own BYE crossed ours, and that may have been lost.
    const bool may_have_crossed = response.message.status == 481;
    if (may_have_crossed) co_await until(has_hung_up, time_for_crossing_bye);
    if (!response.message.is_success() && !(may_have_crossed && hung_up_at_)) refused(response, {});
    judge(response, in_call(&bye));
  }
  if (!hung_up_at_) co_return;
  run().pass(
      fmt::format("The {} sent BYE at {}", run().unit_name(), core::time_text(*hung_up_at_)));
}

}  // namespace dibit::suites::issi
