// The rules on the start line and the headers of a SIP message.
#include <fmt/core.h>

#include <algorithm>
#include <array>

#include "base/text.hpp"
#include "wireline/issi/line_sheet.hpp"
#include "wireline/issi/reading.hpp"

namespace dibit::wireline::issi {
namespace {

using sip::same_ignoring_case;

constexpr std::string_view any_domain = "RFSS.SYSTEM.WACN.p25dr";

std::string domain_text(const std::optional<RfssId>& id) {
  return id ? id->domain() : std::string(any_domain);
}

bool is_domain(std::string_view host, const std::optional<RfssId>& wanted) {
  const std::optional<RfssId> id = RfssId::parse(host);
  return id && host.ends_with(top_domain) && (!wanted || id == wanted);
}

/// The address of a unit or a group, at the top domain or at one subsystem.
struct AddressForm {
  bool is_group;
  std::optional<Subscriber> who;
  bool names_subsystem = false;
  std::optional<RfssId> subsystem;
  std::string_view user_type = is_group ? "TIA-P25-SG" : "TIA-P25-SU";

  bool names_party(const sip::Uri& uri) const {
    const std::optional<Subscriber> named = Subscriber::parse(uri.user);
    return uri.scheme == "sip" && named && (who ? named == who : named->is_group() == is_group) &&
           (names_subsystem ? is_domain(uri.host, subsystem) : uri.host == top_domain);
  }
  bool fits(const sip::Uri& uri) const {
    return names_party(uri) && std::ranges::any_of(uri.parameters.items, [&](const auto& one) {
             return one.name == "user" && one.value == user_type;
           });
  }
  std::string text() const {
    return fmt::format("sip:{}@{};user={}",
                       who        ? who->digits()
                       : is_group ? "SGID"
                                  : "SUID",
                       names_subsystem ? domain_text(subsystem) : std::string(top_domain),
                       user_type);
  }
};

class HeaderJudge : public LineSheet {
 public:
  using LineSheet::LineSheet;

  void judge() {
    message.is_request() ? request_line() : status_line();
    via();
    if (opens_call()) is_group ? group_route() : unit_route();
    if (message.is_request()) max_forwards();
    party("From", expected.from);
    party("To", expected.to);
    call_id();
    sequence();
    contact();
    if (is_invite()) priority();
    if (method == "REGISTER") expires();
    if (message.is_request() && (method == "INVITE" || method == "REGISTER")) {
      allow();
      accept();
    }
    if (is_invite()) disposition();
    other_headers();
  }

 private:
  /// The request that this response answers, if it is known.
  const sip::Message* answered() const { return message.is_request() ? nullptr : expected.request; }
  bool is_single(std::string_view name) const {
    return std::ranges::count_if(message.headers, [&](const auto& one) { return one.is(name); }) ==
           1;
  }
  Basis basis_of_addresses() const {
    return basis(is_group && method != "MESSAGE" ? Basis::equipment : Basis::unconfirmed);
  }
  /// A group's registration for supplementary data has an address of its own.
  AddressForm with_data_type(AddressForm form, const std::optional<sip::NameAddress>& seen) const {
    const bool is_data =
        method == "MESSAGE" || (method == "REGISTER" && seen &&
                                seen->uri.parameters.get("user") == expected.data_group_type);
    if (form.is_group && is_data) form.user_type = expected.data_group_type;
    return form;
  }

  void request_line() {
    const std::optional<sip::Uri> uri = sip::Uri::parse(message.uri);
    const auto line = [&](bool holds, const std::string& target, std::string_view explanation,
                          Basis rests_on) {
      const bool is_sip = uri && message.version == "SIP/2.0";
      add("Request line", message.start_line(), is_sip && holds,
          fmt::format("{} {} SIP/2.0", method, target), explanation,
          is_sip ? rests_on : basis(Basis::rfc));
    };
    if (opens_call() && is_group) {
      const AddressForm form{true, expected.to, *expected.sender_is_home, expected.receiver};
      line(uri && form.fits(*uri), form.text(),
           "A group's home names the serving subsystem here, and a serving subsystem names none. "
           "The case of p25dr;user=TIA-P25-SG matters",
           Basis::bulletin);
      note_if(uri && uri->user != lower_case(uri->user));
    } else if (opens_call()) {
      const AddressForm form{false, expected.to ? expected.to : subscriber_in(message, "To"),
                             uri && uri->host != top_domain, expected.receiver};
      line(uri && form.names_party(*uri), form.text(), "It names the called unit",
           Basis::unconfirmed);
    } else if (method == "REGISTER") {
      line(uri && uri->user.empty() && is_domain(uri->host, expected.receiver),
           "sip:" + domain_text(expected.receiver),
           "A registration names the subsystem that gets it", Basis::equipment);
    } else {
      line(true, "any SIP address", "Such a request is told by its other lines", Basis::rfc);
    }
  }

  void status_line() {
    add("Status line", message.start_line(),
        message.version == "SIP/2.0" && message.status >= 100 && message.status <= 699,
        "SIP/2.0, and a status from 100 to 699", "It says what came of the request", Basis::rfc);
  }

  void via() {
    const sip::Via top = message.top_via();
    if (!message.is_request()) {
      const sip::Via sent = answered() != nullptr ? answered()->top_via() : top;
      add("Via", header("Via"),
          !top.host.empty() && top.branch() == sent.branch() &&
              same_ignoring_case(top.host, sent.host),
          answered() != nullptr ? sent.text() : "that of the request",
          "A response goes back along the request's Via", Basis::rfc);
    } else {
      const bool is_sip = same_ignoring_case(top.protocol, "SIP/2.0") &&
                          top.branch().starts_with("z9hG4bK") && top.branch() != "z9hG4bK" &&
                          sip::is_token(top.branch());
      const std::optional<RfssId> named = RfssId::parse(top.host);
      add("Via", header("Via"), is_sip && named && named == expected.sender,
          fmt::format("SIP/2.0/UDP {};branch=z9hG4bK...", domain_text(expected.sender)),
          "It names the sender, and its branch names the transaction",
          basis(is_sip ? Basis::equipment : Basis::rfc));
    }
    note_if(top.transport != "UDP" && message.is_request());
    if (method == "ACK" && expected.acknowledges_success && expected.request != nullptr) {
      add("Via branch", top.branch(), top.branch() != expected.request->top_via().branch(),
          "another than the INVITE's", "The ACK of a 2xx is a transaction of its own", Basis::rfc);
    }
  }

  bool routes_to(std::string_view service, bool in_any_case) const {
    const std::optional<sip::NameAddress> route = message.address("Route");
    return route && route->uri.scheme == "sip" && route->uri.parameters.has("lr") &&
           is_domain(route->uri.host, expected.receiver) &&
           (in_any_case ? same_ignoring_case(route->uri.user, service)
                        : route->uri.user == service);
  }

  void group_route() {
    const bool is_home = *expected.sender_is_home;
    add("Route", header("Route"),
        is_home ? !message.has("Route") : routes_to("TIA-P25-Groupcall", false),
        is_home ? "no such line"
                : fmt::format("<sip:TIA-P25-Groupcall@{};lr>", domain_text(expected.receiver)),
        "Only a serving subsystem sends it, to name the group's home. The case of "
        "TIA-P25-Groupcall matters",
        Basis::bulletin);
  }

  void unit_route() {
    if (!message.has("Route")) return;
    add("Route", header("Route"),
        routes_to("TIA-P25-U2Uorig", true) || routes_to("TIA-P25-U2Udest", true),
        fmt::format("<sip:TIA-P25-U2Uorig@{0};lr> or <sip:TIA-P25-U2Udest@{0};lr>",
                    domain_text(expected.receiver)),
        "It names the home of the calling or of the called unit", Basis::unconfirmed);
  }

  void max_forwards() {
    const std::optional<std::uint64_t> hops = sip::parse_number(message.get("Max-Forwards"));
    add("Max-Forwards", header("Max-Forwards"), is_single("Max-Forwards") && hops && *hops <= 255,
        "0 to 255, and should be 70", "Every request has it, an ACK too", basis(Basis::rfc));
    const bool was_forwarded = message.list("Via").size() > 1 || (!is_group && !opens_call());
    note_if(hops != 70U && !was_forwarded);
  }

  void party(std::string_view name, const std::optional<Subscriber>& who) {
    const std::optional<sip::NameAddress> seen = message.address(name);
    const std::string tag = seen ? seen->parameters.get("tag") : "";
    const bool needs_tag =
        name == "From" || method == "ACK" || method == "BYE" || message.status > 100;
    const bool is_sip = seen && is_single(name) && (!needs_tag || sip::is_token(tag));
    const std::optional<sip::NameAddress> asked =
        answered() != nullptr ? answered()->address(name) : std::nullopt;
    if (asked) {
      const std::string asked_tag = asked->parameters.get("tag");
      add(name, header(name),
          is_sip && seen->uri.is_equivalent(asked->uri) && (asked_tag.empty() || tag == asked_tag),
          answered()->get(name) + (needs_tag && asked_tag.empty() ? ", with a tag" : ""),
          "A response repeats the request's parties, and gives To a tag", Basis::rfc);
      return;
    }
    const std::optional<Subscriber> named = who ? who : subscriber_in(message, name);
    const AddressForm form = with_data_type({named ? named->is_group() : is_group, who}, seen);
    const bool is_free = method == "OPTIONS";
    add(name, header(name), is_sip && (is_free || form.fits(seen->uri)),
        fmt::format("<{}>{}", is_free ? "any SIP address" : form.text(),
                    needs_tag ? " with a tag" : ""),
        is_group && method != "MESSAGE" ? "From and To both name the group, in exactly this case"
                                        : "From names the source, and To the target",
        is_sip ? basis_of_addresses() : basis(Basis::rfc));
    note_if(!is_free && seen && seen->uri.user != lower_case(seen->uri.user));
  }

  void call_id() {
    const std::string id = message.call_id();
    const sip::Message* earlier = expected.request;
    add("Call-ID", header("Call-ID"),
        is_single("Call-ID") && !id.empty() && id.find_first_of(" \t") == std::string::npos &&
            (earlier == nullptr || id == earlier->call_id()),
        earlier != nullptr ? earlier->call_id() : "one word",
        "It ties together the messages of a call", basis(Basis::rfc));
  }

  void sequence() {
    const std::optional<sip::CSeq> seen = sip::CSeq::parse(message.get("CSeq"));
    const sip::Message* earlier = expected.request;
    add("CSeq", header("CSeq"),
        is_single("CSeq") && seen && seen->method == method && seen->number < (1U << 31) &&
            (earlier == nullptr || seen->number == earlier->cseq().number),
        earlier != nullptr ? fmt::format("{} {}", earlier->cseq().number, method)
                           : "a number below 2^31, and " + method,
        "It numbers the request, and a response or an ACK repeats the number", basis(Basis::rfc));
  }

  void contact() {
    const bool is_registration = method == "REGISTER" && message.has("Contact");
    if (!is_invite() && !accepts("INVITE") && !is_registration) return;
    const std::optional<sip::NameAddress> seen = message.address("Contact");
    // A home that takes a unit or a group away names the subsystem that had it.
    const bool names_sender =
        is_registration ? message.is_request() && expiry_of(message) != 0U : is_group;
    const std::optional<Subscriber> who =
        is_group ? expected.to : subscriber_in(message, message.is_request() ? "From" : "To");
    const AddressForm form =
        with_data_type({is_group, who, true, names_sender ? expected.sender : std::nullopt}, seen);
    add("Contact", header("Contact"), seen && form.fits(seen->uri), "<" + form.text() + ">",
        "It names the group or the unit at the sender, in exactly this case",
        seen ? basis_of_addresses() : basis(is_registration ? Basis::unconfirmed : Basis::rfc));
  }

  void priority() {
    const std::optional<Priority> seen = Priority::parse(message.get("Priority"));
    const std::optional<bool> emergency = expected.emergency;
    add("Priority", header("Priority"),
        is_single("Priority") && seen && (!emergency || seen->emergency == *emergency),
        fmt::format("1 to 10, then {}", !emergency   ? ";a or ;e"
                                        : *emergency ? ";e"
                                                     : ";a"),
        "It ranks the call: a for a normal one, e for an emergency", basis(Basis::unconfirmed));
    note_if(message.get("Priority") != lower_case(message.get("Priority")));
  }

  void expires() {
    if (!message.has("Expires") && !(accepts("REGISTER") && message.has("Contact"))) return;
    const bool header_holds = !message.has("Expires") || sip::parse_number(message.get("Expires"));
    add("Expires", header("Expires"), header_holds && expiry_of(message), "a number of seconds",
        "It says how long the registration lasts, and 0 ends it",
        message.has("Expires") ? Basis::rfc : Basis::unconfirmed);
  }

  void allow() {
    const std::vector<std::string> methods = message.list("Allow");
    const auto has = [&](std::string_view one) { return std::ranges::count(methods, one) > 0; };
    add("Allow", header("Allow"), !methods.empty() && std::ranges::all_of(methods, sip::is_token),
        "the sender's methods, as a rule ACK, BYE, CANCEL, INVITE, REGISTER, MESSAGE and OPTIONS",
        "It lists what the sender supports", basis(Basis::unconfirmed));
    note_if(!std::ranges::all_of(
        std::array{"ACK", "BYE", "CANCEL", "INVITE", "REGISTER", "MESSAGE", "OPTIONS"}, has));
  }

  void accept() {
    const std::vector<std::string> types = message.list("Accept");
    bool has_sdp = false;
    bool has_parameters = false;
    for (const std::string& text : types) {
      const sip::Token type = sip::Token::parse(text);
      has_sdp = has_sdp || (type.is("application/sdp") && type.parameters.get("level") == "1");
      has_parameters = has_parameters || type.is(parameters_type);
    }
    add("Accept", header("Accept"), has_sdp && has_parameters,
        fmt::format("application/sdp;level=1 and {}", parameters_type),
        "Every subsystem takes these two kinds of body", basis(Basis::unconfirmed));
    note_if(types.size() > 2 || std::ranges::count(types, "application/sdp;level=1") == 0);
  }

  void disposition() {
    const sip::Token seen = sip::Token::parse(message.get("Content-Disposition"));
    const bool is_confirmed = parameters_of(message).flag("c-groupcalltype");
    add("Content-Disposition", header("Content-Disposition"),
        seen.is("session") && same_ignoring_case(seen.parameters.get("handling"), "required"),
        "session; handling=required", "The body describes the session and must be understood",
        is_confirmed ? Basis::unconfirmed : basis(Basis::unconfirmed));
    note_if(seen.value != "session");
  }

  void other_headers() {
    if (const std::optional<std::string> stamp = header("Timestamp")) {
      add("Timestamp", stamp,
          !stamp->empty() && stamp->find_first_not_of("0123456789. \t") == std::string::npos,
          "a number", "It may be left out, but not left empty", Basis::rfc);
    }
    if (const std::optional<std::string> warning = header("Warning")) {
      add("Warning", warning, true, "399, the sender and \"TIA-P25-ISSI-CODE:text\"",
          "It gives the cause", Basis::equipment);
      note_if(!warning->starts_with("399 ") ||
              warning->find("\"TIA-P25-ISSI-") == std::string::npos);
    }
    constexpr std::array usual{"Via",
                               "Route",
                               "Record-Route",
                               "Max-Forwards",
                               "From",
                               "To",
                               "Call-ID",
                               "CSeq",
                               "Contact",
                               "Priority",
                               "Expires",
                               "Allow",
                               "Accept",
                               "Timestamp",
                               "Warning",
                               "MIME-Version",
                               "Content-Type",
                               "Content-Length",
                               "Content-Disposition"};
    for (const sip::Header& line : message.headers) {
      if (std::ranges::any_of(usual, [&](const char* name) { return line.is(name); })) continue;
      add(line.name, line.value, true, "anything", "The ISSI has no use for it, and ignores it",
          Basis::rfc);
      note_if(true);
    }
  }
};

}  // namespace

std::optional<Line> judge_line_ends(std::string_view bytes, const sip::Message& message) {
  const std::string_view head =
      bytes.substr(0, bytes.size() - message.body.size() - message.surplus().size());
  const bool has_bare_line_feed = std::ranges::adjacent_find(head, [](char before, char letter) {
                                    return letter == '\n' && before != '\r';
                                  }) != head.end();
  if (!has_bare_line_feed && head.ends_with("\r\n\r\n")) return std::nullopt;
  return Line{has_bare_line_feed ? "A line end" : "The empty line",
              has_bare_line_feed ? "LF" : "absent",
              "CR LF",
              "Each line ends so, and an empty one closes the headers",
              Line::Mark::fail,
              Basis::rfc};
}

Lines judge_message(const sip::Message& message, const Expectation& expected) {
  HeaderJudge sheet(message, expected);
  sheet.judge();
  judge_body(sheet);
  return std::move(sheet.lines);
}

}  // namespace dibit::wireline::issi
