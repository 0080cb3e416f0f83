#include "wireline/ng112/location_service.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <ctime>

#include "base/date.hpp"
#include "wireline/ng112/conveyance.hpp"

namespace dibit::wireline::ng112 {
namespace {

constexpr std::chrono::seconds reference_lifetime = 3600s;

std::string lapse_of_a_reference() {
  return utc_text(std::time(nullptr) + reference_lifetime.count());
}

std::string held_type_of(const Location& location) {
  return std::holds_alternative<Shape>(location) ? "geodetic" : "civic";
}

http::Response held_reply(const held::Response& response) {
  return http::response(200, std::string(held::media_type), held::to_xml(response));
}

}  // namespace

http::Response LocationService::serve(const http::Request& request, const http::Url& origin) {
  const bool is_dereference = request.path().starts_with(reference_path);
  const std::string referred =
      is_dereference ? device_of(request.path().substr(reference_path.size())) : "";
  if (is_dereference && referred.empty()) return http::response(404);
  if (is_dereference && request.method == "GET") {
    if (request.header("Accept").value_or("").find(pidf::media_type) == std::string::npos) {
      return held_reply(answer({}, referred, nullptr));
    }
    return http::response(200, std::string(pidf::media_type), pidf::to_xml(presence_of(referred)));
  }
  if (request.method != "POST") return http::response(405);
  try {
    const held::Request asked = held::parse_request(request.body);
    return held_reply(is_dereference ? answer(asked, referred, nullptr)
                                     : answer(asked, find_device(asked.device), &origin));
  } catch (const xml::Malformed& error) {
    return held_reply({.error = "xmlError", .message = error.what()});
  }
}

held::Response LocationService::answer(const held::Request& request, const std::string& device,
                                       const http::Url* origin) {
  if (device.empty()) return {.error = "locationUnknown", .message = "The device is not known"};
  const auto wants = [&](const std::string& type) {
    return std::ranges::count(request.types, type) > 0;
  };
  held::Response response;
  std::vector<std::string> given{"any"};
  if (origin != nullptr && wants("locationURI")) {
    response.uris = {issue(device, *origin).text()};
    if (!sip_host.empty())
      response.uris.push_back(fmt::format("sip:{}@{}", references_[device].token, sip_host));
    response.expires = lapse_of_a_reference();
    given.emplace_back("locationURI");
  }
  pidf::Presence presence = presence_of(device);
  std::erase_if(presence.locations,
                [&](const Location& location) { return !wants(held_type_of(location)); });
  for (const Location& location : presence.locations) given.push_back(held_type_of(location));
  const auto is_given = [&](const std::string& type) {
    return std::ranges::count(given, type) > 0;
  };
  if (request.is_exact && !std::ranges::all_of(request.types, is_given)) {
    return {.error = "cannotProvideLiType", .message = "The device has no location of that type"};
  }
  if (!presence.locations.empty()) response.presence = presence;
  if (!response.presence && response.uris.empty()) response.presence = presence_of(device);
  return response;
}

http::Url LocationService::issue(const std::string& device, http::Url origin) {
  Reference& reference = references_[device];
  if (reference.end <= loop_->now())
    reference.token = fmt::format("{:016x}{:016x}", loop_->random(), loop_->random());
  reference.end = loop_->now() + reference_lifetime;
  origin.target = std::string(reference_path) + reference.token;
  return origin;
}

std::string LocationService::device_of(std::string_view token) const {
  for (const auto& [device, reference] : references_) {
    if (reference.token == token && loop_->now() < reference.end) return device;
  }
  return {};
}

std::string LocationService::find_device(std::string_view uri) const {
  for (const auto& [device, locations] : devices) {
    if (is_same_uri(device, uri)) return device;
  }
  const std::optional<sip::Uri> parsed = sip::Uri::parse(uri);
  return parsed ? device_of(parsed->user) : "";
}

pidf::Presence LocationService::presence_of(const std::string& device) const {
  // A location URI must not give away whose it is.
  return {"pres:anonymous@lis.example", devices.at(device)};
}

}  // namespace dibit::wireline::ng112
