#include "wireline/sip/syntax.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <charconv>

#include "base/numbers.hpp"
#include "base/text.hpp"
#include "wireline/net/percent_encoding.hpp"

namespace dibit::wireline::sip {
namespace {

constexpr std::size_t nowhere = std::string_view::npos;

char folded(char letter) {
  return letter >= 'A' && letter <= 'Z' ? static_cast<char>(letter + 'a' - 'A') : letter;
}

/// The first `wanted` that is outside quotes and angle brackets.
std::size_t find_bare(std::string_view text, char wanted) {
  bool is_quoted = false;
  bool in_brackets = false;
  for (std::size_t index = 0; index < text.size(); ++index) {
    const char letter = text[index];
    if (is_quoted) {
      if (letter == '\\') ++index;
      is_quoted = letter != '"';
    } else if (in_brackets) {
      in_brackets = letter != '>';
    } else if (letter == wanted) {
      return index;
    } else {
      is_quoted = letter == '"';
      in_brackets = letter == '<';
    }
  }
  return nowhere;
}

/// Cuts `text` short at `place`, and returns what came after that character.
std::string_view cut_at(std::string_view& text, std::size_t place) {
  if (place == nowhere) return {};
  const std::string_view rest = text.substr(place + 1);
  text = text.substr(0, place);
  return rest;
}

bool read_host_and_port(std::string_view text, std::string& host, std::uint16_t& port) {
  const std::size_t colon = text.find(':', text.starts_with('[') ? text.find(']') : 0);
  const std::optional<std::uint64_t> number = parse_number(cut_at(text, colon));
  if (colon != nowhere && number.value_or(65536) > 65535) return false;
  host = trim(text);
  port = static_cast<std::uint16_t>(number.value_or(0));
  if (host.starts_with('[')) return net::Address::parse(host).has_value();
  return !host.empty() && std::ranges::all_of(host, [](unsigned char letter) {
    return std::isalnum(letter) != 0 || letter == '.' || letter == '-' || letter == '_';
  });
}

std::string with_port(const std::string& host, std::uint16_t port) {
  return port == 0 ? host : fmt::format("{}:{}", host, port);
}

bool is_sip_scheme(const std::string& scheme) { return scheme == "sip" || scheme == "sips"; }

bool has_nothing_against(const Parameters& one, const Parameters& other) {
  return std::ranges::all_of(one.items, [&](const Parameter& item) {
    if (other.has(item.name))
      return same_ignoring_case(unescaped(one.get(item.name)), unescaped(other.get(item.name)));
    constexpr std::array never_ignored{"user", "ttl", "method", "maddr", "transport"};
    return std::ranges::count(never_ignored, lower_case(item.name)) == 0;
  });
}

std::vector<std::string> sorted_headers(const Uri& uri) {
  std::vector<std::string> headers = split(lower_case(uri.headers), '&');
  for (std::string& header : headers) header = unescaped(header);
  std::ranges::sort(headers);
  return headers;
}

auto named(std::string_view name) {
  return [name](const Parameter& item) { return same_ignoring_case(item.name, name); };
}

}  // namespace

bool same_ignoring_case(std::string_view one, std::string_view other) {
  return std::ranges::equal(one, other, {}, folded, folded);
}

bool is_token(std::string_view text) {
  return !text.empty() && std::ranges::all_of(text, [](char letter) {
    return std::isalnum(static_cast<unsigned char>(letter)) != 0 ||
           std::string_view("-.!%*_+`'~").find(letter) != std::string_view::npos;
  });
}

std::optional<std::uint64_t> parse_number(std::string_view text) {
  return number_in<std::uint64_t>(trim(text));
}

std::vector<std::string> split_list(std::string_view text, char separator) {
  std::vector<std::string> items;
  while (!text.empty()) {
    const std::string_view rest = cut_at(text, find_bare(text, separator));
    if (!trim(text).empty()) items.emplace_back(trim(text));
    text = rest;
  }
  return items;
}

std::string unquoted(std::string_view text) {
  if (text.size() < 2 || !text.starts_with('"') || !text.ends_with('"')) return std::string(text);
  std::string plain;
  for (std::size_t index = 1; index + 1 < text.size(); ++index) {
    if (text[index] == '\\' && index + 2 < text.size()) ++index;
    plain += text[index];
  }
  return plain;
}

std::string in_quotes(std::string_view text) {
  std::string result = "\"";
  for (const char letter : text) {
    if (letter == '"' || letter == '\\') result += '\\';
    result += letter;
  }
  return result + '"';
}

std::string unescaped(std::string_view text) { return net::percent_decoded(text); }

Parameters Parameters::parse(std::string_view text) {
  Parameters parameters;
  for (const std::string& item : split_list(text, ';')) {
    std::string_view name = item;
    const std::string_view value = cut_at(name, name.find('='));
    parameters.items.push_back({std::string(trim(name)), std::string(trim(value))});
  }
  return parameters;
}

bool Parameters::has(std::string_view name) const {
  return std::ranges::any_of(items, named(name));
}

std::string Parameters::get(std::string_view name) const {
  const auto found = std::ranges::find_if(items, named(name));
  return found == items.end() ? "" : unquoted(found->value);
}

void Parameters::set(std::string_view name, std::string value) {
  const auto found = std::ranges::find_if(items, named(name));
  (found != items.end() ? *found : items.emplace_back(Parameter{std::string(name)})).value =
      std::move(value);
}

void Parameters::remove(std::string_view name) { std::erase_if(items, named(name)); }

std::string Parameters::text() const {
  std::string text;
  for (const Parameter& item : items)
    text += ";" + item.name + (item.value.empty() ? "" : "=" + item.value);
  return text;
}

Token Token::parse(std::string_view text) {
  const std::string_view parameters = cut_at(text, find_bare(text, ';'));
  return {std::string(trim(text)), Parameters::parse(parameters)};
}

std::optional<Uri> Uri::parse(std::string_view text) {
  text = trim(text);
  if (text.find_first_of(" \t\r\n<>\"") != nowhere) return std::nullopt;
  std::string_view rest = cut_at(text, text.find(':'));
  const auto is_of_a_scheme = [](unsigned char letter) {
    return std::isalnum(letter) != 0 || letter == '+' || letter == '-' || letter == '.';
  };
  if (rest.empty() || text.empty() || !std::ranges::all_of(text, is_of_a_scheme))
    return std::nullopt;
  Uri uri{lower_case(text)};
  if (!is_sip_scheme(uri.scheme)) {
    uri.opaque = rest;
    return uri;
  }
  if (const std::size_t at = rest.rfind('@'); at != nowhere) {
    uri.user = rest.substr(0, at);
    rest.remove_prefix(at + 1);
  }
  uri.headers = cut_at(rest, rest.find('?'));
  uri.parameters = Parameters::parse(cut_at(rest, rest.find(';')));
  if (!read_host_and_port(rest, uri.host, uri.port)) return std::nullopt;
  return uri;
}

std::string Uri::text() const {
  if (!is_sip_scheme(scheme)) return scheme + ":" + opaque;
  return fmt::format("{}:{}{}{}{}", scheme, user.empty() ? "" : user + "@", with_port(host, port),
                     parameters.text(), headers.empty() ? "" : "?" + headers);
}

bool Uri::is_equivalent(const Uri& other) const {
  return scheme == other.scheme && same_ignoring_case(opaque, other.opaque) &&
         unescaped(user) == unescaped(other.user) && same_ignoring_case(host, other.host) &&
         port == other.port && has_nothing_against(parameters, other.parameters) &&
         has_nothing_against(other.parameters, parameters) &&
         sorted_headers(*this) == sorted_headers(other);
}

net::Transport Uri::transport() const {
  if (scheme == "sips") return net::Transport::tls;
  return net::parse_transport(parameters.get("transport")).value_or(net::Transport::udp);
}

std::optional<net::Endpoint> Uri::endpoint() const {
  const std::optional<net::Address> address = net::Address::parse(host);
  if (!address) return std::nullopt;
  const std::uint16_t usual = transport() == net::Transport::tls ? 5061 : 5060;
  return net::Endpoint{*address, port != 0 ? port : usual};
}

std::optional<NameAddress> NameAddress::parse(std::string_view text) {
  const std::size_t opening = find_bare(text, '<');
  std::string_view display_name;
  if (opening != nowhere) {
    display_name = text;
    text = cut_at(display_name, opening);
    if (text.find('>') == nowhere) return std::nullopt;
  }
  const std::string_view parameters = cut_at(text, text.find(opening != nowhere ? '>' : ';'));
  std::optional<Uri> uri = Uri::parse(text);
  if (!uri) return std::nullopt;
  return NameAddress{unquoted(trim(display_name)), std::move(*uri), Parameters::parse(parameters)};
}

std::string NameAddress::text() const {
  return fmt::format("{}<{}>{}", display_name.empty() ? "" : in_quotes(display_name) + " ",
                     uri.text(), parameters.text());
}

std::optional<Via> Via::parse(std::string_view text) {
  Via via;
  via.parameters = Parameters::parse(cut_at(text, text.find(';')));
  std::string_view version = cut_at(text, text.find('/'));
  std::string_view transport = trim(cut_at(version, version.find('/')));
  const std::string_view sent_by = trim(cut_at(transport, transport.find_first_of(" \t")));
  if (!read_host_and_port(sent_by, via.host, via.port)) return std::nullopt;
  via.protocol = fmt::format("{}/{}", trim(text), trim(version));
  via.transport = transport;
  return via;
}

std::string Via::text() const {
  return fmt::format("{}/{} {}{}", protocol, transport, with_port(host, port), parameters.text());
}

std::optional<CSeq> CSeq::parse(std::string_view text) {
  text = trim(text);
  const std::string_view method = trim(cut_at(text, text.find_first_of(" \t")));
  const std::optional<std::uint64_t> number = parse_number(text);
  if (!number || *number > 0xFFFF'FFFF || method.empty()) return std::nullopt;
  return CSeq{static_cast<std::uint32_t>(*number), std::string(method)};
}

std::string CSeq::text() const { return fmt::format("{} {}", number, method); }

}  // namespace dibit::wireline::sip
