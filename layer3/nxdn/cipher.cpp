#include "layer3/nxdn/cipher.hpp"

#include <fmt/core.h>
#include <openssl/evp.h>

#include <algorithm>
#include <array>
#include <bit>
#include <memory>

#include "base/error.hpp"
#include "base/numbers.hpp"
#include "base/text.hpp"

namespace dibit::layer3::nxdn {
namespace {

constexpr std::array<std::string_view, 4> cipher_names{"clear", "scramble", "des", "aes"};

Octets scrambler_stream(const Key& key, std::size_t octets) {
  auto state = static_cast<unsigned>(to_number(unpack(key.secret)));
  Bits bits(8 * octets);
  for (std::uint8_t& bit : bits) {
    bit = state & 1U;
    state = state >> 1 | ((state ^ state >> 1) & 1U) << 14;
  }
  return pack(bits);
}

/// Output feedback mode, without its first block.
Octets feedback_stream(const EVP_CIPHER* cipher, OctetView secret, OctetView iv,
                       std::size_t octets) {
  const std::unique_ptr<EVP_CIPHER_CTX, decltype(&EVP_CIPHER_CTX_free)> context(
      EVP_CIPHER_CTX_new(), EVP_CIPHER_CTX_free);
  Octets stream(iv.size() + octets);
  int written = 0;
  if (!context ||
      EVP_EncryptInit_ex(context.get(), cipher, nullptr, secret.data(), iv.data()) != 1 ||
      EVP_EncryptUpdate(context.get(), stream.data(), &written, stream.data(),
                        static_cast<int>(stream.size())) != 1) {
    throw InstrumentError("OpenSSL refused the cipher. Is it restricted to FIPS algorithms?");
  }
  stream.erase(stream.begin(), stream.begin() + std::ssize(iv));
  return stream;
}

}  // namespace

std::string_view name_of(Cipher cipher) { return cipher_names[static_cast<std::size_t>(cipher)]; }

Key make_key(Cipher cipher, int id, std::string_view hex) {
  if (id < 0 || id > 63) throw InputError("a key id must be a number from 0 to 63");
  if (hex.starts_with("0x") || hex.starts_with("0X")) hex.remove_prefix(2);
  Bits bits = bits_from_hex(hex);
  if (cipher == Cipher::scramble) {
    const std::uint64_t value = bits.size() <= 16 ? to_number(bits) : 0;
    if (value == 0 || value > 0x7FFF) throw InputError("a scramble key is 0001 to 7FFF in hex");
    bits.clear();
    append_number(bits, value, 16);
  } else if (const std::size_t digits = cipher == Cipher::des ? 16 : 64;
             bits.size() != 4 * digits) {
    throw InputError(fmt::format("a key for {} has {} hex digits, and this one has {}",
                                 name_of(cipher), digits, bits.size() / 4));
  }
  return {cipher, id, pack(bits)};
}

Key parse_key(std::string_view text) {
  const std::vector<std::string> parts = split(text, ':');
  if (parts.size() != 3) throw InputError("write a key as ID:CIPHER:HEX, such as 1:scramble:0001");
  const auto* name = std::ranges::find(cipher_names, lower_case(parts[1]));
  if (name == cipher_names.begin() || name == cipher_names.end()) {
    throw InputError("the cipher of a key must be scramble, des or aes");
  }
  const int id = number_in<int>(parts[0]).value_or(-1);
  return make_key(static_cast<Cipher>(name - cipher_names.begin()), id, parts[2]);
}

const Key* find_key(const KeyRing& keys, Cipher cipher, int id) {
  static const Key none;
  if (cipher == Cipher::clear) return &none;
  const auto found = std::ranges::find_if(
      keys, [&](const Key& key) { return key.cipher == cipher && key.id == id; });
  return found == keys.end() ? nullptr : &*found;
}

std::uint64_t next_iv(std::uint64_t iv) {
  constexpr std::uint64_t taps =
      1ULL << 63 | 1ULL << 61 | 1ULL << 45 | 1ULL << 37 | 1ULL << 26 | 1ULL << 14;
  for (int i = 0; i < 64; ++i) iv = iv << 1 | (std::popcount(iv & taps) & 1U);
  return iv;
}

Octets key_stream(const Key& key, std::uint64_t iv, std::size_t octets) {
  Bits iv_bits;
  append_number(iv_bits, iv, 64);
  switch (key.cipher) {
    case Cipher::scramble: return scrambler_stream(key, octets);
    case Cipher::des: {
      // Triple DES with three equal keys is DES, which OpenSSL 3 keeps out of its default provider.
      Octets tripled;
      for (int i = 0; i < 3; ++i) append(tripled, key.secret);
      return feedback_stream(EVP_des_ede3_ofb(), tripled, pack(iv_bits), octets);
    }
    case Cipher::aes:
      append_number(iv_bits, next_iv(iv), 64);
      return feedback_stream(EVP_aes_256_ofb(), key.secret, pack(iv_bits), octets);
    case Cipher::clear: break;
  }
  return Octets(octets);
}

}  // namespace dibit::layer3::nxdn
