#include "suites/issi/capture/exchanges.hpp"

#include <fmt/core.h>

#include <array>

#include "base/text.hpp"

namespace dibit::suites::issi::capture {
namespace {

/// Copies closer than this were made by the capture, and not sent by the subsystem.
constexpr Duration shortest_retransmission = 200ms;
constexpr Duration long_insistence = 24s;
constexpr int insistent_sendings = 5;

/// What a response shares with its request: first all of it, then all but CSeq's number, the branch
/// and Call-ID in turn.
std::array<std::string, 4> pairing_keys(const sip::Message& message, const net::Address& asker) {
  const sip::Via via = message.top_via();
  const sip::CSeq cseq = message.cseq();
  const std::string stem = fmt::format("{} {} {}", asker.text(), lower_case(via.host),
                                       message.is_request() ? message.method : cseq.method);
  const std::string call_id = message.call_id();
  const std::string branch = via.branch();
  return {fmt::format("{}\n{}\n{}\n{}", stem, call_id, branch, cseq.number),
          fmt::format("{}\n{}\n{}\n", stem, call_id, branch),
          fmt::format("{}\n{}\n\n{}", stem, call_id, cseq.number),
          fmt::format("{}\n\n{}\n{}", stem, branch, cseq.number)};
}

/// What an ACK shares with its INVITE, with CSeq's number and without.
std::array<std::string, 2> ack_keys(const SipSighting& seen) {
  const sip::Message& message = *seen.message;
  const std::string stem = fmt::format("ACK {} {} {} {}", message.top_via().host, seen.to.text(),
                                       message.call_id(), message.from_tag());
  return {fmt::format("{}\n{}", stem, message.cseq().number), stem};
}

/// Only an INVITE stops being sent again at a provisional response (RFC 3261 17.1).
bool awaits_response(const Exchange& exchange) {
  return exchange.request.method == "INVITE" ? !exchange.has_response : exchange.final_status == 0;
}

}  // namespace

std::shared_ptr<Exchange> Exchanges::find(const std::string& key) {
  const std::shared_ptr<Exchange>* found = exchanges_.find(key);
  return found != nullptr ? *found : nullptr;
}

const Exchange* Exchanges::follow(SipSighting& seen) {
  copies_.age(seen.time);
  exchanges_.age(seen.time);
  last_heard_.age(seen.time);
  last_heard_[seen.sender] = seen.time;
  const std::size_t fingerprint = std::hash<std::string>()(
      fmt::format("{} {} {}", seen.from.address.text(), seen.to.text(), seen.bytes));
  Copies& copies = copies_[fingerprint];
  seen.is_repeat = copies.sendings > 0;
  if (seen.is_repeat) {
    note_repeat(seen, copies);
    return copies.exchange.get();
  }
  const sip::Message& message = *seen.message;
  copies = {seen.time, seen.time, 1, false,
            !message.is_request()     ? match_response(seen)
            : message.method == "ACK" ? match_ack(seen)
                                      : open(seen)};
  return copies.exchange.get();
}

std::shared_ptr<Exchange> Exchanges::open(const SipSighting& seen) {
  auto exchange = std::make_shared<Exchange>(Exchange{*seen.message, seen});
  for (const std::string& key : pairing_keys(*seen.message, seen.from.address))
    exchanges_[key] = exchange;
  if (seen.message->method != "INVITE") return exchange;
  for (const std::string& key : ack_keys(seen)) exchanges_[key] = exchange;
  return exchange;
}

std::shared_ptr<Exchange> Exchanges::match_response(SipSighting& seen) {
  const std::array keys = pairing_keys(*seen.message, seen.to.address);
  for (const std::string& key : keys) {
    std::shared_ptr<Exchange> exchange = find(key);
    // A near match may be with another request than the one answered, which the capture lacks.
    const bool is_likely = exchange && exchange->final_status == 0 &&
                           exchange->seen.to.address == seen.from.address &&
                           exchange->seen.receiver == seen.sender;
    if (!exchange || (&key != keys.data() && !is_likely)) continue;
    seen.expected.request = &exchange->request;
    const bool was_waiting = awaits_response(*exchange);
    exchange->has_response = true;
    if (seen.message->is_final() && exchange->final_status == 0)
      exchange->final_status = seen.message->status;
    seen.settles = was_waiting && !awaits_response(*exchange);
    return exchange;
  }
  return nullptr;
}

std::shared_ptr<Exchange> Exchanges::match_ack(SipSighting& seen) {
  const auto [exact, near] = ack_keys(seen);
  std::shared_ptr<Exchange> invite = find(exact);
  if (!invite) {
    invite = find(near);
    if (!invite || invite->final_status == 0 || invite->is_acknowledged) return nullptr;
  }
  seen.expected.request = &invite->request;
  seen.expected.acknowledges_success = invite->final_status / 100 == 2;
  seen.settles =
      !std::exchange(invite->is_acknowledged, true) && seen.expected.acknowledges_success;
  return invite;
}

void Exchanges::note_repeat(SipSighting& seen, Copies& copies) {
  if (seen.time - copies.last < shortest_retransmission) return;
  copies.last = seen.time;
  ++copies.sendings;
  const sip::Message& message = *seen.message;
  const Exchange* exchange = copies.exchange.get();
  if (exchange == nullptr || message.method == "ACK" || copies.was_reported) return;
  const bool is_waiting = message.is_request()
                              ? awaits_response(*exchange)
                              : message.is_success() && exchange->request.method == "INVITE" &&
                                    !exchange->is_acknowledged;
  seen.is_ignored = copies.was_reported = is_waiting && copies.sendings >= insistent_sendings &&
                                          seen.time - copies.first >= long_insistence;
  const Time* heard = last_heard_.find(seen.receiver);
  seen.receiver_was_active = heard != nullptr && *heard > copies.first;
}

}  // namespace dibit::suites::issi::capture
