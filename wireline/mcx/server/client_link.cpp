#include "wireline/mcx/server/client_link.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "base/text.hpp"
#include "wireline/mcx/keys/mikey_message.hpp"
#include "wireline/mcx/signalling.hpp"

namespace dibit::wireline::mcx {
namespace {

constexpr std::size_t most_uploads = 32;

void add_feature_tags(std::vector<std::string>& tags, const sip::Parameters& parameters) {
  if (parameters.has(mcptt_tag)) tags.emplace_back(mcptt_tag);
  if (std::ranges::count(sip::split_list(lower_case(sip::unescaped(parameters.get(icsi_tag)))),
                         mcptt_icsi) > 0) {
    tags.emplace_back(icsi_tag);
  }
}

bool is_same_uri(const sip::Uri& uri, const std::string& text) {
  const std::optional<sip::Uri> other = sip::Uri::parse(text);
  return other && uri.is_equivalent(*other);
}

}  // namespace

Event event_of(const sip::Message& message, std::string kind) {
  Event event{std::move(kind), printable(message.label())};
  const auto add = [&](const char* name, const std::vector<std::string>& values) {
    if (!values.empty()) event.facts[name] = join(values, ", ");
  };
  if (message.is_request()) {
    event.facts = {{"method", message.method}, {"Request-URI", message.uri}};
  } else {
    event.facts["status"] = std::to_string(message.status);
  }
  for (const char* name : {"P-Preferred-Service", "Expires", "Answer-Mode", "Resource-Priority"})
    add(name, message.list(name));
  // Option tags have no case.
  for (const char* name : {"Supported", "Require"}) {
    std::vector<std::string> tags = message.list(name);
    std::ranges::transform(tags, tags.begin(), lower_case);
    add(name, tags);
  }
  event.facts["refresher"] =
      lower_case(sip::Token::parse(message.get("Session-Expires")).parameters.get("refresher"));
  // In 399 host "110 user declined the call invitation".
  const std::string warning = message.get("Warning");
  if (const std::size_t quote = warning.find('"'); quote != std::string::npos)
    event.facts["warning code"] = warning.substr(quote + 1, 3);
  std::vector<std::string> tags;
  if (const std::optional<sip::NameAddress> contact = message.address("Contact"))
    add_feature_tags(tags, contact->parameters);
  add("Contact tags", tags);
  tags.clear();
  for (const std::string& value : message.list("Accept-Contact")) {
    const sip::Parameters parameters = sip::Token::parse(value).parameters;
    if (parameters.has("require") && parameters.has("explicit")) add_feature_tags(tags, parameters);
  }
  add("required Accept-Contact tags", tags);
  return event;
}

ReceivedKey ClientLink::take_csk(const Octets& message, const std::string& request_uri) {
  const auto known = std::ranges::find(uploads_, message, &std::pair<Octets, ReceivedKey>::first);
  if (known != uploads_.end()) return known->second;
  const Settings& settings = context_->settings;
  const MikeyMessage decoded = MikeyMessage::decode(message);
  if (purpose_of(decoded.csb_id) != KeyPurpose::csk) {
    throw BadMessage(fmt::format("the id of its key, {:08X}, is that of a {} and not of a CSK",
                                 decoded.csb_id, name_of(purpose_of(decoded.csb_id))));
  }
  const bool is_for_groups = request_uri == settings.group_service_id();
  std::string receiver = is_for_groups ? settings.group_service_id() : settings.service_id();
  // Towards the GMS, a client may also use a key that it made for the MCPTT server.
  const Octets* named = decoded.identity(MikeyMessage::responder_uid);
  if (is_for_groups && named != nullptr && *named == keys_->keys_of(settings.service_id()).uid)
    receiver = settings.service_id();
  ReceivedKey key =
      open_key(message, settings.user.id, keys_->keys_of(receiver), keys_->certificate());
  if (uploads_.size() == most_uploads) uploads_.erase(uploads_.begin());
  uploads_.emplace_back(message, key);
  return key;
}

std::vector<XmlKeys> ClientLink::key_ring(bool by_other_rule) const {
  std::vector<XmlKeys> ring;
  const auto add = [&](const SharedKey& key) {
    ring.insert(ring.begin(), context_->settings.xml_keys(key.key, key.id, by_other_rule));
  };
  if (csk) add(csk->key);
  for (const auto& [message, received] : uploads_) add(received.key);
  return ring;
}

OpenedMessage ClientLink::open(const sip::Message& message, Event& event) {
  OpenedMessage opened;
  if (const std::optional<std::string> part = sip::find_body(message, body_type::mikey)) {
    try {
      const Octets octets = mikey_of(*part);
      opened.uploaded = take_csk(octets, message.uri);
      event.facts["CSK-ID"] = fmt::format("{:08X}", opened.uploaded->key.id);
      event.facts["PVT"] = to_hex(OctetView(octets).last(65));
    } catch (const BadMessage& error) {
      throw Refusal(403, error.what(), Warning::cannot_decrypt);
    }
  }
  try {
    opened.bodies = open_bodies(message, key_ring(false));
  } catch (const Refusal& refusal) {
    if (refusal.warning == Warning::none) throw;
    event.doubts.emplace_back(setting::xml_keys);
    try {
      open_bodies(message, key_ring(true));
    } catch (const Refusal&) {
      throw refusal;
    }
    throw Refusal(refusal.status, refusal.what() + std::string(other_rule_fits), refusal.warning);
  }
  opened.parameters = read_info(opened.bodies.find(body_type::info));
  event.facts.insert(opened.parameters.begin(), opened.parameters.end());
  if (opened.parameters.contains(info::access_token)) event.facts[info::access_token] = "given";
  std::vector<std::string> types;
  for (const auto& [type, body] : opened.bodies.parts) types.push_back(type);
  event.facts["bodies"] = join(types, ", ");
  event.facts["sent in clear"] = join(opened.bodies.in_clear, ", ");
  event.facts["unsigned bodies"] = join(opened.bodies.unsigned_parts, ", ");
  return opened;
}

void ClientLink::require_registered(const sip::Message& request) const {
  if (!binding) throw Refusal(403, "the client has not registered");
  for (const char* header : {"P-Preferred-Identity", "From"}) {
    const std::optional<sip::NameAddress> sender = request.address(header);
    if (sender && (is_same_uri(sender->uri, binding->identity) ||
                   is_same_uri(sender->uri, context_->settings.public_user_id)))
      return;
  }
  throw Refusal(403, "it is not from the public user identity that registered");
}

void ClientLink::require_authorised(const sip::Message& request) const {
  require_registered(request);
  if (!is_authorised)
    throw Refusal(403, "the user has no service authorisation", Warning::not_authorised);
}

void ClientLink::require_integrity(const OpenedMessage& opened) const {
  if (context_->settings.signs_xml && !opened.bodies.unsigned_parts.empty()) {
    throw Refusal(403, "no signature covers its " + join(opened.bodies.unsigned_parts, " and "),
                  Warning::integrity_failed);
  }
}

XmlGuard ClientLink::guard_with(const std::optional<ReceivedKey>& key) const {
  if (!key) return {};
  const Settings& settings = context_->settings;
  return {settings.xml_keys(key->key.key, key->key.id), settings.encrypts_xml, settings.signs_xml};
}

sip::Message ClientLink::make_request(std::string method) const {
  const std::string own = context_->settings.service_id();
  sip::Message request =
      stack_->make_request(std::move(method), binding.value().contact, own, binding->identity);
  request.add("P-Asserted-Identity", "<" + own + ">");
  request.add("P-Asserted-Service", std::string(mcptt_icsi));
  add_accept_contact(request);
  return request;
}

void ClientLink::send(sip::Message request, const sip::Peer& peer,
                      std::string response_kind) const {
  const auto note = [context = context_,
                     kind = std::move(response_kind)](const sip::Received& response) {
    if (response.message.is_final()) context->note(event_of(response.message, kind));
  };
  stack_->send(std::move(request), peer, {note});
}

void ClientLink::send_message(std::vector<sip::Part> parts, std::string response_kind) const {
  if (!binding) return;
  sip::Message request = make_request("MESSAGE");
  parts.insert(parts.begin(), info_part({{info::request_uri, context_->settings.user.id}}));
  set_bodies(request, std::move(parts), guard());
  send(std::move(request), binding->peer, std::move(response_kind));
}

void ClientLink::forget() {
  binding.reset();
  is_authorised = false;
  client_id.clear();
  csk.reset();
  affiliations.clear();
  uploads_.clear();
}

}  // namespace dibit::wireline::mcx
