#pragma once

#include <string_view>
#include <vector>

#include "base/bits.hpp"

/// The three ciphers of TS 1-D. Each makes a key stream that is XORed onto the data.
namespace dibit::layer3::nxdn {

/// The values are those of the cipher type field.
enum class Cipher : std::uint8_t { clear, scramble, des, aes };

std::string_view name_of(Cipher cipher);
constexpr bool needs_iv(Cipher cipher) { return cipher == Cipher::des || cipher == Cipher::aes; }

struct Key {
  Cipher cipher = Cipher::clear;
  int id = 0;
  Octets secret;
};

/// Checks the id and the length. Throws InputError, which never repeats the secret.
Key make_key(Cipher cipher, int id, std::string_view hex);
/// "ID:CIPHER:HEX".
Key parse_key(std::string_view text);

using KeyRing = std::vector<Key>;
/// Null if there is none. Every ring has the key for Cipher::clear.
const Key* find_key(const KeyRing& keys, Cipher cipher, int id);

/// The IV of the session after the one that uses `iv`.
std::uint64_t next_iv(std::uint64_t iv);

/// All zeros for Cipher::clear. The scrambler takes no IV.
Octets key_stream(const Key& key, std::uint64_t iv, std::size_t octets);

}  // namespace dibit::layer3::nxdn
