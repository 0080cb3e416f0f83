#include <fmt/core.h>

#include <algorithm>

#include "air/live/call_box.hpp"
#include "air/nxdn/bench/air_bench.hpp"
#include "air/nxdn/reference/reference_unit.hpp"
#include "base/error.hpp"
#include "base/numbers.hpp"
#include "base/text.hpp"
#include "layer3/nxdn/stations/controller.hpp"
#include "layer3/nxdn/stations/responder.hpp"

namespace dibit::air::nxdn {
namespace {

using Outcome = CallOutcome::State;
using Wish = CallOrder::Kind;

int destination_of(const CallOrder& wish, const Ids& ids) {
  const std::string_view text = trim(wish.destination);
  if (text.empty()) return wish.to_group ? ids.group : ids.unit;
  const int number = number_in<int>(text).value_or(0);
  if (number >= 1 && number <= id::all) return number;
  throw InputError(
      fmt::format("an NXDN id is a number from 1 to {}, not '{}'.", id::all, printable(text)));
}

/// What the console asks of the site, as a radio would.
std::vector<Message> request_for(const CallOrder& wish, const Ids& ids,
                                 const UnitSettings& console) {
  if (wish.status < 0 || wish.status > 0xFF) throw InputError("an NXDN status is 0 to 255.");
  const bool is_voice = wish.kind == Wish::call || wish.kind == Wish::play_back;
  const bool is_command = wish.kind == Wish::stun || wish.kind == Wish::revive;
  const Order order{
      .kind = is_voice                        ? Kind::vcall_req
              : is_command                    ? Kind::rem_con_req
              : wish.kind == Wish::short_data ? Kind::sdcall_header
                                              : Kind::stat_req,
      .call_type = wish.to_group ? call_type::conference : call_type::individual,
      .destination = destination_of(wish, ids),
      .emergency = wish.emergency,
      .confirmed = !wish.to_group,
      .status = wish.kind == Wish::page ? status::paging : wish.status,
      .command = wish.kind == Wish::revive ? remote_command::revive : remote_command::stun};
  const Message request = message_for(order.kind, order, console);
  if (order.kind != Kind::sdcall_header) return {request};
  return make_packet(request, wish.data, Channel::long_cac);
}

/// As a receiver would give it.
Frame with_full_blocks(Frame frame) {
  for (Block& block : frame.blocks) block.octets.resize(layer3_octets(block.channel));
  return frame;
}

std::string addressee_in(const Message& message) {
  return fmt::format("{} {}", is_to_unit(message) ? "unit" : "group", message["destination"]);
}

/// The console is a radio that lives inside the site: what it sends is handed to the controller,
/// and it reads what the site sends.
class TrunkedCallBox : public CallBox, private Station {
 public:
  TrunkedCallBox(Rate rate, const BenchSettings& settings, const core::RunConditions& conditions)
      : CallBox(mode_of(rate), connection_request(rate, settings.plan, Side::site),
                longest_reply_delay(rate, is_both_ends(conditions) ? Side::subscriber : Side::site),
                conditions),
        settings_(settings),
        console_{.mode = {rate}, .unit = settings.ids.peer, .group = settings.ids.group},
        controller_({.rate = rate,
                     .sites = {{settings.site(settings.location, settings.channels.control),
                                {settings.channels.traffic, settings.channels.second_traffic}}}}),
        outbound_(rate, {}) {
    join_group(console_.group);
    std::unique_ptr<Transceiver> theirs;
    if (radio::Port* end = connection().unit_end()) {
      const core::Profile& profile = *conditions.profile;
      unit_ = make_trunked_radio(profile,
                                 {.fault = find_fault(trunked_unit_faults(), conditions.fault)});
      unit_->handle(ask::program_trunked_unit({.mode = {rate}, .unit = settings.ids.unit}));
      unit_->handle(ask::power_on());
      theirs = std::make_unique<Transceiver>(
          *end, *unit_,
          Transceiver::Setup{rate, settings.plan, Side::subscriber,
                             profile.number("bench.offset_hz"), profile.number("bench.clock_ppm")});
    }
    Station& site = *this;
    attach(std::make_unique<Transceiver>(tester_port(), site,
                                         Transceiver::Setup{rate, settings.plan, Side::site}),
           std::move(theirs));
  }

  using CallBox::advance;

  const core::SimulatedUnit* reference_unit() const override { return unit_.get(); }

  bool is_ready() const override {
    constexpr Duration longest_registration = 8s;
    return !unit_ || now() > longest_registration ||
           (registered_at_ && now() > *registered_at_ + 1s);
  }

  void press_unit_ptt(bool pressed) override {
    if (unit_)
      unit_->handle(pressed ? ask::place({.destination = settings_.ids.group})
                            : ask::release_ptt());
  }

  void place(const CallOrder& wish) override {
    constexpr Duration longest_wait = 30s;
    if (wish.kind == Wish::hang_up) {
      if (voice_) voice_->stop();
      return conclude(Outcome::sent,
                      voice_ ? "The call is ended." : "The console has no call to end.");
    }
    const bool plays_back = wish.kind == Wish::play_back;
    if (voice_ && (plays_back || wish.kind == Wish::call))
      return conclude(Outcome::refused, "The console is already in a call.");
    if (plays_back && recorded_.empty())
      return conclude(Outcome::refused, "No clear voice has been heard to play back.");
    UnitSettings console = console_;
    if (plays_back) console.mode = recorded_mode_;
    const std::vector<Message> request = request_for(wish, settings_.ids, console);
    asked_ = {request.front(), console.mode, plays_back, now() + longest_wait};
    state_.outcome = {Outcome::pending, "Waiting for " + addressee_in(request.front()) + "."};
    if (wish.to_group) join_group(request.front()["destination"]);
    hand_to_site(request);
  }

 private:
  struct Asked {
    Message request;
    VoiceMode mode;
    bool plays_back;
    Time until;
  };

  static bool is_both_ends(const core::RunConditions& conditions) {
    const auto* bench = dynamic_cast<const RadioBench*>(conditions.bench);
    return bench == nullptr || bench->has_reference_unit();
  }

  Network::Whereabouts place_of_console() const { return {0, settings_.channels.control}; }
  int ran() const { return settings_.location.ran(); }
  void join_group(int group) { controller_.members()[console_.unit] = {place_of_console(), group}; }

  void conclude(Outcome outcome, std::string text) {
    asked_.reset();
    state_.outcome = {outcome, std::move(text)};
  }

  void hand_to_site(const std::vector<Message>& messages) {
    Reading reading;
    if (messages.front().kind() == Kind::sdcall_header) {
      reading.packet = {
          .header = messages.front(), .status = ReceivedPacket::Status::good, .messages = messages};
    } else {
      reading.messages.push_back({messages.front()});
    }
    controller_.hear_on_control(reading, place_of_console());
  }

  void take_answer(const Message& answer) {
    const Message request = asked_->request;
    const int why = answer["cause"];
    const std::string whom = addressee_in(request);
    if (cause::is_queued(why) || (why == cause::sent && wants_confirmation(request))) return;
    if (why == cause::sent) return conclude(Outcome::sent, "Sent to " + whom + ".");
    if (why == cause::no_answer)
      return conclude(Outcome::unanswered, "No answer from " + whom + ".");
    if (why != cause::received) {
      return conclude(Outcome::refused,
                      fmt::format("Not delivered to {}: cause {}.", whom,
                                  value_text(answer.layout().field("cause"), why)));
    }
    conclude(Outcome::answered, "Acknowledged by " + whom + ".");
    KnownRadio* radio = note_radio(std::to_string(request["destination"]));
    if (radio != nullptr && request.kind() == Kind::rem_con_req)
      radio->is_stunned = request["command"] == remote_command::stun;
  }

  void begin_voice(const Message& assignment) {
    constexpr Duration time_to_retune = 500ms;
    const Message vcall = asked_->request.as(Kind::vcall);
    voice_.emplace(
        Link{RfChannel::rtch, Direction::inbound, ran()}, vcall, vcall.as(Kind::tx_rel),
        Speech{asked_->mode, asked_->plays_back ? VoicePattern::silence : VoicePattern::tone});
    voice_channel_ = assignment["channel"];
    next_voice_ = now() + time_to_retune;
    plays_back_ = asked_->plays_back;
    to_play_ = plays_back_ ? recorded_ : std::deque<Bits>{};
    conclude(Outcome::sent, "The call to " + addressee_in(vcall) + " is on the air.");
  }

  void read_outbound(const AirFrame& sent) {
    const Reading reading = outbound_.read(sent.start, with_full_blocks(sent.frame));
    for (const HeardMessage& heard : reading.messages) {
      const Message& message = heard.message;
      if (message.kind() == Kind::vcall_assgn || message.kind() == Kind::dcall_assgn) {
        const bool is_ours = message["source"] == console_.unit;
        state_.call =
            fmt::format("{} calls {} on channel {}",
                        is_ours ? "The console" : fmt::format("Unit {}", message["source"]),
                        addressee_in(message), message["channel"]);
        if (is_ours && asked_ && asked_->request.kind() == Kind::vcall_req) begin_voice(message);
      } else if (asked_ && message.kind() == answer_kind(asked_->request.kind()) &&
                 message["destination"] == console_.unit) {
        take_answer(message);
      }
    }
    for (const Message& answer : responder_.answer(reading)) hand_to_site({answer});
  }

  void talk(Time time) {
    for (; voice_ && next_voice_ + frame_period(console_.mode.rate) <= time;
         next_voice_ += frame_period(console_.mode.rate)) {
      Frame frame = with_full_blocks(voice_->next());
      for (Bits& half : frame.voice) {
        if (to_play_.empty() || half.empty()) continue;
        half = std::move(to_play_.front());
        to_play_.pop_front();
      }
      if (plays_back_ && to_play_.empty()) voice_->stop();
      controller_.hear({voice_channel_, next_voice_, frame});
      if (voice_->is_finished() || controller_.calls_in_progress() == 0) voice_.reset();
    }
  }

  void record(const AirFrame& heard, const Reading& reading) {
    const std::optional<Message>& vcall = reading.announcement;
    if (reading.voice.empty() || !vcall || (*vcall)["cipher"] != 0) return;
    if (heard.start > std::exchange(last_voice_, heard.start) + 500ms) recorded_.clear();
    recorded_mode_ = {console_.mode.rate, reading.voice.front().vocoder};
    // Each half of a frame is two half-rate vocoder frames, or one of full rate.
    const Duration half_length = recorded_mode_.vocoder == Vocoder::half_rate ? 40ms : 20ms;
    for (const Bits& half : heard.frame.voice) {
      if (!half.empty() && std::ssize(recorded_) * half_length < longest_play_back)
        recorded_.push_back(half);
    }
    state_.recorded = std::ssize(recorded_) * half_length;
  }

  void list_members() {
    for (KnownRadio& radio : state_.radios) {
      const auto member = controller_.members().find(std::stoi(radio.id));
      radio.is_registered = member != controller_.members().end();
      if (!radio.is_registered) continue;
      radio.group = std::to_string(member->second.group);
      if (!registered_at_) registered_at_ = now();
    }
  }

  std::vector<int> channels_heard() const override { return controller_.channels_heard(); }
  std::vector<AirFrame> amendments() override { return controller_.amendments(); }

  void hear(const AirFrame& heard) override {
    controller_.hear(heard);
    if (heard.frame.ran().value_or(ran()) != ran()) return;
    ChannelReader& reader =
        inbound_.try_emplace(heard.channel, console_.mode.rate, KeyRing{}).first->second;
    const Reading reading = reader.read(heard.start, heard.frame);
    for (const HeardMessage& one : reading.messages) {
      if (one.message.has("source")) note_radio(std::to_string(one.message["source"]));
    }
    record(heard, reading);
    list_members();
  }

  std::vector<AirFrame> advance(Time time, Time horizon) override {
    talk(time);
    std::vector<AirFrame> frames = controller_.advance(time, horizon);
    for (const AirFrame& frame : frames) {
      if (frame.channel == settings_.channels.control) read_outbound(frame);
    }
    if (controller_.calls_in_progress() == 0) state_.call.clear();
    if (asked_ && time > asked_->until) conclude(Outcome::unanswered, "No channel came free.");
    return frames;
  }

  BenchSettings settings_;
  UnitSettings console_;
  Controller controller_;
  Indications shown_;
  Responder responder_{console_, shown_};
  ChannelReader outbound_;
  std::map<int, ChannelReader> inbound_;
  std::unique_ptr<ReferenceUnit> unit_;
  std::optional<Time> registered_at_;
  std::optional<Asked> asked_;

  std::optional<VoiceSender> voice_;
  int voice_channel_ = 0;
  Time next_voice_{};
  /// The coded halves of frames.
  std::deque<Bits> recorded_;
  std::deque<Bits> to_play_;
  bool plays_back_ = false;
  VoiceMode recorded_mode_;
  Time last_voice_{};
};

}  // namespace

std::unique_ptr<CallBox> make_call_box(Mode mode, const core::RunConditions& conditions) {
  return std::make_unique<TrunkedCallBox>(rate_of(mode), BenchSettings(*conditions.profile),
                                          conditions);
}

void check_order(const CallOrder& order, const core::Profile& profile) {
  request_for(order, BenchSettings(profile).ids, {});
}

}  // namespace dibit::air::nxdn
