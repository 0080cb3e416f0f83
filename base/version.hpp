#pragma once

#include <string_view>

namespace dibit {

std::string_view version();

}  // namespace dibit
