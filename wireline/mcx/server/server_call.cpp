#include "wireline/mcx/server/server_call.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "base/text.hpp"
#include "wireline/mcx/documents/sip_documents.hpp"
#include "wireline/mcx/forgery.hpp"
#include "wireline/mcx/signalling.hpp"

namespace dibit::wireline::mcx {
namespace {

constexpr Duration time_to_pick_up = 500ms;
constexpr unsigned offered_floor_priority = 5;
constexpr std::string_view session_interval = "1800";

MediaDescription read_media(const OpenedMessage& opened, Event& event) {
  try {
    const MediaDescription media = MediaDescription::read(opened.bodies.find(body_type::sdp));
    event.facts.insert({{"audio protocol", media.protocol},
                        {"audio title", media.title},
                        {"audio encoding", media.encoding.substr(0, media.encoding.find('/'))},
                        {"floor control", media.floor ? "yes" : "no"},
                        {"floor options", join(media.floor_options.names(), ", ")}});
    if (media.floor_options.priority)
      event.facts["mc_priority"] = std::to_string(*media.floor_options.priority);
    return media;
  } catch (const BadMessage& error) {
    throw Refusal(488, error.what());
  }
}

}  // namespace

std::string ServerCall::contact() const {
  return tagged_contact(link_->stack().uri("12345678", peer_.transport)) + ";isfocus";
}

void ServerCall::open_media(const std::optional<ReceivedKey>& private_key, bool client_calls) {
  ServerMedia::Protection protection;
  if (settings_->protects_floor) {
    const SrtpKey key =
        stream_key(link_->csk.value().key, CryptoSession::floor, link_->csk->policy);
    protection.floor = {key, key};
  }
  if (private_key) {
    const SrtpKey callers =
        stream_key(private_key->key, CryptoSession::from_caller, private_key->policy);
    const SrtpKey callees =
        stream_key(private_key->key, CryptoSession::from_callee, private_key->policy);
    protection.audio =
        client_calls ? MediaChannel(callers, callees) : MediaChannel(callees, callers);
    protection.doubts = {std::string(setting::private_roc)};
  } else if (settings_->protects_audio) {
    // What goes back is another talker's, so that no key is used twice with one counter.
    const SharedKey& gmk = link_->keys().group_key(group_);
    const auto key_of = [&](const User& talker) {
      return talker_key(gmk, guk_id(gmk.key, gmk.id, talker.id), settings_->group_policy,
                        settings_->short_group_mki);
    };
    protection.audio = {key_of(settings_->user), key_of(settings_->others[0])};
    protection.doubts = {std::string(setting::group_mki), std::string(setting::group_roc)};
  }
  try {
    media_ = std::make_unique<ServerMedia>(link_->context(), std::move(protection));
  } catch (const InputError& error) {
    throw InstrumentError(error.what());
  }
}

void ServerCall::admit_to_group(const OpenedMessage& opened, const std::string& type,
                                Event& event) {
  group_ = opened.parameter(info::request_uri);
  const Group* group = settings_->find_group(group_);
  if (group == nullptr)
    throw Refusal(404,
                  "its mcptt-request-uri, '" + printable(group_) + "', is no group of the profile");
  if (group->is_chat != (type == "chat")) {
    event.doubts.emplace_back(setting::documents);
    if (group->is_chat) event.doubts.emplace_back(doubt::chat);
    throw Refusal(404, fmt::format("its session-type is {}, but the group is {}", type,
                                   group->is_chat ? "a chat group" : "pre-arranged"));
  }
  // Joining a chat, or calling for help, affiliates the user.
  if (group->is_chat || urgency_ != Urgency::normal) link_->affiliations.insert(group_);
  if (!link_->affiliations.contains(group_))
    throw Refusal(403, "the user is not affiliated to the group", Warning::not_affiliated);
}

std::optional<ReceivedKey> ServerCall::take_private_key(const OpenedMessage& opened,
                                                        const MediaDescription& offer,
                                                        Event& event) {
  const std::string list = opened.bodies.find(body_type::resource_lists);
  const std::vector<std::string> called =
      list.empty() ? std::vector<std::string>{} : read_resource_list(list);
  if (called.size() != 1) throw Refusal(403, "it has no resource list with just the called user");
  event.facts["called user"] = called[0];
  if (std::ranges::count(settings_->others, called[0], &User::id) == 0) {
    throw Refusal(404, "it calls '" + printable(called[0]) + "', who is neither user B nor user C");
  }
  if (!settings_->protects_audio) return std::nullopt;
  if (offer.key_message.empty()) {
    event.doubts.emplace_back(doubt::private_key);
    throw Refusal(488, "its SDP brings no PCK");
  }
  KeyServer& keys = link_->keys();
  try {
    const ReceivedKey key = open_key(offer.key_message, settings_->user.id, keys.keys_of(called[0]),
                                     keys.certificate(), settings_->private_policy);
    event.facts["key"] = name_of(purpose_of(key.key.id));
    return key;
  } catch (const BadMessage& error) {
    throw Refusal(488, error.what());
  }
}

void ServerCall::answer(const sip::Received& invite, Event& event, const net::Action& make_room) {
  link_->require_authorised(invite.message);
  const OpenedMessage opened = link_->open(invite.message, event);
  link_->require_integrity(opened);
  const MediaDescription offer = read_media(opened, event);
  urgency_ = urgency_after(opened.parameters, Urgency::normal);
  const std::string type = opened.parameter(info::session_type);
  std::optional<ReceivedKey> private_key;
  if (type == "private") {
    private_key = take_private_key(opened, offer, event);
  } else if (type == "prearranged" || type == "chat") {
    admit_to_group(opened, type, event);
  } else {
    throw Refusal(
        403, "its session-type is '" + printable(type) + "', not prearranged, chat or private");
  }
  if (link_->context().twists.refuses_calls) {
    link_->stack().respond(
        invite,
        Refusal(403, "", Warning::not_affiliated).response_to(invite.message, settings_->domain));
    return;
  }
  make_room();
  peer_ = link_->stack().reply_peer(invite);
  open_media(private_key, true);
  if (!group_.empty() || !sip::Token::parse(invite.message.get("Answer-Mode")).is("Manual"))
    return accept(invite, offer);

  sip::Message ringing = sip::Message::response(invite.message, 180);
  ringing.add("Contact", contact());
  dialog_ = sip::Dialog::as_callee(invite.message, link_->stack().respond(invite, ringing));
  ringing_ = invite;
  answering_ = link_->context().loop.after(time_to_pick_up, [this, offer] {
    const sip::Received waiting = *std::exchange(ringing_, std::nullopt);
    if (link_->stack().is_pending(waiting)) return accept(waiting, offer);
    media_.reset();
  });
}

void ServerCall::accept(const sip::Received& invite, const std::optional<MediaDescription>& offer) {
  if (offer) {
    own_ = media_->described(*offer, offer->floor.has_value());
    own_.key_message.clear();
    FloorOptions& options = own_.floor_options;
    const bool is_free = media_->floor_state() != FloorServer::State::other_talks;
    options.implicit_request =
        options.implicit_request && (is_free || urgency_ == Urgency::emergency);
    options.granted = options.granted && options.implicit_request;
    options.queueing = options.queueing && !link_->context().twists.refuses_queueing;
    if (options.ssrc) options.ssrc = static_cast<std::uint32_t>(link_->context().loop.random());
    media_->connect(*offer, own_, peer_.endpoint.address);
    ++version_;
  }
  const std::string tag =
      dialog_ ? sip::NameAddress::parse(dialog_->local).value().parameters.get("tag") : "";
  sip::Message response = sip::Message::response(invite.message, 200, tag);
  response.add("Contact", contact());
  if (std::ranges::count(invite.message.list("Supported"), "timer", lower_case) > 0) {
    const std::string asked = sip::Token::parse(invite.message.get("Session-Expires")).value;
    response.add("Require", "timer");
    response.add("Session-Expires",
                 fmt::format("{};refresher=uac", asked.empty() ? session_interval : asked));
  }
  if (offer || invite.message.method == "INVITE")
    response.set_body(body_type::sdp, own_.text(version_));
  const sip::Message sent = link_->stack().respond(invite, response);
  if (!is_confirmed_) dialog_ = sip::Dialog::as_callee(invite.message, sent);
  media_->steer([&](FloorServer& floor, Time now) {
    floor.settings().call_kind = floor_indicator_of(urgency_);
    // The client may talk as soon as it reads this answer.
    if (offer && own_.floor_options.granted) floor.grant_implicit_request(true, now);
  });
}

void ServerCall::begin_floor() {
  is_confirmed_ = true;
  const bool is_new = !std::exchange(has_announced_floor_, true);
  const FloorOptions options = own_.floor_options;
  own_.floor_options.implicit_request = own_.floor_options.granted = false;
  media_->steer([&](FloorServer& floor, Time now) {
    floor.settings().call_kind = floor_indicator_of(urgency_);
    if (options.implicit_request && !options.granted) floor.grant_implicit_request(false, now);
    if (is_new && floor.state() == FloorServer::State::idle) floor.announce();
  });
}

bool ServerCall::owns(const sip::Message& request) const {
  return media_ && dialog_ && dialog_->owns(request);
}

void ServerCall::take_reinvite(const sip::Received& request, Event& event) {
  if (request.message.method == "INVITE") event.kind = event::reinvite;
  if (ringing_ || inviting_) {
    link_->stack().respond(request, 491);
    return;
  }
  const OpenedMessage opened = link_->open(request.message, event);
  link_->require_integrity(opened);
  std::optional<MediaDescription> offer;
  if (!opened.bodies.find(body_type::sdp).empty()) offer = read_media(opened, event);
  if (link_->context().twists.refuses_calls) {
    link_->stack().respond(request, 403);
    return;
  }
  urgency_ = urgency_after(opened.parameters, urgency_);
  accept(request, offer);
}

void ServerCall::take_request(const sip::Received& request, Event& event) {
  const std::string& method = request.message.method;
  if (method == "ACK") {
    event.kind = event::ack;
    if (!ringing_ && !inviting_) begin_floor();
  } else if (!dialog_->update(request.message)) {
    if (method == "BYE") event.kind = event::bye;
    throw Refusal(500, "its CSeq is out of order");
  } else if (method == "BYE") {
    event.kind = event::bye;
    link_->stack().respond(request, 200);
    dialog_.reset();
    hang_up();
  } else if (method == "INVITE" || method == "UPDATE") {
    take_reinvite(request, event);
  } else {
    link_->stack().respond(request, method == "INFO" ? 200 : 501);
  }
}

void ServerCall::invite(const Invitation& invitation) {
  const User& caller = settings_->others[0];
  group_ = invitation.group;
  peer_ = link_->binding.value().peer;
  std::optional<ReceivedKey> private_key;
  if (group_.empty() && settings_->protects_audio) {
    KeyServer& keys = link_->keys();
    private_key = {SharedKey::fresh(KeyPurpose::pck), settings_->private_policy};
    own_.key_message = seal_key({private_key->key, settings_->user.id, private_key->policy},
                                keys.keys_of(caller.id), keys.certificate());
    if (link_->context().twists.forges_private_keys) spoil_mikey_signature(own_.key_message);
  }
  open_media(private_key, false);
  if (settings_->protects_audio) own_.protocol = "RTP/SAVP";
  own_.floor_options = {.queueing = true, .priority = offered_floor_priority};
  own_ = media_->described(own_, invitation.has_floor);

  sip::Message request = link_->make_request("INVITE");
  request.add("Contact", contact());
  request.add("Answer-Mode", invitation.is_manual ? "Manual" : "Auto");
  send_invite(std::move(request), Urgency::normal);
}

void ServerCall::change_urgency(Urgency urgency) {
  if (media() != nullptr && !inviting_) send_invite(dialog_->request("INVITE"), urgency);
}

void ServerCall::send_invite(sip::Message request, Urgency urgency) {
  McpttInfo parameters{
      {info::session_type, group_.empty()                           ? "private"
                           : settings_->find_group(group_)->is_chat ? "chat"
                                                                    : "prearranged"},
      {info::request_uri, settings_->user.id},
      {info::calling_user, settings_->others[0].id}};
  if (!group_.empty()) parameters[info::calling_group] = group_;
  add_urgency(parameters, urgency_, urgency);
  if (urgency != urgency_) request.add("Resource-Priority", settings_->resource_priority(urgency));
  request.add("Supported", "timer");
  request.add("Session-Expires", std::string(session_interval));
  set_bodies(request,
             {sip::make_part(body_type::sdp, own_.text(++version_)), info_part(parameters)},
             link_->guard());
  if (link_->context().twists.forges_invitations) spoil_xml_signature(request.body);

  // These keep the call alive: a 2xx that crosses our CANCEL must still be acknowledged and ended.
  const auto on_response = [self = shared_from_this(), request,
                            urgency](const sip::Received& response) {
    self->take_response(response, request, urgency);
  };
  const auto on_failure = [self = shared_from_this()](const net::Failure& failure) {
    self->link_->context().report(lane::server, failure);
    self->inviting_.reset();
    self->hang_up();
  };
  inviting_ = link_->stack().send(request, peer_, {on_response, on_failure});
}

void ServerCall::take_response(const sip::Received& response, const sip::Message& request,
                               Urgency urgency) {
  const sip::Message& message = response.message;
  Event event = event_of(message, message.is_final() ? event::invite_response : event::ringing);
  if (message.status == 180) link_->context().note(event);
  if (!message.is_final()) return;
  inviting_.reset();
  if (message.is_success()) {
    if (!is_confirmed_) dialog_ = sip::Dialog::as_caller(request, message);
    if (dialog_) link_->stack().send(dialog_->ack(request), peer_);
    try {
      const MediaDescription answer = read_media(link_->open(message, event), event);
      if (media_) media_->connect(answer, own_, peer_.endpoint.address);
    } catch (const InputError& error) {
      event.problem = error.what();
    }
    urgency_ = urgency;
  }
  link_->context().note(event);
  if (message.is_success() && media_ && event.problem.empty()) return begin_floor();
  if (message.is_success() || !is_confirmed_) hang_up();
}

void ServerCall::hang_up() {
  answering_.cancel();
  media_.reset();
  if (ringing_) {
    if (link_->stack().is_pending(*ringing_)) link_->stack().respond(*ringing_, 487);
  } else if (dialog_) {
    link_->send(dialog_->request("BYE"), peer_, event::bye_response);
  } else if (inviting_ && !is_confirmed_) {
    link_->stack().cancel(*inviting_);
  }
  ringing_.reset();
  inviting_.reset();
  dialog_.reset();
}

}  // namespace dibit::wireline::mcx
