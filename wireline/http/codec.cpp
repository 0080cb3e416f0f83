#include "wireline/http/codec.hpp"

#include <fmt/core.h>
#include <httplib.h>

#include <charconv>

#include "base/numbers.hpp"
#include "base/text.hpp"

namespace dibit::wireline::http {
namespace {

constexpr std::string_view line_end = "\r\n";
constexpr std::string_view head_end = "\r\n\r\n";
/// Of the space after "HTTP/1.1".
constexpr std::size_t status_place = 8;
/// The library matches lines with std::regex, whose stack grows with their length.
constexpr std::size_t max_line_bytes = 4096;
constexpr std::size_t max_wire_bytes = 2 * max_body_bytes;

[[noreturn]] void refuse_long_body() {
  throw Malformed(
      fmt::format("the HTTP body is longer than the limit of {} bytes", max_body_bytes));
}

/// Lets the library parse what has arrived so far, so that it needs no socket and no thread.
class ArrivedBytes : public httplib::Stream {
 public:
  ArrivedBytes(std::string_view bytes, bool has_ended) : rest_(bytes), has_ended_(has_ended) {}

  bool wants_more() const { return ran_dry_ && !has_ended_; }
  bool was_cut_short() const { return ran_dry_ && has_ended_; }

  ssize_t read(char* into, std::size_t size) override {
    ran_dry_ = ran_dry_ || rest_.empty();
    if (wants_more()) return -1;
    const std::size_t count = rest_.copy(into, size);
    rest_.remove_prefix(count);
    return static_cast<ssize_t>(count);
  }
  ssize_t write(const char*, std::size_t size) override { return static_cast<ssize_t>(size); }
  bool is_readable() const override { return true; }
  bool is_writable() const override { return true; }
  void get_remote_ip_and_port(std::string&, int&) const override {}
  void get_local_ip_and_port(std::string&, int&) const override {}
  socket_t socket() const override { return INVALID_SOCKET; }

 private:
  std::string_view rest_;
  bool has_ended_;
  bool ran_dry_ = false;
};

struct ResponseParser : httplib::ClientImpl {
  ResponseParser() : ClientImpl("") {}
  using ClientImpl::process_request;
};

/// Making one has the process ignore SIGPIPE.
struct RequestParser : httplib::Server {
  using Server::process_request;
};

/// With its blank line, or nothing if that is yet to come.
std::optional<std::string_view> head_of(std::string_view bytes) {
  const std::size_t end = bytes.substr(0, max_head_bytes).find(head_end);
  if (end == std::string_view::npos) {
    if (bytes.size() < max_head_bytes) return std::nullopt;
    throw Malformed(fmt::format("the HTTP head is longer than {} bytes", max_head_bytes));
  }
  if (bytes.find(line_end) > max_line_bytes) {
    throw Malformed(fmt::format("the first HTTP line is longer than {} bytes", max_line_bytes));
  }
  return bytes.substr(0, end + head_end.size());
}

/// The library sorts headers and undoes their escapes, and a tester must see them as they came.
Pairs headers_of(std::string_view head) {
  Pairs headers;
  for (const std::string& line : split(head.substr(head.find(line_end)), '\n')) {
    const std::size_t colon = line.find(':');
    if (colon == std::string::npos) continue;
    headers.emplace_back(line.substr(0, colon), trim(std::string_view(line).substr(colon + 1)));
  }
  return headers;
}

void refuse_bad_length(const Content& content) {
  const std::optional<std::string> text = content.header("Content-Length");
  if (!text) return;
  std::size_t length = 0;
  const char* const end = text->data() + text->size();
  const auto [stop, error] = std::from_chars(text->data(), end, length);
  if (error == std::errc::invalid_argument || stop != end) {
    throw Malformed(fmt::format("Content-Length is '{}'", printable(text->substr(0, 40))));
  }
  if (error != std::errc() || length > max_body_bytes) refuse_long_body();
}

[[noreturn]] void refuse_first_line(std::string_view bytes) {
  const std::string_view line = bytes.substr(0, std::min<std::size_t>(bytes.find(line_end), 80));
  throw Malformed(fmt::format("this is not well-formed HTTP: '{}'", printable(line)));
}

[[noreturn]] void refuse_framing(bool was_cut_short) {
  throw Malformed(was_cut_short ? "the connection closed in the middle of the HTTP body"
                                : "the HTTP body is not framed or encoded as its head says");
}

/// Where the last chunk starts, or nothing until it and its trailer have come.
std::optional<std::size_t> find_last_chunk(std::string_view bytes) {
  for (std::size_t at = bytes.find(head_end) + head_end.size();;) {
    const std::size_t end = bytes.find(line_end, at);
    if (end == std::string_view::npos) return std::nullopt;
    const std::string_view line = bytes.substr(at, end - at);
    const std::optional size = number_in<std::size_t>(trim(line.substr(0, line.find(';'))), 16);
    if (!size) refuse_framing(false);
    if (*size > max_body_bytes) refuse_long_body();
    if (*size == 0)
      return bytes.find(head_end, end) == std::string_view::npos ? std::nullopt : std::optional(at);
    at = end + *size + 2 * line_end.size();
    if (at > bytes.size()) return std::nullopt;
    if (!bytes.substr(0, at).ends_with(line_end)) refuse_framing(false);
  }
}

/// Returns the status, or nothing while more must arrive.
std::optional<int> parse_response(std::string_view bytes, bool has_ended, Content& content) {
  if (bytes.size() > max_wire_bytes) refuse_long_body();
  httplib::Request request;
  std::string without_trailer;
  if (bytes.find(" 304") == status_place || bytes.find(" 204") == status_place) {
    // These have no body, whatever their head says of one.
    request.method = "HEAD";
  } else if (lower_case(content.header("Transfer-Encoding").value_or("")) == "chunked") {
    // The library takes a broken chunk for the end of the body, and refuses a trailer.
    const std::optional<std::size_t> last = find_last_chunk(bytes);
    if (!last && has_ended) refuse_framing(true);
    if (!last) return std::nullopt;
    bytes = without_trailer = std::string(bytes.substr(0, *last)) + "0\r\n\r\n";
  }
  std::string& body = content.body;
  bool is_too_long = false;
  request.content_receiver = [&](const char* data, std::size_t size, std::uint64_t, std::uint64_t) {
    body.append(data, size);
    is_too_long = body.size() > max_body_bytes;
    return !is_too_long;
  };
  ArrivedBytes stream(bytes, has_ended);
  httplib::Response parsed;
  httplib::Error error{};
  const bool is_whole = ResponseParser().process_request(stream, request, parsed, true, error);
  if (is_too_long) refuse_long_body();
  if (stream.wants_more()) return std::nullopt;
  if (is_whole) return parsed.status;
  if (parsed.status < 0) refuse_first_line(bytes);
  refuse_framing(stream.was_cut_short());
}

std::string serialised(const std::string& first_line, const Content& content, bool has_length) {
  std::string bytes = printable(first_line) + "\r\n";
  for (const auto& [name, value] : content.headers) {
    bytes += fmt::format("{}: {}\r\n", printable(name), printable(value));
  }
  if (has_length && !content.header("Content-Length")) {
    bytes += fmt::format("Content-Length: {}\r\n", content.body.size());
  }
  return bytes + "\r\n" + content.body;
}

std::string_view reason_phrase(int status) {
  static const std::map<int, std::string_view> phrases{{200, "OK"},
                                                       {201, "Created"},
                                                       {202, "Accepted"},
                                                       {204, "No Content"},
                                                       {302, "Found"},
                                                       {304, "Not Modified"},
                                                       {400, "Bad Request"},
                                                       {401, "Unauthorized"},
                                                       {403, "Forbidden"},
                                                       {404, "Not Found"},
                                                       {405, "Method Not Allowed"},
                                                       {406, "Not Acceptable"},
                                                       {409, "Conflict"},
                                                       {415, "Unsupported Media Type"},
                                                       {500, "Internal Server Error"},
                                                       {503, "Service Unavailable"}};
  const auto found = phrases.find(status);
  return found == phrases.end() ? "" : found->second;
}

}  // namespace

std::optional<Request> read_request(std::string_view bytes) {
  const std::optional<std::string_view> head = head_of(bytes);
  if (!head) return std::nullopt;
  Request request{{headers_of(*head)}, ""};
  refuse_bad_length(request);

  // The library refuses a second question mark, so it is not shown the query.
  std::string first_line(head->substr(0, head->find(line_end)));
  const std::size_t mark = std::min(first_line.find('?'), first_line.size());
  const std::string query = first_line.substr(mark, first_line.find(' ', mark) - mark);
  first_line.erase(mark, query.size()).append(head_end);

  RequestParser parser;
  parser.set_pre_routing_handler([&](const httplib::Request& parsed, httplib::Response&) {
    request.method = parsed.method;
    request.target = parsed.target + query;
    return httplib::Server::HandlerResponse::Handled;
  });
  ArrivedBytes stream(first_line, true);
  bool is_closed = false;
  parser.process_request(stream, true, is_closed, nullptr);
  if (request.method.empty()) refuse_first_line(bytes);
  if (!request.header("Content-Length") && !request.header("Transfer-Encoding")) return request;

  // The library's server drops the body of a GET, which a dequeue registration may have.
  const std::string as_response =
      "HTTP/1.1 200 OK" + std::string(bytes.substr(bytes.find(line_end)));
  if (!parse_response(as_response, false, request)) return std::nullopt;
  return request;
}

std::optional<Response> read_response(std::string_view bytes, bool has_ended) {
  if (bytes.size() > max_wire_bytes) refuse_long_body();
  if (!std::string_view("HTTP/").starts_with(bytes.substr(0, 5))) refuse_first_line(bytes);
  std::optional<std::string_view> head = head_of(bytes);
  while (head && head->substr(0, head->find(line_end)).find(" 1") == status_place) {
    bytes.remove_prefix(head->size());
    head = head_of(bytes);
  }
  if (!head && has_ended) throw Malformed("the connection closed in the middle of the HTTP head");
  if (!head) return std::nullopt;

  Response result{{headers_of(*head)}};
  refuse_bad_length(result);
  const std::optional<int> status = parse_response(bytes, has_ended, result);
  if (!status) return std::nullopt;
  result.status = *status;
  return result;
}

bool awaits_continue(std::string_view bytes) {
  const std::optional<std::string_view> head = head_of(bytes);
  return head && head->size() == bytes.size() &&
         lower_case(Content{headers_of(*head)}.header("Expect").value_or("")) == "100-continue";
}

std::string to_bytes(const Request& request) {
  const bool has_length =
      !request.body.empty() || request.method == "POST" || request.method == "PUT";
  return serialised(summary(request) + " HTTP/1.1", request, has_length);
}

std::string to_bytes(const Response& response) {
  const std::string first_line =
      fmt::format("HTTP/1.1 {} {}", response.status, reason_phrase(response.status));
  return serialised(first_line, response, response.status != 204);
}

std::string summary(const Request& request) { return request.method + " " + request.target; }

std::string summary(const Response& response) {
  return std::string(trim(fmt::format("{} {}", response.status, reason_phrase(response.status))));
}

}  // namespace dibit::wireline::http
