#include <gtest/gtest.h>

#include <random>

#include "layer2/coding/block_code.hpp"
#include "layer2/coding/pn9.hpp"
#include "layer2/nxdn/frame.hpp"
#include "layer2/nxdn/random_access.hpp"
#include "layer2/nxdn/voice.hpp"

namespace dibit::layer2::nxdn {
namespace {

Block block(Channel channel, int ran, std::string_view hex, int structure = 0) {
  return {channel, static_cast<std::uint8_t>(structure), static_cast<std::uint8_t>(ran),
          octets_from_hex(hex)};
}

/// Encodes bit for bit, and decodes back to the same blocks.
void expect_on_air(const Frame& frame, std::string_view hex) {
  EXPECT_EQ(to_hex(pack(encode_frame(frame))), hex);
  const Frame read = decode_frame(soften(bits_from_hex(hex)));
  EXPECT_EQ(read.lich, frame.lich);
  ASSERT_EQ(read.blocks.size(), frame.blocks.size());
  for (std::size_t i = 0; i < read.blocks.size(); ++i) {
    Octets filled = frame.blocks[i].octets;
    filled.resize(layer3_octets(frame.blocks[i].channel));
    EXPECT_TRUE(read.blocks[i].crc_ok);
    EXPECT_EQ(read.blocks[i].channel, frame.blocks[i].channel);
    EXPECT_EQ(read.blocks[i].octets, filled);
  }
}

TEST(WorkedExamples, LongCac) {
  const Block header = block(Channel::long_cac, 1, "38008000010002008304");
  EXPECT_EQ(crc_of(header), 0xDD26);
  expect_on_air({Lich::from_value(0x08), {header}},
                "CDF595F7D08A0AB0AAA0420A2056264A1A002A22D220262E4A1C048880601E4102127628");
}

TEST(WorkedExamples, CacWithCollisionControlAndPost) {
  const std::string_view hex =
      "CDF595D774088A0AE8A8868EE20462E8894182A38A28235EB008E88B280D030A3893603DC0EAAC254283D7572E57"
      "75FD";
  const CollisionControl field{.idle = false, .permit = true, .received = true, .echo = 0xDD26};
  expect_on_air(
      {Lich::from_value(0x01), {block(Channel::cac, 1, "38008000010002008304")}, {}, field}, hex);
  EXPECT_EQ(decode_frame(soften(bits_from_hex(hex))).collision, field);
}

TEST(WorkedExamples, ShortCac) {
  expect_on_air({Lich::from_value(0x18), {block(Channel::short_cac, 1, "01002000010002")}},
                "CDF59577F1C98A02EABDC28AE81224002A32EBA3CA28245BEA4C288BBC381D2E834E0020");
}

TEST(WorkedExamples, OpeningFrameOfARealRadio) {
  const Block vcall = block(Channel::facch1, 0, "0100220002");
  expect_on_air({Lich::from_value(0x40), {block(Channel::sacch, 0, "10"), vcall, vcall}},
                "CDF59DD7D2180B08E239AE81C222202C8A29AAA0C2082A2AD0082A022F89402A02A620218228EA202A"
                "20D28A0A2AADA3");
}

TEST(WorkedExamples, Udch) {
  expect_on_air({Lich::from_value(0x2F),
                 {block(Channel::udch, 1, "0B004142434445464748494A4B4C4D4E4F5051525354")}},
                "CDF597FD7666A61202AF6DF6B36E7CCC6CA37EC6790339F17E34A339726AA5FC6DA5C1E64C1F8DBC42"
                "A0709E6311A4DD");
}

TEST(WorkedExamples, CollisionControl) {
  const auto clear = [](const CollisionControl& field) {
    return to_hex(pack(encode_collision_control(field)));
  };
  EXPECT_EQ(clear({}), "DD0000");
  EXPECT_EQ(clear({.received = true, .echo = 0xDD26}), "DFDD26");
  EXPECT_EQ(clear({.idle = false}), "550000");
  EXPECT_EQ(clear({.parity_ok = false}), "D50000");
}

TEST(WorkedExamples, LichOnAir) {
  for (const auto& [value, air] : {std::pair{0x03U, 0x5D57U},
                                   {0x20U, 0x7D7DU},
                                   {0x21U, 0x7D75U},
                                   {0x38U, 0x777DU},
                                   {0x29U, 0x7F77U}}) {
    EXPECT_EQ(to_number(encode_lich(Lich::from_value(value))) ^ 0x082A, air) << value;
  }
}

TEST(WorkedExamples, Pn9) {
  Pn9 sequence;
  Bits bits(64);
  for (auto& bit : bits) bit = sequence.next();
  EXPECT_EQ(to_hex(pack(bits)), "FF83DF1732094ED1");
}

TEST(Voice, StandardPatternsAreCodedAsPrintedAndSurviveErrors) {
  using enum Vocoder;
  using enum VoicePattern;
  for (const auto& [vocoder, pattern, index, hex] :
       {std::tuple{half_rate, tone, 0, "CEA8FE83ACC458200A"},
        {half_rate, silence, 0, "B9E881526173002A6B"},
        {full_rate, tone, 0, "38928490D433C0BE1B91844FF058A589D839"},
        {full_rate, tone, 1, "38928490D433C0BE1B91844FF058A589D83B"},
        {full_rate, silence, 0, "6C42E85DE2E8269363D981F9BE23B18AE004"},
        {full_rate, silence, 1, "6C42E85DE2E8269363D981F9BE23B18AE006"}}) {
    const Bits bits = voice_pattern(vocoder, pattern, index);
    EXPECT_EQ(to_hex(pack(encode_voice(vocoder, bits))), hex);
    Bits damaged = bits_from_hex(hex);
    for (const int place : {0, 1, 12}) damaged[place] ^= 1U;
    const DecodedVoice decoded = decode_voice(vocoder, damaged);
    EXPECT_EQ(decoded.bits, bits);
    EXPECT_EQ(decoded.corrected_bits, 3);
  }
}

TEST(Golay, FourErrorsAreDetectedNotMiscorrected) {
  EXPECT_EQ(golay_24_12().encode(0xFEE), 0xFEE473U);
  EXPECT_FALSE(golay_24_12().decode(0xFEE473 ^ 0x810003).ok);
}

TEST(Viterbi, SoftDecisionsMendWhatHardOnesCannot) {
  const Block sent = block(Channel::cac, 5, "1940002133C0");
  SoftBits soft = soften(encode_block(sent));
  for (std::size_t i = 0; i < soft.size(); i += 6) soft[i] *= -0.05F;
  const Block read = decode_block(Channel::cac, soft);
  EXPECT_TRUE(read.crc_ok);
  EXPECT_EQ(read.corrected_bits, 50);
  EXPECT_FALSE(decode_block(Channel::cac, soften(harden(soft))).crc_ok);
}

TEST(Evidence, RandomBitsSeldomPassAsASacch) {
  std::mt19937 random(1);
  std::normal_distribution<float> noise(0, 4);
  int passed = 0;
  for (int trial = 0; trial < 6400; ++trial) {
    SoftBits soft(60);
    for (float& bit : soft) bit = noise(random);
    passed += decode_block(Channel::sacch, soft).crc_ok;
  }
  // Its CRC alone would pass about 100.
  EXPECT_LT(passed, 10);
}

TEST(RandomAccess, FourFramePacketIsAnsweredAsTheStandardShows) {
  AccessArbiter arbiter(Rate::bps4800);
  std::vector<std::string> fields;
  for (int frame = 0; frame <= 8; ++frame) {
    fields.push_back(to_text(arbiter.field_for(frame)));
    if (frame == 2) {
      EXPECT_TRUE(arbiter.receive(0, 0xA000, 3));
    }
    if (frame == 3) {
      EXPECT_FALSE(arbiter.receive(1, 0xBAD0, 2)) << "a second header during the reservation";
    }
    if (frame >= 5) arbiter.receive(frame - 2, 0xA000 + frame - 2, 0);
  }
  EXPECT_EQ(fields[2], "I/B=I P/D=D CK=OK R/N=N PE=0000");
  EXPECT_EQ(fields[3], "I/B=B P/D=P CK=OK R/N=R PE=A000");
  EXPECT_EQ(fields[4], "I/B=B P/D=D CK=OK R/N=R PE=BAD0");
  EXPECT_EQ(fields[5], "I/B=B P/D=D CK=OK R/N=N PE=0000");
  EXPECT_EQ(fields[6], "I/B=I P/D=D CK=OK R/N=R PE=A003");
  EXPECT_EQ(fields[8], "I/B=I P/D=D CK=OK R/N=R PE=A005");
}

TEST(RandomAccess, At9600TheRestFollowsFromFrameFour) {
  const Block part = block(Channel::long_cac, 1, "39");
  AccessAttempt attempt(Rate::bps9600, {}, {part, part, part}, 0s, 1);
  EXPECT_EQ(attempt.hear(0ms, {}).at(0).start, 80ms);
  const CollisionControl permit{
      .idle = false, .permit = true, .received = true, .echo = crc_of(part)};
  EXPECT_TRUE(attempt.hear(120ms, permit).empty());
  const auto rest = attempt.hear(160ms, permit);
  ASSERT_EQ(rest.size(), 2U);
  EXPECT_EQ(rest[0].start, 240ms);
  EXPECT_EQ(rest[1].start, 280ms);
}

}  // namespace
}  // namespace dibit::layer2::nxdn
