// For programs that include it by this name.
#pragma once

#include "base/vectorised.hpp"
