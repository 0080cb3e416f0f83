#include "suites/network/sip_port.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "base/text.hpp"

namespace dibit::suites::network {
namespace {

constexpr std::size_t most_kept = 1000;

/// What a request has before the stack gives it a branch.
std::string identity_of(const sip::Message& request) {
  return fmt::format("{} {} {}", request.call_id(), request.cseq().number, request.method);
}

template <class Predicate>
std::optional<sip::Received> take_first(std::deque<sip::Received>& inbox, Predicate fits) {
  const auto found = std::ranges::find_if(inbox, fits, &sip::Received::message);
  if (found == inbox.end()) return std::nullopt;
  sip::Received received = std::move(*found);
  inbox.erase(found);
  return received;
}

}  // namespace

SipPort::SipPort(NetworkCase& frame, std::string lane, sip::StackSettings settings)
    : frame_(&frame), lane_(std::move(lane)), stack_(frame.loop(), std::move(settings)) {
  frame.name(stack_.local().endpoint, lane_);
  frame.name(stack_.local(net::Transport::tls).endpoint, lane_);
  stack_.on_traffic = [this](const sip::Traffic& traffic) { draw(traffic); };
  stack_.on_trouble = [this](const sip::Peer& peer, const net::Failure& failure) {
    if (failure.kind == net::Failure::Kind::garbled && frame_->is_unit(peer.endpoint) &&
        !frame_->is_elsewhere(peer.endpoint))
      frame_->heard_unit();
    frame_->report_trouble(frame_->lane_of(peer.endpoint), lane_, failure.text);
  };
  stack_.on_request = [this](const sip::Received& request) {
    if (serve && serve(request)) return;
    if (request.message.method == "OPTIONS") stack_.respond(request, 200);
    keep(request);
  };
}

void SipPort::draw(const sip::Traffic& traffic) {
  const std::string other = frame_->lane_of(traffic.peer.endpoint);
  const bool is_stray = traffic.message.is_request() && frame_->is_elsewhere(traffic.peer.endpoint);
  if (!traffic.is_sent && !is_stray && frame_->is_unit(traffic.peer.endpoint)) frame_->heard_unit();
  MessageView view = view_of(traffic.message);
  frame_->draw({.from = traffic.is_sent ? lane_ : other,
                .to = traffic.is_sent ? other : lane_,
                .label = view.name,
                .route = fmt::format("SIP/{}", name_of(traffic.peer.transport)),
                .message = view},
               traffic.is_repeat);
}

void SipPort::keep(const sip::Received& received) {
  if (inbox_.size() == most_kept) inbox_.pop_front();
  inbox_.push_back(received);
}

sip::Outcome SipPort::outcome_for(const sip::Message& request) {
  failures_.erase(identity_of(request));
  return {[this](const sip::Received& response) { keep(response); },
          [this, identity = identity_of(request)](const net::Failure& failure) {
            failures_[identity] = failure;
          }};
}

sip::Message SipPort::send(sip::Message request, const sip::Peer& peer) {
  sip::Outcome outcome = outcome_for(request);
  return stack_.send(std::move(request), peer, std::move(outcome));
}

sip::Message SipPort::cancel(const sip::Message& invite) {
  sip::Message cancel = sip::cancel_of(invite);
  stack_.cancel(invite, outcome_for(cancel));
  return cancel;
}

std::optional<sip::Received> SipPort::take_request(std::string_view method, const Filter& filter) {
  return take_first(inbox_, [&](const sip::Message& message) {
    return message.is_request() && message.method == method && (!filter || filter(message));
  });
}

std::optional<sip::Received> SipPort::take_response(const sip::Message& request,
                                                    int lowest_status) {
  return take_first(inbox_, [&](const sip::Message& message) {
    return message.status >= lowest_status && transaction_of(message) == transaction_of(request);
  });
}

std::optional<net::Failure> SipPort::failure_of(const sip::Message& request) const {
  const auto found = failures_.find(identity_of(request));
  if (found == failures_.end()) return std::nullopt;
  return found->second;
}

core::Task<sip::Received> SipPort::expect_request(std::string_view method, core::Limit limit) {
  static const Filter any;
  return expect_request(method, any, limit);
}

core::Task<sip::Received> SipPort::expect_request(std::string_view method,
                                                  core::Named<Filter> filter, core::Limit limit) {
  std::optional<sip::Received> request;
  const std::function<bool()> has_come = [&] {
    return (request = take_request(method, *filter)).has_value();
  };
  const bool is_in_time = co_await frame_->until(has_come, limit);
  if (!is_in_time) frame_->time_out(std::string(method), limit);
  co_return std::move(*request);
}

core::Task<sip::Received> SipPort::expect_response(core::Named<sip::Message> request,
                                                   core::Limit limit, int lowest_status) {
  std::optional<sip::Received> response;
  const std::function<bool()> is_settled = [&] {
    response = take_response(*request, lowest_status);
    return response || (!failures_.empty() && failure_of(*request));
  };
  co_await frame_->until(is_settled, limit);
  if (response) co_return std::move(*response);
  const std::string what =
      fmt::format("{}response to the {}", lowest_status >= 200 ? "final " : "", request->method);
  const std::optional<net::Failure> failure = failure_of(*request);
  if (!failure) frame_->time_out(what, limit);
  const std::string text = fmt::format("no {} came: {}", what, printable(failure->text));
  // Where the request never got through, the set-up is as likely at fault as the unit.
  const bool got_through = failure->kind == net::Failure::Kind::timeout ||
                           failure->kind == net::Failure::Kind::closed ||
                           failure->kind == net::Failure::Kind::garbled;
  if (!got_through || !failure->was_connected || !frame_->has_heard_unit())
    frame_->run().give_up(text);
  frame_->run().fail(text);
}

core::Task<> SipPort::reach(core::Named<sip::Peer> peer, std::string_view uri, core::Limit limit) {
  const sip::Message options =
      send(stack_.make_request("OPTIONS", std::string(uri), stack_.uri("tester"), uri), *peer);
  bool is_there = false;
  const std::function<bool()> is_settled = [&] {
    is_there = take_response(options, 100).has_value();
    return is_there || failure_of(options);
  };
  co_await frame_->until(is_settled, limit);
  if (is_there) co_return;
  const std::optional<net::Failure> failure = failure_of(options);
  frame_->run().give_up(fmt::format("the {} cannot be reached: {}", frame_->run().unit_name(),
                                    failure ? printable(failure->text)
                                            : fmt::format("{} did not answer OPTIONS within {:g} s",
                                                          peer->text(), to_seconds(limit.length))));
}

void SipPort::blame(const sip::Received& received) {
  frame_->blame(view_of(received.message).name, received.time);
}

}  // namespace dibit::suites::network
