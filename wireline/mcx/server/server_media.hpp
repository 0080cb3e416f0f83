#pragma once

#include "wireline/mcx/media/floor_server.hpp"
#include "wireline/mcx/media/loopback.hpp"
#include "wireline/mcx/media/sockets.hpp"
#include "wireline/mcx/server/context.hpp"
#include "wireline/sip/rtp.hpp"

namespace dibit::wireline::mcx {

/// The network's end of the media of one call: it loops audio back, and keeps the floor.
class ServerMedia {
 public:
  struct Protection {
    MediaChannel audio;
    MediaChannel floor;
    /// The profile keys that a failure to open the audio hangs on.
    std::vector<std::string> doubts;
  };

  /// Throws InputError if it cannot bind.
  ServerMedia(ServerContext& context, Protection protection);

  MediaDescription described(MediaDescription description, bool has_floor) const {
    return sockets_.described(std::move(description), has_floor);
  }
  /// Once the offer and the answer are known, and after each new pair.
  void connect(const MediaDescription& client, const MediaDescription& own,
               const net::Address& signalling);

  bool has_floor() const { return has_floor_; }
  std::uint32_t floor_ssrc() { return floor_.settings().ssrc; }
  FloorServer::State floor_state() const { return floor_.state(); }
  /// Works the floor, and sends what comes of it.
  void steer(const std::function<void(FloorServer&, Time)>& work);
  /// Octets on the floor control port, protected like any others.
  void send_floor_octets(OctetView packet, MessageView shown);
  /// While the other user has the floor, it says over and over what the client last said.
  void start_replay() { is_replaying_ = true; }

 private:
  void receive(MediaSockets::Port port, OctetView packet);
  void take_audio(OctetView packet);
  void echo(const sip::RtpPacket& heard, Octets plain);
  void take_rtcp(MediaSockets::Port port, OctetView packet);
  void take_floor_message(const FloorMessage& message);
  void replay();
  void show(bool is_sent, const MediaChannel& channel, MessageView message, bool is_routine) const;

  ServerContext* context_;
  Protection protection_;
  std::uint32_t ssrc_;
  FloorServer floor_;
  bool has_floor_ = false;
  std::string payload_type_;
  std::vector<sip::RtpPacket> recorded_;
  std::optional<std::uint32_t> echoed_source_;
  std::uint16_t echoed_ = 0;
  std::uint16_t echo_shift_ = 0;
  bool is_replaying_ = false;
  std::uint32_t replayed_ = 0;
  Time next_replay_{};
  MediaSockets sockets_;
  net::Timer clock_;
};

}  // namespace dibit::wireline::mcx
