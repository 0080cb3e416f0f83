#pragma once

#include "wireline/mcx/documents/sip_documents.hpp"
#include "wireline/mcx/server/client_link.hpp"
#include "wireline/mcx/server/document_server.hpp"
#include "wireline/mcx/server/identity_server.hpp"
#include "wireline/sip/notifier.hpp"

namespace dibit::wireline::mcx {

/// All SIP outside calls: the registrar, service authorisation, affiliation and subscriptions. Each
/// handler names the event's kind and responds, or throws as ClientLink::open does.
class Services {
 public:
  Services(ClientLink& link, IdentityServer& identity, DocumentServer& documents);

  void take_register(const sip::Received& request, Event& event);
  void take_publish(const sip::Received& request, Event& event);
  void take_subscribe(const sip::Received& request, Event& event);
  void take_message(const sip::Received& request, Event& event);
  void take_notify_response(const sip::Message& response);

  void notify_documents() { notifier_.notify("xcap-diff"); }
  void notify_affiliations() { notifier_.notify("presence"); }

 private:
  struct Subscribed {
    std::vector<std::string> selectors;
    XmlGuard guard;
    /// The AUIDs and groups that it is about, or the event package.
    std::string subject;
    int notifications = 0;
    bool has_ended = false;
  };

  bool is_challenged(const sip::Received& request);
  void forget_client();
  void authorise(const OpenedMessage& opened);
  void publish_settings(const OpenedMessage& opened, bool ends, Event& event);
  void publish_affiliations(const OpenedMessage& opened, bool ends, Event& event);
  Subscribed subscribe_to_documents(const sip::Message& request, Event& event);
  bool fill_notify(const sip::Notifier::Subscription& subscription, sip::Message& notify);
  XcapDiff changes_for(const Subscribed& subscribed);

  ClientLink* link_;
  const Settings* settings_;
  IdentityServer* identity_;
  DocumentServer* documents_;
  std::string challenge_;
  /// By event package.
  std::map<std::string, std::string> etags_;
  std::string publication_id_;
  /// By Call-ID.
  std::map<std::string, Subscribed> subscriptions_;
  net::Timer greeting_;
  sip::Notifier notifier_;
};

}  // namespace dibit::wireline::mcx
