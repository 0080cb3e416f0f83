#pragma once

#include "core/report/document.hpp"

namespace dibit::core {

constexpr int result_format_version = 1;

/// result.json, and trace.jsonl with a line for each event of each ladder.
extern const Document result_document;
extern const Document trace_document;

}  // namespace dibit::core
