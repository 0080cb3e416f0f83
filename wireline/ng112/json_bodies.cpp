#include "wireline/ng112/json_bodies.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <nlohmann/json.hpp>

#include "base/json_writer.hpp"
#include "base/text.hpp"
#include "wireline/ng112/geometry.hpp"
#include "wireline/ng112/lost.hpp"
#include "wireline/ng112/service_area.hpp"

namespace dibit::wireline::ng112 {
namespace {

using Json = nlohmann::json;

struct Member {
  std::string_view older;
  std::string_view current;

  std::string_view operator()(Names names) const { return names == Names::older ? older : current; }
};

constexpr Member queue_member{"DequeueRegistrationQueueUri", "queueUri"};
constexpr Member dequeuer_member{"DequeueRegistrationDequeuer", "dequeuerUri"};
constexpr Member expiry_member{"DequeueRegistrationExpirationTime", "expirationTime"};
constexpr Member status_member{"DequeueRegistrationStatusCode", "statusCode"};

/// Not by the parser's callback, whose time grows with the square of an array's length.
void limit_depth(const Json& json, int depth = 0) {
  if (depth > xml::max_depth)
    throw InputError(fmt::format("the JSON is nested more than {} deep", xml::max_depth));
  if (!json.is_structured()) return;
  for (const Json& item : json) limit_depth(item, depth + 1);
}

Json parse_json(std::string_view text) {
  // The parser would take it for the end of its input.
  if (text.find('\0') != std::string_view::npos) throw InputError("it is not JSON: it holds a NUL");
  try {
    Json json = Json::parse(text);
    limit_depth(json);
    return json;
  } catch (const Json::exception& error) {
    const std::string_view what = error.what();
    throw InputError("it is not JSON: " + printable(what.substr(what.find(' ') + 1, 160)));
  }
}

/// Every member that is no object or array, with its value as text.
void flatten(const Json& json, std::vector<StateValue>& members) {
  if (!json.is_structured()) return;
  for (const auto& item : json.items()) {
    const Json& value = item.value();
    flatten(value, members);
    if (value.is_string()) members.push_back({item.key(), value.get<std::string>()});
    if (value.is_number()) members.push_back({item.key(), value.dump()});
  }
}

std::vector<StateValue> members_of(std::string_view body) {
  std::vector<StateValue> members;
  flatten(parse_json(body), members);
  return members;
}

std::optional<std::string> text_of(const std::vector<StateValue>& members, const Member& wanted) {
  for (const auto& [name, value] : members) {
    if (name == wanted.older || name == wanted.current) return value;
  }
  return std::nullopt;
}

std::optional<int> count_of(const std::vector<StateValue>& members, const Member& wanted) {
  const std::optional<std::string> text = text_of(members, wanted);
  if (!text) return std::nullopt;
  const double value = xml::number(*text, wanted.current);
  if (value < 0) throw InputError(fmt::format("{} is negative", wanted.current));
  return static_cast<int>(std::min(value, 1e9));
}

Shape polygon_of(const Json& rings) {
  std::vector<Ring> read;
  for (const Json& ring : rings) {
    read.emplace_back();
    for (const Json& corner : ring)
      read.back().push_back({corner.at(1).get<double>(), corner.at(0).get<double>()});
  }
  if (read.empty()) throw InputError("a polygon has no ring");
  const Shape polygon = checked({.kind = Shape::Kind::polygon,
                                 .positions = read.front(),
                                 .holes = {read.begin() + 1, read.end()}});
  share_inside({.positions = {polygon.centre()}}, {&polygon, 1});
  return polygon;
}

ServiceArea area_of(const Json& feature) {
  const Json& properties = feature.at("properties");
  // A GIS writes null where a feature lacks what another has.
  const auto property = [&](const char* name) {
    return properties.contains(name) && !properties[name].is_null()
               ? properties[name].get<std::string>()
               : "";
  };
  ServiceArea area{.service = lower_case(property("service")),
                   .uri = property("uri"),
                   .redirect = property("redirect"),
                   .name = property("name")};
  if (area.redirect.empty() ? area.service.empty() || area.uri.empty()
                            : !lost::is_server_name(area.redirect)) {
    throw InputError(
        "it needs the properties service and uri, or a redirect such as ecrf2.example");
  }
  if (!property("civic").empty())
    area.civic = std::get<CivicAddress>(parse_location("civic " + property("civic")));

  const Json& geometry = feature.at("geometry");
  if (geometry.is_null() && !area.civic.empty()) return area;
  const std::string type = geometry.is_null() ? "null" : geometry.at("type").get<std::string>();
  if (type == "Polygon") {
    area.polygons.push_back(polygon_of(geometry.at("coordinates")));
  } else if (type == "MultiPolygon") {
    for (const Json& rings : geometry.at("coordinates")) area.polygons.push_back(polygon_of(rings));
  } else {
    throw InputError(
        fmt::format("its geometry is {}, not Polygon or MultiPolygon", printable(type)));
  }
  return area;
}

}  // namespace

std::optional<StateValue> find_state(std::string_view body, const StatePackage& package) {
  std::optional<StateValue> found;
  for (const auto& [member, text] : members_of(body)) {
    const std::string name = lower_case(member);
    const StateValue candidate{member, lower_case(trim(text))};
    if (name == package.member || name == "queuestatevaluescode") return candidate;
    const bool is_better = !found || candidate.value == package.sound_value;
    if (name.find(package.member) != std::string::npos && is_better) found = candidate;
  }
  return found;
}

std::string state_body(const StatePackage& package, std::string_view domain,
                       std::string_view value) {
  JsonWriter json;
  json.begin_object();
  if (package.event == element_state.event) {
    json.member("elementDomain", domain).member("state", value);
  } else {
    json.key("service").begin_object().member("domain", domain).end_object();
    json.key(package.event == service_state.event ? "serviceState" : "securityPosture");
    json.begin_object().member(package.member, value).end_object();
  }
  return json.end_object().text();
}

std::string queue_state_body(std::string_view queue, std::string_view state, Names names) {
  constexpr int room_for_calls = 10;
  JsonWriter json;
  json.begin_object()
      .member(Member{"QueueStateEventUri", "queueUri"}(names), queue)
      .member(Member{"QueueStateEventQueueLength", "queueLength"}(names),
              state == "full" ? room_for_calls : 0)
      .member(Member{"QueueStateEventMaxLength", "queueMaxLength"}(names), room_for_calls)
      .member(Member{"QueueStateValuesCode", "state"}(names), state);
  return json.end_object().text();
}

std::string to_json(const DequeueRegistration& registration, Names names) {
  JsonWriter json;
  json.begin_object()
      .member(queue_member(names), registration.queue)
      .member(dequeuer_member(names), registration.dequeuer)
      .member(expiry_member(names), registration.seconds);
  return json.end_object().text();
}

std::string to_json(const DequeueAnswer& answer, Names names) {
  JsonWriter json;
  json.begin_object();
  if (answer.seconds) json.member(expiry_member(names), *answer.seconds);
  if (answer.status && names == Names::older) json.member(status_member.older, *answer.status);
  return json.end_object().text();
}

DequeueRegistration parse_registration(std::string_view body) {
  const std::vector<StateValue> members = members_of(body);
  for (const Member& member : {queue_member, dequeuer_member, expiry_member}) {
    if (text_of(members, member)) continue;
    throw InputError(fmt::format("it has neither {} nor {}", member.older, member.current));
  }
  return {*text_of(members, queue_member), *text_of(members, dequeuer_member),
          *count_of(members, expiry_member)};
}

DequeueAnswer parse_dequeue_answer(std::string_view body) {
  if (trim(body).empty()) return {};
  const std::vector<StateValue> members = members_of(body);
  return {count_of(members, expiry_member), count_of(members, status_member)};
}

std::vector<ServiceArea> parse_service_areas(std::string_view geojson) {
  Json json = parse_json(geojson);
  const Json features =
      json.contains("features") ? std::move(json["features"]) : Json::array({json});
  std::vector<ServiceArea> areas;
  for (const Json& feature : features) {
    const auto refusal = [&](std::string_view cause) {
      return InputError(fmt::format("feature {}: {}", areas.size() + 1, cause));
    };
    try {
      areas.push_back(area_of(feature));
    } catch (const InputError& error) {
      throw refusal(error.what());
    } catch (const Json::exception&) {
      throw refusal("it is no GeoJSON feature with text properties and coordinates");
    }
  }
  if (areas.empty()) throw InputError("it has no feature");
  return areas;
}

}  // namespace dibit::wireline::ng112
