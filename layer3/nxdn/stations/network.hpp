#pragma once

#include "layer3/nxdn/stations/base_station.hpp"
#include "layer3/nxdn/stations/unit.hpp"

namespace dibit::layer3::nxdn {

struct SitePlan {
  SiteParameters parameters;
  std::vector<int> traffic_channels;
};

/// What a traffic channel does when the talker stops.
enum class Trunking {
  /// Transmission trunking: DISC at once, or after a hold time in which nobody may talk.
  release_at_once,
  hold_and_inhibit,
  /// Message trunking: a hold time of TX_REL, or of TX_REL_EX that permits talking.
  hold_with_release,
  hold_and_permit
};

/// Ways in which controllers differ, all of them legal. The defaults are the plainest.
struct ControllerHabits {
  Duration reaction = 0s;
  bool repeats_the_assignment_itself = false;
  bool queues_every_call_briefly = false;
  bool relays_before_acknowledging = false;
  bool takes_last_channel_first = false;
  int disconnect_cause = disconnect_cause::controller_timer;
  /// How often every answer is sent.
  int copies = 1;
};

/// How a trunked system is programmed. TS 1-C gives the real timers and is not public.
struct ControllerSettings {
  Rate rate = Rate::bps4800;
  std::vector<SitePlan> sites;
  int individual_form = 1;
  Trunking trunking = Trunking::release_at_once;
  Duration hold_time = 3s;
  int call_timer = 4;
  Duration start_wait = 3s;
  Duration assignment_repeat = 700ms;
  Duration page_wait = 2s;
  int page_tries = 3;
  Duration ringing = 30s;
  bool authenticates_registration = false;
  /// Judges the answers to `challenge`. One that it does not know is accepted.
  Authenticator authenticator;
  int challenge = 0x1234;
  ControllerHabits habits;
};

/// The parts of a trunking controller that its procedures share.
class Network {
 public:
  Network(ControllerSettings programmed, Seam seam)
      : settings(std::move(programmed)), radio(settings.rate, std::move(seam)) {}

  struct Whereabouts {
    std::size_t site;
    int control_channel;
  };
  struct Member {
    Whereabouts place;
    int group;
  };

  /// After the controller's reaction time.
  void send(int control_channel, std::vector<Message> messages);
  /// On the control channel of a registered unit.
  void send_to(int unit, std::vector<Message> messages);
  /// Wherever the destination of the first message can be, be that a unit or a group.
  void send_on(const std::vector<Message>& messages);
  /// The sites that a call involves: the caller's first.
  std::vector<std::size_t> sites_of(const Message& request) const;
  std::vector<int> control_channels(std::size_t site) const;
  void flush();

  /// The controller's own answer to a request, with the ids that TS 2-D gives it.
  static Message answer_to(const Message& request, int cause);
  /// The cause that rules a request out, if one does.
  std::optional<int> refusal_of(const Message& request) const;

  ControllerSettings settings;
  BaseStation radio;
  std::map<int, Member> members;
  Time now{};

 private:
  struct Outgoing {
    Time due;
    int channel;
    std::vector<Message> messages;
  };

  std::deque<Outgoing> outgoing_;
};

}  // namespace dibit::layer3::nxdn
