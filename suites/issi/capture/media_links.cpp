#include "suites/issi/capture/media_links.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "wireline/issi/filler.hpp"
#include "wireline/issi/reading.hpp"
#include "wireline/sip/sdp.hpp"

namespace dibit::suites::issi::capture {
namespace {

std::optional<net::Endpoint> voice_port_of(const sip::Message& message) {
  const std::optional<sip::Sdp> sdp = p25::description_in(message);
  const sip::SdpMedia* audio = sdp ? sdp->find("audio") : nullptr;
  return audio != nullptr ? sdp->endpoint(*audio) : std::nullopt;
}

/// The hops of a unit call may share all of a dialog's id.
std::string leg_key(const SipSighting& seen) {
  const std::string from_tag = seen.message->from_tag();
  const std::string to_tag = seen.message->to_tag();
  return fmt::format("{} {} {} {} {}", seen.message->call_id(), std::min(from_tag, to_tag),
                     std::max(from_tag, to_tag), std::min(seen.sender, seen.receiver),
                     std::max(seen.sender, seen.receiver));
}

/// Nothing if the two signs of it disagree, lest one end's mistake be blamed on the other.
std::optional<bool> is_from_group_home(const sip::Message& invite) {
  const std::optional<sip::Uri> uri = sip::Uri::parse(invite.uri);
  if (!uri || !invite.to_tag().empty()) return std::nullopt;
  const bool names_subsystem = p25::RfssId::parse(uri->host).has_value();
  if (names_subsystem == invite.has("Route")) return std::nullopt;
  return names_subsystem;
}

/// Costs little, since most datagrams of a capture may be something else.
bool has_type_of_ptt(OctetView octets) {
  return octets.size() > 12 && octets[0] >> 6 == 2 &&
         (octets[1] & 0x7F) >= static_cast<int>(p25::Rate::full) &&
         (octets[1] & 0x7F) <= static_cast<int>(p25::Rate::native);
}

}  // namespace

void MediaLinks::follow(const SipSighting& seen, const Exchange* exchange) {
  legs_.age(seen.time);
  users_.age(seen.time);
  const sip::Message& message = *seen.message;
  if (message.method == "BYE") {
    if (const std::shared_ptr<Leg>* leg = legs_.find(leg_key(seen))) (*leg)->has_ended = true;
  } else if (message.is_success() && exchange != nullptr && exchange->request.method == "INVITE") {
    link(seen, *exchange);
  } else if (message.cseq().method == "INVITE") {
    // A port that is named again is no longer bound by what was agreed for it before.
    const std::optional<net::Endpoint> port = voice_port_of(message);
    if (const std::shared_ptr<Leg>* leg = port ? users_.find(*port) : nullptr)
      (*leg)->has_ended = true;
  }
}

void MediaLinks::link(const SipSighting& answer, const Exchange& invite) {
  const sip::Message& message = *answer.message;
  const std::optional<p25::Subscriber> called = p25::subscriber_in(invite.request, "To");
  const bool is_group = called && called->is_group();
  std::shared_ptr<Leg>& leg = legs_[leg_key(answer)];
  if (!leg) leg = std::make_shared<Leg>();
  if (const std::optional<bool> is_home =
          is_group ? is_from_group_home(invite.request) : std::nullopt)
    leg->master_tag = *is_home ? message.from_tag() : message.to_tag();
  const std::vector<p25::Rate> rates = p25::rates_of(message);
  const bool is_settled = rates.size() == 1 && rates.front() != p25::Rate::native &&
                          std::ranges::count(p25::rates_of(invite.request), rates.front()) > 0 &&
                          (!leg->has_answer || leg->rate == rates.front());
  leg->rate = is_settled ? std::optional(rates.front()) : std::nullopt;
  leg->has_answer = true;
  leg->has_ended = false;

  const std::optional<net::Endpoint> offered = voice_port_of(invite.request);
  const std::optional<net::Endpoint> answered = voice_port_of(message);
  if (!offered || !answered) return;
  const auto direct = [&](const Way& way, const Sighting& by, const std::string& tag) {
    Direction& direction =
        directions_[way] = {leg, by.sender, by.receiver, {.rate = leg->rate}, answer.is_issi};
    if (called) direction.expected.is_group_call = is_group;
    if (is_group) direction.expected.group = called;
    if (leg->master_tag && message.from_tag() != message.to_tag())
      direction.expected.sender_is_master = leg->master_tag == tag;
    users_[way.first] = leg;
  };
  direct({*offered, *answered}, invite.seen, message.from_tag());
  direct({*answered, *offered}, answer, message.to_tag());
}

bool MediaLinks::recognise(PttSighting& seen) {
  directions_.age(seen.time);
  Direction* direction = directions_.find({seen.from, seen.to});
  const bool is_agreed = direction != nullptr && direction->leg && !direction->leg->has_ended;
  if (!is_agreed && !has_type_of_ptt(seen.octets)) return false;
  seen.rtp = sip::RtpPacket::parse(seen.octets);
  if (seen.rtp) seen.payload = p25::Payload::read(seen.rtp->payload);
  if (is_agreed) {
    if (p25::is_filler(seen.octets, seen.rtp)) return false;
    seen.expected = direction->expected;
  } else {
    const bool has_form = seen.payload.damage.empty() && seen.payload.control();
    if (!seen.rtp || !(has_form || (direction != nullptr && direction->ssrc == seen.rtp->ssrc)))
      return false;
    if (direction == nullptr) direction = &directions_[{seen.from, seen.to}];
  }
  if (seen.rtp) direction->ssrc = seen.rtp->ssrc;
  seen.sender = direction->sender;
  seen.receiver = direction->receiver;
  seen.is_issi = direction->is_issi;
  return true;
}

}  // namespace dibit::suites::issi::capture
