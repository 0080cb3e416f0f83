#include "layer3/nxdn/stations/handset.hpp"

namespace dibit::layer3::nxdn {

Handset::Handset(UnitSettings programmed, Seam seam)
    : settings(std::move(programmed)),
      terminal(settings.mode.rate, settings.access, settings.keys, settings.seed, std::move(seam)),
      random_(settings.seed) {}

bool Handset::has_key_for(const Order& order) const {
  return find_key(settings.keys, order.cipher, order.key_id) != nullptr;
}

Key Handset::key_for(const Order& order) const {
  return has_key_for(order) ? *find_key(settings.keys, order.cipher, order.key_id) : Key{};
}

std::uint64_t Handset::fresh_iv() { return random_() | 1U; }

void Handset::start_talking(RfChannel channel, const Order& order) {
  const Seam& seam = terminal.seam();
  VoiceSender voice({channel, Direction::inbound, terminal.ran()},
                    seam.written_or_idle(message_for(Kind::vcall, order, settings)),
                    seam.written_or_idle(message_for(Kind::tx_rel, order, settings)),
                    {settings.mode, VoicePattern::tone, key_for(order), fresh_iv()});
  if (!settings.habits.alias.empty()) {
    for (Message& segment : alias_messages(settings.habits.alias)) voice.insert(std::move(segment));
  }
  terminal.transmit(Transmission(std::move(voice)));
}

void Handset::stop_talking() {
  if (VoiceSender* voice = terminal.voice()) voice->stop();
}

void Handset::send_on_channel(RfChannel channel, std::vector<Message> messages) {
  const Message first = messages.at(0);
  const bool is_data = first.format().may_ride(Channel::udch);
  for (int left = 0; left < settings.habits.lead_in_frames; ++left) {
    messages.insert(messages.begin(), is_data ? first.as(Kind::head_dly).with("delay_count", left)
                                              : Message(Kind::idle));
  }
  messages.push_back(first.as(Kind::tx_rel));
  if (!first.has("call_type")) messages.back().set("call_type", call_type::unspecified);
  terminal.transmit(Transmission({channel, Direction::inbound, terminal.ran()},
                                 terminal.seam().written(std::move(messages)),
                                 settings.habits.signals_in_facch1 && !is_data));
}

std::vector<Message> Handset::request_for(const Order& order, Channel carrier) {
  const Message request = message_for(order.kind, order, settings);
  if (order.kind != Kind::sdcall_header) return {request};
  return make_packet(request, order.data, carrier, key_for(order), fresh_iv());
}

DataSender Handset::data_sender_for(const Order& order) {
  return {make_fragments(message_for(Kind::dcall_header, order, settings), order.data,
                         settings.habits.fragment_octets, key_for(order), fresh_iv()),
          settings.timers};
}

}  // namespace dibit::layer3::nxdn
