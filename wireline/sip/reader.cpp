// Bytes to messages.
#include <fmt/core.h>

#include <algorithm>

#include "base/text.hpp"
#include "wireline/sip/message.hpp"

namespace dibit::wireline::sip {
namespace {

/// Takes a line, with its end, from the front of `text`.
std::string_view take_line(std::string_view& text) {
  const std::string_view line = text.substr(0, std::min(text.find('\n'), text.size() - 1) + 1);
  text.remove_prefix(line.size());
  return line;
}

bool is_at_blank_line(std::string_view text) {
  return text.empty() || text.starts_with("\r\n") || text.starts_with('\n');
}

bool is_version(std::string_view word) { return same_ignoring_case(word.substr(0, 4), "SIP/"); }

std::string_view without_leading_line_ends(std::string_view text) {
  return text.substr(std::min(text.find_first_not_of("\r\n"), text.size()));
}

bool read_start_line(std::string_view line, Message& message) {
  if (!is_token(line.substr(0, 1))) return false;
  line = trim(line);
  const std::size_t first_gap = line.find(' ');
  if (first_gap == std::string_view::npos) return false;
  const std::string_view first = line.substr(0, first_gap);
  const std::string_view rest = trim(line.substr(first_gap));
  if (is_version(first)) {
    const std::string_view code = rest.substr(0, rest.find(' '));
    const std::uint64_t status = parse_number(code).value_or(0);
    if (code.size() != 3 || status < 100 || status > 699) return false;
    message.version = first;
    message.status = static_cast<int>(status);
    message.reason = trim(rest.substr(3));
    return true;
  }
  const std::size_t last_gap = rest.rfind(' ');
  if (last_gap == std::string_view::npos || !is_token(first) ||
      !is_version(rest.substr(last_gap + 1)))
    return false;
  message.method = first;
  message.uri = trim(rest.substr(0, last_gap));
  message.version = rest.substr(last_gap + 1);
  return true;
}

Parsed no_start_line(std::string_view bytes) {
  return {std::nullopt, fmt::format("its first line is no request or status line: '{}'",
                                    printable(trim(take_line(bytes).substr(0, 40))))};
}

Parsed too_long() {
  return {std::nullopt, fmt::format("it is longer than {} KiB", largest_message >> 10)};
}

/// Where the body begins, if the blank line has come.
std::optional<std::size_t> find_body_start(std::string_view text, std::size_t from) {
  for (std::size_t end = text.find('\n', from); end != std::string_view::npos;
       end = text.find('\n', end + 1)) {
    const std::string_view rest = text.substr(end + 1);
    if (!rest.empty() && is_at_blank_line(rest)) return end + (rest.front() == '\r' ? 3 : 2);
  }
  return std::nullopt;
}

}  // namespace

struct Reader {
  static Parsed read(std::string_view bytes) {
    if (bytes.size() > largest_message) return too_long();
    Message message;
    std::string_view rest = without_leading_line_ends(bytes);
    if (!read_start_line(take_line(rest), message))
      return no_start_line(without_leading_line_ends(bytes));
    message.original_start_ = bytes.substr(0, bytes.size() - rest.size());
    message.start_as_read_ = message.start_line();
    if (auto problem = read_headers(rest, message.headers))
      return {std::nullopt, std::move(*problem)};
    message.blank_line_ = take_line(rest);
    message.body =
        rest.substr(0, parse_number(message.get("Content-Length")).value_or(rest.size()));
    message.surplus_ = rest.substr(message.body.size());
    return {std::move(message)};
  }

  static std::string_view blank_line(const Message& message) { return message.blank_line_; }
};

std::optional<std::string> read_headers(std::string_view& text, std::vector<Header>& headers) {
  while (!is_at_blank_line(text)) {
    const std::string_view line = take_line(text);
    if ((line.starts_with(' ') || line.starts_with('\t')) && !headers.empty()) {
      Header& folded = headers.back();
      if (!folded.value.empty() && !trim(line).empty()) folded.value += ' ';
      folded.value += trim(line);
      folded.original += line;
      continue;
    }
    const std::size_t colon = line.find(':');
    const std::string_view name = trim(line.substr(0, colon));
    if (colon == std::string_view::npos || !is_token(name))
      return fmt::format("the line '{}' is no header", printable(trim(line.substr(0, 40))));
    if (headers.size() == most_headers) return fmt::format("it has over {} headers", most_headers);
    headers.push_back(
        {std::string(name), std::string(trim(line.substr(colon + 1))), std::string(line)});
  }
  return std::nullopt;
}

Parsed parse(std::string_view bytes) { return Reader::read(bytes); }

bool looks_like_sip(std::string_view bytes) {
  bytes = without_leading_line_ends(bytes);
  Message ignored;
  return read_start_line(take_line(bytes), ignored);
}

std::vector<std::string> defects(const Message& message) {
  std::vector<std::string> found;
  const auto check = [&](std::string_view name, bool is_readable) {
    if (!message.has(name)) {
      found.push_back(fmt::format("it has no {}", name));
    } else if (!is_readable) {
      found.push_back(fmt::format("its {} cannot be read", name));
    }
  };
  if (!same_ignoring_case(message.version, "SIP/2.0")) found.emplace_back("it is not SIP/2.0");
  if (message.is_request() && !Uri::parse(message.uri))
    found.emplace_back("its Request-URI cannot be read");
  check("Via", !message.top_via().host.empty());
  check("From", message.address("From").has_value());
  check("To", message.address("To").has_value());
  check("Call-ID", !message.call_id().empty());
  const std::string method = message.cseq().method;
  check("CSeq", !method.empty());
  if (message.is_request() && !method.empty() && method != message.method)
    found.emplace_back("its CSeq names another method");
  if (message.has("Content-Length")) {
    const std::optional<std::uint64_t> length = parse_number(message.get("Content-Length"));
    check("Content-Length", length.has_value());
    if (length && *length != message.body.size()) {
      found.push_back(fmt::format("its Content-Length is {}, but its body has {}", *length,
                                  counted(message.body.size(), "octet")));
    }
  }
  if (!message.body.empty() && !message.has("Content-Type"))
    found.emplace_back("its body has no Content-Type");
  if (Reader::blank_line(message) != "\r\n")
    found.emplace_back("its headers do not end with an empty line of CR LF");
  return found;
}

std::optional<Parsed> Framer::next() {
  const auto give_up = [&](Parsed problem) {
    *this = {};
    return problem;
  };
  if (awaited_ == 0) {
    // Line ends between messages keep a connection alive.
    buffer_.erase(0, buffer_.find_first_not_of("\r\n"));
    const std::optional<std::size_t> body_start = find_body_start(buffer_, searched_);
    if (!body_start) {
      const bool has_first_line = buffer_.find('\n') != std::string::npos;
      if (!buffer_.empty() &&
          !(has_first_line ? looks_like_sip(buffer_) : is_token(buffer_.substr(0, 1))))
        return give_up(no_start_line(buffer_));
      if (buffer_.size() > largest_message) return give_up(too_long());
      searched_ = std::max<std::size_t>(buffer_.size(), 2) - 2;
      return std::nullopt;
    }
    const Parsed head = parse(std::string_view(buffer_).substr(0, *body_start));
    if (!head.message) return give_up(head);
    const std::optional<std::uint64_t> length = parse_number(head.message->get("Content-Length"));
    if (!length)
      return give_up({std::nullopt, "it has no readable Content-Length, which a stream needs"});
    if (*length > largest_message - *body_start) return give_up(too_long());
    awaited_ = *body_start + *length;
  }
  if (buffer_.size() < awaited_) return std::nullopt;
  Parsed whole = parse(std::string_view(buffer_).substr(0, awaited_));
  buffer_.erase(0, awaited_);
  searched_ = awaited_ = 0;
  return whole;
}

}  // namespace dibit::wireline::sip
