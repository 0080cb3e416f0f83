#include "wireline/net/tls.hpp"

#include <fmt/core.h>
#include <openssl/err.h>
#include <openssl/pem.h>
#include <openssl/ssl.h>
#include <openssl/x509v3.h>

#include "base/error.hpp"
#include "base/files.hpp"
#include "base/text.hpp"
#include "wireline/net/openssl.hpp"
#include "wireline/net/tls_session.hpp"

namespace dibit::wireline::net {
namespace {

constexpr std::size_t largest_pem_file = 1 << 20;

Owned<BIO, BIO_free> reader_of(const std::string& text) {
  return Owned<BIO, BIO_free>(BIO_new_mem_buf(text.data(), static_cast<int>(text.size())));
}

std::vector<Owned<X509, X509_free>> read_certificates(const std::string& pem,
                                                      std::string_view what) {
  const auto reader = reader_of(pem);
  std::vector<Owned<X509, X509_free>> all;
  while (X509* one = PEM_read_bio_X509(reader.get(), nullptr, nullptr, nullptr))
    all.emplace_back(one);
  const bool has_ended = ERR_GET_REASON(ERR_peek_last_error()) == PEM_R_NO_START_LINE;
  ERR_clear_error();
  if (!has_ended) throw InputError(fmt::format("{} holds a damaged certificate.", what));
  if (all.empty()) throw InputError(fmt::format("{} holds no certificate in PEM form.", what));
  return all;
}

Owned<EVP_PKEY, EVP_PKEY_free> read_key(const std::string& pem, std::string_view what) {
  // Left to itself, OpenSSL would ask the terminal for a password.
  const auto no_password = [](char*, int, int, void*) { return -1; };
  Owned<EVP_PKEY, EVP_PKEY_free> key(
      PEM_read_bio_PrivateKey(reader_of(pem).get(), nullptr, no_password, nullptr));
  ERR_clear_error();
  if (!key)
    throw InputError(fmt::format("{} holds no private key in PEM form without a password.", what));
  return key;
}

void use_credentials(SSL_CTX* context, const Credentials& own) {
  const auto chain = read_certificates(own.certificate, "the TLS certificate");
  if (SSL_CTX_use_certificate(context, chain.front().get()) != 1)
    throw InputError(fmt::format("the TLS certificate is unusable: {}.", take_openssl_reason()));
  for (const auto& link : std::span(chain).subspan(1)) {
    if (SSL_CTX_add1_chain_cert(context, link.get()) != 1)
      throw InputError(fmt::format("the TLS chain is unusable: {}.", take_openssl_reason()));
  }
  if (SSL_CTX_use_PrivateKey(context, read_key(own.key, "the TLS key").get()) != 1 ||
      SSL_CTX_check_private_key(context) != 1) {
    ERR_clear_error();
    throw InputError("the TLS key is not the key of the certificate.");
  }
}

void choose_versions(SSL_CTX* context, const TlsSettings& settings) {
  if (!settings.version.empty() && settings.version != "1.2" && settings.version != "1.3") {
    throw InputError(
        fmt::format("the TLS version is '{}', not 1.2 or 1.3.", printable(settings.version)));
  }
  const bool is_old = settings.version == "1.2" || !settings.ciphers.empty();
  const bool is_new = settings.version == "1.3" && !is_old;
  SSL_CTX_set_min_proto_version(context, is_new ? TLS1_3_VERSION : TLS1_2_VERSION);
  SSL_CTX_set_max_proto_version(context, is_old ? TLS1_2_VERSION : TLS1_3_VERSION);
  if (!settings.ciphers.empty() &&
      SSL_CTX_set_cipher_list(context, settings.ciphers.c_str()) != 1) {
    ERR_clear_error();
    throw InputError(fmt::format("OpenSSL has no cipher suite '{}'.", printable(settings.ciphers)));
  }
}

}  // namespace

std::string take_openssl_reason() {
  const char* reason = ERR_reason_error_string(ERR_peek_error());
  ERR_clear_error();
  return reason != nullptr ? reason : "no reason given";
}

TlsSettings TlsSettings::load(const std::filesystem::path& certificate,
                              const std::filesystem::path& key,
                              const std::filesystem::path& authority) {
  TlsSettings settings;
  if (!certificate.empty()) {
    const std::filesystem::path& key_file = key.empty() ? certificate : key;
    settings.own = {read_text(certificate, largest_pem_file),
                    read_text(key_file, largest_pem_file)};
    const auto chain = read_certificates(settings.own.certificate, certificate.string());
    if (X509_check_private_key(chain.front().get(),
                               read_key(settings.own.key, key_file.string()).get()) != 1) {
      ERR_clear_error();
      throw InputError(
          fmt::format("{} is not the key of {}.", key_file.string(), certificate.string()));
    }
  }
  if (!authority.empty()) {
    settings.authority = read_text(authority, largest_pem_file);
    read_certificates(settings.authority, authority.string());
  }
  return settings;
}

void configure(ssl_ctx_st& context, const TlsSettings& settings, TlsRole role) {
  choose_versions(&context, settings);
  // Each connection is to show its certificate, so none is resumed.
  SSL_CTX_set_options(&context, SSL_OP_NO_TICKET | SSL_OP_NO_RENEGOTIATION);
  SSL_CTX_set_session_cache_mode(&context, SSL_SESS_CACHE_OFF);
  SSL_CTX_set_num_tickets(&context, 0);
  SSL_CTX_set_dh_auto(&context, 1);
  if (!settings.own.certificate.empty()) {
    use_credentials(&context, settings.own);
  } else if (role == TlsRole::server) {
    throw InputError("listening for TLS needs a certificate. 'dibit certificates' makes some.");
  }
  if (settings.authority.empty()) return SSL_CTX_set_verify(&context, SSL_VERIFY_NONE, nullptr);
  // An issuing authority is trusted as given, without its root.
  X509_STORE_set_flags(SSL_CTX_get_cert_store(&context), X509_V_FLAG_PARTIAL_CHAIN);
  for (const auto& authority : read_certificates(settings.authority, "the TLS authority")) {
    X509_STORE_add_cert(SSL_CTX_get_cert_store(&context), authority.get());
    if (role == TlsRole::server) SSL_CTX_add_client_CA(&context, authority.get());
  }
  const bool insists = role == TlsRole::server && settings.requires_client_certificate;
  SSL_CTX_set_verify(&context, SSL_VERIFY_PEER | (insists ? SSL_VERIFY_FAIL_IF_NO_PEER_CERT : 0),
                     nullptr);
}

TlsContext make_tls_context(const TlsSettings& settings, TlsRole role) {
  TlsContext context(SSL_CTX_new(TLS_method()), SSL_CTX_free);
  if (!context) throw InstrumentError("OpenSSL could not start: " + take_openssl_reason());
  configure(*context, settings, role);
  return context;
}

TlsSession::TlsSession(const TlsContext& context, TlsRole role, const Endpoint& peer,
                       const std::string& server_name)
    : session_(SSL_new(context.get()), SSL_free), peer_(peer) {
  SSL* session = session_.get();
  SSL_set_bio(session, BIO_new(BIO_s_mem()), BIO_new(BIO_s_mem()));
  if (role == TlsRole::server) {
    SSL_set_accept_state(session);
    return;
  }
  SSL_set_connect_state(session);
  const std::optional<Address> named = Address::parse(server_name);
  if (server_name.empty() || (named && lower_case(server_name) != "localhost")) {
    const Address address = named.value_or(peer.address);
    X509_VERIFY_PARAM_set1_ip(SSL_get0_param(session), address.octets.data(),
                              address.view().size());
  } else {
    SSL_set1_host(session, server_name.c_str());
    SSL_set_tlsext_host_name(session, server_name.c_str());
  }
}

std::string TlsSession::receive(std::string_view records) {
  SSL* session = session_.get();
  ERR_clear_error();
  BIO_write(SSL_get_rbio(session), records.data(), static_cast<int>(records.size()));
  std::string plain_text;
  std::array<char, 16384> buffer;
  int count = 0;
  while ((count = SSL_read(session, buffer.data(), buffer.size())) > 0)
    plain_text.append(buffer.data(), count);
  is_open_ = is_open_ || !plain_text.empty() || SSL_is_init_finished(session) == 1;
  note_outcome(count);
  return plain_text;
}

void TlsSession::note_outcome(int result) {
  const int error = SSL_get_error(session_.get(), result);
  if (error == SSL_ERROR_WANT_READ) return;
  // Earlier errors are of the libraries below, whose reasons are numbered apart.
  const unsigned long code = ERR_peek_last_error();
  const bool is_of_tls = ERR_GET_LIB(code) == ERR_LIB_SSL && ERR_COMMON_ERROR(code) == 0;
  const int reason = is_of_tls ? ERR_GET_REASON(code) : 0;
  const std::string words = take_openssl_reason();
  const auto fail = [&](Failure::Kind kind, const std::string& text) {
    failure_ = {kind, fmt::format("{} {}", peer_.text(), text)};
  };
  if (error == SSL_ERROR_ZERO_RETURN) {
    fail(Failure::Kind::closed, "closed the connection");
  } else if (reason == SSL_R_CERTIFICATE_VERIFY_FAILED) {
    fail(Failure::Kind::untrusted_peer,
         fmt::format("showed a certificate that is not trusted ({})",
                     X509_verify_cert_error_string(SSL_get_verify_result(session_.get()))));
  } else if (reason == SSL_R_PEER_DID_NOT_RETURN_A_CERTIFICATE) {
    fail(Failure::Kind::untrusted_peer, "showed no certificate");
  } else if (reason >= SSL_AD_REASON_OFFSET) {
    fail(Failure::Kind::refused_by_peer, fmt::format("broke off TLS ({})", words));
  } else if (is_open_) {
    fail(Failure::Kind::garbled, fmt::format("sent a bad TLS record ({})", words));
  } else {
    fail(Failure::Kind::refused_by_peer, fmt::format("agreed on no TLS with us ({})", words));
  }
}

void TlsSession::send(std::string_view plain_text) {
  SSL_write(session_.get(), plain_text.data(), static_cast<int>(plain_text.size()));
  ERR_clear_error();
}

void TlsSession::close() {
  if (is_open_ && !failure_) SSL_shutdown(session_.get());
  ERR_clear_error();
}

std::string TlsSession::take_records() {
  BIO* output = SSL_get_wbio(session_.get());
  std::string records(BIO_ctrl_pending(output), '\0');
  BIO_read(output, records.data(), static_cast<int>(records.size()));
  return records;
}

std::string TlsSession::peer_subject() const {
  const X509* certificate = SSL_get0_peer_certificate(session_.get());
  if (certificate == nullptr) return {};
  std::array<char, 512> subject{};
  return X509_NAME_oneline(X509_get_subject_name(certificate), subject.data(), subject.size());
}

}  // namespace dibit::wireline::net
