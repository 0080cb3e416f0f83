#include "air/nxdn/signals.hpp"

#include <fmt/core.h>

#include "air/nxdn/modem.hpp"
#include "base/error.hpp"
#include "layer3/nxdn/control_schedule.hpp"
#include "layer3/nxdn/packet.hpp"
#include "layer3/nxdn/voice_sender.hpp"

namespace dibit::air::nxdn {
namespace {

/// `make_frame` gets the number of each frame period, and may leave it empty.
SymbolStream frame_stream(Rate rate, std::int64_t count, bool with_preamble,
                          std::function<std::optional<Frame>(std::int64_t)> make_frame) {
  const Duration lead = with_preamble ? symbol_span(rate, preamble_symbols) : Duration{};
  return [=, number = std::int64_t{0}]() mutable -> std::optional<SymbolRun> {
    while (number < count) {
      const Time start = lead + number * frame_period(rate);
      const std::optional<Frame> frame = make_frame(number++);
      if (!frame) continue;
      if (number > 1 || !with_preamble)
        return SymbolRun{start, phy::to_symbols(encode_frame(*frame))};
      Bits bits = preamble();
      append(bits, encode_frame(*frame));
      return SymbolRun{Time{}, phy::to_symbols(bits)};
    }
    return std::nullopt;
  };
}

std::int64_t frames_in(const SignalSettings& settings, Duration length, std::int64_t least) {
  const Duration period = frame_period(rate_of(settings.mode));
  require_length(settings, length, least * period);
  return length / period;
}

/// The RAN of a site is its site code mod 64. A local location has site codes 1 to 30 only.
LocationId location_for(const SignalSettings& settings) {
  const int ran = settings.ran.value_or(1);
  if (!settings.location_id) {
    constexpr std::uint32_t local_system_1 = 0x400020;
    constexpr std::uint32_t regional_system_1 = 0x800100;
    return {ran >= 1 && ran <= 30 ? local_system_1 + ran
                                  : regional_system_1 + (ran == 0 ? 64 : ran)};
  }
  const LocationId location{*settings.location_id};
  if (settings.ran && location.ran() != ran) {
    throw InputError(fmt::format("location id 0x{:06X} implies RAN {}. Leave out --ran.",
                                 location.value, location.ran()));
  }
  return location;
}

SiteParameters site_for(const SignalSettings& settings) {
  const ChannelStructure structure{settings.structure};
  if (!structure.is_valid()) {
    throw InputError(fmt::format(
        "channel structure 0x{:04X} has a count of zero for Bn, Gn, Pn or In. Try 0x4914.",
        structure.value));
  }
  return {.location = location_for(settings),
          .structure = structure,
          .dual_messages = settings.dual_messages};
}

VoiceMode voice_mode_for(const SignalSettings& settings) {
  if (settings.full_rate && settings.mode != Mode::nxdn96) {
    throw InputError("full-rate voice exists only at 9600 bit/s. Add --mode nxdn96.");
  }
  return {rate_of(settings.mode), settings.full_rate ? Vocoder::full_rate : Vocoder::half_rate};
}

Message addressed(Kind kind, const SignalSettings& settings, int option) {
  Message message(kind);
  message.set("cc_option", settings.emergency ? cc_option::emergency : 0);
  message.set("call_type", settings.individual ? call_type::individual : call_type::conference);
  message.set("option", option);
  message.set("source", settings.source);
  message.set("destination", settings.destination);
  message.set("cipher", static_cast<unsigned>(settings.key.cipher));
  message.set("key_id", settings.key.id);
  return message;
}

VoiceSender voice_sender_for(const SignalSettings& settings, VoicePattern pattern) {
  const VoiceMode mode = voice_mode_for(settings);
  const Message vcall = addressed(Kind::vcall, settings, mode.voice_option());
  const Link link{RfChannel::rdch, settings.inbound ? Direction::inbound : Direction::outbound,
                  settings.ran.value_or(1)};
  VoiceSender sender(link, vcall, vcall.as(Kind::tx_rel),
                     {mode, pattern, settings.key, settings.iv});
  if (!settings.alias.empty()) {
    for (Message& segment : alias_messages(settings.alias)) sender.insert(std::move(segment));
  }
  return sender;
}

SymbolStream endless_voice(const SignalSettings& settings, Duration length, VoicePattern pattern) {
  VoiceSender sender = voice_sender_for(settings, pattern);
  sender.skip_opening();
  return frame_stream(rate_of(settings.mode), frames_in(settings, length, 1), false,
                      [sender](std::int64_t) mutable { return sender.next(); });
}

}  // namespace

SymbolStream control_channel_signal(const SignalSettings& settings, Duration length) {
  return frame_stream(rate_of(settings.mode), frames_in(settings, length, 1), false,
                      [schedule = ControlSchedule(site_for(settings))](std::int64_t) mutable {
                        return schedule.next();
                      });
}

SymbolStream voice_call_signal(const SignalSettings& settings, Duration length) {
  const Rate rate = rate_of(settings.mode);
  const std::int64_t room = frames_in(settings, length - symbol_span(rate, preamble_symbols), 2);
  const std::int64_t count = (room - 2) / superframe_frames * superframe_frames + 2;
  return frame_stream(rate, count, true,
                      [count, sender = voice_sender_for(settings, VoicePattern::tone)](
                          std::int64_t number) mutable {
                        if (number == count - 1) sender.stop();
                        return sender.next();
                      });
}

SymbolStream short_data_signal(const SignalSettings& settings, Duration length) {
  const Rate rate = rate_of(settings.mode);
  const Message header = addressed(Kind::sdcall_header, settings, VoiceMode{rate}.data_option())
                             .with("delivery", settings.individual ? 1 : 0);
  const std::vector<Message> packet =
      make_packet(header, settings.data, Channel::long_cac, settings.key, settings.iv);
  const SiteParameters site = site_for(settings);
  if (settings.inbound) {
    // The header goes alone; the rest follow once the repeater could have given its permit.
    const std::int64_t count = answer_lag(rate) + std::ssize(packet) - 1;
    frames_in(settings, length, count);
    return frame_stream(rate, count, false, [=](std::int64_t number) -> std::optional<Frame> {
      if (number > 0 && number < answer_lag(rate)) return std::nullopt;
      const Message& message = packet[number == 0 ? 0 : number - answer_lag(rate) + 1];
      return inbound_control_frame(inbound_control_block(message, site.location.ran()));
    });
  }
  ControlSchedule schedule(site);
  for (const Message& message : packet) schedule.queue(message);
  std::int64_t needed = 0;
  for (ControlSchedule trial = schedule; !trial.is_empty(); trial.next()) ++needed;
  return frame_stream(rate, frames_in(settings, length, needed), false,
                      [schedule](std::int64_t) mutable { return schedule.next(); });
}

SymbolStream tone_signal(const SignalSettings& settings, Duration length) {
  return endless_voice(settings, length, VoicePattern::tone);
}

SymbolStream silence_signal(const SignalSettings& settings, Duration length) {
  return endless_voice(settings, length, VoicePattern::silence);
}

}  // namespace dibit::air::nxdn
