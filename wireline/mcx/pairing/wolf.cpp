#include "wireline/mcx/pairing/wolf.hpp"

#include <fmt/core.h>
#include <wolfssl/wolfcrypt/cryptocb.h>
#include <wolfssl/wolfcrypt/error-crypt.h>

#include <algorithm>
#include <utility>

#include "base/error.hpp"

namespace dibit::wireline::mcx::wolf {
namespace {

constexpr int chosen_number_device = 1;
thread_local OctetView chosen_number;

int supply_chosen_number(int /*device*/, wc_CryptoInfo* request, void* /*context*/) {
  const bool wanted = request->algo_type == WC_ALGO_TYPE_RNG && !chosen_number.empty() &&
                      request->rng.sz >= chosen_number.size();
  if (!wanted) return CRYPTOCB_UNAVAILABLE;
  const OctetView number = std::exchange(chosen_number, {});
  std::ranges::copy(number, std::fill_n(request->rng.out, request->rng.sz - number.size(), 0));
  return 0;
}

/// The library keeps tables of multiples for each thread, and leaves them behind when it ends.
struct ThreadTables {
  ~ThreadTables() { wc_ecc_fp_free(); }
};

}  // namespace

void prepare() {
  static const bool started =
      wolfCrypt_Init() == 0 &&
      wc_CryptoCb_RegisterDevice(chosen_number_device, supply_chosen_number, nullptr) == 0;
  if (!started) throw InstrumentError("wolfSSL did not start");
  thread_local const ThreadTables tables;
}

void require(int status, std::string_view what) {
  if (status == MEMORY_E || status == MP_MEM || status == RNG_FAILURE_E)
    throw InstrumentError(fmt::format("wolfSSL failed: {}", wc_GetErrorString(status)));
  if (status != 0) throw InputError(fmt::format("{}: {}", what, wc_GetErrorString(status)));
}

Point new_point() {
  Point point(wc_ecc_new_point(), wc_ecc_del_point);
  if (!point) throw std::bad_alloc();
  return point;
}

ChosenNumber::ChosenNumber(OctetView number) {
  const bool is_zero = std::ranges::all_of(number, [](std::uint8_t octet) { return octet == 0; });
  if (is_zero || number.size() > 32) {
    throw InputError("an ECCSI secret is a number other than zero, of 32 octets at most");
  }
  require(wc_InitRng_ex(&generator_, nullptr, chosen_number_device), "the random generator");
  chosen_number = number;
}

ChosenNumber::~ChosenNumber() {
  chosen_number = {};
  wc_FreeRng(&generator_);
}

}  // namespace dibit::wireline::mcx::wolf
