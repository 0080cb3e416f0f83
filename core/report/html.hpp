#pragma once

#include "core/report/document.hpp"

namespace dibit::core {

/// report.html: one page with no script and no outside file.
extern const Document html_document;

}  // namespace dibit::core
