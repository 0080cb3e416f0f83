#include "layer3/nxdn/stations/network.hpp"

#include <algorithm>

namespace dibit::layer3::nxdn {

void Network::send(int control_channel, std::vector<Message> messages) {
  const int copies = messages.front().has("cause") ? settings.habits.copies : 1;
  for (int copy = 1; copy < copies; ++copy) messages.push_back(messages.front());
  outgoing_.push_back({now + settings.habits.reaction, control_channel, std::move(messages)});
}

void Network::send_to(int unit, std::vector<Message> messages) {
  const auto member = members.find(unit);
  if (member != members.end()) send(member->second.place.control_channel, std::move(messages));
}

void Network::send_on(const std::vector<Message>& messages) {
  if (is_to_unit(messages.front())) return send_to(messages.front()["destination"], messages);
  for (const std::size_t site : sites_of(messages.front())) {
    for (const int channel : control_channels(site)) send(channel, messages);
  }
}

std::vector<std::size_t> Network::sites_of(const Message& request) const {
  std::vector<std::size_t> sites;
  const auto add = [&](const Member& member) {
    if (std::ranges::count(sites, member.place.site) == 0) sites.push_back(member.place.site);
  };
  if (const auto caller = members.find(request["source"]); caller != members.end()) {
    add(caller->second);
  }
  const int destination = request["destination"];
  for (const auto& [unit, member] : members) {
    if (destination == id::all || destination == (is_to_unit(request) ? unit : member.group)) {
      add(member);
    }
  }
  return sites;
}

std::vector<int> Network::control_channels(std::size_t site) const {
  const SiteParameters& parameters = settings.sites[site].parameters;
  if (parameters.second_control == 0) return {parameters.first_control};
  return {parameters.first_control, parameters.second_control};
}

void Network::flush() {
  for (; !outgoing_.empty() && outgoing_.front().due <= now; outgoing_.pop_front()) {
    radio.send(outgoing_.front().channel, std::move(outgoing_.front().messages));
  }
}

Message Network::answer_to(const Message& request, int cause) {
  Message answer = request.reply(answer_kind(request.kind())).with("cause", cause);
  if (answer.has("source") && !is_to_unit(request)) answer.set("source", id::controller);
  return answer;
}

std::optional<int> Network::refusal_of(const Message& request) const {
  const auto caller = members.find(request["source"]);
  if (caller == members.end()) return cause::caller_not_registered;
  const int destination = request["destination"];
  if (is_to_unit(request)) {
    if (!members.contains(destination)) return cause::called_not_registered;
  } else if (destination != id::all && destination != caller->second.group) {
    return cause::group_not_registered;
  }
  return std::nullopt;
}

}  // namespace dibit::layer3::nxdn
