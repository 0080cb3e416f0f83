#include <gmock/gmock.h>
#include <rapidcheck/gtest.h>

#include "wireline/ng112/aml.hpp"
#include "wireline/ng112/geometry.hpp"
#include "wireline/ng112/held.hpp"
#include "wireline/ng112/json_bodies.hpp"
#include "wireline/ng112/mapping_service.hpp"
#include "wireline/ng112/network.hpp"

namespace dibit::wireline::ng112 {
namespace {

using testing::ElementsAre;
using testing::HasSubstr;
using testing::ThrowsMessage;

Shape shape_of(std::string_view text) { return std::get<Shape>(parse_location(text)); }

double share_of(std::string_view shape, std::string_view polygon) {
  return share_inside(shape_of(shape), std::vector{shape_of(polygon)});
}

constexpr std::string_view north_east = "polygon 0 0 0 1 1 1 1 0";

TEST(Ng112Geometry, SharesAreThoseOfPlaneGeometry) {
  EXPECT_NEAR(share_of("circle 0 0 1000", north_east), 0.25, 1e-3);
  // A chord half a radius from the centre cuts off 1/3 - sqrt(3)/(4 pi). A degree is 111195 m.
  EXPECT_NEAR(share_of("circle -0.01 0.5 2223.9", north_east), 0.1955, 1e-3);
  EXPECT_EQ(share_of("point 0.5 1.0001", north_east), 0);
}

TEST(Ng112Geometry, AnglesRunClockwiseFromNorth) {
  EXPECT_NEAR(share_of("arcband 0 0 100 200 0 90", north_east), 1, 1e-3);
  EXPECT_NEAR(share_of("arcband 0 0 100 200 60 90", north_east), 1.0 / 3, 1e-3);
  EXPECT_GT(share_of("ellipse 0 0 1000 10 45", north_east), 0.49);
  EXPECT_LT(share_of("ellipse 0 0 1000 10 135", north_east), 0.01);
}

TEST(Ng112Geometry, ACircleReachesOverThe180thMeridian) {
  EXPECT_NEAR(share_of("circle 0 180 1000", "polygon -1 -180 -1 -179 1 -179 1 -180"), 0.5, 1e-3);
}

TEST(Ng112Geometry, APlaceIsComparedByItsMeaning) {
  const auto is_same = [](std::string_view wanted, std::string_view seen) {
    return is_same_place(parse_location(wanted), parse_location(seen), {});
  };
  EXPECT_TRUE(is_same(north_east, "polygon 1 1 0 1 0 0.5 0 0 1 0"));
  EXPECT_FALSE(is_same(north_east, "polygon 0 0 0 1 1 1 1.001 0"));
  EXPECT_TRUE(is_same("ellipse 1 2 30 20 10", "ellipse 1.0 +2 3e1 20.2 190"));
  EXPECT_FALSE(is_same("circle 1 2 30", "circle 1 2 31"));
  EXPECT_FALSE(is_same("point 1 2", "circle 1 2 0"));
  EXPECT_TRUE(is_same("civic country=AT", "civic country=at; A3=Wien"));
  EXPECT_FALSE(is_same("civic country=AT; A3=Wien", "civic country=AT"));
}

constexpr std::string_view town_with_a_lake = R"({"features": [
  {"properties": {"service": "urn:service:sos", "uri": "sip:town@a.example", "civic": "A3=Wien"},
   "geometry": {"type": "MultiPolygon", "coordinates": [
     [[[10, 0], [14, 0], [14, 4], [10, 4], [10, 0]], [[11, 1], [12, 1], [12, 2], [11, 1]]],
     [[[20, 0, 5], [21, 0, 5], [21, 1, 5], [20, 0, 5]]]]}}]})";

TEST(Ng112Mapping, FollowsHolesIslandsAndAddresses) {
  const MappingService service{"ecrf.example", parse_service_areas(town_with_a_lake)};
  const auto answer = [&](std::string_view place, std::string urn = "urn:service:sos") {
    return service.answer({.location = parse_location(place), .service = std::move(urn)});
  };
  for (const char* place : {"point 3 13", "point 0.1 20.9", "civic country=AT; A3=Wien"})
    EXPECT_THAT(answer(place).mappings.at(0).uris, ElementsAre("sip:town@a.example")) << place;
  for (const char* place : {"point 13 3", "point 1.1 11.9", "civic A3=Graz"})
    EXPECT_THAT(answer(place).errors, ElementsAre("notFound")) << place;
  EXPECT_THAT(answer("point 3 13", "urn:service:sos.fire").warnings,
              ElementsAre("serviceSubstitution"));
}

TEST(Ng112Mapping, NamesTheFeatureThatIsWrong) {
  const auto refusal = [](const std::string& geometry) {
    return [=] {
      parse_service_areas(R"({"properties": {"redirect": "a.example"}, "geometry": )" + geometry +
                          "}");
    };
  };
  EXPECT_THAT(refusal(R"({"type": "Point", "coordinates": [1, 2]})"),
              ThrowsMessage<InputError>(HasSubstr("feature 1: its geometry is Point")));
  EXPECT_THAT(refusal(R"({"type": "Polygon", "coordinates": [[[0,0],[1,1],[1,0],[0,1],[0,0]]]})"),
              ThrowsMessage<InputError>(HasSubstr("crosses itself")));
  EXPECT_THAT(refusal(R"({"type": "Polygon", "coordinates": [[[0,0],[6e5,1],[1,5e6]]]})"),
              ThrowsMessage<InputError>(HasSubstr("not on the earth")));
  EXPECT_THAT(refusal(std::string(100000, '[') + std::string(100000, ']')),
              ThrowsMessage<InputError>(HasSubstr("nested")));
}

TEST(Ng112Json, HasNothingAfterIt) {
  EXPECT_THROW(find_state(std::string("{}") + '\0', service_state), InputError);
}

TEST(Ng112Json, ReadsBothFamiliesOfNames) {
  EXPECT_EQ(
      find_state(R"({"serviceState": {"state": "Down"}, "x": {"posture": "Green"}})", service_state)
          ->value,
      "down");
  EXPECT_EQ(find_state(R"({"SecurityPosture": "Green"})", security_posture)->value, "green");
  EXPECT_EQ(find_state(R"({"QueueStateEventQueueLength": 0, "QueueStateValuesCode": "full"})",
                       queue_state)
                ->value,
            "full");
  EXPECT_FALSE(find_state(R"({"reason": "normal"})", element_state));
  EXPECT_EQ(
      parse_registration(R"({"queueUri": "q", "dequeuerUri": "d", "expirationTime": "0"})").seconds,
      0);
}

TEST(Ng112Network, LeadsOnlyToItsOwnAddresses) {
  Network network{.hosts = {{"lis.example", {}}}};
  network.lis.http = http::Destination::of(http::Url::parse("http://127.0.0.1:81/location"));
  network.psap.sip = {{}, 5074};
  EXPECT_TRUE(network.within_lis("http://LIS.example:81/a"));
  for (const char* uri :
       {"http://127.0.0.1:82/a", "http://127.0.0.2:81/", "https://127.0.0.1:81/",
        "http://other.example:81/", "http://127.0.0.1:81@other.example/", "sip:a@b"})
    EXPECT_FALSE(network.within_lis(uri)) << uri;
  EXPECT_TRUE(network.behind_esrp("sip:a@127.0.0.1:5074"));
  for (const char* uri : {"sip:a@127.0.0.1", "sip:a@other.example:5074", "urn:service:sos"})
    EXPECT_FALSE(network.behind_esrp(uri)) << uri;
}

RC_GTEST_PROP(Ng112Messages, EveryShapeSurvivesItsXml, ()) {
  const ShapeForm& form = shape_forms()[*rc::gen::inRange<std::size_t>(0, shape_forms().size())];
  Shape shape{.kind = form.kind, .has_altitude = form.is_solid};
  for (int corner = 0; corner < (form.has_corners ? 4 : 1); ++corner) {
    shape.positions.push_back({corner + *rc::gen::inRange(-8000, 8000) * 8 / 1e3 + 1.0 / 3,
                               *rc::gen::inRange(-1800000, 1800000) / 1e4,
                               form.is_solid ? 7.5 : 0});
  }
  RC_PRE(!form.has_corners || shape.positions.front() != shape.positions.back());
  for (double measure = 0; shape.measures.size() < form.measures.size();)
    shape.measures.push_back(measure += *rc::gen::inRange(0, 600) / 7.0);
  RC_ASSERT(pidf::parse(pidf::to_xml({"pres:a@b.example", {shape}})).locations.at(0) ==
            Location(shape));
}

RC_GTEST_PROP(Ng112Messages, ADamagedQueryGetsALostAnswer, (std::size_t place, char letter)) {
  const MappingService service{"ecrf.example", parse_service_areas(town_with_a_lake)};
  http::Request request = lost::to_http(
      {.location = shape_of("arcband 3 13 100 200 20 90"), .service = "urn:service:sos"});
  request.body[place % request.body.size()] = letter;
  RC_ASSERT(lost::parse_answer(service.serve(request).body).source == "ecrf.example");
}

RC_GTEST_PROP(Ng112Messages, AnAmlReportSurvivesEachBearer, ()) {
  const aml::Report report{
      "+43123",
      Shape{Shape::Kind::circle,
            {{*rc::gen::inRange(-8999, 8999) / 100.0, *rc::gen::inRange(1, 17999) / -100.0}},
            {*rc::gen::inRange(0, 99999) * 1.0}},
      std::chrono::sys_seconds(std::chrono::seconds(*rc::gen::inRange(0, 2000000000)))};
  const std::string text = aml::to_sms_text(report);
  RC_ASSERT(text.ends_with("ml=" + std::to_string(text.size())));
  for (const aml::Report& read : {aml::parse_form(aml::to_http(report).body),
                                  aml::parse_sms_text(aml::unpack(aml::pack(text)))}) {
    const bool is_same = read.circle == report.circle && read.time == report.time;
    RC_ASSERT(is_same);
  }
}

}  // namespace
}  // namespace dibit::wireline::ng112
