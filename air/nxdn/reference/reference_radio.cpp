#include <fmt/core.h>

#include "air/nxdn/reference/reference_unit.hpp"
#include "layer3/nxdn/stations/conventional_unit.hpp"
#include "layer3/nxdn/stations/trunked_unit.hpp"

namespace dibit::air::nxdn {
namespace {

using core::Answer;
using core::Request;
using Activity = SubscriberUnit::Activity;

/// Misses the first answer to each new request, and so has to repeat it.
void miss_first_answers(Blueprint& blueprint) {
  struct Memory {
    std::optional<Message> request;
    Kind to_miss = Kind::unknown;
  };
  auto memory = std::make_shared<Memory>();
  mistake::writes([memory](Message& message) {
    const Kind kind = message.kind();
    const bool is_routine = memory->request && (kind == Kind::reg_req || kind == Kind::grp_reg_req);
    if (answer_kind(kind) != Kind::unknown && !is_routine && memory->request != message) {
      *memory = {message, answer_kind(kind)};
    }
    return true;
  })(blueprint);
  mistake::reads([memory](Reading& reading) {
    const auto is_missed = [&](const HeardMessage& one) {
      return one.carrier == Channel::cac && one.message.kind() == memory->to_miss;
    };
    if (std::erase_if(reading.messages, is_missed) > 0) memory->to_miss = Kind::unknown;
  })(blueprint);
}

void make_awkward(Blueprint& blueprint) {
  UnitSettings& unit = blueprint.unit;
  unit.habits = {.simplex = true,
                 .registers_every = 2500ms,
                 .registers_group_separately = true,
                 .hunts_after_failed_registration = true,
                 .renews_request_after_registering = true,
                 .follows_priority_by_control_channel = true,
                 .lets_called_unit_talk_first = true,
                 .declares_both_rates = true,
                 .lead_in_frames = 3,
                 .signals_in_facch1 = true,
                 .fragment_octets = 150,
                 .alias = "AWKWARD"};
  unit.timers.reaction = 600ms;
  unit.timers.answer_wait = 1500ms;
  unit.access.idle_wait = 5s;
  unit.access.least_backoff = unit.access.most_backoff;
  std::swap(unit.control_channels.front(), unit.control_channels.back());
  miss_first_answers(blueprint);
  // Late, but inside the one symbol that is allowed.
  mistake::sends_frames([lag = symbol_span(unit.mode.rate, 1) * 3 / 4](AirFrame& sent) {
    sent.start += lag;
    return true;
  })(blueprint);
}

class ReferenceRadio : public ReferenceUnit {
 public:
  ReferenceRadio(const core::Profile& profile, const Character& character, bool trunked)
      : ReferenceUnit(profile, character), trunked_(trunked) {}

  std::string display() const override {
    if (!station_ || radio().activity() == Activity::off) return "off";
    const Indications& shown = radio().indications();
    std::string text =
        fmt::format("{} on channel {}", name_of(radio().activity()), radio().channel());
    if (shown.voice_frames > 0) {
      text += fmt::format(", {} of {} voice frames were the tone", shown.tone_frames,
                          shown.voice_frames);
    }
    if (shown.data) text += fmt::format(", {} octets received", shown.data->size());
    if (shown.status) text += fmt::format(", status {}", *shown.status);
    if (shown.remote_command) text += fmt::format(", remote command {}", *shown.remote_command);
    if (shown.emergency) text += ", emergency";
    if (shown.access_failed) text += ", access failed";
    if (shown.outcome == cause::received) text += ", delivered";
    return text;
  }

 private:
  SubscriberUnit& radio() const { return static_cast<SubscriberUnit&>(*station_); }

  void draw(Blueprint& blueprint) const override {
    UnitSettings& unit = blueprint.unit;
    unit = {.mode = program_.mode,
            .unit = program_.unit,
            .group = settings_.ids.group,
            .priority_group = settings_.ids.priority_group,
            .keys = settings_.keys,
            .authenticator = settings_.authenticator(),
            .seed = character_.seed,
            .home = settings_.location,
            .control_channels = {settings_.channels.control, settings_.channels.second_control},
            .individual_form = program_.individual_form,
            .message_trunking = program_.trunking >= Trunking::hold_with_release,
            .channel = settings_.channels.conventional,
            .ran = program_.ran};
    unit.timers.queue_wait =
        std::min(unit.timers.queue_wait, profile_->seconds("nxdn.timers.queue_s") * 2 / 3);
    if (const int retries = profile_->integer("nxdn.access_retries")) unit.access.retries = retries;
    if (character_.awkward) make_awkward(blueprint);
  }

  std::unique_ptr<Station> build(Blueprint blueprint) override {
    if (trunked_) return std::make_unique<TrunkedUnit>(blueprint.unit, blueprint.seam);
    return std::make_unique<ConventionalUnit>(blueprint.unit, blueprint.seam);
  }

  bool understands(const Request& action) const override {
    const std::string& name = action.name();
    return ask::order_in(action).kind != Kind::unknown || name == "power_off" ||
           name == "ptt_release" || name == "select_group" || name == "set_status" ||
           name == "clear";
  }

  void perform(const Request& action) override {
    const std::string& name = action.name();
    if (name == "power_on") radio().power_on();
    if (name == "power_off") radio().power_off();
    if (name == "ptt_release") radio().release_ptt();
    if (name == "select_group") radio().select_group(action.number("group") & 0xFFFF);
    if (name == "set_status") radio().set_own_status(action.number("status") & 0xFF);
    if (name == "clear") radio().indications() = {};
    const Order order = ask::order_in(action);
    if (order.kind == Kind::vcall_req) {
      radio().press_ptt(order);
    } else if (order.kind != Kind::unknown) {
      radio().place(order);
    }
  }

  std::optional<Answer> look(const Request& question) const override {
    constexpr int half_a_second = 25;
    const Activity activity = radio().activity();
    const Indications& shown = radio().indications();
    const bool on_channel = radio().channel() == question.number("channel");
    const bool talked_again = shown.transmissions_on_assignment > 1;
    const std::map<std::string_view, bool> facts{
        {"is_off", activity == Activity::off},
        {"is_idle", activity == Activity::idle && on_channel},
        {"is_hunting", activity == Activity::hunting},
        {"is_idle_or_hunting", activity == Activity::idle || activity == Activity::hunting},
        {"is_queued", activity == Activity::queued},
        {"is_waiting", activity == Activity::waiting},
        {"is_receiving", activity == Activity::receiving && on_channel},
        {"heard_tone",
         shown.tone_frames >= half_a_second && shown.tone_frames * 10 >= shown.voice_frames * 9},
        {"shows_data", shown.data && to_hex(*shown.data) == question.text("data")},
        {"shows_any_data", shown.data.has_value()},
        {"shows_status", shown.status == question.number("status")},
        {"shows_emergency", shown.emergency},
        {"shows_delivered", shown.outcome == cause::received},
        {"shows_access_failure", shown.access_failed},
        {"obeyed", shown.remote_command == ask::order_in(question).command},
        // Its maker specifies a second transmission on one assignment in message trunking only.
        {"behaved_as_specified", talked_again == (question.text("trunking") == "message")}};
    const auto fact = facts.find(question.name());
    if (fact == facts.end()) return std::nullopt;
    return answer(fact->second, "it shows: " + display());
  }

  bool trunked_;
};

}  // namespace

std::unique_ptr<ReferenceUnit> make_trunked_radio(const core::Profile& profile,
                                                  const ReferenceUnit::Character& character) {
  return std::make_unique<ReferenceRadio>(profile, character, true);
}

std::unique_ptr<ReferenceUnit> make_conventional_radio(const core::Profile& profile,
                                                       const ReferenceUnit::Character& character) {
  return std::make_unique<ReferenceRadio>(profile, character, false);
}

}  // namespace dibit::air::nxdn
