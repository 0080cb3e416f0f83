#include "air/nxdn/bench/terminal_tester.hpp"

#include "layer3/nxdn/stations/responder.hpp"

namespace dibit::air::nxdn {

TerminalTester::TerminalTester(Rate rate, const BenchSettings& settings, std::uint32_t seed)
    : Tester(rate, settings.keys, Side::subscriber),
      units_{{{settings.ids.unit, {rate, {}, {}, seed}},
              {settings.ids.peer, {rate, {}, {}, seed + 1}}}},
      talker_(rate, {}, {}, seed),
      authenticator_(settings.authenticator()) {}

void TerminalTester::camp(int unit, int channel) {
  watch(channel);
  unit_with(unit).terminal.tune(channel);
}

void TerminalTester::request(std::vector<Message> messages) {
  Unit& unit = unit_with(messages.front()["source"]);
  if (messages.front().kind() == Kind::reg_req) unit.registration = messages.front();
  if (unit.ticket) *unit.ticket = Terminal::Progress::cancelled;
  unit.ticket = unit.terminal.request(std::move(messages));
}

Message TerminalTester::answer_to_challenge(const Message& challenge) const {
  return authentication_answer(challenge, authenticator_);
}

void TerminalTester::play(int channel, Transmission transmission) {
  talker_.tune(channel);
  talker_.transmit(std::move(transmission));
}

VoiceSender* TerminalTester::voice(int channel) {
  return talker_.channel() == channel ? talker_.voice() : nullptr;
}

void TerminalTester::react(AirFrame heard) {
  if (heard.channel == units_[0].terminal.channel() && heard.frame.has_good_block()) {
    talker_.follow_timing(heard.start);
  }
  for (Unit& unit : units_) {
    const std::optional<Reading> reading = unit.terminal.hear(heard);
    if (!reading) continue;
    unit.terminal.set_ran(heard.frame.ran().value_or(unit.terminal.ran()));
    for (const HeardMessage& one : reading->messages) {
      const Message& message = one.message;
      if (!message.has("destination") || message["destination"] != unit.id) continue;
      if (message.kind() == Kind::auth_inq_req && answers_challenges_) {
        unit.terminal.request({answer_to_challenge(message)});
      } else if (message.kind() == Kind::reg_comm && unit.registration) {
        unit.terminal.request({*unit.registration});
      }
    }
  }
}

std::vector<AirFrame> TerminalTester::next_frames(Time now, Time horizon) {
  std::vector<AirFrame> frames = talker_.advance(now, horizon);
  for (Unit& unit : units_) {
    for (AirFrame& frame : unit.terminal.advance(now, horizon)) frames.push_back(std::move(frame));
  }
  return frames;
}

}  // namespace dibit::air::nxdn
