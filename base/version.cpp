#include "base/version.hpp"

namespace dibit {

std::string_view version() { return DIBIT_VERSION; }

}  // namespace dibit
