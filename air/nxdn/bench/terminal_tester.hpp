#pragma once

#include "air/nxdn/bench/tester.hpp"
#include "layer3/nxdn/stations/terminal.hpp"

namespace dibit::air::nxdn {

/// The tester as two subscriber units. They follow the site's timing, RAN and random access, and
/// answer a challenge or a registration command unless the case wants to.
class TerminalTester : public Tester {
 public:
  TerminalTester(Rate rate, const BenchSettings& settings, std::uint32_t seed);

  /// Moves a unit to a control channel.
  void camp(int unit, int channel);
  /// On the control channel of the source of the first message. Withdraws that unit's last request.
  void request(std::vector<Message> messages);
  void set_answers_challenges(bool answers) { answers_challenges_ = answers; }
  /// The right answer if the profile knows it, and else a filler.
  Message answer_to_challenge(const Message& challenge) const;

  /// With the RAN and the timing of the first unit's site.
  void play(int channel, Transmission transmission) override;
  VoiceSender* voice(int channel) override;

 private:
  struct Unit {
    int id;
    Terminal terminal;
    Terminal::Ticket ticket;
    std::optional<Message> registration;
  };

  void react(AirFrame heard) override;
  std::vector<AirFrame> next_frames(Time now, Time horizon) override;
  Unit& unit_with(int id) { return units_[id == units_[1].id ? 1 : 0]; }

  std::array<Unit, 2> units_;
  /// Whichever unit talks does so through this, so that both stay on their control channels.
  Terminal talker_;
  Authenticator authenticator_;
  bool answers_challenges_ = true;
};

}  // namespace dibit::air::nxdn
