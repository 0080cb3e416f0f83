#include "wireline/mcx/documents/bodies.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>

#include "base/text.hpp"
#include "wireline/mcx/documents/mcptt_info.hpp"
#include "wireline/mcx/keys/primitives.hpp"

namespace dibit::wireline::mcx {
namespace {

constexpr xml::Namespace signed_document{"urn:3gpp:ns:mcpttSignedDoc:1.0"};
/// Those that name a user or a group, and for reading those that some senders hide as well.
constexpr std::array identity_attributes{"entity", "group", "uri", "id", "sel", "client"};

bool is_xml_part(const sip::Part& part) {
  return part.content_type().ends_with("+xml") && part.content_type() != body_type::signatures;
}

std::string cid_of(const sip::Part& part) {
  std::string id = part.get("Content-ID");
  std::erase_if(id, [](char letter) { return letter == '<' || letter == '>'; });
  return "cid:" + id;
}

void conceal(xml::Element element, const XmlKeys& keys) {
  for (const char* name : identity_attributes) {
    const std::string value = element.attribute(name).value_or("");
    if (value.starts_with("sip:")) element.set(name, encrypt_uri(value, keys));
  }
  if (element.attribute("type") == "Normal")
    return encrypt_content(element.set("type", "Encrypted"), keys);
  for (const xml::Element child : element.children()) conceal(child, keys);
}

/// The names of the attributes that give away a user or a group.
void add_uris_in_clear(xml::Element element, std::vector<std::string>& names) {
  for (const char* name : {"entity", "group", "uri"}) {
    const std::string value = element.attribute(name).value_or("");
    if (value.starts_with("sip:") && !is_encrypted_uri(value) &&
        std::ranges::count(names, name) == 0)
      names.emplace_back(name);
  }
  for (const xml::Element child : element.children()) add_uris_in_clear(child, names);
}

void reveal(xml::Element element, KeyRing keys) {
  if (element.is(xml_encryption("EncryptedData"))) return decrypt_in_place(element, keys);
  for (const char* name : identity_attributes) {
    const std::string value = element.attribute(name).value_or("");
    if (is_encrypted_uri(value)) element.set(name, decrypt_uri(value, keys));
  }
  for (const xml::Element child : element.children()) reveal(child, keys);
}

xml::Document parse_part(const sip::Part& part) {
  try {
    return xml::Document::parse(part.body);
  } catch (const xml::Malformed& error) {
    throw Refusal(400, fmt::format("in {}, {}", printable(part.content_type()), error.what()));
  }
}

std::vector<std::string> verified_parts(const std::vector<sip::Part>& parts, KeyRing keys) {
  const auto signatures = std::ranges::find(parts, body_type::signatures, &sip::Part::content_type);
  if (signatures == parts.end()) return {};
  const xml::Document document = parse_part(*signatures);
  try {
    SignedParts by_id;
    for (const sip::Part& part : parts) {
      if (part.has("Content-ID") && !by_id.emplace(cid_of(part), part.body).second) {
        throw BadMessage("two parts have the same Content-ID");
      }
    }
    std::vector<std::string> covered = verify_parts(document.root(), by_id, keys);
    std::ranges::transform(covered, covered.begin(), sip::unescaped);
    return covered;
  } catch (const BadMessage& error) {
    throw Refusal(403, error.what(), Warning::integrity_failed);
  }
}

}  // namespace

sip::Message Refusal::response_to(const sip::Message& request, std::string_view host) const {
  static const std::map<Warning, std::string_view> texts{
      {Warning::not_authorised, "service authorisation failed"},
      {Warning::declined, "user declined the call invitation"},
      {Warning::not_affiliated, "user is not affiliated to this group"},
      {Warning::integrity_failed, "integrity protection check failed"},
      {Warning::cannot_decrypt, "unable to decrypt XML content"}};
  sip::Message response = sip::Message::response(request, status);
  if (warning != Warning::none) {
    response.add("Warning", fmt::format("399 {} \"{} {}\"", host, static_cast<int>(warning),
                                        texts.at(warning)));
  }
  return response;
}

void set_bodies(sip::Message& message, std::vector<sip::Part> parts, const XmlGuard& guard) {
  SignedParts to_sign;
  for (sip::Part& part : parts) {
    if (!guard.keys || !is_xml_part(part)) continue;
    if (guard.encrypts) {
      const xml::Document document = xml::Document::parse(part.body);
      conceal(document.root(), *guard.keys);
      part.body = document.text();
    }
    if (!guard.signs) continue;
    part.set("Content-ID", fmt::format("<{}@dibit.invalid>", to_hex(random_octets(6))));
    to_sign[cid_of(part)] = part.body;
  }
  if (!to_sign.empty()) {
    const xml::Document document(signed_document("signatures"));
    sign_parts(document.root(), to_sign, *guard.keys);
    parts.push_back(sip::make_part(body_type::signatures, document.text()));
  }
  if (parts.size() == 1) message.set_body(parts[0].content_type(), parts[0].body);
  if (parts.size() > 1) sip::set_parts(message, parts);
}

std::string OpenedBodies::find(std::string_view type) const {
  const auto found = parts.find(type);
  return found == parts.end() ? "" : found->second;
}

OpenedBodies open_bodies(const sip::Message& message, KeyRing keys) {
  const std::optional<std::vector<sip::Part>> parts = sip::parts_of(message);
  if (!parts) throw Refusal(400, "its multipart body is broken");
  const std::vector<std::string> covered = verified_parts(*parts, keys);
  OpenedBodies opened;
  for (const sip::Part& part : *parts) {
    const std::string type = part.content_type();
    if (!is_xml_part(part)) {
      opened.parts.emplace(type, part.body);
      continue;
    }
    if (std::ranges::count(covered, cid_of(part)) == 0)
      opened.unsigned_parts.push_back(printable(type));
    const xml::Document document = parse_part(part);
    if (type == body_type::info) {
      std::ranges::move(identities_in_clear(document.root()), std::back_inserter(opened.in_clear));
    } else if (type == body_type::resource_lists || type == body_type::presence) {
      add_uris_in_clear(document.root(), opened.in_clear);
    }
    try {
      reveal(document.root(), keys);
    } catch (const BadMessage& error) {
      throw Refusal(403, error.what(), Warning::cannot_decrypt);
    }
    opened.parts.emplace(type, document.text());
  }
  return opened;
}

Octets mikey_of(std::string_view part) {
  return part.starts_with('\x01') ? copy_of(as_octets(part)) : from_base64(part);
}

}  // namespace dibit::wireline::mcx
