#include "wireline/mcx/pairing/sakke.hpp"

#include "wireline/mcx/pairing/wolf.hpp"
// After wolfSSL's options.
#include <wolfssl/wolfcrypt/error-crypt.h>
#include <wolfssl/wolfcrypt/sakke.h>

#include "base/error.hpp"

namespace dibit::wireline::mcx::sakke {
namespace {

constexpr std::size_t number_size = 128;
constexpr std::size_t point_size = 257;

class Context {
 public:
  Context() {
    wolf::prepare();
    wolf::require(wc_InitSakkeKey_ex(&key_, number_size, ECC_SAKKE_1, nullptr, INVALID_DEVID),
                  "SAKKE");
  }
  Context(const Context&) = delete;
  Context& operator=(const Context&) = delete;
  ~Context() { wc_FreeSakkeKey(&key_); }

  SakkeKey* key() { return &key_; }

  void load_secret(OctetView secret) {
    if (secret.size() > number_size) throw InputError("the SAKKE master secret is too long");
    Octets padded(number_size - secret.size());
    append(padded, secret);
    wolf::require(wc_ImportSakkePrivateKey(&key_, padded.data(), number_size), "the master secret");
  }

  void set_receiver(OctetView kms_key, OctetView id) {
    if (kms_key.size() != point_size || kms_key[0] != 4) {
      throw InputError("the public key of the KMS is not a point");
    }
    wolf::require(wc_ImportSakkePublicKey(&key_, kms_key.data() + 1, point_size - 1, 1),
                  "the public key of the KMS");
    wolf::require(wc_SetSakkeIdentity(&key_, id.data(), id.size()), "the receiver's identity");
  }

  Octets encode(const wolf::Point& point) const {
    Octets octets(point_size);
    word32 size = octets.size();
    wolf::require(wc_EncodeSakkeRsk(&key_, point.get(), octets.data(), &size, 0), "a SAKKE point");
    return octets;
  }

 private:
  SakkeKey key_{};
};

}  // namespace

Octets public_key(OctetView master_secret) {
  Context context;
  context.load_secret(master_secret);
  const wolf::Point point = wolf::new_point();
  wolf::require(wc_MakeSakkePublicKey(context.key(), point.get()), "the public key of the KMS");
  return context.encode(point);
}

Octets receiver_key(OctetView master_secret, OctetView id) {
  Context context;
  context.load_secret(master_secret);
  const wolf::Point point = wolf::new_point();
  wolf::require(wc_MakeSakkeRsk(context.key(), id.data(), id.size(), point.get()), "the RSK");
  return context.encode(point);
}

Octets encapsulate(OctetView secret, OctetView kms_key, OctetView id) {
  if (secret.size() != secret_size) throw InputError("SAKKE carries keys of 16 octets");
  Context context;
  context.set_receiver(kms_key, id);
  // The library turns the secret into the hint where it lies.
  Octets hint(secret.begin(), secret.end());
  Octets data(point_size);
  word16 size = point_size;
  wolf::require(wc_MakeSakkeEncapsulatedSSV(context.key(), WC_HASH_TYPE_SHA256, hint.data(),
                                            secret_size, data.data(), &size),
                "SAKKE encapsulation");
  append(data, hint);
  return data;
}

std::optional<Octets> extract(OctetView data, OctetView rsk, OctetView kms_key, OctetView id) {
  Context context;
  context.set_receiver(kms_key, id);
  const wolf::Point point = wolf::new_point();
  wolf::require(wc_DecodeSakkeRsk(context.key(), rsk.data(), rsk.size(), point.get()), "the RSK");
  wolf::require(wc_SetSakkeRsk(context.key(), point.get(), nullptr, 0), "the RSK");
  if (data.size() != point_size + secret_size || data[0] != 4) return std::nullopt;
  Octets secret(data.begin() + point_size, data.end());
  const int status = wc_DeriveSakkeSSV(context.key(), WC_HASH_TYPE_SHA256, secret.data(),
                                       secret_size, data.data(), point_size);
  if (status == MEMORY_E || status == MP_MEM) wolf::require(status, "SAKKE");
  return status == 0 ? std::optional(secret) : std::nullopt;
}

}  // namespace dibit::wireline::mcx::sakke
