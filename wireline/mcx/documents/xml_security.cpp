#include "wireline/mcx/documents/xml_security.hpp"

#include <fmt/core.h>
#include <libxml/tree.h>
#include <openssl/err.h>
#include <xmlsec/xmlsec.h>
// The others need that one first.
#include <xmlsec/errors.h>
#include <xmlsec/io.h>
#include <xmlsec/openssl/crypto.h>
#include <xmlsec/xmldsig.h>
#include <xmlsec/xmlenc.h>

#include <algorithm>

#include "base/text.hpp"
#include "wireline/mcx/keys/primitives.hpp"

namespace dibit::wireline::mcx {
namespace {

constexpr std::string_view aes128_gcm = "http://www.w3.org/2009/xmlenc11#aes128-gcm";
constexpr std::string_view aes256_key_wrap = "http://www.w3.org/2001/04/xmlenc#kw-aes256";
constexpr std::string_view encrypted_content = "http://www.w3.org/2001/04/xmlenc#Content";
constexpr std::string_view encrypted_element = "http://www.w3.org/2001/04/xmlenc#Element";
constexpr std::string_view encrypted_uri_host = "@mc1-encryption.3gppnetwork.org";
constexpr std::size_t gcm_iv_size = 12;

/// All that xmlsec can read on this thread.
thread_local const SignedParts* readable_parts = nullptr;

int is_readable_part(const char* uri) {
  return readable_parts != nullptr && readable_parts->contains(uri);
}

void* open_part(const char* uri) { return new std::string_view(readable_parts->at(uri)); }

int read_part(void* handle, char* buffer, int size) {
  auto& rest = *static_cast<std::string_view*>(handle);
  const std::size_t count = rest.copy(buffer, size);
  rest.remove_prefix(count);
  return static_cast<int>(count);
}

int close_part(void* handle) {
  delete static_cast<std::string_view*>(handle);
  return 0;
}

bool start_xmlsec() {
  if (xmlSecInit() < 0 || xmlSecOpenSSLInit() < 0) return false;
  xmlSecErrorsSetCallback(
      [](const char*, int, const char*, const char*, const char*, int, const char*) {});
  // Its own readers would open any file or URL that a signature names.
  xmlSecIOCleanupCallbacks();
  return xmlSecIORegisterCallbacks(is_readable_part, open_part, read_part, close_part) == 0;
}

void ignore_libxml_error(void* /*context*/, const char* /*format*/, ...) {}

/// While it lives, xmlsec may be used, and complains to nobody.
class XmlsecUse {
 public:
  explicit XmlsecUse(const SignedParts* parts = nullptr) {
    static const bool started = start_xmlsec();
    if (!started) throw InstrumentError("xmlsec did not start");
    readable_parts = parts;
    xmlSetGenericErrorFunc(nullptr, ignore_libxml_error);
  }
  XmlsecUse(const XmlsecUse&) = delete;
  XmlsecUse& operator=(const XmlsecUse&) = delete;
  ~XmlsecUse() {
    readable_parts = nullptr;
    xmlSetGenericErrorFunc(nullptr, nullptr);
    ERR_clear_error();
  }
};

auto encryption_context(const XmlKeys& keys) {
  std::unique_ptr<xmlSecEncCtx, decltype(&xmlSecEncCtxDestroy)> context(xmlSecEncCtxCreate(nullptr),
                                                                        xmlSecEncCtxDestroy);
  context->encKey = xmlSecKeyReadMemory(xmlSecOpenSSLKeyDataAesId, keys.encryption.data(),
                                        keys.encryption.size());
  return context;
}

auto signature_context(const XmlKeys& keys) {
  std::unique_ptr<xmlSecDSigCtx, decltype(&xmlSecDSigCtxDestroy)> context(
      xmlSecDSigCtxCreate(nullptr), xmlSecDSigCtxDestroy);
  context->signKey =
      xmlSecKeyReadMemory(xmlSecOpenSSLKeyDataHmacId, keys.integrity.data(), keys.integrity.size());
  context->flags |= XMLSEC_DSIG_FLAGS_IGNORE_MANIFESTS;
  // No XPath and no XSLT: they would let a signature cover less than it seems to.
  for (const xmlSecTransformId allowed :
       {xmlSecTransformInclC14NId, xmlSecTransformInclC14NWithCommentsId,
        xmlSecTransformInclC14N11Id, xmlSecTransformInclC14N11WithCommentsId,
        xmlSecTransformExclC14NId, xmlSecTransformExclC14NWithCommentsId,
        xmlSecTransformEnvelopedId, xmlSecOpenSSLTransformSha256Id,
        xmlSecOpenSSLTransformHmacSha256Id}) {
    xmlSecDSigCtxEnableSignatureTransform(context.get(), allowed);
    xmlSecDSigCtxEnableReferenceTransform(context.get(), allowed);
  }
  return context;
}

const XmlKeys& key_named(std::string_view name, KeyRing keys) {
  const Octets id = from_base64(name);
  const auto found = std::ranges::find(keys, base64(id), &XmlKeys::name);
  if (found == keys.end()) {
    throw BadMessage(
        fmt::format("the XML names the key {}, which is not known", to_hex(id).substr(0, 32)));
  }
  return *found;
}

const XmlKeys& key_named_in(xml::Element holder, KeyRing keys) {
  const xml::Element name = holder.child(xml_signature("KeyInfo")).child(xml_signature("KeyName"));
  if (!name) throw BadMessage(fmt::format("an XML {} has no KeyName", holder.name()));
  return key_named(name.text(), keys);
}

void add_key_name(xml::Element holder, const XmlKeys& keys) {
  holder.add(xml_signature("KeyInfo")).add(xml_signature("KeyName"), keys.name);
}

xml::Element add_encrypted(xml::Element parent, std::string_view name, std::string_view algorithm,
                           const XmlKeys& keys, std::string_view value) {
  const xml::Element encrypted = parent.add(xml_encryption(name));
  encrypted.add(xml_encryption("EncryptionMethod")).set("Algorithm", algorithm);
  add_key_name(encrypted, keys);
  encrypted.add(xml_encryption("CipherData")).add(xml_encryption("CipherValue"), value);
  return encrypted;
}

Octets cipher_value(xml::Element encrypted, std::string_view algorithm) {
  const std::string seen =
      encrypted.child(xml_encryption("EncryptionMethod")).attribute("Algorithm").value_or("");
  if (seen != algorithm) {
    throw BadMessage(
        fmt::format("the XML is encrypted by '{}', not by {}", printable(seen), algorithm));
  }
  const std::vector<xml::Element> data = encrypted.child(xml_encryption("CipherData")).children();
  if (data.size() != 1 || !data[0].is(xml_encryption("CipherValue"))) {
    throw BadMessage("the encrypted XML does not have just one CipherValue");
  }
  return from_base64(data[0].text());
}

void add_signature(xml::Element parent, std::string_view uri, const XmlKeys& keys) {
  const xml::Element signature = parent.add(xml_signature("Signature"));
  const xml::Element info = signature.add(xml_signature("SignedInfo"));
  info.add(xml_signature("CanonicalizationMethod"))
      .set("Algorithm", "http://www.w3.org/TR/2001/REC-xml-c14n-20010315");
  info.add(xml_signature("SignatureMethod"))
      .set("Algorithm", "http://www.w3.org/2001/04/xmldsig-more#hmac-sha256");
  const xml::Element reference = info.add(xml_signature("Reference")).set("URI", uri);
  reference.add(xml_signature("DigestMethod"))
      .set("Algorithm", "http://www.w3.org/2001/04/xmlenc#sha256");
  reference.add(xml_signature("DigestValue"));
  signature.add(xml_signature("SignatureValue"));
  add_key_name(signature, keys);
  if (xmlSecDSigCtxSign(signature_context(keys).get(), signature.raw()) < 0) {
    throw InstrumentError("xmlsec could not sign");
  }
}

/// Returns the URIs that it covers.
std::vector<std::string> verify_signature(xml::Element signature, KeyRing keys) {
  std::vector<std::string> covered;
  for (const xml::Element reference :
       signature.child(xml_signature("SignedInfo")).children(xml_signature("Reference"))) {
    covered.push_back(reference.attribute("URI").value_or(""));
    if (covered.back().starts_with("#xpointer") || covered.back().starts_with("#xmlns") ||
        covered.back().find('#', 1) != std::string::npos) {
      throw BadMessage("an XML signature refers by XPointer");
    }
  }
  const auto context = signature_context(key_named_in(signature, keys));
  if (xmlSecDSigCtxVerify(context.get(), signature.raw()) < 0) {
    throw BadMessage("an XML signature is malformed, is not HMAC-SHA256, or refers to nothing");
  }
  if (context->status != xmlSecDSigStatusSucceeded) throw BadMessage("an XML signature is wrong");
  return covered;
}

/// Makes "#Id" mean this element, and returns that. Nothing if it has no Id, or another has it too.
std::optional<std::string> reference_to(xml::Element element) {
  xmlNode* node = element.raw();
  xmlAttr* attribute = xmlHasProp(node, BAD_CAST "Id");
  if (attribute == nullptr) attribute = xmlHasNsProp(node, BAD_CAST "id", XML_XML_NAMESPACE);
  if (attribute == nullptr || attribute->children == nullptr) return std::nullopt;
  const xmlChar* id = attribute->children->content;
  if (xmlGetID(node->doc, id) == nullptr) xmlAddID(nullptr, node->doc, id, attribute);
  if (xmlGetID(node->doc, id) != attribute) return std::nullopt;
  return "#" + std::string(reinterpret_cast<const char*>(id));
}

}  // namespace

void encrypt_content(xml::Element element, const XmlKeys& keys) {
  const XmlsecUse use;
  xmlNode* encrypted = add_encrypted(element, "EncryptedData", aes128_gcm, keys, "")
                           .set("Type", encrypted_content)
                           .raw();
  xmlUnlinkNode(encrypted);
  if (xmlSecEncCtxXmlEncrypt(encryption_context(keys).get(), encrypted, element.raw()) < 0) {
    xmlFreeNode(encrypted);
    throw InstrumentError("xmlsec could not encrypt");
  }
}

void decrypt_in_place(xml::Element encrypted_data, KeyRing keys) {
  const XmlsecUse use;
  const std::string type = encrypted_data.attribute("Type").value_or("");
  if (type != encrypted_content && type != encrypted_element) {
    throw BadMessage("the EncryptedData is not of the type Content");
  }
  const std::string holder(encrypted_data.parent().name());
  const std::size_t size = holder.empty() ? 0 : cipher_value(encrypted_data, aes128_gcm).size();
  // xmlsec parses what it decrypts with none of our limits.
  if (size > 16 << 10)
    throw BadMessage(fmt::format("the content of <{}> is over 16 KiB", printable(holder)));
  if (size <= gcm_iv_size + gcm_tag_size ||
      xmlSecEncCtxDecrypt(encryption_context(key_named_in(encrypted_data, keys)).get(),
                          encrypted_data.raw()) < 0) {
    throw BadMessage(fmt::format("the content of <{}> does not decrypt", printable(holder)));
  }
}

std::string encrypt_uri(std::string_view uri, const XmlKeys& keys) {
  const Octets iv = random_octets(gcm_iv_size);
  return fmt::format("sip:{};iv={};key-id={};alg=128-aes-gcm{}",
                     base64(gcm_seal(keys.encryption, iv, as_octets(uri))), base64(iv), keys.name,
                     encrypted_uri_host);
}

bool is_encrypted_uri(std::string_view text) {
  return text.starts_with("sip:") && text.ends_with(encrypted_uri_host);
}

std::string decrypt_uri(std::string_view text, KeyRing keys) {
  const std::vector<std::string> parts = split(text.substr(4, text.rfind('@') - 4), ';');
  const auto parameter = [&](std::string_view start) {
    const auto found = std::ranges::find_if(
        parts, [&](const std::string& part) { return part.starts_with(start); });
    if (found == parts.end()) throw BadMessage(fmt::format("an encrypted URI has no {}", start));
    return found->substr(start.size());
  };
  const Octets& key = key_named(parameter("key-id="), keys).encryption;
  const std::optional<Octets> uri =
      gcm_open(key, from_base64(parameter("iv=")), from_base64(parts[0]));
  if (!uri) throw BadMessage("an encrypted URI does not decrypt");
  return text_of(*uri);
}

void add_wrapped_key(xml::Element parent, OctetView key, const XmlKeys& keys) {
  Octets padded = copy_of(key);
  const std::size_t padding = 8 - key.size() % 8;
  padded.resize(key.size() + padding);
  padded.back() = static_cast<std::uint8_t>(padding);
  add_encrypted(parent, "EncryptedKey", aes256_key_wrap, keys,
                base64(wrap_key(keys.encryption, padded)));
}

Octets read_wrapped_key(xml::Element parent, KeyRing keys) {
  const xml::Element encrypted = parent.child(xml_encryption("EncryptedKey"));
  const Octets wrapped = cipher_value(encrypted, aes256_key_wrap);
  std::optional<Octets> key = unwrap_key(key_named_in(encrypted, keys).encryption, wrapped);
  if (!key || key->back() == 0 || key->back() > 8) {
    throw BadMessage(fmt::format("the key in <{}> does not unwrap", printable(parent.name())));
  }
  key->resize(key->size() - key->back());
  return *key;
}

void sign_element(xml::Element element, const XmlKeys& keys) {
  const XmlsecUse use;
  add_signature(element.parent(), reference_to(element).value(), keys);
}

void verify_element(xml::Element element, KeyRing keys) {
  const XmlsecUse use;
  const xml::Element signature = element.parent().child(xml_signature("Signature"));
  if (!signature) throw BadMessage(fmt::format("<{}> is not signed", element.name()));
  const std::optional<std::string> reference = reference_to(element);
  const std::vector<std::string> covered = verify_signature(signature, keys);
  // An empty URI is the whole document.
  if (std::ranges::none_of(
          covered, [&](const std::string& uri) { return uri.empty() || uri == reference; })) {
    throw BadMessage(fmt::format("the XML signature does not cover <{}>", element.name()));
  }
}

void sign_parts(xml::Element parent, const SignedParts& parts, const XmlKeys& keys) {
  const XmlsecUse use(&parts);
  for (const auto& [uri, content] : parts) add_signature(parent, uri, keys);
}

std::vector<std::string> verify_parts(xml::Element parent, const SignedParts& parts, KeyRing keys) {
  const XmlsecUse use(&parts);
  std::vector<std::string> covered;
  for (const xml::Element signature : parent.children(xml_signature("Signature"))) {
    std::ranges::move(verify_signature(signature, keys), std::back_inserter(covered));
  }
  return covered;
}

}  // namespace dibit::wireline::mcx
