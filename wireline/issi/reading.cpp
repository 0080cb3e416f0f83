#include "wireline/issi/reading.hpp"

#include "base/text.hpp"
#include "wireline/sip/multipart.hpp"
#include "wireline/sip/sdp.hpp"

namespace dibit::wireline::issi {

std::optional<Subscriber> subscriber_in(const sip::Message& message, std::string_view header) {
  const std::optional<sip::NameAddress> address = message.address(header);
  return address ? Subscriber::parse(address->uri.user) : std::nullopt;
}

Parameters parameters_of(const sip::Message& message) {
  if (!message.has("Content-Type") && !message.body.starts_with("v="))
    return Parameters::read(message.body);
  return Parameters::read(sip::find_body(message, parameters_type).value_or(""));
}

std::optional<sip::Sdp> description_in(const sip::Message& message) {
  return message.body.starts_with("v=") ? sip::Sdp::parse(message.body) : sip::sdp_of(message);
}

std::vector<Rate> rates_of(const sip::Message& message) {
  const std::optional<sip::Sdp> sdp = description_in(message);
  const sip::SdpMedia* audio = sdp ? sdp->find("audio") : nullptr;
  if (audio == nullptr) return {};
  std::vector<Rate> rates;
  for (const std::string& format : audio->formats) {
    const auto rate = static_cast<Rate>(decimal(format).value_or(0));
    if (rate >= Rate::full && rate <= Rate::native) rates.push_back(rate);
  }
  return rates;
}

std::optional<std::uint64_t> expiry_of(const sip::Message& message) {
  const std::optional<sip::NameAddress> contact = message.address("Contact");
  const bool has_own = contact && contact->parameters.has("expires");
  return sip::parse_number(has_own ? contact->parameters.get("expires") : message.get("Expires"));
}

std::optional<Priority> Priority::parse(std::string_view text) {
  const std::vector<std::string> parts = split(text, ';');
  if (parts.size() != 2) return std::nullopt;
  const int level = decimal(trim(parts[0])).value_or(0);
  const std::string kind = lower_case(trim(parts[1]));
  if (level < 1 || level > 10 || (kind != "a" && kind != "e")) return std::nullopt;
  return Priority{level, kind == "e"};
}

std::vector<std::string> encodings_of(Rate rate) {
  if (rate == Rate::full) return {"X-TIA-P25-FullRate/8000", "X-TIA-P25-IMBE/8000"};
  return {rate == Rate::half ? "X-TIA-P25-HalfRate/8000" : "X-TIA-P25-Native/8000"};
}

}  // namespace dibit::wireline::issi
