#include <fmt/core.h>

#include "base/text.hpp"
#include "wireline/mcx/settings.hpp"

namespace dibit::wireline::mcx {
namespace {

using core::Setting;
using enum Setting::Trait;

Setting text_setting(std::string_view key, std::string fallback, std::string help,
                     Setting::Trait trait = plain, core::Words choices = {}) {
  return {std::string(key), std::move(fallback), std::move(help), 0, 0, trait, std::move(choices)};
}

Setting whole_setting(std::string_view key, std::int64_t fallback, std::string help, double lowest,
                      double highest, Setting::Trait trait = plain) {
  return {std::string(key), fallback, std::move(help), lowest, highest, trait};
}

void add_settings(core::Schema& schema, std::initializer_list<Setting> more) {
  schema.insert(schema.end(), more);
}

void add_user_settings(core::Schema& schema, const std::string& letter) {
  const std::string table = "mcx.user_" + lower_case(letter);
  const std::string name = "mcptt-user-" + letter;
  const std::string pixit = "px_MCPTT_User_" + letter;
  add_settings(
      schema,
      {text_setting(table + ".id", "sip:" + name + "-id@mcptt-op.gov",
                    "px_MCPTT_ID_User_" + letter + "."),
       text_setting(table + ".profile_name", name + "-Profile-Name", pixit + "_Profile_Name."),
       text_setting(table + ".alias", name + "-alias", pixit + "_Alias."),
       text_setting(table + ".participant_type", "first responder", pixit + "_ParticipantType.")});
}

void add_group_settings(core::Schema& schema, const std::string& letter) {
  const std::string table = "mcx.group_" + lower_case(letter);
  const std::string name = "mcptt-group-" + letter;
  const std::string pixit = "px_MCPTT_Group_" + letter;
  add_settings(schema,
               {text_setting(table + ".id", "sip:" + name + "@mcptt-op.gov", pixit + "_ID."),
                text_setting(table + ".name", name + "-name", pixit + "_Name."),
                text_setting(table + ".owner", "mcptt-op.gov", pixit + "_Owner_Organization."),
                text_setting(table + ".codec", "AMR-WB", pixit + "_preferred_VCodec.")});
}

void add_entity_settings(core::Schema& schema, const std::string& table, std::string_view pixit,
                         int port) {
  add_settings(schema,
               {text_setting(table + ".address", fmt::format("127.0.0.1:{}", port),
                             fmt::format("{}_IPAddress and _Port.", pixit)),
                text_setting(table + ".certificate", "",
                             fmt::format("{}_Certificate: a PEM file with a certificate and its "
                                         "key. Empty: that of [mcx.tls].",
                                         pixit))});
}

void add_client_settings(core::Schema& schema) {
  const core::Words features{"initial_configuration", "log_off",       "remote_affiliation",
                             "manual_answer",         "chat",          "private_call",
                             "full_duplex",           "queueing",      "emergency",
                             "emergency_alert",       "imminent_peril"};
  add_settings(
      schema,
      {text_setting(setting::client_address, "",
                    "The IP address of the MCPTT client under test. Empty: the reference client."),
       {std::string(setting::features), features, "What the client implements.", 0, 0, plain,
        features},
       text_setting(
           "mcx.client.id", "",
           "px_MCPTT_Client_A_ID, such as urn:uuid:... Empty: whichever the client gives."),
       text_setting("mcx.client.oauth_id", "", "px_MCX_OAuth_ClientId_A. Empty: any."),
       text_setting("mcx.client.redirect_uri", "", "px_MCX_OAuth_RedirectURI_A. Empty: any.")});
  add_user_settings(schema, "A");
  add_settings(
      schema,
      {text_setting("mcx.user_a.domain", "mcptt-op.gov",
                    "px_MCX_DomainName_Organization_A. The servers are named after it."),
       text_setting("mcx.user_a.username", "MCPTT#U01", "px_MCX_User_A_username."),
       text_setting("mcx.user_a.password", "psw@MCPTT&7", "px_MCX_User_A_password.", secret)});
}

void add_server_settings(core::Schema& schema) {
  add_settings(schema, {text_setting("mcx.initial_config.address", "127.0.0.1:8080",
                                     "px_MCX_InitialConfigServer_IPAddress and _Port."),
                        text_setting("mcx.initial_config.path", "/cms/initial-ue-config",
                                     "px_MCX_InitialConfigServer_UriPath.")});
  add_entity_settings(schema, "mcx.idms_auth", "px_MCX_IdMS_auth", 8441);
  add_entity_settings(schema, "mcx.idms_token", "px_MCX_IdMS_token", 8442);
  add_settings(
      schema,
      {text_setting("mcx.idms_token.signing_key", "",
                    "A PEM file with the RSA key that signs tokens. Empty: a new one."),
       whole_setting("mcx.idms_token.lifetime_s", 7200, "How long a token is good.", 1, 1e7)});
  add_entity_settings(schema, "mcx.http_proxy", "px_MCX_HTTP_Proxy", 8443);
  add_settings(
      schema,
      {text_setting("mcx.tls.certificate", "",
                    "A PEM file with the tester's certificate. Empty: a new one."),
       text_setting("mcx.tls.key", "", "The file with its key."),
       text_setting(
           "mcx.tls.authority", "",
           "A file with the certificate that the reference client trusts. Empty: it checks none."),
       text_setting(
           "mcx.tls.cipher_suite", "secure",
           "px_MCX_TLS_CipherSuite. The specification's default encrypts nothing, and needs "
           "an RSA certificate.",
           plain, {"secure", "TLS_RSA_WITH_NULL_SHA"}),
       text_setting("mcx.sip.address", "127.0.0.1:5060",
                    "Where the P-CSCF listens, on UDP and TCP."),
       text_setting("mcx.sip.public_user_id", "sip:mcptt-user-A@ims.mcptt-op.gov",
                    "px_MCX_SIP_PublicUserId_A_1."),
       text_setting("mcx.sip.private_user_id", "mcptt-user-A@ims.mcptt-op.gov",
                    "px_MCX_SIP_PrivateUserId_A."),
       text_setting("mcx.sip.home_domain", "ims.mcptt-op.gov", "px_MCX_SIP_HomeDomain_A."),
       text_setting("mcx.sip.password", "",
                    "For a digest challenge to REGISTER. Empty: no challenge.", secret),
       text_setting(
           setting::documents, "",
           "A folder of configuration and group documents to serve in place of the minimal "
           "built-in ones.",
           assumed)});
}

void add_security_settings(core::Schema& schema) {
  const std::string count = "000102030405060708090A0B0C0D0E0F";
  add_settings(
      schema,
      {{"mcx.security.encrypt_xml", true, "Tokens and identities in SIP bodies are encrypted."},
       {"mcx.security.sign_xml", true, "XML in SIP bodies is signed."},
       {"mcx.security.floor_control", true, "Floor control travels as SRTCP."},
       {"mcx.security.audio", true, "Audio travels as SRTP."},
       {"mcx.security.transport_keys", true,
        "The KMS wraps keys with the TrK and signs with the InK."},
       text_setting("mcx.security.trk", count + count, "px_MCX_TrK: 64 hex digits.", secret),
       whole_setting("mcx.security.trk_id", 1, "px_MCX_TrK_ID.", 0, 0xFFFFFFFF, code),
       text_setting("mcx.security.ink", std::string(32, 'F') + count, "px_MCX_InK: 64 hex digits.",
                    secret),
       whole_setting("mcx.security.ink_id", 2, "px_MCX_InK_ID.", 0, 0xFFFFFFFF, code),
       text_setting(
           setting::xml_keys, "derived",
           "Whether the keys for XML are derived from the CSK, TrK and InK or are those keys.",
           assumed, {"derived", "direct"}),
       text_setting("mcx.media.audio_address", "",
                    "px_MCPTT_IP_ConnectionAddressAudio, with any even port. Empty: that of SIP."),
       text_setting("mcx.media.floor_address", "",
                    "px_MCPTT_IP_ConnectionAddressApp, with any port. Empty: that of SIP."),
       text_setting("mcx.media.cipher", "aes-gcm", "For the keys that this end gives out.", plain,
                    {"aes-gcm", "aes-cm"}),
       whole_setting(setting::group_mki, 8, "The MKI of group audio has 4 or 8 octets.", 4, 8,
                     assumed),
       whole_setting(
           setting::group_roc, 1,
           "One in so many packets of group audio carries the roll-over counter. 0: none.", 0,
           65535, assumed),
       whole_setting(setting::private_roc, 0,
                     "The same for private calls, where the caller's MIKEY policy does not say.", 0,
                     65535, assumed)});
}

}  // namespace

core::Schema profile_settings() {
  core::Schema schema;
  add_client_settings(schema);
  for (const char* letter : {"B", "C"}) add_user_settings(schema, letter);
  for (const char* letter : {"A", "B", "C", "D", "T"}) add_group_settings(schema, letter);
  add_server_settings(schema);
  add_security_settings(schema);
  add_settings(
      schema,
      {text_setting("mcx.priority.normal", "mcpttp.0", "Resource-Priority of a normal call."),
       text_setting(setting::peril_priority, "mcpttp.10", "That of an imminent peril call.",
                    assumed),
       text_setting(setting::emergency_priority, "mcpttp.15", "That of an emergency call.",
                    assumed),
       {std::string(setting::start_up_limit), 30.0, "For each step of starting up.", 0.1, 3600,
        assumed},
       {std::string(setting::response_limit), 5.0, "For any other reaction.", 0.1, 3600, assumed},
       {std::string(setting::quiet_time), 3.0,
        "How long to watch for what must not be sent, once the client has started.", 0.1, 3600}});
  return schema;
}

}  // namespace dibit::wireline::mcx
