#include <fmt/core.h>

#include <algorithm>

#include "base/text.hpp"
#include "wireline/mcx/client/seam.hpp"
#include "wireline/mcx/documents/bodies.hpp"
#include "wireline/mcx/documents/configuration.hpp"
#include "wireline/mcx/forgery.hpp"
#include "wireline/mcx/signalling.hpp"

namespace dibit::wireline::mcx {
namespace {

using Mistake = std::function<void(Seam&)>;

struct ClientFault {
  std::string_view name;
  std::string_view description;
  Mistake make;
};

void replace_first(std::string& text, std::string_view old, std::string_view wrong) {
  const std::size_t found = text.find(old);
  if (found != std::string::npos) text.replace(found, old.size(), wrong);
}

Mistake with_setting(bool Seam::*setting, bool value) {
  return [=](Seam& seam) { seam.*setting = value; };
}

/// In the requests whose target holds `path`.
Mistake in_http(std::string_view path, std::function<bool(http::Request&)> change) {
  return [=](Seam& seam) {
    seam.http_out = [=](http::Request& request) {
      return request.target.find(path) == std::string::npos || change(request);
    };
  };
}

Mistake http_rewrite(std::string_view path, std::string_view old, std::string_view wrong) {
  return in_http(path, [=](http::Request& request) {
    replace_first(request.target, old, wrong);
    replace_first(request.body, old, wrong);
    return true;
  });
}

Mistake http_without_token(std::string_view path) {
  return in_http(path, [](http::Request& request) {
    std::erase_if(request.headers,
                  [](const auto& header) { return header.first == "Authorization"; });
    return true;
  });
}

/// In the messages with this label, such as "INVITE" or "200 OK (INVITE)".
Mistake in_sip(Seam::Hook<sip::Message> Seam::*hook, std::string_view label,
               std::function<bool(sip::Message&)> change) {
  return [=](Seam& seam) {
    seam.*hook = [=](sip::Message& message) { return message.label() != label || change(message); };
  };
}

Mistake withheld(std::string_view label) {
  return in_sip(&Seam::sip_out, label, [](sip::Message&) { return false; });
}

Mistake header_rewrite(std::string_view label, std::string_view name, std::string_view old,
                       std::string_view wrong) {
  return in_sip(&Seam::sip_out, label, [=](sip::Message& message) {
    std::string value = message.get(name);
    replace_first(value, old, wrong);
    if (message.has(name)) message.set(name, value);
    return true;
  });
}

Mistake without_header(std::string_view label, std::string_view name) {
  return in_sip(&Seam::sip_out, label, [=](sip::Message& message) {
    message.remove(name);
    return true;
  });
}

Mistake in_bodies(std::string_view label, std::function<void(std::vector<sip::Part>&)> change) {
  return [=](Seam& seam) {
    seam.sip_plain = [=](const sip::Message& message, std::vector<sip::Part>& parts) {
      if (message.label() == label) change(parts);
      return true;
    };
  };
}

Mistake body_rewrite(std::string_view label, std::string_view old, std::string_view wrong) {
  return in_bodies(label, [=](std::vector<sip::Part>& parts) {
    for (sip::Part& part : parts) replace_first(part.body, old, wrong);
  });
}

Mistake without_body(std::string_view label, std::string_view type) {
  return in_bodies(label, [=](std::vector<sip::Part>& parts) {
    std::erase_if(parts, [&](const sip::Part& part) { return part.content_type() == type; });
  });
}

Mistake without_subscription_to(std::string_view auid) {
  return [=](Seam& seam) {
    seam.sip_plain = [=](const sip::Message&, const std::vector<sip::Part>& parts) {
      return std::ranges::none_of(
          parts, [&](const sip::Part& part) { return part.body.find(auid) != std::string::npos; });
    };
  };
}

Mistake floor_lost(Seam::Hook<FloorMessage> Seam::*hook, FloorType type) {
  return [=](Seam& seam) {
    seam.*hook = [=](const FloorMessage& message) { return message.type != type; };
  };
}

Mistake floor_misread(FloorType type, FloorType as) {
  return [=](Seam& seam) {
    seam.floor_in = [=](FloorMessage& message) {
      if (message.type == type) message.type = as;
      return true;
    };
  };
}

Mistake floor_field(FloorField field, std::uint32_t wrong) {
  return [=](Seam& seam) {
    seam.floor_out = [=](FloorMessage& message) {
      const auto erased =
          std::erase_if(message.fields, [&](const auto& known) { return known.first == field; });
      if (erased > 0) message = message.with(field, wrong);
      return true;
    };
  };
}

std::vector<ClientFault> start_up_faults() {
  return {
      {"wrong-config-path", "asks for its initial configuration at a path of its own",
       http_rewrite("", "initial-ue-config", "ue-init-config")},
      {"plain-pkce", "names the PKCE method plain", http_rewrite("/idms/auth", "S256", "plain")},
      {"no-acr", "leaves acr_values out of the authorisation request",
       http_rewrite("/idms/auth", "acr_values", "acr")},
      {"wrong-verifier", "sends a code verifier that is not the one it hashed",
       http_rewrite("/idms/token", "code_verifier=", "code_verifier=x")},
      {"ignores-state", "redeems a code that comes back with another state",
       with_setting(&Seam::checks_state, false)},
      {"kms-without-token", "asks the KMS for keys without its access token",
       http_without_token("/keyprov")},
      {"kms-request-altered", "changes a KMS request after signing it",
       http_rewrite("/init", "<Time>2", "<Time>1")},
      {"trusts-any-key-set", "does not verify the signature of the KMS",
       with_setting(&Seam::checks_kms_signatures, false)},
      {"no-feature-tag", "registers without the MCPTT feature tag",
       header_rewrite("REGISTER", "Contact", ";+g.3gpp.mcptt", "")},
      {"stays-registered", "does not de-register when it is switched off",
       in_sip(&Seam::sip_out, "REGISTER",
              [](const sip::Message& message) { return message.get("Expires") != "0"; })},
      {"short-authorisation", "asks for service for an hour only",
       header_rewrite("PUBLISH", "Expires", for_ever, "3600")},
      {"bad-eccsi-signature", "signs its MIKEY messages wrongly",
       [](Seam& seam) { seam.key_message = spoil_mikey_signature; }},
      {"truncated-mikey", "cuts its MIKEY messages short",
       [](Seam& seam) { seam.key_message = [](Octets& message) { message.resize(256); }; }},
      {"token-in-clear", "does not encrypt its XML", with_setting(&Seam::encrypts_xml, false)},
      {"unsigned-xml", "does not sign its XML", with_setting(&Seam::signs_xml, false)},
      {"broken-xml", "sends signatures that are not well formed",
       in_sip(&Seam::sip_out, "PUBLISH",
              [](sip::Message& message) {
                replace_first(message.body, "</signatures>", "<<signatures>");
                return true;
              })},
      {"ignores-refusals", "takes a refusal for success",
       with_setting(&Seam::takes_refusal_for_success, true)},
      {"log-off-without-etag", "leaves SIP-If-Match out",
       without_header("PUBLISH", "SIP-If-Match")},
      {"xcap-without-token", "fetches its user profile without its access token",
       http_without_token(auid::user_profile)},
      {"no-service-config", "never fetches the service configuration",
       in_http(auid::service_configuration, [](http::Request&) { return false; })},
      {"stale-profile", "fetches its user profile only once",
       [](Seam& seam) {
         in_http(auid::user_profile, [fetched = false](http::Request&) mutable {
           return !std::exchange(fetched, true);
         })(seam);
       }},
      {"no-group-subscription", "never subscribes to a group's document",
       without_subscription_to(auid::group)},
      {"notify-unanswered", "does not answer a NOTIFY", withheld("200 OK (NOTIFY)")},
      {"trusts-any-key", "does not verify the signature of a MIKEY message",
       with_setting(&Seam::checks_key_messages, false)},
      {"wrong-tuple-id", "names another client in its affiliations",
       body_rewrite("PUBLISH", "<tuple id=\"urn:uuid:", "<tuple id=\"")},
      {"ignores-commands", "answers an affiliation command and does nothing",
       in_sip(&Seam::sip_in, "MESSAGE",
              [](sip::Message& message) {
                message.set_body("text/plain", "");
                return true;
              })},
      {"stays-affiliated", "never withdraws an affiliation", [](Seam& seam) {
         seam.sip_plain = [](const sip::Message& message, const std::vector<sip::Part>& parts) {
           return message.method != "PUBLISH" || message.get("Event") != "presence" ||
                  parts.back().body.find("group=") != std::string::npos;
         };
       }}};
}

std::vector<ClientFault> call_faults() {
  return {{"no-accept-contact", "calls without Accept-Contact",
           without_header("INVITE", "Accept-Contact")},
          {"no-speech-title", "leaves i=speech out of its SDP",
           body_rewrite("INVITE", "i=speech\r\n", "")},
          {"no-ack", "does not acknowledge a 200", withheld("ACK")},
          {"no-bye", "leaves a call without a BYE", withheld("BYE")},
          {"bye-unanswered", "does not answer a BYE", withheld("200 OK (BYE)")},
          {"no-session-timer", "answers without Require: timer",
           without_header("200 OK (INVITE)", "Require")},
          {"answer-adds-option", "answers with a floor control option that was not offered",
           body_rewrite("200 OK (INVITE)", "mc_queueing", "mc_queueing;mc_granted")},
          {"never-rings", "answers at once where it should alert its user",
           in_sip(&Seam::sip_in, "INVITE",
                  [](sip::Message& message) {
                    message.set("Answer-Mode", "Auto");
                    return true;
                  })},
          {"declines-as-busy", "declines with 486",
           [](Seam& seam) {
             seam.sip_out = [](sip::Message& message) {
               if (message.status == 480) message.status = 486;
               return true;
             };
           }},
          {"trusts-any-body", "does not verify the signature of a SIP body",
           with_setting(&Seam::checks_body_signatures, false)},
          {"chat-as-prearranged", "joins a chat group as if it were pre-arranged",
           body_rewrite("INVITE", ">chat<", ">prearranged<")},
          {"no-resource-list", "makes a private call without a resource list",
           without_body("INVITE", body_type::resource_lists)},
          {"always-automatic", "asks for automatic commencement whatever its user chose",
           header_rewrite("INVITE", "Answer-Mode", "Manual", "Auto")},
          {"no-resource-priority", "leaves Resource-Priority out",
           without_header("INVITE", "Resource-Priority")},
          {"cannot-cancel", "keeps the flag set when it cancels an emergency or a peril",
           body_rewrite("INVITE", ">false<", ">true<")},
          {"alert-without-location", "sends an emergency alert without a location",
           without_body("MESSAGE", body_type::location)},
          {"ignores-reinvite", "does not read the body of a re-INVITE",
           in_sip(&Seam::sip_in, "INVITE", [](sip::Message& message) {
             if (!message.to_tag().empty())
               message.set_body(body_type::sdp,
                                sip::find_body(message, body_type::sdp).value_or(""));
             return true;
           })}};
}

std::vector<ClientFault> media_faults() {
  return {
      {"floor-length-in-octets", "gives the length of a floor message in octets",
       [](Seam& seam) {
         seam.floor_octets = [](Octets& packet) {
           packet[3] = static_cast<std::uint8_t>(packet.size());
         };
       }},
      {"floor-under-wrong-key", "derives the floor control key wrongly",
       [](Seam& seam) { seam.floor_key = [](SrtpKey& key) { std::ranges::reverse(key.salt); }; }},
      {"priority-too-high", "asks for more floor priority than was agreed",
       floor_field(FloorField::priority, 255)},
      {"no-floor-release", "never sends Floor Release",
       floor_lost(&Seam::floor_out, FloorType::release)},
      {"no-request-repeat", "sends a Floor Request only once",
       [](Seam& seam) { seam.floor_attempts = 1; }},
      {"talks-without-floor", "sends audio as soon as PTT is pushed",
       with_setting(&Seam::waits_for_floor, false)},
      {"deny-as-grant", "takes Floor Deny for a grant",
       floor_misread(FloorType::deny, FloorType::granted)},
      {"ignores-queue-info", "does not understand Floor Queue Position Info",
       floor_lost(&Seam::floor_in, FloorType::queue_position_info)},
      {"ignores-revoke", "talks on after Floor Revoke",
       floor_lost(&Seam::floor_in, FloorType::revoke)},
      {"ignores-taken", "does not show who has the floor",
       floor_lost(&Seam::floor_in, FloorType::taken)},
      {"no-floor-ack", "never sends Floor Ack", floor_lost(&Seam::floor_out, FloorType::ack)},
      {"ack-of-wrong-type", "leaves the acknowledgement bit in the type that it acknowledges",
       floor_field(FloorField::message_type, 0x11)},
      {"always-normal-floor", "marks every floor message as that of a normal call",
       floor_field(FloorField::indicator, floor_indicator::normal)},
      {"hangs-on-garbage", "stops floor control after a malformed message",
       with_setting(&Seam::survives_garbage, false)},
      {"audio-under-wrong-key", "derives the key of its audio wrongly",
       [](Seam& seam) { seam.audio_key = [](SrtpKey& key) { std::ranges::reverse(key.key); }; }},
      {"cannot-decrypt-audio", "derives the key of other talkers wrongly",
       [](Seam& seam) {
         seam.heard_audio_key = [](SrtpKey& key) { std::ranges::reverse(key.salt); };
       }},
      {"no-mki", "leaves the MKI out of its audio",
       [](Seam& seam) { seam.audio_key = [](SrtpKey& key) { key.mki.clear(); }; }},
      {"plays-forged-audio", "plays audio that fails authentication",
       with_setting(&Seam::checks_audio, false)}};
}

std::vector<ClientFault> fault_catalogue() {
  std::vector<ClientFault> all = start_up_faults();
  for (const std::vector<ClientFault>& more : {call_faults(), media_faults()})
    all.insert(all.end(), more.begin(), more.end());
  return all;
}

Seam awkward_seam() {
  return {.transport = net::Transport::tcp,
          .authorises_in_register = true,
          .sends_binary_mikey = true,
          .has_own_csk_for_groups = true,
          .sends_whole_urls = true,
          .sends_empty_kms_requests = true,
          .requests_floor_in_invite = true,
          .asks_for_acks = true,
          .offers_aes_cm = true,
          .first_sequence = 65530,
          .floor_out = [](FloorMessage& message) {
            message = message.with(static_cast<FloorField>(200), "a field of a later release");
            return true;
          }};
}

}  // namespace

std::vector<core::FaultInfo> client_faults() {
  std::vector<core::FaultInfo> faults;
  for (const ClientFault& fault : fault_catalogue())
    faults.push_back({std::string(fault.name), std::string(fault.description)});
  return faults;
}

Seam make_seam(std::string_view fault, bool awkward) {
  Seam seam = awkward ? awkward_seam() : Seam{};
  if (fault.empty()) return seam;
  std::vector<std::string> names;
  for (const ClientFault& known : fault_catalogue()) {
    names.emplace_back(known.name);
    if (known.name != fault) continue;
    known.make(seam);
    return seam;
  }
  throw InputError(
      fmt::format("the MCPTT client has no fault '{}'.{} 'dibit list mcx --faults' shows them.",
                  printable(fault), suggestion(fault, names)));
}

}  // namespace dibit::wireline::mcx
