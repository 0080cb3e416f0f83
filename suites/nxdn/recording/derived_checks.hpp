#pragma once

#include <memory>

#include "suites/nxdn/recording/finding.hpp"

namespace dibit::suites::nxdn {

/// A rule of TS 1-A that no published test case numbers.
struct DerivedCheck {
  std::string_view id;
  std::string_view title;
  std::unique_ptr<StreamCheck> check;
};

std::vector<DerivedCheck> make_derived_checks();

std::unique_ptr<StreamCheck> make_call_opening_check();
std::unique_ptr<StreamCheck> make_call_closing_check();

/// Whether it is a frame of a voice superframe, with its SACCH read beyond doubt.
bool is_superframe_part(const AirEvent& event);

}  // namespace dibit::suites::nxdn
