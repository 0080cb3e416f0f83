#pragma once

#include <fmt/core.h>

#include "base/error.hpp"
#include "base/text.hpp"

namespace dibit::layer3::dpmr {

[[noreturn]] inline void refuse_keys(std::string_view keys, std::string_view reason) {
  throw InputError(fmt::format("'{}' cannot be dialled: {}.", printable(keys), reason));
}

}  // namespace dibit::layer3::dpmr
