#include "layer3/nxdn/stations/switchboard.hpp"

#include <algorithm>

namespace dibit::layer3::nxdn {
namespace {

bool is_emergency(const Message& request) {
  return (request["cc_option"] & cc_option::emergency) != 0;
}

}  // namespace

void Switchboard::forget_caller(int caller) {
  const auto from_caller = [&](const Waiting& waiting) {
    return waiting.request["source"] == caller;
  };
  std::erase_if(ringing_, from_caller);
  std::erase_if(queue_, from_caller);
  pager_->cancel_from(caller);
}

void Switchboard::take_request(const Message& request, int control_channel) {
  if (const std::optional<int> refusal = network_->refusal_of(request)) {
    return network_->send(control_channel, {Network::answer_to(request, *refusal)});
  }
  for (SiteCall& call : calls_) {
    if (call.request() == request && !call.is_releasing()) return call.announce();
  }
  forget_caller(request["source"]);
  const bool is_voice = request.kind() == Kind::vcall_req;
  if (is_to_unit(request) && (!is_voice || network_->settings.individual_form > 1)) {
    pager_->page(request, {request.as(is_voice ? Kind::vcall_rec_req : Kind::dcall_rec_req)});
  } else {
    enqueue(request);
  }
}

void Switchboard::take_page_answer(const Message& answer) {
  const std::optional<Message> request = pager_->take_answered(answer);
  if (!request) return;
  const bool rings = request->kind() == Kind::vcall_req && network_->settings.individual_form == 3;
  if (answer["cause"] == cause::accepted && !rings) return enqueue(*request);
  const int why = answer["cause"] == cause::accepted ? cause::ringing : answer["cause"];
  network_->send_to((*request)["source"], {Network::answer_to(*request, why)});
  if (why == cause::ringing)
    ringing_.push_back({*request, network_->now + network_->settings.ringing});
}

void Switchboard::hear_on_control(const Message& message, int control_channel) {
  switch (message.kind()) {
    case Kind::vcall_req:
    case Kind::dcall_req: return take_request(message, control_channel);
    case Kind::vcall_rec_resp:
    case Kind::dcall_rec_resp: return take_page_answer(message);
    case Kind::vcall_conn_req: {
      const auto call = std::ranges::find_if(ringing_, [&](const Waiting& waiting) {
        return waiting.request["source"] == message["destination"] &&
               waiting.request["destination"] == message["source"];
      });
      if (call == ringing_.end()) return;
      enqueue(call->request);
      ringing_.erase(call);
      return;
    }
    case Kind::disc_req:
      forget_caller(message["source"]);
      return network_->send(control_channel, {Network::answer_to(message, message["cause"])});
    default: return;
  }
}

void Switchboard::hear_on_traffic(const AirFrame& heard, const Reading& reading) {
  for (SiteCall& call : calls_) {
    if (call.uses(heard.channel)) call.hear(heard, reading);
  }
}

void Switchboard::enqueue(const Message& request) {
  const Duration delay = network_->settings.habits.queues_every_call_briefly ? 500ms : 0ms;
  const auto place = std::ranges::find_if(queue_, [&](const Waiting& waiting) {
    return is_emergency(request) && !is_emergency(waiting.request);
  });
  queue_.insert(place, {request, network_->now + delay});
}

std::optional<std::vector<SiteCall::Leg>> Switchboard::free_legs(const Message& request) const {
  std::vector<SiteCall::Leg> legs;
  for (const std::size_t site : network_->sites_of(request)) {
    std::vector<int> channels = network_->settings.sites[site].traffic_channels;
    std::erase_if(channels, [&](int channel) {
      return std::ranges::any_of(calls_, [&](const SiteCall& call) { return call.uses(channel); });
    });
    if (channels.empty()) return std::nullopt;
    const bool from_the_end = network_->settings.habits.takes_last_channel_first;
    legs.push_back({site, from_the_end ? channels.back() : channels.front()});
  }
  return legs;
}

void Switchboard::serve_queue() {
  for (auto waiting = queue_.begin(); waiting != queue_.end();) {
    auto legs = network_->now >= waiting->time ? free_legs(waiting->request) : std::nullopt;
    if (legs) {
      calls_.emplace_back(*network_, waiting->request, std::move(*legs));
      waiting = queue_.erase(waiting);
      continue;
    }
    if (!waiting->told) {
      network_->send_to(waiting->request["source"],
                        {Network::answer_to(waiting->request, cause::queued_for_channel)});
    }
    (waiting++)->told = true;
  }
}

void Switchboard::advance() {
  const Time now = network_->now;
  for (SiteCall& call : calls_) call.advance();
  std::erase_if(calls_, [](const SiteCall& call) { return call.is_over(); });
  serve_queue();

  std::erase_if(ringing_, [&](const Waiting& waiting) {
    if (now < waiting.time) return false;
    for (const Message& disc :
         {waiting.request.as(Kind::disc), waiting.request.reply(Kind::disc)}) {
      network_->send_on({disc.with("cause", disconnect_cause::controller_timer)});
    }
    return true;
  });

  if (now < next_mention_) return;
  next_mention_ = now + network_->settings.assignment_repeat;
  for (SiteCall& call : calls_) {
    for (const SiteCall& other : calls_) {
      if (&other != &call) call.mention(other);
    }
  }
}

}  // namespace dibit::layer3::nxdn
