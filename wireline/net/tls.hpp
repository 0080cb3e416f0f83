#pragma once

#include <filesystem>
#include <string>
#include <vector>

struct ssl_ctx_st;

namespace dibit::wireline::net {

/// Both are PEM text. The certificate may be followed by its chain.
struct Credentials {
  std::string certificate;
  std::string key;
};

struct TlsSettings {
  /// A client may have none.
  Credentials own;
  /// PEM text of the authorities to trust. Empty: the peer's certificate is not checked.
  std::string authority;
  /// For a server with an authority: refuse a client that shows no certificate.
  bool requires_client_certificate = true;
  /// For a client: the name that the server's certificate must bear. Empty: its address.
  std::string server_name;
  /// In OpenSSL's words. Giving any limits the version to TLS 1.2.
  std::string ciphers;
  /// "1.2" or "1.3". Empty: either.
  std::string version;

  /// From PEM files, any of which may be left empty. Throws InputError naming the file.
  static TlsSettings load(const std::filesystem::path& certificate,
                          const std::filesystem::path& key, const std::filesystem::path& authority);
};

enum class TlsRole { client, server };

/// Sets up an OpenSSL context in all but `server_name`.
/// Throws InputError.
void configure(ssl_ctx_st& context, const TlsSettings& settings, TlsRole role);

}  // namespace dibit::wireline::net
