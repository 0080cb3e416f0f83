#include "wireline/issi/payload.hpp"

#include <gmock/gmock.h>
#include <rapidcheck.h>

#include "wireline/issi/parameters.hpp"
#include "wireline/issi/reading.hpp"
#include "wireline/issi/rules.hpp"

namespace dibit::wireline::issi {
namespace {

using testing::ElementsAre;
using testing::HasSubstr;
using testing::IsEmpty;

const RfssId some_rfss{0xABCDE, 0x123, 0x0F};
const Subscriber some_talker = unit_of(some_rfss, 0x456789);

std::vector<std::string> wrong_fields(const Payload& payload, const PacketExpectation& expected,
                                      int payload_type = 100, std::uint32_t ssrc = 2) {
  std::vector<std::string> names;
  for (const Line& line : judge_packet(payload_type, ssrc, payload, expected)) {
    if (line.fails()) names.push_back(line.name);
  }
  return names;
}

TEST(IssiIdentity, IsWrittenInLowerCaseAndReadInEither) {
  EXPECT_EQ(some_rfss.domain(), "0f.123.abcde.p25dr");
  EXPECT_EQ(RfssId::parse("0F.123.ABCDE.p25dr"), some_rfss);
  EXPECT_EQ(group_of(some_rfss, 7).uri(), "sip:abcde1230007@p25dr;user=TIA-P25-SG");
  EXPECT_EQ(Subscriber::parse("ABCDE123456789"), some_talker);
  for (const char* text :
       {"f.123.abcde.p25dr", "0f.123.abcdg.p25dr", "0f.123.abcde.p25dx", "-f.123.abcde.p25dr"})
    EXPECT_FALSE(RfssId::parse(text)) << text;
  for (const char* text : {"", "abcde12345678", "abcde123 007", "0xcde1230007"})
    EXPECT_FALSE(Subscriber::parse(text)) << text;
}

TEST(IssiPayload, HasItsFieldsWhereTheyBelong) {
  const Control request{.type = PacketType::request, .tsn = 6, .emergency = true};
  EXPECT_EQ(Payload::of(request, {control_word(some_talker)}).octets(),
            octets_from_hex("02 81000004 8b000008 00840c00 abcde123456789 04"));
  EXPECT_EQ(Payload::of({.type = PacketType::grant, .tsn = 6, .losing = true}).octets(),
            octets_from_hex("81 81000004 01040d00"));
  EXPECT_EQ(console_word(some_talker, 0x30).octets,
            octets_from_hex("abcde123456789 04 abcde123456789 00 abcde123456789 30"));
  EXPECT_EQ(header_word(0x1234, 3).octets,
            octets_from_hex("000000000000000000 80 0000 00 1234 0000 30"));
  Block late = imbe_frame(18 + 14);
  late.offset = 320;
  EXPECT_EQ(Payload({false, {late}}).octets(),
            octets_from_hex("01 80050012 70 040cfd7bfb7df27b3d9e45 0004 800000 00"));
}

TEST(IssiPayload, SaysWhatIsWrongWithIt) {
  const auto damage = [](const char* hex) { return Payload::read(octets_from_hex(hex)).damage; };
  EXPECT_THAT(damage(""), HasSubstr("empty"));
  EXPECT_THAT(damage("41 81000004 09000000"), HasSubstr("compact"));
  EXPECT_THAT(damage("03 81000004"), HasSubstr("headers of 3 blocks"));
  EXPECT_THAT(damage("01 81000005 09000000"), HasSubstr("block 1 claims 5 octets, and 4 are left"));
  EXPECT_THAT(damage("01 81000004 09000000 0000"), HasSubstr("2 octets follow"));
}

TEST(IssiPayload, AnyOctetsAreReadShownAndJudged) {
  EXPECT_TRUE(
      rc::check([](const std::vector<std::pair<std::uint8_t, Octets>>& parts, std::size_t cut) {
        Payload sent;
        for (const auto& [type, octets] : parts) {
          if (sent.blocks.size() < 63) sent.blocks.push_back({type % 16, octets});
        }
        Octets octets = sent.octets();
        RC_ASSERT(Payload::read(octets).octets() == octets);
        octets.resize(cut % octets.size());
        const Payload damaged = Payload::read(octets);
        RC_ASSERT(!damaged.view().name.empty());
        RC_ASSERT(wrong_fields(damaged, {}) == std::vector<std::string>{"Blocks"});
        judge_packet(100, 1, sent);
      }));
}

TEST(IssiPacketRules, NameTheFieldThatIsWrong) {
  const PacketExpectation serving{Rate::full,  false, true, group_of(some_rfss, 7),
                                  some_talker, false};
  const auto progress = [](std::vector<Block> blocks, Control control = {PacketType::progress, 2}) {
    return Payload::of(control, std::move(blocks));
  };
  const Block word = control_word(some_talker);
  EXPECT_THAT(wrong_fields(progress({word, header_word(7, 1), imbe_frame(8)}), serving), IsEmpty());
  EXPECT_THAT(wrong_fields(progress({control_word({}), {99, {1, 2}}}), serving), IsEmpty());
  EXPECT_THAT(wrong_fields(progress({word}), serving, 101), ElementsAre("Payload type"));
  EXPECT_THAT(wrong_fields(progress({word}), serving, 100, 1), ElementsAre("SSRC"));
  EXPECT_THAT(wrong_fields(progress({imbe_frame(0)}), serving), ElementsAre("Talker"));
  EXPECT_THAT(wrong_fields(progress({word}, {PacketType::progress, 3}), serving),
              ElementsAre("TSN"));
  EXPECT_THAT(wrong_fields(progress({word}, {PacketType::progress, 0}), serving),
              ElementsAre("TSN"));
  EXPECT_THAT(wrong_fields(progress({}, {PacketType::grant, 2}), serving),
              ElementsAre("Packet type"));
  EXPECT_THAT(wrong_fields(progress({word, header_word(8, 1)}), serving),
              ElementsAre("Group in the header word"));
  EXPECT_THAT(wrong_fields(progress({word, {block_type::imbe, Octets(14)}}), serving),
              ElementsAre("Frame type"));
}

TEST(IssiRegistration, TheContactsExpiryOutranksTheHeader) {
  sip::Message request;
  request.add("Expires", "3600");
  EXPECT_EQ(expiry_of(request), 3600U);
  request.add("Contact", "<sip:a@p25dr>;expires=0");
  EXPECT_EQ(expiry_of(request), 0U);
}

TEST(IssiParameters, GoByEitherName) {
  const Parameters body = Parameters::read("c-r:1\nG-CCSETUPT : 5\r\n\r\nodd line");
  EXPECT_TRUE(body.flag("c-resavail"));
  EXPECT_EQ(body.number("g-ccsetupT"), 5);
  EXPECT_TRUE(body.flag("c-pref", true));
  EXPECT_EQ(Parameters(body).set("c-resavail", 0).text(),
            "G-CCSETUPT:5\r\nodd line:\r\nc-resavail:0\r\n");
}

}  // namespace
}  // namespace dibit::wireline::issi
