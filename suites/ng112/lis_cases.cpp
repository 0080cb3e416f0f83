#include <algorithm>
#include <cmath>

#include "base/text.hpp"
#include "suites/ng112/purposes.hpp"
#include "suites/ng112/subscription.hpp"
#include "wireline/ng112/aml.hpp"
#include "wireline/ng112/conveyance.hpp"
#include "wireline/sip/multipart.hpp"

namespace dibit::suites::ng112 {
namespace {

using WhichDevice = Device Pixit::*;
enum class Bearer { http, text_sms, data_sms };

void judge_envelope(Stage& stage, const http::Response& response, std::string_view media_type) {
  stage.judge("the response", {same_word("status", "200", std::to_string(response.status)),
                               same_word("Content-Type", media_type, response.media_type())});
}

Task<held::Response> ask_lis(Stage& stage, Named<held::Request> asked,
                             Named<http::Destination> place) {
  const http::Request request = held::to_http(*asked);
  const http::Response response = co_await stage.exchange(place, request);
  judge_envelope(stage, response, held::media_type);
  co_return stage.read("the response", [&] { return held::parse_response(response.body); });
}

std::vector<Location> locations_of(const held::Response& response) {
  return response.presence ? response.presence->locations : std::vector<Location>();
}

void require_no_error(Stage& stage, const held::Response& response) {
  if (!response.error.empty())
    stage.judge("the response", {compared("error", "none", response.error, false)});
}

void judge_location(Stage& stage, const held::Response& response, const Location& expected) {
  require_no_error(stage, response);
  stage.judge("the response", {stage.same_place(expected, locations_of(response))});
}

void judge_references(Stage& stage, const held::Response& response) {
  require_no_error(stage, response);
  stage.judge("the response", {compared("locationURI", "a URI", join(response.uris, ", "),
                                        !response.uris.empty() &&
                                            std::ranges::all_of(response.uris, is_writable_uri))});
}

/// `types` are those of an exact request. With none, the request names no type.
Task<> device_is_located(Stage& stage, WhichDevice which, std::string types) {
  const Device& device = stage.pixit.*which;
  stage.run.step(1, fmt::format("Asked for {}, it gives {}", device.uri,
                                types.empty() ? "the location" : types));
  const held::Request request{device.uri, wireline::xml::words(types), !types.empty()};
  const held::Response response = co_await ask_lis(stage, request, stage.unit().http);
  if (types.starts_with("locationURI")) judge_references(stage, response);
  if (types != "locationURI") judge_location(stage, response, device.location);
}

Task<std::vector<std::string>> obtain_references(Stage& stage, const Device& device) {
  const held::Request request{device.uri, {"locationURI"}, true};
  const held::Response response = co_await ask_lis(stage, request, stage.unit().http);
  judge_references(stage, response);
  co_return response.uris;
}

Task<> reference_is_resolved(Stage& stage, bool is_by_get) {
  const Device& device = stage.pixit.circle_device;
  stage.run.precondition(1, "It has given a location URI");
  const std::vector<std::string> uris = co_await obtain_references(stage, device);
  std::optional<http::Destination> place;
  for (const std::string& uri : uris) {
    if (!place) place = stage.pixit.network.within_lis(uri);
  }
  if (!place) {
    stage.run.give_up(fmt::format(
        "the tester contacts only the profile's addresses, and none is that of {}. If it is the "
        "LIS's, add it to ng112.lis.origins, and any name to ng112.hosts",
        quote(join(uris, " or "))));
  }

  stage.run.step(2, fmt::format("A {} of that URI gives the location", is_by_get ? "GET" : "POST"));
  if (is_by_get) {
    const http::Request get = held::dereference();
    const http::Response response = co_await stage.exchange(*place, get);
    judge_envelope(stage, response, pidf::media_type);
    const pidf::Presence found =
        stage.read("the response", [&] { return pidf::parse(response.body); });
    stage.judge("the response", {stage.same_place(device.location, found.locations)});
  } else {
    const held::Request request;
    const held::Response response = co_await ask_lis(stage, request, *place);
    judge_location(stage, response, device.location);
  }
}

Task<> held_is_refused(Stage& stage, Named<held::Request> request, std::string_view code) {
  const held::Response response = co_await ask_lis(stage, request, stage.unit().http);
  stage.judge("the response",
              {compared("error", std::string(code), response.error, response.error == code)});
}

Task<> unknown_device_is_refused(Stage& stage) {
  stage.run.step(1, "Asked for a device that it does not know, it says so");
  const held::Request request{stage.pixit.text("lis.unknown_device")};
  co_await held_is_refused(stage, request, "locationUnknown");
}

Task<> missing_type_is_refused(Stage& stage) {
  stage.run.step(1, "Asked for exactly an address that it lacks, it says so");
  const held::Request request{stage.pixit.circle_device.uri, {"civic"}, true};
  co_await held_is_refused(stage, request, "cannotProvideLiType");
}

/// To the device's SIP location URI if the LIS gives one, and else to its own URI.
Task<Subscription> presence_of(Stage& stage, const Device& device) {
  co_await stage.greet();
  std::string target = device.uri;
  if (stage.pixit.profile->lists("ng112.pics", "PICS_LIS_HELD_BY_REFERENCE_GET")) {
    const std::vector<std::string> uris = co_await obtain_references(stage, device);
    for (const std::string& uri : uris) {
      if (lower_case(uri).starts_with("sip") && is_writable_uri(uri)) target = uri;
    }
  }
  co_return Subscription(stage, target, "presence", pidf::media_type);
}

std::vector<Location> locations_notified_in(const sip::Message& notify) {
  return pidf::parse(sip::find_body(notify, pidf::media_type).value_or(notify.body)).locations;
}

std::vector<Location> notified_locations(Stage& stage, const sip::Message& notify) {
  return stage.read("the NOTIFY's body", [&] { return locations_notified_in(notify); });
}

Task<> presence_is_notified(Stage& stage) {
  const Device& device = stage.pixit.point_device;
  Subscription subscription = co_await presence_of(stage, device);
  stage.run.step(2, "It accepts a subscription to the device's presence");
  co_await subscription.begin();

  stage.run.step(3, "It notifies the point");
  const sip::Message notify = co_await subscription.next_notify(stage.response_limit);
  stage.judge("the NOTIFY", {stage.same_place(device.location, notified_locations(stage, notify))});
}

Task<sip::Message> be_subscribed(Stage& stage, Subscription& subscription) {
  stage.run.precondition(2, "The tester is subscribed to a device's presence");
  co_await subscription.begin();
  co_return co_await subscription.next_notify(stage.response_limit);
}

Task<> presence_subscription_ends(Stage& stage) {
  Subscription subscription = co_await presence_of(stage, stage.pixit.point_device);
  co_await be_subscribed(stage, subscription);

  stage.run.step(3, "It accepts the end of the subscription");
  co_await subscription.end();
}

/// Up to two kilometres off, and never where an earlier run may have left it.
Position somewhere_near(Stage& stage, const Position& position) {
  const auto shifted = [&](double degrees) {
    const auto steps = static_cast<double>(10 + stage.frame.loop().random() % 190);
    return std::round(degrees * 1e4 - std::copysign(steps, degrees)) / 1e4;
  };
  return {shifted(position.latitude), shifted(position.longitude)};
}

Task<> movement_is_notified(Stage& stage) {
  const Device& device = stage.pixit.moving_device;
  Subscription subscription = co_await presence_of(stage, device);
  const sip::Message first = co_await be_subscribed(stage, subscription);
  const std::vector<Location> before = notified_locations(stage, first);

  stage.run.step(3, "When the device moves, it notifies again");
  const Position place = somewhere_near(stage, std::get<Shape>(device.location).centre());
  const core::Request move =
      core::Request(core::Request::Type::action, "move",
                    fmt::format("Move {} to {} {}.", device.uri, place.latitude, place.longitude))
          .with("device", device.uri)
          .with("latitude", fmt::format("{}", place.latitude))
          .with("longitude", fmt::format("{}", place.longitude));
  co_await stage.act(move);
  const SipPort::Filter is_news = [&](const sip::Message& notify) {
    try {
      return locations_notified_in(notify) != before;
    } catch (const InputError&) {
      return true;
    }
  };
  const sip::Message notify = co_await subscription.next_notify(stage.action_limit, is_news);
  stage.run.action_took_effect();
  const std::vector<Location> after = notified_locations(stage, notify);
  stage.judge("the NOTIFY",
              {compared("location", "a new one", after.empty() ? "" : to_text(after.front()),
                        !after.empty() && after != before)});
}

aml::Report fresh_report(Stage& stage) {
  Shape circle = std::get<Shape>(stage.pixit.circle_device.location);
  circle.positions = {somewhere_near(stage, circle.centre())};
  circle.measures = {std::ceil(circle.measures[0])};
  return {stage.pixit.text("lis.aml_number"), circle,
          std::chrono::floor<std::chrono::seconds>(std::chrono::system_clock::now())};
}

Task<> post_to_lis(Stage& stage, const char* key, Named<http::Request> request) {
  const http::Destination place = stage.pixit.beside_lis(key);
  const http::Response response = co_await stage.exchange(place, request);
  stage.judge("the response", {compared("status", "2xx", std::to_string(response.status),
                                        response.status / 100 == 2)});
}

Task<> aml_is_answered(Stage& stage) {
  stage.run.step(1, "It answers an AML report");
  const http::Request request = aml::to_http(fresh_report(stage));
  co_await post_to_lis(stage, "lis.aml_url", request);
}

Task<> send_sms(Stage& stage, const aml::Report& report, Bearer bearer) {
  const std::string text = aml::to_sms_text(report);
  const std::string field = bearer == Bearer::text_sms ? "text" : "data";
  const std::string content = bearer == Bearer::text_sms ? text : aml::pack(text);
  stage.run.precondition(1, fmt::format("An AML report is sent to it as a {} SMS", field));
  if (stage.pixit.text("lis.sms_gateway").empty()) {
    const core::Request action = core::Request(core::Request::Type::action, "send_sms",
                                               fmt::format("Send the LIS this {} SMS from {}: {}",
                                                           field, report.number, content))
                                     .with("from", report.number)
                                     .with(field, content);
    co_await stage.act(action);
    co_await stage.run.finish_action();
  } else {
    const http::Request request =
        http::post("application/x-www-form-urlencoded",
                   http::encode_form({{"from", report.number}, {field, content}}));
    co_await post_to_lis(stage, "lis.sms_gateway", request);
  }
}

Task<> aml_is_read_back(Stage& stage, Bearer bearer) {
  const aml::Report report = fresh_report(stage);
  if (bearer == Bearer::http) {
    stage.run.precondition(1, "It has answered an AML report");
    const http::Request request = aml::to_http(report);
    co_await post_to_lis(stage, "lis.aml_url", request);
  } else {
    co_await send_sms(stage, report, bearer);
  }

  stage.run.step(2, "Asked for that number, it gives the reported circle");
  const core::Limit limit = bearer == Bearer::http ? stage.response_limit : stage.action_limit;
  const held::Request request{"tel:" + report.number};
  const Time since = stage.run.now();
  const auto is_reported = [&](const Location& seen) {
    return is_same_place(*report.circle, seen, stage.pixit.tolerance);
  };
  held::Response response = co_await ask_lis(stage, request, stage.unit().http);
  for (Duration pause = 250ms; std::ranges::none_of(locations_of(response), is_reported);
       pause *= 2) {
    const Duration left = since + limit.length - stage.run.now();
    if (left <= 0s) {
      stage.run.rely_on(limit.key);
      break;
    }
    co_await stage.run.wait(std::min(pause, left));
    response = co_await ask_lis(stage, request, stage.unit().http);
  }
  judge_location(stage, response, *report.circle);
}

Purposes held_purposes() {
  using enum Datum;
  const std::string by_get = "LIS_HELD_BY_REFERENCE_GET LIS_GEOMETRY_CIRCLE";
  return {{"HELD_BV_01",
           "A device is located at a point",
           "LIS_HELD_BY_VALUE LIS_GEOMETRY_POINT",
           with(device_is_located, &Pixit::point_device, ""),
           {{"axes-swapped", 1},
            {"xml-external-entity", 1},
            {"xml-too-deep", 1},
            {"xml-oversized", 1},
            {"xml-wrong-namespace", 1},
            {"http-wrong-type", 1},
            {"http-stalls", 1}},
           {point_device}},
          {"HELD_BV_02",
           "A device is located in a circle",
           "LIS_HELD_BY_VALUE LIS_GEOMETRY_POINT",
           with(device_is_located, &Pixit::circle_device, ""),
           {{"lis-radius-in-feet", 1}, {"lis-radius-too-large", 1}},
           {circle_device},
           "The purpose is selected by the point's PICS item, although it tests a circle."},
          {"HELD_BV_03",
           "A location URI is given",
           by_get,
           with(device_is_located, &Pixit::circle_device, "locationURI"),
           {{"lis-no-reference", 1}},
           {circle_device}},
          {"HELD_BV_04",
           "A location URI is given with the circle",
           by_get,
           with(device_is_located, &Pixit::circle_device, "locationURI geodetic"),
           {{"lis-no-reference", 1}, {"lis-radius-too-large", 1}},
           {circle_device},
           "The purpose prints a comma between the types; RFC 5985 wants the space that was sent."},
          {"HELD_BV_05",
           "A device is located at an address",
           "LIS_HELD_BY_VALUE LIS_CIVIC",
           with(device_is_located, &Pixit::civic_device, "civic"),
           {{"lis-no-street", 1}},
           {civic_device}},
          {"HELD_BV_06",
           "A location URI is resolved by GET",
           by_get,
           with(reference_is_resolved, true),
           {{"lis-reference-lost", 2}, {"axes-swapped", 2}},
           {circle_device}},
          {"HELD_BV_07",
           "A location URI is resolved by POST",
           "LIS_HELD_BY_REFERENCE_POST LIS_GEOMETRY_CIRCLE",
           with(reference_is_resolved, false),
           {{"lis-reference-lost", 2}, {"axes-swapped", 2}},
           {circle_device}},
          {"HELD_BI_01",
           "An unknown device gets locationUnknown",
           "",
           unknown_device_is_refused,
           {{"lis-general-error", 1}},
           {unknown_device}},
          {"HELD_BI_02",
           "A missing type of location gets cannotProvideLiType",
           "",
           missing_type_is_refused,
           {{"lis-ignores-exact", 1}},
           {circle_device}},
          {"SIP_BV_01",
           "A subscriber is told a device's point",
           "LIS_SIP_SUBSCRIPTION LIS_HELD_BY_REFERENCE_GET LIS_GEOMETRY_POINT",
           presence_is_notified,
           {{"subscribe-refused", 2}, {"no-first-notify", 3}, {"axes-swapped", 3}},
           {point_device}},
          {"SIP_BV_02",
           "A subscription to a device is ended",
           "LIS_SIP_SUBSCRIPTION",
           presence_subscription_ends,
           {{"unsubscribe-refused", 3}},
           {point_device}},
          {"SIP_BV_03",
           "A subscriber is told when a device moves",
           "LIS_SIP_SUBSCRIPTION",
           movement_is_notified,
           {{"lis-misses-movement", 3}},
           {moving_device}}};
}

}  // namespace

Purposes lis_purposes() {
  Purposes purposes = held_purposes();
  add_state_purposes(purposes, Role::lis, 4);
  const std::vector number{Datum::aml_number};
  purposes.insert(purposes.end(), {{"AML_BV_01",
                                    "AML by HTTP is answered",
                                    "LIS_AML_HTTP",
                                    aml_is_answered,
                                    {{"lis-refuses-aml", 1}},
                                    number},
                                   {"AML_BV_02",
                                    "AML by HTTP locates the device",
                                    "LIS_AML_HTTP LIS_GEOMETRY_CIRCLE",
                                    with(aml_is_read_back, Bearer::http),
                                    {{"lis-forgets-aml", 2}, {"axes-swapped", 2}},
                                    number},
                                   {"AML_BV_03",
                                    "AML by text SMS locates the device",
                                    "LIS_AML_TEXT_SMS LIS_GEOMETRY_CIRCLE",
                                    with(aml_is_read_back, Bearer::text_sms),
                                    {{"lis-forgets-sms", 2}},
                                    number},
                                   {"AML_BV_04",
                                    "AML by data SMS locates the device",
                                    "LIS_AML_DATA_SMS LIS_GEOMETRY_CIRCLE",
                                    with(aml_is_read_back, Bearer::data_sms),
                                    {{"lis-forgets-sms", 2}},
                                    number},
                                   refusal_purpose("TLS_BI_01", Role::lis, "POST"),
                                   refusal_purpose("TLS_BI_02", Role::lis, "SUBSCRIBE")});
  return purposes;
}

}  // namespace dibit::suites::ng112
