#include "air/nxdn/call_tracker.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <utility>

#include "air/nxdn/heard_messages.hpp"
#include "base/text.hpp"

namespace dibit::air::nxdn {
namespace {

constexpr Duration longest_fade = 1s;

std::string parties(const Message& vcall) {
  const int type = vcall["call_type"];
  const bool to_group = type == call_type::conference || type == call_type::broadcast;
  return fmt::format("{}voice call from unit {} to {} {}",
                     (vcall["cc_option"] & cc_option::emergency) != 0 ? "emergency " : "",
                     vcall["source"], to_group ? "group" : "unit", vcall["destination"]);
}

}  // namespace

std::optional<CallReport> CallTracker::end_before(const ReceivedFrame& received,
                                                  const Reading& reading) {
  if (!call_) return std::nullopt;
  const Message* vcall = first_whole(reading.messages, Kind::vcall);
  const bool another = vcall != nullptr && call_->announcement && *vcall != *call_->announcement;
  const bool faded = received.reception.start - call_->end > longest_fade;
  return another || faded || received.rate != call_->rate ? end(false) : std::nullopt;
}

std::optional<CallReport> CallTracker::follow(const ReceivedFrame& received,
                                              const Reading& reading) {
  const Message* vcall = first_whole(reading.messages, Kind::vcall);
  const bool has_voice = !reading.voice.empty() && received.frame.has_good_block();
  if (!call_ && (vcall != nullptr || has_voice))
    call_ = Call{received.rate, received.reception.start};
  if (!call_) return std::nullopt;

  const bool released = first_whole(reading.messages, Kind::tx_rel) != nullptr ||
                        first_whole(reading.messages, Kind::tx_rel_ex) != nullptr ||
                        first_whole(reading.messages, Kind::disc) != nullptr;
  if (vcall != nullptr || has_voice || released) {
    call_->end = received.reception.start + frame_period(received.rate);
  }
  if (vcall != nullptr) call_->announcement = *vcall;
  if (!call_->ran) call_->ran = received.frame.ran();
  if (reading.alias) call_->alias = printable(*reading.alias);
  for (const HeardVoice& voice : reading.voice) {
    call_->voice.add(voice.decoded, voice.pattern);
    call_->in_clear = call_->in_clear || voice.in_clear;
  }
  return released ? end(true) : std::nullopt;
}

std::optional<CallReport> CallTracker::end(bool released) {
  if (!call_) return std::nullopt;
  const Call call = *call_;
  call_.reset();
  CallReport report{call.start, call.end, mode_of(call.rate)};
  std::vector<std::string> words{call.announcement ? parties(*call.announcement)
                                                   : "voice call, parties not heard"};
  if (call.announcement) {
    const Message& vcall = *call.announcement;
    for (const std::string_view field :
         {"source", "destination", "call_type", "cipher", "key_id"}) {
      report.details.push_back({field, vcall[field]});
    }
    words.emplace_back(VoiceMode{call.rate, vocoder_of(vcall["option"])}.name());
    const auto cipher = static_cast<Cipher>(vcall["cipher"]);
    words.push_back(cipher == Cipher::clear
                        ? "clear"
                        : fmt::format("{} key {} ({})", name_of(cipher), vcall["key_id"],
                                      call.in_clear ? "deciphered" : "not deciphered"));
  }
  if (call.ran) report.details.push_back({"ran", *call.ran});
  if (!call.alias.empty()) {
    report.details.push_back({"alias", call.alias});
    words.push_back(fmt::format("alias \"{}\"", call.alias));
  }
  finish_call_report(report, std::move(words), call.voice, released);
  return report;
}

}  // namespace dibit::air::nxdn
