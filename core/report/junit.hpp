#pragma once

#include "core/report/document.hpp"

namespace dibit::core {

/// junit.xml. JUnit has no word for inconclusive, so that is an error of type "inconclusive".
extern const Document junit_document;

}  // namespace dibit::core
