#pragma once

#include "suites/nxdn/tables.hpp"

namespace dibit::suites::nxdn {

/// The IV that the tester enciphers with: the standard's sample.
constexpr std::uint64_t tester_iv = 0xABCDEF1234567890;

/// A key of the same cipher that the unit does not hold, under another id.
Key foreign_key(const Key& key);

/// The steps that take place on one traffic or conventional channel, whichever end is under test.
class Traffic {
 public:
  /// How the tester's voice departs from the ordinary.
  struct Voice {
    std::optional<int> ran;
    std::optional<Key> key;
    bool without_opening = false;
  };

  /// `kind` and `direction` are what the tester puts in its LICH.
  Traffic(Stage& stage, Place where, RfChannel kind, Direction direction)
      : place(where), stage_(&stage), kind_(kind), direction_(direction) {}

  Link link() const { return {kind_, direction_, place.ran}; }

  /// Starts a transmission of test tone, which goes on until stop_talking().
  Task<Seen> talk(Named<Pattern> vcall) { return talk(vcall, plain_voice_); }
  Task<Seen> talk(Named<Pattern> vcall, Named<Voice> voice);
  Task<Seen> stop_talking();
  /// Sends messages in one transmission closed by TX_REL, and waits for the one that matches.
  Task<Seen> send(std::vector<Message> messages, Named<Pattern> last);
  Task<Seen> send(Named<Pattern> message);
  /// Waits until the unit has stopped sending, as a simplex radio must before it can hear.
  Task<> let_unit_finish();

  /// The unit's VCALL, and with DES or AES its VCALL_IV.
  Task<Seen> expect_voice(Named<Pattern> vcall);
  /// What the unit sends in the next two seconds must decipher to the test tone or silence.
  Task<> expect_test_pattern();
  /// The unit must have sent on the voice that the tester has been sending since `start`.
  Task<> expect_voice_repeated(Time start);

  /// The unit must have sent on the packets that the tester has sent since `start`.
  Task<> expect_data_repeated(Time start);
  /// The unit must stay on the air from `start` for the time that the profile's `key` gives, and
  /// with `then_drop` no longer.
  Task<> expect_hold(Time start, std::string_view key, bool then_drop);

  /// The packets of the call's data, under `key` if one is given.
  std::vector<std::vector<Message>> packets_of(const Tables& tables,
                                               const std::optional<Key>& key = {}) const;
  /// Sends those packets. Each confirmed one must be acknowledged.
  Task<> send_data(const Tables& tables, std::optional<Key> key = {});
  /// Sends the first of them with a wrong message CRC, which must be asked for again.
  Task<> send_damaged_packet(const Tables& tables);
  /// Answers the unit's packet, once it can hear.
  Task<> answer_packet(const Tables& tables, Named<Seen> packet, int response,
                       unsigned error_blocks = 0);
  /// Takes the packets that follow `first`, acknowledging each if the call is confirmed.
  Task<> take_rest_of_data(const Tables& tables, Named<Seen> first);

  Place place;

 private:
  Stage* stage_;
  RfChannel kind_;
  Direction direction_;
  Voice plain_voice_;
};

Comparison compare_data(const ReceivedPacket& expected, const ReceivedPacket& seen);

/// Spoils the message CRC of a packet by changing one bit of its data.
void spoil(std::vector<Message>& packet);

}  // namespace dibit::suites::nxdn
