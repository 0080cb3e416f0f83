#include "air/nxdn/reference/reference_unit.hpp"
#include "base/text.hpp"
#include "layer3/nxdn/stations/controller.hpp"

namespace dibit::air::nxdn {
namespace {

using core::Answer;
using core::Request;

bool carries(const AirFrame& frame, Kind kind) {
  const Block& last = frame.frame.blocks.back();
  return last.channel == Channel::facch1 && last.crc_ok && last.octets[0] == format_of(kind).type;
}

void make_awkward(ControllerSettings& system, const ask::Program& program) {
  system.habits = {.reaction = 900ms,
                   .repeats_the_assignment_itself = true,
                   .queues_every_call_briefly = true,
                   .relays_before_acknowledging = true,
                   .takes_last_channel_first = true,
                   .disconnect_cause = 0x2F,
                   .copies = 2};
  system.call_timer = 0;
  system.assignment_repeat = 2s;
  system.authenticates_registration = true;
  for (SitePlan& site : system.sites) {
    site.parameters.dual_messages = true;
    // Two broadcast frames, and one paging frame in four.
    if (!program.structure) site.parameters.structure = {0x88B5};
  }
}

class ReferenceSystem : public ReferenceUnit {
 public:
  ReferenceSystem(const core::Profile& profile, const Character& character)
      : ReferenceUnit(profile, character) {}

  std::string display() const override {
    return station_ ? counted(controller().calls_in_progress(), "call") + " in progress" : "off";
  }

  void hear(const AirFrame& heard) override {
    if (!heard.frame.blocks.empty() && carries(heard, Kind::tx_rel)) talker_left_ = heard.start;
    ReferenceUnit::hear(heard);
  }

  std::vector<AirFrame> advance(Time now, Time horizon) override {
    std::vector<AirFrame> frames = ReferenceUnit::advance(now, horizon);
    for (const AirFrame& frame : frames) {
      if (!held_for_ && carries(frame, Kind::disc)) held_for_ = frame.start - talker_left_;
    }
    return frames;
  }

 private:
  Controller& controller() const { return static_cast<Controller&>(*station_); }

  void draw(Blueprint& blueprint) const override {
    const Channels& channels = settings_.channels;
    ControllerSettings& system = blueprint.system;
    system = {.rate = program_.mode.rate,
              .sites = {{settings_.site(settings_.location, channels.control), {channels.traffic}}},
              .individual_form = program_.individual_form,
              .trunking = program_.trunking,
              .hold_time = profile_->seconds("nxdn.timers.hold_s"),
              .authenticates_registration = program_.authenticates_registration,
              .authenticator = settings_.authenticator(),
              .challenge = settings_.challenge()};
    if (program_.sites > 1) {
      system.sites.push_back(
          {settings_.site(settings_.second_location(), channels.second_control)});
    }
    system.sites.back().traffic_channels.push_back(channels.second_traffic);
    for (SitePlan& site : system.sites) {
      site.parameters.structure.value = program_.structure.value_or(settings_.structure.value);
    }
    if (character_.awkward) make_awkward(system, program_);
  }

  std::unique_ptr<Station> build(Blueprint blueprint) override {
    return std::make_unique<Controller>(blueprint.system, blueprint.seam);
  }

  bool understands(const Request& action) const override { return action.name() == "authenticate"; }

  void perform(const Request& action) override {
    if (understands(action)) controller().registrar().authenticate(action.number("unit") & 0xFFFF);
  }

  std::optional<Answer> look(const Request& question) const override {
    if (question.name() == "is_authenticated") {
      const std::optional<bool> right =
          controller().registrar().is_authentic(question.number("unit"));
      return answer(right.value_or(false),
                    right ? "it found the value wrong" : "it has had no answer");
    }
    if (question.name() != "behaved_as_specified") return std::nullopt;
    // Its maker specifies a hold time in message trunking, and none in transmission trunking.
    const bool held = held_for_ > profile_->seconds("nxdn.timers.hold_s") / 2;
    return answer(held_for_ && held == (question.text("trunking") == "message"),
                  held ? "it held the channel" : "it did not hold the channel");
  }

  Time talker_left_{};
  std::optional<Duration> held_for_;
};

class ReferenceRepeater : public ReferenceUnit {
 public:
  ReferenceRepeater(const core::Profile& profile, const Character& character)
      : ReferenceUnit(profile, character) {}

  std::string display() const override {
    if (!station_) return "off";
    return static_cast<const ConventionalRepeater&>(*station_).is_keyed() ? "keyed" : "idle";
  }

 private:
  void draw(Blueprint& blueprint) const override {
    // The awkward one uses up most of the tolerance on its timer.
    const Duration error = profile_->seconds("nxdn.timers.tolerance_s") / 2;
    blueprint.repeater = {
        program_.mode.rate, settings_.channels.conventional, program_.ran,
        profile_->seconds("nxdn.conventional.hang_time_s") - (character_.awkward ? error : 0s)};
  }

  std::unique_ptr<Station> build(Blueprint blueprint) override {
    return std::make_unique<ConventionalRepeater>(blueprint.repeater, blueprint.seam);
  }

  bool understands(const Request& /*action*/) const override { return false; }
  void perform(const Request& /*action*/) override {}

  std::optional<Answer> look(const Request& question) const override {
    if (question.name() != "is_idle") return std::nullopt;
    return answer(display() == "idle", "it is keyed");
  }
};

}  // namespace

std::unique_ptr<ReferenceUnit> make_trunked_repeater(const core::Profile& profile,
                                                     const ReferenceUnit::Character& character) {
  return std::make_unique<ReferenceSystem>(profile, character);
}

std::unique_ptr<ReferenceUnit> make_conventional_repeater(
    const core::Profile& profile, const ReferenceUnit::Character& character) {
  return std::make_unique<ReferenceRepeater>(profile, character);
}

}  // namespace dibit::air::nxdn
