#include <gtest/gtest.h>

#include "base/error.hpp"
#include "base/text.hpp"
#include "layer3/nxdn/channel_reader.hpp"
#include "layer3/nxdn/control_schedule.hpp"
#include "layer3/nxdn/pattern.hpp"
#include "layer3/nxdn/voice_sender.hpp"
#include "tests/support/tables.hpp"

namespace dibit::layer3::nxdn {
namespace {

using namespace layer2::nxdn;

constexpr std::uint64_t sample_iv = 0xABCDEF1234567890;
const KeyRing sample_keys{
    parse_key("1:scramble:0001"), parse_key("1:des:ABCDEF0123456789"),
    parse_key("1:AES:ABCDEF0123456789CDEF0123456789ABEF0123456789ABCD0123456789ABCDEF")};

Key key_named(const std::string& name) {
  for (const Key& key : sample_keys) {
    if (name_of(key.cipher) == name) return key;
  }
  return {};
}

Octets sample_data() {
  Octets data;
  for (int octet = 0x30; octet <= 0x63; ++octet) data.push_back(octet);
  return data;
}

Frame received(const Frame& frame) { return decode_frame(soften(encode_frame(frame))); }

Message parse(std::string_view hex, Channel carrier, bool direct_frequency = false) {
  const bool inbound = carrier == Channel::short_cac || carrier == Channel::long_cac;
  return Message::parse(octets_from_hex(hex), carrier,
                        inbound ? Direction::inbound : Direction::outbound, direct_frequency);
}

TEST(SampleFrames, All52AreBuiltFromPlainTextAndKeyAndReadBack) {
  const auto rows = tests::read_table(tests::test_data() / "nxdn-sample-frames.tsv");
  ASSERT_EQ(rows.size(), 52U);
  ChannelReader reader(Rate::bps4800, sample_keys);
  int packets = 0;
  Time now{};
  for (const tests::TableRow& row : rows) {
    SCOPED_TRACE(row.at("name"));
    const Message header = Message(Kind::sdcall_header)
                               .with("call_type", 4)
                               .with("option", row.at("rate") == "4800" ? 0 : 2)
                               .with("source", 1)
                               .with("destination", 2)
                               .with("delivery", 1);
    const Message message =
        make_packet(header, sample_data(), Channel::cac, key_named(row.at("cipher")), sample_iv)
            .at(std::stoi(row.at("frame")) - 1);
    const Frame frame = row.at("direction") == "inbound"
                            ? inbound_control_frame(inbound_control_block(message, 1))
                            : Frame{Lich::from_value(1), {make_block(Channel::cac, message, 1)}};
    EXPECT_EQ(to_hex(pack(encode_frame(frame))).substr(0, row.at("air").size()), row.at("air"));

    const Frame read = decode_frame(soften(bits_from_hex(row.at("air"))));
    ASSERT_TRUE(read.blocks.at(0).crc_ok);
    EXPECT_EQ(to_hex(read.blocks[0].octets), row.at("layer3"));
    EXPECT_EQ(crc_of(read.blocks[0]), std::stoi(row.at("crc16"), nullptr, 16));
    if (const auto packet = reader.read(now += 80ms, read).packet) {
      EXPECT_EQ(packet->status, ReceivedPacket::Status::good);
      EXPECT_EQ(packet->data, sample_data());
      ++packets;
    }
  }
  EXPECT_EQ(packets, 8);
}

TEST(RealMessages, AreReadAndRebuilt) {
  SKIP_WITHOUT_CORPUS();
  const std::map<std::string, std::string> renamed{{"of", "segments"}};
  const auto rows = tests::read_table(tests::corpus() / "vectors/nxdn-messages.tsv");
  ASSERT_GT(rows.size(), 30U);
  for (const tests::TableRow& row : rows) {
    SCOPED_TRACE(row.at("hex"));
    const std::string& where = row.at("channel");
    const Channel carrier = !where.starts_with("RCCH")                   ? Channel::facch1
                            : where.find("inbound") != std::string::npos ? Channel::long_cac
                                                                         : Channel::cac;
    const Message message = parse(row.at("hex"), carrier);
    if (message.kind() == Kind::unknown) {
      EXPECT_EQ(row.at("message"), "(not TS 1-A)");
      continue;
    }
    EXPECT_EQ(message.name(), row.at("message"));
    Message rebuilt(message.kind());
    for (const Field& field : message.layout().fields) {
      if (!message.has(field.name)) continue;
      field.width == 0 ? rebuilt.set_octets(field.name, message.get_octets(field.name))
                       : rebuilt.set(field.name, message.get(field.name));
    }
    EXPECT_EQ(rebuilt, message);
    for (const std::string& pair : split(row.at("fields"), ' ')) {
      const std::vector<std::string> parts = split(pair, '=');
      if (parts.size() != 2 || parts[0] == "message_crc") continue;
      const std::string name = renamed.contains(parts[0]) ? renamed.at(parts[0]) : parts[0];
      if (name == "crc12") {
        EXPECT_EQ(crc_of(make_block(Channel::facch1, message, 0)),
                  std::stoi(parts[1], nullptr, 16));
      } else if (name == "data" || name == "iv") {
        EXPECT_TRUE(
            to_hex(message.get_octets(message.has("text") ? "text" : name)).starts_with(parts[1]));
      } else {
        const bool in_hex = message.layout().field(name).element->notation == Notation::hex;
        EXPECT_EQ(message.get(name), std::stoul(parts[1], nullptr, in_hex ? 16 : 10)) << name;
      }
    }
  }
}

TEST(Messages, WorkedEncodings) {
  const auto expect = [](const Message& message, std::string_view hex) {
    EXPECT_EQ(to_hex(message.octets()), to_hex(octets_from_hex(hex))) << message.name();
  };
  const auto call = [](Kind kind, int type, int source, int destination) {
    return Message(kind)
        .with("call_type", type)
        .with("source", source)
        .with("destination", destination);
  };
  const Message registration = Message(Kind::reg_req)
                                   .with("system_id", LocationId{}.system_id())
                                   .with("source", 1)
                                   .with("group", 100);
  const Message stun = Message(Kind::rem_con_req)
                           .with("addressee", 1)
                           .with("delivery", 1)
                           .with("source", 1)
                           .with("destination", 2);
  expect(SiteParameters{}.site_info(), "18 400021 4914 33C0 000000 000000 01 000400");
  expect(registration.with("subscriber_type", 0x28).with("version", 1),
         "20 020001 0001 0064 0028 01");
  expect(registration.reply(Kind::reg_resp).with("cause", 1), "20 020001 0001 0064 01");
  expect(call(Kind::vcall_req, 1, 1, 100), "01 00 20 0001 0064");
  expect(call(Kind::vcall_resp, 1, id::controller, 1).with("cause", 0x30), "01 00 20 FFF0 0001 30");
  expect(call(Kind::vcall_assgn, 1, 1, 100).with("call_timer", 4).with("channel", 2),
         "04 00 20 0001 0064 1002");
  expect(call(Kind::disc, 1, 1, 100).with("cause", 0x14), "11 00 20 0001 0064 14");
  expect(call(Kind::stat_req, 4, 1, 2).with("option", 8).with("status", 0xD0),
         "32 00 88 0001 0002 00 D0");
  expect(call(Kind::stat_resp, 4, 2, 1).with("cause", 1), "33 00 80 0002 0001 01");
  expect(stun, "34 00 A0 0001 0002 0000");
  expect(stun.reply(Kind::rem_con_resp).with("cause", 1), "35 00 80 0002 0001 00 01");
  expect(Message(Kind::cch_info)
             .with("location_id", 0x400021)
             .with("change", channel_change::replacement)
             .with("control_channel_1", 5),
         "1A 400021 4005 0000");
  expect(call(Kind::dcall_ack, 4, 2, 1).with("response", data_response::full_retry),
         "0C 00 80 0002 0001 3200 0000");
}

TEST(Messages, EachOfThe50IsFoundAgainByItsTypeCode) {
  EXPECT_EQ(static_cast<int>(Kind::prop_form), 49);
  for (const Format& format : formats().first(formats().size() - 1)) {
    EXPECT_EQ(&format_of(format.kind), &format);
    const bool on_control = format.control_ways != 0;
    const auto direction = ((on_control ? format.control_ways : format.traffic_ways) & 1) != 0
                               ? Direction::inbound
                               : Direction::outbound;
    EXPECT_EQ(
        find_format(format.type, on_control ? Channel::cac : Channel::facch1, direction, false)
            .kind,
        format.kind)
        << format.layout.name;
  }
}

TEST(Messages, OptionalPartsAndLaterEditions) {
  EXPECT_FALSE(parse("040020000100641002000000", Channel::cac).has("system_id"));
  EXPECT_EQ(parse("044020000100641002820001", Channel::cac)["system_id"], 0x20001);
  const Message direct = parse("04002000010064111234ABCD", Channel::cac, true);
  EXPECT_EQ(direct["bandwidth"], 1);
  EXPECT_EQ(direct["inbound_number"], 0xABCD);
  const Message neighbours = parse("1B4000220405400023080600000000000000", Channel::cac);
  EXPECT_EQ(neighbours["channel_2"], 6);
  EXPECT_FALSE(neighbours.has("location_id_3"));
}

TEST(Patterns, AMismatchNamesTheFieldAndBothValues) {
  const auto found =
      Pattern(Kind::disc).with("cause", 0x14).compare(Message(Kind::disc).with("cause", 0x10));
  EXPECT_FALSE(found.at(0).ok);
  EXPECT_EQ(found[0].expected, "0x14 (timer)");
  EXPECT_EQ(found[0].seen, "0x10 (user)");
}

TEST(Ciphers, PublishedStreams) {
  EXPECT_EQ(to_hex(key_stream(sample_keys[0], 0, 16)), "80010006001400780110066015407F81");
  EXPECT_EQ(to_hex(key_stream(sample_keys[1], sample_iv, 16)), "BF46E1EF6C9688E66EB0E086FC63B811");
  EXPECT_EQ(to_hex(key_stream(sample_keys[2], sample_iv, 16)), "3D44BD2FBCFBE346D391BF7EA93FA84F");
  EXPECT_EQ(next_iv(next_iv(sample_iv)), 0xC83AB2073A8D80E8U);
  EXPECT_THROW(parse_key("1:des:ABCD"), InputError);
  EXPECT_THROW(parse_key("64:scramble:1"), InputError);
}

VoiceSender sender(const Key& key, VoiceMode mode = {}) {
  const Message vcall = Message(Kind::vcall)
                            .with("call_type", 1)
                            .with("source", 1)
                            .with("destination", 1)
                            .with("option", mode.voice_option())
                            .with("cipher", static_cast<int>(key.cipher))
                            .with("key_id", key.id);
  return {{RfChannel::rdch, Direction::outbound, 1},
          vcall,
          vcall.as(Kind::tx_rel),
          {mode, VoicePattern::tone, key, sample_iv}};
}

TEST(Voice, EncipheredToneIsAsPublished) {
  const std::map<std::string, std::map<int, std::string>> slots{{"scramble",
                                                                 {{0, "2AACF8C7CCA0847464"},
                                                                  {1, "EC8EFFD1275856A48A"},
                                                                  {15, "0E8CBD835C2F1C3664"},
                                                                  {16, "2AACF8C7CCA0847464"}}},
                                                                {"des",
                                                                 {{0, "5A15117BC1A2267FA5"},
                                                                  {1, "FDB29C8B16A43BFC9B"},
                                                                  {15, "959829B3C31A9086D9"},
                                                                  {31, "D827718948CC6A04B1"}}},
                                                                {"aes",
                                                                 {{0, "BD4503BDC7F187AF31"},
                                                                  {1, "72FFC7506DB58330D0"},
                                                                  {15, "644E705B916A310BCF"},
                                                                  {31, "0FA9A6E8D5160D1F3C"}}}};
  for (const auto& [name, wanted] : slots) {
    VoiceSender voice = sender(key_named(name));
    std::string all;
    for (int frame = 0; frame < 9; ++frame) {
      for (const Bits& half : voice.next().voice) all += to_hex(pack(half));
    }
    for (const auto& [slot, hex] : wanted)
      EXPECT_EQ(all.substr(18 * slot, 18), hex) << name << slot;
  }
}

TEST(Voice, ToneSuperframeIsThatOfAnIndependentTransmitter) {
  VoiceSender voice = sender({});
  voice.skip_opening();
  for (const std::string head : {"CDF59D5D7CFA0A6E8A2356E8", "CDF59D5D7C6DBB0EB3A426A8",
                                 "CDF59D5D763A1B4A81A8E280", "CDF59D5D74288302B02D07E2"}) {
    EXPECT_EQ(to_hex(pack(encode_frame(voice.next()))),
              head + "4CAADE8B26E4F28288C68A7429A4ECD00822CEA2FC018CECDA0AA0EE8A7E2B26CCF88A08");
  }
}

TEST(Voice, ALateListenerDeciphersInEveryModeAndThroughALostFrame) {
  for (const VoiceMode mode : voice_modes) {
    for (const Key& key : sample_keys) {
      VoiceSender voice = sender(key, mode);
      ChannelReader reader(mode.rate, sample_keys);
      int tones = 0;
      for (int number = 0; number < 48; ++number) {
        const Frame frame = voice.next();
        if (number < 3 || number == 31) continue;
        for (const HeardVoice& heard :
             reader.read(number * frame_period(mode.rate), received(frame)).voice) {
          EXPECT_TRUE(heard.in_clear ? heard.pattern == VoicePattern::tone : number < 17)
              << mode.name() << name_of(key.cipher) << number;
          tones += heard.in_clear ? 1 : 0;
        }
      }
      EXPECT_GE(tones, 30);
    }
  }
}

TEST(Voice, At4800TheCipherTakesHalfRateFramesWhateverTheCallSays) {
  for (const Key& key : sample_keys) {
    VoiceSender voice = sender(key);
    VoiceListener listener(Rate::bps4800);
    voice.next();
    listener.hear_message(Channel::facch1, Message(Kind::vcall)
                                               .with("option", 3)
                                               .with("cipher", static_cast<int>(key.cipher))
                                               .with("key_id", key.id));
    listener.hear_message(Channel::facch1, Message(Kind::vcall_iv).with("iv", sample_iv));
    const auto heard = listener.hear_frame(80ms, received(voice.next()), sample_keys);
    EXPECT_EQ(std::ranges::count(heard, VoicePattern::tone, &HeardVoice::pattern), 4);
  }
}

TEST(Packets, EndlessIvsEndThePacket) {
  PacketAssembler assembler;
  std::optional<ReceivedPacket> packet = assembler.push(Message(Kind::sdcall_header), {});
  for (std::size_t count = 0; !packet && count <= most_packet_blocks; ++count)
    packet = assembler.push(Message(Kind::sdcall_iv), {});
  EXPECT_EQ(packet.value().status, ReceivedPacket::Status::blocks_missing);
}

TEST(Packets, LostBlocksAreNamedAndMergedWhenSentAgain) {
  const auto packet = make_packet(Message(Kind::dcall_header), sample_data(), Channel::udch,
                                  sample_keys[1], sample_iv);
  PacketAssembler assembler;
  std::optional<ReceivedPacket> result;
  for (const int index : {0, 1, 3}) result = assembler.push(packet.at(index), sample_keys);
  ASSERT_TRUE(result);
  EXPECT_EQ(result->missing_blocks, 0b010U);
  for (const Message& message : select_blocks(packet, 0b010))
    result = assembler.push(message, sample_keys);
  ASSERT_TRUE(result);
  EXPECT_EQ(result->status, ReceivedPacket::Status::good);
  EXPECT_EQ(result->data, sample_data());
  EXPECT_THROW(make_packet(Message(Kind::sdcall_header), Octets(221), Channel::cac), InputError);
}

TEST(Reader, BothHalvesOfADualMessageCount) {
  ControlSchedule schedule({.dual_messages = true});
  schedule.queue(Message(Kind::reg_comm).with("destination", 7));
  schedule.queue(Message(Kind::disc).with("destination", 8));
  schedule.next();
  const Reading reading = ChannelReader(Rate::bps4800, {}).read(0s, received(schedule.next()));
  ASSERT_EQ(reading.messages.size(), 2U);
  EXPECT_EQ(reading.messages[0].message["destination"], 7);
  EXPECT_EQ(reading.messages[1].message["destination"], 8);
}

TEST(Reader, TypeDIsToldFromACompositeControlChannel) {
  Frame frame =
      signalling_frame({RfChannel::rtch_c, Direction::outbound, 1}, Message(Kind::tx_rel));
  EXPECT_EQ(ChannelReader(Rate::bps4800, {}).read(0s, received(frame)).messages.size(), 3U);
  frame.blocks[0] = {Channel::scch, 0, 0, octets_from_hex("010FFE00")};
  const Reading reading = ChannelReader(Rate::bps4800, {}).read(0s, received(frame));
  EXPECT_TRUE(reading.type_d);
  EXPECT_TRUE(reading.messages.empty());
}

}  // namespace
}  // namespace dibit::layer3::nxdn
