#pragma once

#include <string>
#include <string_view>

namespace dibit::core {

/// Text made safe for the content or a quoted attribute of HTML or XML.
std::string escaped(std::string_view text);

/// The start of a self-contained page, up to and including its main heading.
std::string page_head(std::string_view title);
constexpr std::string_view page_tail = "</main></body></html>\n";

/// A word in a colour, with a sign so that the colour is not needed. `kind` is a verdict's name.
std::string badge(std::string_view kind, std::string_view word);

}  // namespace dibit::core
