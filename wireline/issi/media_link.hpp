#pragma once

#include "wireline/issi/templates.hpp"
#include "wireline/net/udp.hpp"
#include "wireline/sip/rtp.hpp"

namespace dibit::wireline::issi {

struct PttPacket {
  sip::RtpPacket rtp;
  Payload payload;
};

/// One end of the RTP session of a call: heartbeats, floor control and speech.
/// Do not destroy it from inside one of its handlers.
class MediaLink {
 public:
  struct Settings {
    net::Endpoint local;
    /// The master grants the floor, and needs no leave to talk.
    bool is_master = false;
    /// Nothing in a unit call.
    std::optional<Subscriber> group;
    const HalfRateTemplate* half_rate = nullptr;
    int frames_per_packet = 1;
  };

  /// Our own transmission.
  enum class Floor { idle, requesting, waiting, talking, denied };

  /// The peer's latest transmission.
  struct Reception {
    int tsn = 0;
    std::optional<Subscriber> talker;
    bool emergency = false;
    int frames = 0;
    bool was_requested = false;
    bool has_ended = false;
    Time last_heard{};
  };

  /// Throws InputError if it cannot bind.
  MediaLink(net::Loop& loop, const Settings& settings);

  /// For each packet but a repeated one, before the link acts on it.
  std::function<void(const PttPacket&, sip::RtpSequence::Arrival)> on_heard;
  std::function<void(const PttPacket&)> on_sent;
  std::function<void(const net::Packet&)> on_garbage;
  /// The seam for faults: each may change a packet, or return false to drop it.
  std::function<bool(PttPacket&)> before_sending;
  std::function<bool(PttPacket&)> before_hearing;

  const net::Endpoint& local() const { return socket_.local(); }
  /// Once SDP has been exchanged. Nothing is sent before.
  void connect(const net::Endpoint& peer, Rate rate);
  bool is_connected() const { return peer_.has_value(); }
  /// Why a packet could not be sent, if one could not.
  const std::optional<std::string>& refusal() const { return refusal_; }
  /// Sends nothing more.
  void close();
  /// Whether the peer has been silent for four heartbeat periods.
  bool is_lost() const;

  /// Sends Heartbeat Query until a Heartbeat comes.
  void query();
  bool awaits_heartbeat() const { return querying_.is_running(); }

  /// Talks until release(), once the master has granted it. `words` name the talker.
  void press(std::vector<Block> words, bool emergency, bool asks_first = true);
  void release();
  Floor floor() const { return floor_; }
  int tsn() const { return tsn_; }

  /// What a master says to each new Request, and to the one that it has told to wait.
  void set_answer(PacketType answer_to_give);
  const std::optional<Reception>& reception() const { return reception_; }
  /// Whether voice is coming now.
  bool is_hearing() const;
  int voice_frames_in(const Payload& payload) const;

 private:
  void receive(const net::Packet& datagram);
  void obey(const Control& control);
  void follow(const Control& control, const Payload& payload, bool is_fresh);
  void send(Control control, std::vector<Block> blocks = {});
  /// Acts now, and `times` in all.
  void repeat(net::Timer& timer, int times, Duration period, const net::Action& action);
  Control own(PacketType type) const;
  void keep_alive(Duration period);
  void ask(Duration period);
  void answer(PacketType type);
  void talk();
  void send_voice();
  void stop(Floor next);

  net::Loop* loop_;
  Settings settings_;
  Rate rate_ = Rate::full;
  std::optional<net::Endpoint> peer_;
  std::optional<std::string> refusal_;
  std::uint16_t sequence_;
  sip::RtpSequence arrivals_;
  Time last_heard_{};
  Duration heartbeat_period_;
  bool owes_heartbeat_ = false;

  Floor floor_ = Floor::idle;
  int tsn_;
  std::vector<Block> words_;
  bool emergency_ = false;
  bool is_muted_ = false;
  int frames_sent_ = 0;

  std::optional<Reception> reception_;
  PacketType next_answer_ = PacketType::grant;
  std::optional<PacketType> answer_given_;

  net::Timer heartbeat_;
  net::Timer querying_;
  net::Timer signalling_;
  net::Timer speaking_;
  net::Timer answering_;
  net::UdpSocket socket_;
};

}  // namespace dibit::wireline::issi
