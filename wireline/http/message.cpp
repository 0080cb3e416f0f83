#include "wireline/http/message.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cctype>

#include "base/error.hpp"
#include "base/numbers.hpp"
#include "base/text.hpp"
#include "wireline/net/percent_encoding.hpp"

namespace dibit::wireline::http {
namespace {

std::string form_escaped(std::string_view text) {
  std::string result;
  for (const unsigned char c : text) {
    const bool is_plain = std::isalnum(c) || c == '-' || c == '.' || c == '_' || c == '~';
    result += is_plain ? std::string(1, static_cast<char>(c)) : fmt::format("%{:02X}", c);
  }
  return result;
}

std::string form_unescaped(std::string_view text) {
  std::string spaced(text);
  std::ranges::replace(spaced, '+', ' ');
  return net::percent_decoded(spaced);
}

}  // namespace

std::optional<std::string> Content::header(std::string_view name) const {
  const std::string wanted = lower_case(name);
  for (const auto& [key, value] : headers) {
    if (lower_case(key) == wanted) return value;
  }
  return std::nullopt;
}

std::string Content::media_type() const {
  const std::string value = header("Content-Type").value_or("");
  return lower_case(trim(std::string_view(value).substr(0, value.find(';'))));
}

Pairs Request::query() const {
  const auto mark = target.find('?');
  return mark == std::string::npos ? Pairs() : decode_form(target.substr(mark + 1));
}

Request post(std::string media_type, std::string body) {
  return {{{{"Content-Type", std::move(media_type)}}, std::move(body)}, "POST"};
}

Response response(int status, std::string media_type, std::string body) {
  Response result{{{}, std::move(body)}, status};
  if (!media_type.empty()) result.headers.emplace_back("Content-Type", std::move(media_type));
  return result;
}

Url Url::parse(std::string_view text) {
  const auto refusal = [&](std::string_view cause) {
    return InputError(
        fmt::format("'{}' is not a usable URL: {}", printable(text.substr(0, 200)), cause));
  };
  const auto scheme_end = text.find("://");
  const std::string scheme = lower_case(text.substr(0, scheme_end));
  if (scheme_end == std::string_view::npos || (scheme != "http" && scheme != "https")) {
    throw refusal("it must begin with http:// or https://");
  }
  if (std::ranges::any_of(text, [](unsigned char c) { return c <= ' ' || c >= 0x7f; })) {
    throw refusal("it holds a space or a character that must be escaped");
  }
  Url url{.is_secure = scheme == "https"};
  url.port = url.is_secure ? 443 : 80;

  std::string_view rest = text.substr(scheme_end + 3);
  rest = rest.substr(0, rest.find('#'));
  std::string_view host = rest.substr(0, rest.find_first_of("/?"));
  rest.remove_prefix(host.size());
  url.target = (rest.starts_with('/') ? "" : "/") + std::string(rest);

  if (const auto colon = host.rfind(':'); colon != std::string_view::npos && !host.ends_with(']')) {
    const std::optional port = number_in<std::uint16_t>(host.substr(colon + 1));
    if (!port) throw refusal("its port must be a number up to 65535");
    url.port = *port;
    host = host.substr(0, colon);
  }
  const bool is_bracketed = host.starts_with('[') && host.ends_with(']');
  if (is_bracketed) host = host.substr(1, host.size() - 2);
  const auto belongs = [&](unsigned char c) {
    return std::isalnum(c) || c == '.' || c == '-' || c == '_' || (is_bracketed && c == ':');
  };
  if (host.empty() || !std::ranges::all_of(host, belongs)) {
    throw refusal("its host must be a name or an address, with no user before it");
  }
  url.host = lower_case(host);
  return url;
}

std::string Url::authority() const {
  const bool is_ipv6 = host.find(':') != std::string::npos;
  return fmt::format("{}:{}", is_ipv6 ? "[" + host + "]" : host, port);
}

std::string Url::text() const {
  return (is_secure ? "https://" : "http://") + authority() + target;
}

std::string encode_form(const Pairs& pairs) {
  std::vector<std::string> items;
  for (const auto& [name, value] : pairs) {
    items.push_back(form_escaped(name) + "=" + form_escaped(value));
  }
  return join(items, "&");
}

Pairs decode_form(std::string_view text) {
  Pairs pairs;
  for (const std::string& item : split(text, '&')) {
    if (item.empty()) continue;
    const auto equals = item.find('=');
    pairs.emplace_back(form_unescaped(item.substr(0, equals)),
                       equals == std::string::npos ? "" : form_unescaped(item.substr(equals + 1)));
  }
  return pairs;
}

std::optional<std::string> value_of(const Pairs& pairs, std::string_view name) {
  const auto found = std::ranges::find(pairs, name, &Pairs::value_type::first);
  if (found == pairs.end()) return std::nullopt;
  return found->second;
}

}  // namespace dibit::wireline::http
