#pragma once

#include <array>
#include <deque>

#include "air/nxdn/bench/settings.hpp"
#include "layer3/nxdn/channel_reader.hpp"
#include "layer3/nxdn/stations/station.hpp"

namespace dibit::air::nxdn {

/// The channel number of a recording that does not say where it was made.
constexpr int unknown_channel = 0;

/// What one frame shows to a test: everything but its bits.
struct AirEvent {
  Time start{};
  Rate rate{};
  int channel = unknown_channel;
  Lich lich;
  bool lich_parity_ok = true;
  bool lich_beyond_doubt = true;
  /// Of the first block: the CAC, the SACCH or the data. The rest count only if it is `intact`.
  bool intact = false;
  bool beyond_doubt = false;
  std::uint8_t structure = 0;
  std::uint16_t crc = 0;
  std::optional<int> ran;
  /// Whether every block has a good CRC.
  bool whole = false;
  bool type_d = false;
  CollisionControl collision;
  bool collision_beyond_doubt = true;

  std::vector<HeardMessage> messages;
  std::shared_ptr<const ReceivedPacket> packet;
  /// The protected bits of each vocoder frame, deciphered if the key was known.
  std::vector<std::uint32_t> voice;
  /// How many of those are the standard tone or silence.
  int pattern_frames = 0;
  /// The LICH as it came, if the frame could be read only with another.
  std::optional<Lich> overruled_lich;

  Time end() const { return start + frame_period(rate); }
  bool is_control() const { return lich.channel == RfChannel::rcch; }
  /// The first whole message of this kind, or null.
  const Message* find(Kind kind) const;
};

/// Reads the frames of one sender on one channel into events.
class EventReader {
 public:
  EventReader(Rate rate, KeyRing keys) : rate_(rate), reader_(rate, std::move(keys)) {}

  AirEvent read(const AirFrame& frame);

 private:
  Rate rate_;
  ChannelReader reader_;
};

/// Everything that both ends have sent, whether seen live or in recordings. Test cases read only
/// this, which is why the same case can judge either.
class AirLog {
 public:
  /// Leaves out the broadcasts that no case looks at.
  void add(Side sender, AirEvent event);
  /// Gives a control frame that is still on the air the field that it is sent with after all.
  void amend(Side sender, const AirFrame& frame);
  /// Within a frame or two, in order of time. References stay valid as it grows.
  const std::deque<AirEvent>& from(Side sender) const {
    return events_[static_cast<std::size_t>(sender)];
  }
  /// After adding one recording after another.
  void sort();

  /// For recordings: what they cover.
  void note_recording(Side sender, int channel, bool is_control);
  bool covers(Side sender, int channel, bool is_control) const;
  void set_end(Time end) { end_ = end; }
  Time end() const { return end_; }

 private:
  struct Coverage {
    Side sender;
    int channel;
    bool is_control;
    bool operator==(const Coverage&) const = default;
  };

  std::array<std::deque<AirEvent>, 2> events_;
  std::vector<Coverage> coverage_;
  Time end_{};
};

}  // namespace dibit::air::nxdn
