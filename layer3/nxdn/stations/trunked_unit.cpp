#include "layer3/nxdn/stations/trunked_unit.hpp"

#include <utility>

namespace dibit::layer3::nxdn {
namespace {

bool is_voice_assignment(const Message& message) {
  return message.kind() == Kind::vcall_assgn || message.kind() == Kind::vcall_assgn_dup;
}

bool asks_for_channel(Kind kind) {
  return kind == Kind::vcall_req || kind == Kind::dcall_req || kind == Kind::vcall_conn_req;
}

}  // namespace

SubscriberUnit::Activity TrunkedUnit::activity() const {
  if (call_)
    return handset_.terminal.is_transmitting() ? Activity::transmitting : Activity::receiving;
  switch (mobility_.state()) {
    case Mobility::State::off: return Activity::off;
    case Mobility::State::hunting: return Activity::hunting;
    case Mobility::State::registering:
    case Mobility::State::leaving: return Activity::registering;
    case Mobility::State::camped: break;
  }
  if (request_) return stage_;
  return ringing_ ? Activity::ringing : next_order_ ? Activity::requesting : Activity::idle;
}

void TrunkedUnit::power_off() {
  if (call_) mobility_.return_to_control();
  call_.reset();
  request_.reset();
  next_order_.reset();
  ringing_.reset();
  mobility_.power_off();
}

void TrunkedUnit::select_group(int group) {
  if (call_) return SubscriberUnit::select_group(group);
  mobility_.select_group(group);
}

void TrunkedUnit::begin(const Order& order) {
  // On a traffic channel the PTT is the call's business.
  if (call_ && order.kind == Kind::vcall_req) return;
  next_order_ = order;
}

void TrunkedUnit::start_next_order() {
  if (!next_order_ || request_ || mobility_.state() != Mobility::State::camped) return;
  order_ = *next_order_;
  next_order_.reset();
  stage_ = Activity::requesting;
  handset_.shown.outcome.reset();
  if (ringing_ && order_.kind == Kind::vcall_req) {
    request_.emplace(handset_, std::vector{ringing_->reply(Kind::vcall_conn_req)});
  } else if ((mobility_.restriction() & restriction::calls_barred) == 0 || order_.emergency) {
    request_.emplace(handset_, handset_.request_for(order_, Channel::long_cac));
  }
}

void TrunkedUnit::end_request(int outcome) {
  request_.reset();
  handset_.shown.outcome = outcome;
}

void TrunkedUnit::take_answer(const Message& answer) {
  if (!request_) return;
  const UnitSettings& settings = handset_.settings;
  const int why = answer["cause"];
  if (asks_for_channel(request_->request().kind()) &&
      (cause::is_queued(why) || why == cause::accepted)) {
    stage_ = why == cause::ringing ? Activity::waiting : Activity::queued;
    return request_->hold(why == cause::ringing ? settings.timers.ringing
                                                : settings.timers.queue_wait);
  }
  if (why == cause::sent && wants_confirmation(request_->request())) {
    stage_ = Activity::waiting;
    return request_->hold(settings.timers.end_to_end_wait);
  }
  if (why == cause::full_retry && request_->repeat()) {
    stage_ = Activity::requesting;
    return;
  }
  if (why == cause::received && answer.has("status")) handset_.shown.status = answer["status"];
  end_request(why);
  if (why == cause::caller_barred || why == cause::group_barred) mobility_.leave_for_good();
  if (why == cause::caller_not_registered) mobility_.register_unit();
  if (why == cause::group_not_registered) mobility_.register_group(order_.destination);
  const bool registering = mobility_.state() == Mobility::State::registering;
  if (registering && settings.habits.renews_request_after_registering) next_order_ = order_;
}

void TrunkedUnit::answer_later(Message answer) {
  answers_.push_back({handset_.now + handset_.settings.timers.reaction, std::move(answer)});
}

void TrunkedUnit::take_page(const Message& page) {
  answer_later(page.reply(answer_kind(page.kind())).with("cause", cause::accepted));
  if (page.kind() != Kind::vcall_rec_req) return;
  if (handset_.settings.individual_form == 3) {
    ringing_ = page;
    ringing_until_ = handset_.now + handset_.settings.timers.ringing;
  }
}

void TrunkedUnit::take_assignment(const Message& assignment) {
  const UnitSettings& settings = handset_.settings;
  if (!assignment.has("channel")) return;
  const bool is_voice = is_voice_assignment(assignment);
  const Kind asked = request_ ? request_->request().kind() : Kind::unknown;
  TrafficCall::Role role;
  if (assignment["source"] == settings.unit) {
    if (asked != (is_voice ? Kind::vcall_req : Kind::dcall_req)) return;
    const bool called_talks =
        assignment["call_type"] == call_type::individual && settings.individual_form == 3 &&
        (stage_ == Activity::waiting || settings.habits.lets_called_unit_talk_first);
    role.talks_first = is_voice && !called_talks;
    if (!is_voice) role.data = order_;
  } else {
    const bool is_priority = assignment["destination"] == settings.priority_group;
    if (!settings.is_addressed_by(assignment)) return;
    if (handset_.now < only_priority_until_ && !is_priority) return;
    role.talks_first = asked == Kind::vcall_conn_req;
  }
  request_.reset();
  ringing_.reset();
  answers_.clear();
  call_.emplace(handset_, assignment, role);
}

void TrunkedUnit::enter_failsoft(const Message& notice, std::optional<int> ran) {
  const LocationId location{static_cast<std::uint32_t>(notice["location_id"])};
  if (location.system_id() != handset_.settings.home.system_id() || ran != location.ran()) return;
  handset_.terminal.set_ran(location.ran());
  call_.emplace(handset_,
                notice.as(Kind::vcall_assgn)
                    .with("call_type", call_type::conference)
                    .with("channel", channel()),
                TrafficCall::Role{.failsoft = true});
}

void TrunkedUnit::hear_on_control(const Message& message) {
  if (request_ && request_->is_answered_by(message)) return take_answer(message);
  const bool for_me = handset_.settings.is_addressed_by(message);
  switch (message.kind()) {
    case Kind::vcall_assgn:
    case Kind::vcall_assgn_dup:
    case Kind::dcall_assgn:
    case Kind::dcall_assgn_dup: take_assignment(message); break;
    case Kind::vcall_rec_req:
    case Kind::dcall_rec_req:
      if (for_me) take_page(message);
      break;
    case Kind::disc:
      if (message["destination"] != handset_.settings.unit) break;
      ringing_.reset();
      if (request_ && request_->is_held()) end_request(message["cause"]);
      break;
    default: break;
  }
}

void TrunkedUnit::hear(const AirFrame& heard) {
  Terminal& terminal = handset_.terminal;
  const bool deaf = call_ || handset_.settings.habits.simplex;
  if (deaf && terminal.was_sending_during(heard.start)) return;
  AirFrame passed = heard;
  const std::optional<Reading> reading = terminal.hear(passed);
  if (!reading) return;
  if (call_) return call_->hear(passed.frame, *reading);

  const std::optional<int> ran = passed.frame.ran();
  const auto on_site = [&] {
    return mobility_.state() != Mobility::State::hunting && ran == terminal.ran() && !call_;
  };
  for (const HeardMessage& one : reading->messages) {
    if (one.message.kind() == Kind::fail_stat_info && !call_) enter_failsoft(one.message, ran);
    if (on_site() || mobility_.state() == Mobility::State::hunting)
      mobility_.hear(one.message, ran);
    if (on_site()) hear_on_control(one.message);
  }
  if (!on_site()) return;
  for (Message& answer : handset_.responder.answer(*reading)) answer_later(std::move(answer));
}

void TrunkedUnit::run_control() {
  const Time now = handset_.now;
  mobility_.advance();
  if (mobility_.state() == Mobility::State::hunting) request_.reset();
  for (; !answers_.empty() && answers_.front().due <= now; answers_.pop_front()) {
    handset_.terminal.request({answers_.front().message});
  }
  if (ringing_ && now > ringing_until_) ringing_.reset();
  if (request_ && !request_->advance()) {
    if (request_->is_held() && asks_for_channel(request_->request().kind())) {
      handset_.terminal.request(
          {request_->request().as(Kind::disc_req).with("cause", disconnect_cause::timer)});
    }
    end_request(0);
  }
  start_next_order();
  const std::optional<Duration> every = handset_.settings.habits.registers_every;
  if (every && activity() == Activity::idle && mobility_.time_camped() > *every) {
    mobility_.register_unit();
  }
}

void TrunkedUnit::run_traffic() {
  if (!call_) return;
  call_->advance();
  const std::optional<Message> priority_call = call_->priority_call();
  if (priority_call && !handset_.settings.habits.follows_priority_by_control_channel) {
    call_.emplace(handset_, *priority_call, TrafficCall::Role{});
  } else if (priority_call || call_->is_over()) {
    if (priority_call) only_priority_until_ = handset_.now + handset_.settings.timers.answer_wait;
    if (call_->has_unserved_ptt()) next_order_ = handset_.ptt;
    call_.reset();
    mobility_.return_to_control();
  }
}

std::vector<AirFrame> TrunkedUnit::advance(Time now, Time horizon) {
  handset_.now = now;
  run_remote_monitor();
  if (call_) {
    run_traffic();
  } else {
    run_control();
  }
  return handset_.terminal.advance(now, horizon);
}

}  // namespace dibit::layer3::nxdn
