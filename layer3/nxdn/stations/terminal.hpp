#pragma once

#include <memory>

#include "layer2/nxdn/random_access.hpp"
#include "layer3/nxdn/stations/seam.hpp"
#include "layer3/nxdn/stations/transmission.hpp"

namespace dibit::layer3::nxdn {

using layer2::nxdn::AccessSettings;

/// The radio part of a subscriber unit, without call control: it tunes, reads what it hears, keeps
/// the repeater's frame timing, gets requests through by random access, and keys transmissions.
class Terminal {
 public:
  enum class Progress { pending, delivered, failed, cancelled };
  /// The terminal updates it. Setting it to `cancelled` withdraws the request.
  using Ticket = std::shared_ptr<Progress>;

  Terminal(Rate rate, const AccessSettings& access, KeyRing keys, std::uint32_t seed,
           Seam seam = {});

  const Seam& seam() const { return seam_; }
  int channel() const { return channel_; }
  int ran() const { return ran_; }
  void set_ran(int ran) { ran_ = ran; }
  /// Drops whatever was being sent or waiting to be.
  void tune(int channel);

  /// Nothing if the frame is on another channel. `heard` is left as the seam passed it.
  std::optional<Reading> hear(AirFrame& heard);
  /// How long since a frame with a good CRC, or since tuning.
  Duration silence() const { return now_ - last_heard_; }

  /// Queues one message, or the messages of one packet, for the control channel.
  Ticket request(std::vector<Message> messages);

  /// Takes the frame timing from an outbound frame that was heard elsewhere.
  void follow_timing(Time outbound_start) { latest_outbound_ = outbound_start; }
  /// Starts at the first chance: on the repeater's timing if it has been heard lately.
  void transmit(Transmission transmission);
  VoiceSender* voice() { return transmission_.voice(); }
  bool is_transmitting() const { return !transmission_.is_over() || now_ < on_air_until_; }
  /// Whether its own carrier was up at some time in this frame, which a simplex radio then misses.
  bool was_sending_during(Time frame_start) const;

  std::vector<AirFrame> advance(Time now, Time horizon);

 private:
  struct Waiting {
    std::vector<Block> blocks;
    Ticket ticket;
  };

  void run_access(const AirFrame& heard);
  void settle_access();

  Rate rate_;
  AccessSettings access_;
  KeyRing keys_;
  std::minstd_rand random_;
  Seam seam_;
  ChannelReader reader_;
  int channel_ = 0;
  int ran_ = 0;
  Time now_{};
  Time horizon_{};
  Time last_heard_{};
  std::optional<Time> latest_outbound_;

  std::deque<Waiting> requests_;
  std::optional<layer2::nxdn::AccessAttempt> attempt_;
  std::deque<layer2::nxdn::AccessAttempt::Burst> bursts_;
  Time bursts_until_{};
  Transmission transmission_;
  Time next_frame_{};
  Time on_air_from_{};
  Time on_air_until_{};
};

}  // namespace dibit::layer3::nxdn
