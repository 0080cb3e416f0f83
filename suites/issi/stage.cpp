#include "suites/issi/stage.hpp"

#include <fmt/core.h>

#include "base/text.hpp"

namespace dibit::suites::issi {
namespace {

constexpr Duration time_to_tidy_up = 1700ms;

std::string rung_of(const sip::Message& message) { return network::view_of(message).name; }

}  // namespace

Stage::Stage(network::NetworkCase& frame, const p25::Party& tester, const p25::Party& unit,
             bool has_operator, Registry& registry)
    : frame_(&frame),
      other_(unit),
      has_operator_(has_operator),
      registry_(&registry),
      findings_(frame),
      half_rate_(profile()),
      services_(profile()),
      port_(frame, std::string(lane), p25::stack_settings(tester)),
      author_{&port_.stack(), tester, unit.id, &services_,
              fmt::format("X-TIA-P25-{}/8000", profile().text("issi.tester.full_rate_name"))} {
  author_.own.address = address();
  port_.serve = [this](const sip::Received& request) { return serve(request); };
  // Via holds only a name, and some subsystems send from another port than they listen on.
  port_.stack().reply_to = [this](const sip::Received& request) {
    const net::Endpoint& source = request.source.endpoint;
    return source.address == other_.address.address ? other_.address : source;
  };
}

Task<> Stage::perform(Task<> task) {
  try {
    co_await task;
    if (packets_) packets_->report_all();
    require_media_sent();
    rely_on_vocoder();
  } catch (...) {
    findings_.close();
    throw;
  }
  findings_.close();
}

void Stage::tidy_up() {
  findings_.close();
  if (!frame_->has_heard_unit()) return;
  // An INVITE that comes now is for the next case, and must be sent again.
  port_.stack().before_sending = [](sip::Message& message, bool) { return message.status != 100; };
  std::vector<sip::Message> open;
  if (calling_ && has_final_answer() && answer_->message.is_success())
    send(leg_->acknowledge(*calling_, answer_->message));
  if (leg_ && leg_->is_established()) {
    if (!hung_up_at_ && !has_sent_bye_) open.push_back(send(leg_->bye()));
  } else if (calling_ && !answer_) {
    open.push_back(port_.cancel(*calling_));
  } else if (offer_ && port_.stack().is_pending(*offer_)) {
    port_.stack().respond(*offer_, author_.refusal(offer_->message, p25::cause::busy));
  }
  for (const p25::Interest& interest : own_registrations_)
    open.push_back(send(author_.registration(interest, 0)));
  frame_->loop().run_until(
      [&] {
        std::erase_if(
            open, [&](const sip::Message& one) { return port_.take_response(one).has_value(); });
        return open.empty();
      },
      time_to_tidy_up);
}

void Stage::step(std::string title) {
  is_precondition_ = false;
  run().step(++steps_, std::move(title));
}

void Stage::precondition(std::string title) {
  is_precondition_ = true;
  run().precondition(++steps_, std::move(title));
}

Task<> Stage::act(Named<core::Request> action) {
  if (has_operator_) co_await run().act(*action);
}

Task<> Stage::confirm(Named<core::Request> question) {
  if (!has_operator_) {
    run().skip_check(
        fmt::format("\"{}\" is not asked: the unit is unattended", question->prompt()));
    co_return;
  }
  if (packets_) packets_->report_all();
  require_media_sent();
  co_await run().confirm(*question, limit("issi.seconds.action"));
}

core::Limit Stage::patience(core::Limit most) {
  const core::Limit reach = limit("issi.seconds.reach");
  const bool is_rfc_limit = most.key.empty() && most.length == transaction_limit.length;
  const bool is_for_unit = is_rfc_limit || most.key == "issi.seconds.action";
  return !frame_->has_heard_unit() && is_for_unit ? reach : most;
}

void Stage::require_media_sent() {
  if (leg_ && leg_->media.refusal())
    run().give_up("the tester cannot send RTP: " + printable(*leg_->media.refusal()));
}

void Stage::require_sent(const sip::Message& request) {
  const std::optional<net::Failure> failure = port_.failure_of(request);
  if (failure && failure->kind == net::Failure::Kind::unreachable)
    run().give_up(
        fmt::format("the {} did not get through: {}", request.method, printable(failure->text)));
}

void Stage::time_out(const std::string& what, core::Limit most) {
  if (packets_) packets_->report_all();
  require_media_sent();
  frame_->time_out(what, patience(most));
}

void Stage::fail(const std::string& text, const std::string& assumption) {
  if (packets_) packets_->report_all();
  require_media_sent();
  if (!assumption.empty()) run().rely_on_unconfirmed(assumption);
  run().fail(text);
}

void Stage::doubt_everything(const std::string& assumption) {
  run().rely_on_unconfirmed(assumption);
  findings_.doubt_everything(assumption);
}

Task<sip::Received> Stage::final_response(Named<sip::Message> request) {
  std::optional<sip::Received> response;
  const auto has_come = [&] { return (response = port_.take_response(*request)).has_value(); };
  co_await until(has_come, transaction_limit);
  if (!response) require_sent(*request);
  if (!response) time_out("final response to the " + request->method, transaction_limit);
  co_return std::move(*response);
}

void Stage::refused(const sip::Received& response, const std::string& assumption) {
  constexpr std::size_t longest_warning = 200;
  const sip::Message& message = response.message;
  const std::string warning = printable(message.get("Warning").substr(0, longest_warning));
  port_.blame(response);
  fail(fmt::format("the answer at {} was {}{}, expected 200", core::time_text(response.time),
                   rung_of(message), warning.empty() ? "" : " with Warning: " + warning),
       assumption);
}

p25::Expectation Stage::from_unit(const sip::Message* request) const {
  return {.sender = other_.id,
          .receiver = tester().id,
          .request = request,
          .data_group_type = services_.group_type()};
}

void Stage::judge(const sip::Received& received, const p25::Expectation& expected,
                  const p25::Lines& more) {
  const sip::Message& message = received.message;
  p25::Lines lines = p25::judge_message(message, expected);
  if (const auto line = p25::judge_line_ends(message.bytes(), message)) lines.push_back(*line);
  lines.insert(lines.end(), more.begin(), more.end());
  const bool is_aside = is_precondition_ || message.cseq().method == "REGISTER";
  findings_.record("The " + rung_of(message), rung_of(message), received.time, lines,
                   is_aside ? "this message only prepares the case, and the published cases may "
                              "not judge it"
                            : "");
}

bool Stage::serve(const sip::Received& request) {
  const sip::Message& message = request.message;
  if (const net::Endpoint& source = request.source.endpoint;
      frame_->is_elsewhere(source) && message.method != "OPTIONS") {
    doubt_everything(fmt::format("SIP from {}, which is not issi.unit.address, is the unit's",
                                 source.address.text()));
  }
  const bool opens_call = message.method == "INVITE" && message.to_tag().empty();
  if (opens_call || message.method == "MESSAGE" || message.method == "OPTIONS") return false;
  if (message.method == "REGISTER") {
    serve_register(request);
  } else if (leg_ && leg_->owns(message)) {
    serve_in_call(request);
  } else if (message.method != "ACK" && message.method != "CANCEL") {
    port_.stack().respond(request,
                          message.method == "BYE" || message.method == "INVITE" ? 481 : 501);
  }
  return true;
}

}  // namespace dibit::suites::issi
