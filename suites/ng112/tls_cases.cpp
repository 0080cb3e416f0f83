// A client with no certificate must be refused. One with a certificate goes first, since a dead
// port refuses everyone.
#include "base/text.hpp"
#include "suites/ng112/purposes.hpp"

namespace dibit::suites::ng112 {
namespace {

constexpr const char* refusal_title = "It refuses a client that has no certificate";

net::TlsSettings without_certificate(const Stage& stage) {
  net::TlsSettings settings = stage.pixit.tls.value();
  settings.own = {};
  return settings;
}

void require_place(Stage& stage, bool is_known, std::string_view key) {
  if (is_known) return;
  stage.run.precondition(1, "The profile says where it serves TLS");
  stage.run.give_up(fmt::format("ng112.{}.{} is not set", lower_case(name_of(stage.role())), key));
}

/// With TLS 1.3 the handshake seems to succeed, and the refusal is the answer to the request.
void judge_broken_connection(Stage& stage, const net::Failure& failure) {
  using enum net::Failure::Kind;
  if (failure.kind != refused_by_peer && failure.kind != closed)
    stage.run.give_up("it neither served nor refused the client: " + quote(failure.text));
  stage.run.pass(quote(failure.text));
}

void judge_response_to_stranger(Stage& stage, int status, int status_with_certificate) {
  const bool is_refusal = status == 400 || status == 401 || status == 403 || status == 496;
  if (is_refusal && status == status_with_certificate)
    stage.run.give_up(fmt::format("it answers {} to a client with a certificate too", status));
  const std::string text =
      fmt::format("the request was answered {} at {}", status, core::time_text(stage.run.now()));
  if (!is_refusal) {
    stage.run.fail(text + ", expected the connection to be refused",
                   {{"connection", "refused", fmt::format("served, with {}", status), false}});
  }
  stage.run.rely_on_unconfirmed("an error response counts as a refusal of the connection");
  stage.run.pass(text);
}

Task<> http_stranger_is_refused(Stage& stage) {
  require_place(stage, stage.unit().https.has_value(), "tls_url");
  const http::Request query =
      stage.role() == Role::lis ? held::to_http({stage.pixit.point_device.uri})
                                : lost::to_http({.location = stage.pixit.point, .service = police});
  http::Destination place = *stage.unit().https;

  stage.run.precondition(1, "It serves a client that has a certificate");
  const http::Response served = co_await stage.exchange(place, query);
  stage.judge("the response", {same_word("status", "200", std::to_string(served.status))});

  stage.run.step(2, refusal_title);
  place.tls = without_certificate(stage);
  const http::Outcome outcome = co_await stage.client.attempt(place, query, stage.response_limit);
  if (!outcome.response) co_return judge_broken_connection(stage, outcome.failure);
  stage.client.blame();
  judge_response_to_stranger(stage, outcome.response->status, served.status);
}

sip::Message send_as_stranger(Stage& stage, const std::string& method, const sip::Peer& peer) {
  if (method == "INVITE") {
    stage.prepare_call(peer, stage.pixit.text("esrp.fixed_uri"), Conveyance::by_value).dial();
    return stage.call->invite;
  }
  sip::Message request = stage.request(method, stage.unit_uri());
  if (method == "SUBSCRIBE") {
    request.add("Contact", "<" + stage.stranger->stack().uri("tester", peer.transport) + ">");
    request.add("Event", std::string(element_state.event));
    request.add("Expires", "0");
  }
  return stage.stranger->send(std::move(request), peer);
}

Task<> sip_stranger_is_refused(Stage& stage, std::string method) {
  require_place(stage, stage.unit().sip_tls.has_value(), "sip_tls");
  const sip::Peer peer = stage.unit().peer(net::Transport::tls);

  stage.run.precondition(1, "It serves a client that has a certificate");
  const sip::Message options = stage.near.send(stage.request("OPTIONS", stage.unit_uri()), peer);
  const sip::Received served = co_await stage.near.expect_response(options, stage.response_limit);
  stage.run.pass(fmt::format("OPTIONS was answered {}", served.message.status));

  stage.run.step(2, refusal_title);
  SipPort& stranger = stage.stranger.emplace(
      stage.frame, "Stranger",
      sip::StackSettings{.local = {stage.near.stack().local().endpoint.address},
                         .tls = without_certificate(stage)});
  const sip::Message request = send_as_stranger(stage, method, peer);
  std::optional<sip::Received> response;
  const std::function<bool()> is_settled = [&] {
    response = stage.call ? stage.call->outcome() : stranger.take_response(request);
    return response || stranger.failure_of(request);
  };
  const bool is_in_time = co_await stage.frame.until(is_settled, stage.response_limit);
  if (response) {
    stranger.blame(*response);
    co_return judge_response_to_stranger(stage, response->message.status, served.message.status);
  }
  if (stage.call && (stage.call->progress() > 0 || stage.next_hop->port.take_request("INVITE")))
    stage.run.fail("it went on with the INVITE, expected the connection to be refused");
  if (!is_in_time) stage.run.give_up("it neither answered the request nor closed the connection");
  judge_broken_connection(stage, *stranger.failure_of(request));
}

}  // namespace

Purpose refusal_purpose(std::string id, Role role, const std::string& method) {
  const bool is_http = method == "POST";
  return {std::move(id),
          fmt::format("{} without a client certificate is refused", is_http ? "HTTPS" : method),
          fmt::format("{}_TLS_AUTHENTICATION", name_of(role)),
          is_http ? Play(http_stranger_is_refused) : with(sip_stranger_is_refused, method),
          {{"certificate-optional", 2}},
          {Datum::certificates}};
}

}  // namespace dibit::suites::ng112
