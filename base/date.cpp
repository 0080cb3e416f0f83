#include "base/date.hpp"

#include <array>
#include <ctime>

namespace dibit {

std::string utc_now() { return utc_text(std::time(nullptr)); }

std::string utc_text(std::time_t time) {
  std::tm parts{};
  std::array<char, 32> text{};
  std::strftime(text.data(), text.size(), "%FT%TZ", gmtime_r(&time, &parts));
  return text.data();
}

}  // namespace dibit
