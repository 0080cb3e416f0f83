#pragma once

#include <functional>

#include "layer2/nxdn/random_access.hpp"
#include "layer3/nxdn/cipher.hpp"
#include "layer3/nxdn/message.hpp"
#include "layer3/nxdn/site_identity.hpp"
#include "layer3/nxdn/voice_mode.hpp"

/// What trunked and conventional subscriber units have in common.
namespace dibit::layer3::nxdn {

/// The answer to an authentication parameter, if known. The algorithm is in TS 1-D, which is not
/// public, so it is the user's to supply.
using Authenticator = std::function<std::optional<std::uint64_t>(int parameter)>;

/// Layer 3 timers. TS 1-C gives the real ones and is not public; these are our defaults.
struct UnitTimers {
  Duration answer_wait = 3s;
  int repeats = 3;
  /// Ts_busy.
  Duration queue_wait = 30s;
  Duration end_to_end_wait = 15s;
  Duration ringing = 30s;
  Duration hunt_dwell = 3s;
  Duration channel_loss = 1500ms;
  /// From a request addressed to the unit to its answer.
  Duration reaction = 0s;
};

/// Ways in which radios differ, all of them legal. The defaults are the plainest.
struct UnitHabits {
  /// Deaf on the control channel while it sends.
  bool simplex = false;
  /// Registers again this often when idle, and after a change of control channel.
  std::optional<Duration> registers_every;
  bool registers_group_separately = false;
  bool hunts_after_failed_registration = false;
  bool renews_request_after_registering = false;
  bool follows_priority_by_control_channel = false;
  /// As the caller of the third kind of individual call, even if it never heard the ringing.
  bool lets_called_unit_talk_first = false;
  bool declares_both_rates = false;
  /// Frames of HEAD_DLY before data, or of IDLE before conventional signalling.
  int lead_in_frames = 0;
  bool signals_in_facch1 = false;
  std::size_t fragment_octets = 316;
  std::string alias;
};

/// How a radio is programmed.
struct UnitSettings {
  VoiceMode mode;
  int unit = 1;
  int group = 100;
  int priority_group = 0;
  KeyRing keys;
  Authenticator authenticator;
  UnitTimers timers;
  UnitHabits habits;
  std::uint32_t seed = 1;

  // Trunked.
  LocationId home;
  std::vector<int> control_channels{1};
  /// 1: no check of the called unit. 2: a check, then the caller talks. 3: the called unit talks.
  int individual_form = 1;
  bool message_trunking = false;
  layer2::nxdn::AccessSettings access;

  // Conventional.
  int channel = 1;
  /// 0 opens on any.
  int ran = 1;

  bool is_addressed_by(const Message& message) const;
};

/// Something that the user asks for. Each kind of request uses the members that apply to it.
struct Order {
  /// The message that asks for it: VCALL_REQ, DCALL_REQ, SDCALL_REQ header, STAT_REQ, STAT_INQ_REQ
  /// or REM_CON_REQ.
  Kind kind = Kind::vcall_req;
  int call_type = call_type::conference;
  int destination = 0;
  bool emergency = false;
  bool confirmed = false;
  Cipher cipher = Cipher::clear;
  int key_id = 0;
  int status = 0;
  int command = remote_command::stun;
  int parameter = 0;
  Octets data;
};

/// A message of any kind with the addresses and options of an order.
Message message_for(Kind kind, const Order& order, const UnitSettings& settings);
/// Whether the destination is a unit and not a group.
bool is_to_unit(const Message& message);
/// Whether the sender of a request waits for the addressee's own answer.
bool wants_confirmation(const Message& request);
/// The kind of message that answers a request.
Kind answer_kind(Kind request);

/// What the user has seen and heard since it was last cleared.
struct Indications {
  int voice_frames = 0;
  int tone_frames = 0;
  std::optional<Octets> data;
  std::optional<int> status;
  bool emergency = false;
  std::optional<int> remote_command;
  bool access_failed = false;
  /// How the last request ended: its cause, or 0 for no answer at all.
  std::optional<int> outcome;
  int transmissions_on_assignment = 0;
};

}  // namespace dibit::layer3::nxdn
