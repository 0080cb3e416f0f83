#pragma once

#include <optional>

#include "base/bits.hpp"

/// Identity-based key encapsulation (RFC 6508) with parameter set 1 of RFC 6509. A point is
/// 04, x, y. All throw InputError for a key that is none, but the KMS's is not checked to lie on
/// the curve.
namespace dibit::wireline::mcx::sakke {

constexpr std::size_t secret_size = 16;

/// Z.
Octets public_key(OctetView master_secret);
/// RSK.
Octets receiver_key(OctetView master_secret, OctetView id);

/// The point R, and the hint.
Octets encapsulate(OctetView secret, OctetView kms_key, OctetView id);
/// Nothing if the data was changed, or was made for another identity or another KMS.
std::optional<Octets> extract(OctetView data, OctetView rsk, OctetView kms_key, OctetView id);

}  // namespace dibit::wireline::mcx::sakke
