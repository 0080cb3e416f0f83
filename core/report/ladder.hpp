#pragma once

#include "core/result.hpp"

namespace dibit::core {

/// The trace of a case as HTML: an arrow for each event, with a message's fields beneath it.
std::string render_ladder(const CaseResult& result);

}  // namespace dibit::core
