#include "wireline/mcx/server/services.hpp"

#include <fmt/core.h>

#include "base/text.hpp"
#include "wireline/mcx/signalling.hpp"
#include "wireline/sip/digest.hpp"

namespace dibit::wireline::mcx {
namespace {

constexpr std::size_t most_subscriptions = 256;
constexpr std::size_t most_selectors = 64;

std::string package_of(const sip::Message& request) {
  return lower_case(sip::Token::parse(request.get("Event")).value);
}

/// RFC 3680.
sip::Part registration_part(const ClientLink::Binding& binding, int version) {
  constexpr xml::Namespace reginfo{"urn:ietf:params:xml:ns:reginfo"};
  const xml::Document document(reginfo("reginfo"));
  const xml::Element root =
      document.root().set("version", std::to_string(version)).set("state", "full");
  const xml::Element registration = root.add(reginfo("registration"))
                                        .set("aor", binding.identity)
                                        .set("id", "r")
                                        .set("state", "active");
  registration.add(reginfo("contact"))
      .set("id", "c")
      .set("state", "active")
      .set("event", "registered")
      .add(reginfo("uri"), binding.contact);
  return sip::make_part("application/reginfo+xml", document.text());
}

}  // namespace

Services::Services(ClientLink& link, IdentityServer& identity, DocumentServer& documents)
    : link_(&link),
      settings_(&link.context().settings),
      identity_(&identity),
      documents_(&documents),
      notifier_(link.stack(), link.stack().uri("mcptt-server-A"),
                [this](const auto& subscription, sip::Message& notify) {
                  return fill_notify(subscription, notify);
                }) {}

bool Services::is_challenged(const sip::Received& request) {
  if (settings_->sip_password.empty()) return false;
  const std::string answer = request.message.get("Authorization");
  if (!challenge_.empty() && sip::digest_user(answer) == settings_->private_user_id &&
      sip::digest_holds(answer, challenge_, "REGISTER", settings_->sip_password)) {
    return false;
  }
  if (challenge_.empty())
    challenge_ = sip::digest_challenge(settings_->home_domain, link_->stack().token());
  sip::Message response = sip::Message::response(request.message, 401);
  response.add("WWW-Authenticate", challenge_);
  link_->stack().respond(request, response);
  return true;
}

void Services::authorise(const OpenedMessage& opened) {
  try {
    identity_->require_token(opened.parameter(info::access_token), scope::service);
  } catch (const Refusal& refusal) {
    throw Refusal(403, refusal.what(), refusal.warning);
  }
  if (settings_->needs_csk() && !opened.uploaded && !link_->csk) {
    throw Refusal(403, "it brings no CSK, and the profile asks for protection",
                  Warning::cannot_decrypt);
  }
  link_->require_integrity(opened);
  const std::string client_id = opened.parameter(info::client_id);
  if (client_id != link_->client_id) link_->affiliations.clear();
  link_->client_id = client_id;
  if (opened.uploaded) link_->csk = opened.uploaded;
  if (link_->context().twists.refuses_service || std::exchange(link_->is_authorised, true)) return;
  // It must not overtake the response.
  greeting_ = link_->context().loop.after(
      0s, [this] { link_->send_message({location_configuration_part()}, event::other); });
}

void Services::forget_client() {
  link_->forget();
  etags_.clear();
  subscriptions_.clear();
}

void Services::take_register(const sip::Received& request, Event& event) {
  const sip::Message& message = request.message;
  const std::optional<sip::NameAddress> contact = message.address("Contact");
  const std::string asked = contact && contact->parameters.has("expires")
                                ? contact->parameters.get("expires")
                                : message.get("Expires");
  const std::uint64_t seconds =
      std::min<std::uint64_t>(sip::parse_number(asked).value_or(3600), 600'000);
  const bool answers_challenge = !challenge_.empty() && message.has("Authorization");
  if (is_challenged(request)) {
    if (answers_challenge) event.problem = "its digest answer does not fit mcx.sip.password";
    return;
  }
  sip::Message response = sip::Message::response(message, 200);
  if (seconds == 0) {
    event.kind = event::deregistration;
    forget_client();
  } else if (contact) {
    event.kind = event::registration;
    // A client that has started again, or another one, inherits nothing.
    if (link_->binding && link_->binding->contact != contact->uri.text()) forget_client();
    const bool is_new = !link_->binding;
    link_->binding = {link_->stack().reply_peer(request), contact->uri.text(),
                      message.address("To").value().uri.text()};
    event.facts["public user identity"] = link_->binding->identity;
    if (!message.body.empty()) {
      link_->context().note(event);
      event.kind = event::service_authorisation;
      try {
        authorise(link_->open(message, event));
      } catch (const InputError&) {
        if (is_new) link_->binding.reset();
        throw;
      }
    }
    sip::NameAddress bound = *contact;
    bound.parameters.set("expires", std::to_string(seconds));
    response.add("Contact", bound.text());
    response.add("P-Associated-URI", "<" + settings_->public_user_id + ">");
  }
  if (event.kind == event::service_authorisation && !link_->is_authorised) {
    link_->binding.reset();
    response = Refusal(403, "", Warning::not_authorised).response_to(message, settings_->domain);
  }
  link_->stack().respond(request, response);
}

void Services::publish_settings(const OpenedMessage& opened, bool ends, Event& event) {
  if (const std::string body = opened.bodies.find(body_type::poc_settings); !body.empty()) {
    const ServiceSettings published = ServiceSettings::read(body);
    event.facts["answer-mode"] = published.answer_mode;
    event.facts["entity id"] = published.client_id;
  }
  if (ends) {
    link_->is_authorised = false;
    link_->affiliations.clear();
  } else if (opened.parameters.contains(info::access_token)) {
    event.kind = event::service_authorisation;
    const bool was_authorised = link_->is_authorised;
    authorise(opened);
    if (!was_authorised) return;
    // With its token in the REGISTER too, these are the settings that follow.
    Event settings = event;
    settings.kind = event::service_settings;
    link_->context().note(settings);
  } else if (link_->is_authorised) {
    event.kind = event::service_settings;
    link_->require_integrity(opened);
    if (opened.uploaded) link_->csk = opened.uploaded;
  } else {
    throw Refusal(403, "it has no access token", Warning::not_authorised);
  }
}

void Services::publish_affiliations(const OpenedMessage& opened, bool ends, Event& event) {
  link_->require_integrity(opened);
  Affiliations wanted{.groups = ends ? std::set<std::string>{} : link_->affiliations};
  if (const std::string body = opened.bodies.find(body_type::presence); !body.empty() && !ends) {
    wanted = Affiliations::read(body);
    event.facts.insert(
        {{"entity", wanted.user}, {"tuple id", wanted.client_id}, {"p-id", wanted.publication_id}});
    if (wanted.user != settings_->user.id) {
      throw Refusal(403, "it is about '" + printable(wanted.user) + "', and not about the user");
    }
  }
  event.facts["groups"] = join(std::vector(wanted.groups.begin(), wanted.groups.end()), ", ");
  std::erase_if(wanted.groups,
                [&](const std::string& group) { return settings_->find_group(group) == nullptr; });
  link_->affiliations = wanted.groups;
  publication_id_ = wanted.publication_id;
}

void Services::take_publish(const sip::Received& request, Event& event) {
  const sip::Message& message = request.message;
  const std::string package = package_of(message);
  const bool is_presence = package == "presence";
  if (!is_presence && package != "poc-settings")
    throw Refusal(489, "its Event is neither poc-settings nor presence");
  const bool ends = sip::parse_number(message.get("Expires")) == 0U;
  event.kind = is_presence            ? event::affiliation
               : ends                 ? event::log_off
               : link_->is_authorised ? event::service_settings
                                      : event::service_authorisation;
  if (is_presence) {
    link_->require_authorised(message);
  } else {
    link_->require_registered(message);
  }
  if (message.has("SIP-If-Match") && message.get("SIP-If-Match") != etags_[package]) {
    throw Refusal(412, "its SIP-If-Match is not the SIP-ETag that it was given");
  }
  if (!message.has("SIP-If-Match") && message.body.empty())
    throw Refusal(400, "it has neither a body nor SIP-If-Match");
  const OpenedMessage opened = link_->open(message, event);
  if (is_presence) {
    publish_affiliations(opened, ends, event);
  } else {
    publish_settings(opened, ends, event);
  }

  sip::Message response = sip::Message::response(message, 200);
  response.add("SIP-ETag", etags_[package] = link_->stack().token());
  response.add("Expires", message.has("Expires") ? message.get("Expires") : "3600");
  if (!link_->is_authorised && !ends)
    response = Refusal(403, "", Warning::not_authorised).response_to(message, settings_->domain);
  link_->stack().respond(request, response);
  if (is_presence) notify_affiliations();
}

Services::Subscribed Services::subscribe_to_documents(const sip::Message& request, Event& event) {
  const OpenedMessage opened = link_->open(request, event);
  const std::string list = opened.bodies.find(body_type::resource_lists);
  if (list.empty()) throw Refusal(400, "it has no resource list");
  Subscribed subscribed{read_resource_list(list)};
  if (subscribed.selectors.size() > most_selectors)
    throw Refusal(413, "it names more than 64 documents");
  std::vector<std::string> subjects;
  std::set<std::string_view> scopes;
  for (const std::string& text : subscribed.selectors) {
    const Selector selector = Selector::parse(text);
    const bool is_of_group = selector.auid == auid::group || selector.auid == auid::group_keys;
    scopes.insert(is_of_group ? scope::groups : scope::configuration);
    subjects.push_back(std::string(selector.auid) + (is_of_group ? "/" + selector.owner : ""));
  }
  event.facts["documents"] = subscribed.subject = join(subjects, ", ");
  try {
    for (const std::string_view wanted : scopes)
      identity_->require_token(opened.parameter(info::access_token), wanted);
  } catch (const Refusal& refusal) {
    throw Refusal(403, refusal.what(), refusal.warning);
  }
  // The CMS and the GMS protect what they send as the client did.
  if (opened.bodies.unsigned_parts.empty())
    subscribed.guard = link_->guard_with(opened.uploaded ? opened.uploaded : link_->csk);
  subscribed.guard.encrypts = false;
  return subscribed;
}

void Services::take_subscribe(const sip::Received& request, Event& event) {
  const sip::Message& message = request.message;
  const std::string package = package_of(message);
  if (package != "xcap-diff" && package != "presence" && package != "reg") {
    throw Refusal(489, "its Event is not xcap-diff, presence or reg");
  }
  const bool is_known = subscriptions_.contains(message.call_id());
  if (is_known && message.body.empty()) return notifier_.accept(request);
  if (package == "xcap-diff") event.kind = event::document_subscription;
  if (package == "presence") event.kind = event::affiliation_subscription;
  link_->require_registered(message);
  if (!is_known && subscriptions_.size() == most_subscriptions)
    std::erase_if(subscriptions_, [](const auto& one) { return one.second.has_ended; });
  if (!is_known && subscriptions_.size() == most_subscriptions)
    throw Refusal(503, "the client has too many subscriptions");
  Subscribed subscribed{.subject = package};
  if (package == "xcap-diff") subscribed = subscribe_to_documents(message, event);
  if (package == "presence") {
    link_->require_authorised(message);
    link_->require_integrity(link_->open(message, event));
  }
  subscriptions_[message.call_id()] = subscribed;
  notifier_.accept(request);
}

XcapDiff Services::changes_for(const Subscribed& subscribed) {
  XcapDiff diff{"https://" + settings_->host("xcap.cms") + "/"};
  for (const std::string& text : subscribed.selectors) {
    Selector selector = Selector::parse(text);
    if (selector.auid == auid::group || selector.auid == auid::group_keys)
      diff.root = "https://" + settings_->host("xcap.gms") + "/";
    if (selector.auid == auid::group_keys && settings_->find_group(selector.owner) != nullptr) {
      KeyServer& keys = link_->keys();
      diff.changes.push_back({text, fmt::format("k{:08x}", keys.group_key(selector.owner).id),
                              keys.group_key_message(selector.owner)});
    } else if (const std::optional<std::string> etag = documents_->etag(selector)) {
      // A folder stands for the one document in it.
      diff.changes.push_back({text.ends_with('/') ? selector.text(link_->client_id) : text, *etag});
    }
  }
  return diff;
}

bool Services::fill_notify(const sip::Notifier::Subscription& subscription, sip::Message& notify) {
  const auto found = subscriptions_.find(subscription.request.message.call_id());
  if (found == subscriptions_.end() || !link_->binding) return false;
  Subscribed& subscribed = found->second;
  subscribed.has_ended = notify.get("Subscription-State").starts_with("terminated");
  if (subscribed.subject == "reg") {
    set_bodies(notify, {registration_part(*link_->binding, subscribed.notifications++)}, {});
  } else if (subscribed.subject == "presence") {
    const Affiliations state{settings_->user.id, link_->client_id, link_->affiliations,
                             publication_id_};
    set_bodies(notify, {state.part(true)}, link_->guard());
  } else {
    set_bodies(notify, {changes_for(subscribed).part()}, subscribed.guard);
  }
  return true;
}

void Services::take_notify_response(const sip::Message& response) {
  const auto found = subscriptions_.find(response.call_id());
  if (found == subscriptions_.end()) return;
  Event event = event_of(response, event::notify_response);
  event.facts["subscription"] = found->second.subject;
  link_->context().note(event);
}

void Services::take_message(const sip::Received& request, Event& event) {
  event.kind = event::message;
  link_->require_authorised(request.message);
  link_->require_integrity(link_->open(request.message, event));
  link_->stack().respond(request, 200);
}

}  // namespace dibit::wireline::mcx
