// Built with: wireline/mcx/keys/mikey_message.cpp wireline/mcx/wire.cpp
// Packages: libcrypto
#include <cstdlib>

#include "wireline/mcx/keys/mikey_message.hpp"

/// Whatever is read must be read the same after it is written again.
extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  namespace mcx = dibit::wireline::mcx;
  mcx::MikeyMessage message;
  try {
    message = mcx::MikeyMessage::decode({data, size});
  } catch (const mcx::BadMessage&) {
    return 0;
  }
  dibit::Octets again = message.encode_unsigned();
  dibit::append(again, message.signature);
  if (mcx::MikeyMessage::decode(again) != message) std::abort();
  return 0;
}
