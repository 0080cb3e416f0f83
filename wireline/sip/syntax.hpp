#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "wireline/net/endpoint.hpp"

/// The parts of header values. Readers are lenient, so that a judge can still see what is wrong.
namespace dibit::wireline::sip {

bool same_ignoring_case(std::string_view one, std::string_view other);
/// Digits alone, with any white space around them.
std::optional<std::uint64_t> parse_number(std::string_view text);
/// Splits at each `separator` outside quotes and angle brackets, and trims. Drops empty items.
std::vector<std::string> split_list(std::string_view text, char separator = ',');
/// Without the quotes and backslashes of a quoted string. Other text is unchanged.
std::string unquoted(std::string_view text);
std::string in_quotes(std::string_view text);
/// With each %XX as its octet.
std::string unescaped(std::string_view text);

struct Parameter {
  std::string name;
  /// As written, quotes and all. Empty for a flag such as "lr".
  std::string value;
};

/// ";name=value;flag". Names are matched in any case.
struct Parameters {
  std::vector<Parameter> items;

  static Parameters parse(std::string_view text);
  bool has(std::string_view name) const;
  /// Unquoted. Empty if there is none.
  std::string get(std::string_view name) const;
  void set(std::string_view name, std::string value = {});
  void remove(std::string_view name);
  /// With a semicolon before each.
  std::string text() const;
};

/// A word with parameters: a media type, Event, Subscription-State, Content-Disposition.
struct Token {
  std::string value;
  Parameters parameters;

  static Token parse(std::string_view text);
  bool is(std::string_view word) const { return same_ignoring_case(value, word); }
};

/// A sip or sips URI. Of any other (urn, tel, cid, https), all after the colon is in `opaque`.
struct Uri {
  /// In lower case.
  std::string scheme = "sip";
  /// As written, with any password.
  std::string user;
  /// IPv6 in brackets.
  std::string host;
  /// Zero: none.
  std::uint16_t port = 0;
  Parameters parameters;
  /// After the question mark.
  std::string headers;
  std::string opaque;

  static std::optional<Uri> parse(std::string_view text);
  std::string text() const;
  /// By RFC 3261 19.1.4. Other schemes are compared as text, in any case.
  bool is_equivalent(const Uri& other) const;
  /// From the scheme and the transport parameter.
  net::Transport transport() const;
  /// Nothing unless the host is an address. The port is 5060 or 5061 if there is none.
  std::optional<net::Endpoint> endpoint() const;
};

/// A value of From, To, Contact, Route, Call-Info or Geolocation: "Name" <uri>;parameters.
struct NameAddress {
  std::string display_name;
  Uri uri;
  Parameters parameters;

  static std::optional<NameAddress> parse(std::string_view text);
  std::string text() const;
};

struct Via {
  /// "SIP/2.0" and "UDP", in the case that they were written in.
  std::string protocol = "SIP/2.0";
  std::string transport = "UDP";
  std::string host;
  /// Zero: none.
  std::uint16_t port = 0;
  Parameters parameters;

  static std::optional<Via> parse(std::string_view text);
  std::string text() const;
  std::string branch() const { return parameters.get("branch"); }
};

struct CSeq {
  std::uint32_t number = 0;
  std::string method;

  static std::optional<CSeq> parse(std::string_view text);
  std::string text() const;
  bool operator==(const CSeq&) const = default;
};

/// Whether it is a token of RFC 3261 25.1.
bool is_token(std::string_view text);

}  // namespace dibit::wireline::sip
