// How a voice transmission starts and ends (TS 1-A 4.3.2.2).
#include <fmt/core.h>

#include <utility>

#include "base/text.hpp"
#include "suites/nxdn/recording/derived_checks.hpp"

namespace dibit::suites::nxdn {
namespace {

using core::time_text;

/// Voice that has paused for this long is over.
constexpr Duration end_of_voice = 500ms;

bool is_voice(const AirEvent& event) {
  return event.lich.body() == Body::superframe_sacch && event.intact && !event.type_d;
}

const Message* sure(const AirEvent& event, Kind kind) {
  for (const HeardMessage& heard : event.messages) {
    if (heard.message.kind() == kind && heard.beyond_doubt && !heard.message.is_truncated())
      return &heard.message;
  }
  return nullptr;
}

bool is_closing(const AirEvent& event) {
  return event.find(Kind::tx_rel) != nullptr || event.find(Kind::tx_rel_ex) != nullptr ||
         event.find(Kind::disc) != nullptr;
}

bool is_opening(const AirEvent& event) {
  return event.lich.body() == Body::single_sacch && event.find(Kind::vcall) != nullptr;
}

/// Voice that comes back on the timing and the SACCH count that it left with only faded.
bool resumes(const AirEvent& event, const AirEvent& before) {
  const std::int64_t frames = nearest_count(event.start - before.start, frame_period(event.rate));
  return std::abs(slip_symbols(event, before)) < 1 &&
         (before.structure - event.structure - frames) % 4 == 0;
}

std::vector<Comparison> compare_parties(const Message& first, const Message& later) {
  return Pattern(later.kind())
      .with("source", first["source"])
      .with("destination", first["destination"])
      .compare(later);
}

class CallOpeningCheck : public StreamCheck {
 public:
  void take(const AirEvent& event, const AirEvent* previous) override {
    if (!follows(event, previous) || is_closing(event)) opening_.reset();
    if (is_closing(event)) latest_voice_.reset();
    if (const Message* vcall = sure(event, Kind::vcall); vcall != nullptr && is_opening(event)) {
      opening_ = *vcall;
      awaits_voice_ = true;
    }
    if (!is_voice(event)) return;
    if (opening_) {
      follow_call(event, *opening_);
    } else if (starts_unannounced(event, previous)) {
      tally_.broken(
          "none", event.start,
          fmt::format("the voice that starts at {} has no opening frame with VCALL before it",
                      time_text(event.start)),
          {{"first frame", "VCALL in FACCH1", "a voice superframe", false}});
    }
    latest_voice_ = event;
  }

  Finding conclude(Time /*end*/) override {
    return tally_.conclude(fmt::format("{} opened with the VCALL that the SACCH then repeats",
                                       counted(tally_.times_kept(), "call")),
                           Tally::Excuse::isolated);
  }

 private:
  void follow_call(const AirEvent& event, const Message& opening) {
    if (std::exchange(awaits_voice_, false)) tally_.kept();
    const Message* repeated = sure(event, Kind::vcall);
    if (repeated == nullptr) return;
    const std::vector<Comparison> parties = compare_parties(opening, *repeated);
    if (core::all_agree(parties)) return;
    tally_.broken("differs", event.start,
                  fmt::format("VCALL at {} is not that of the opening frame: {}",
                              time_text(event.start), core::mismatch_text(parties)),
                  parties);
  }

  bool starts_unannounced(const AirEvent& event, const AirEvent* previous) const {
    const bool carries_on = latest_voice_ && (event.start - latest_voice_->start < end_of_voice ||
                                              resumes(event, *latest_voice_));
    // Otherwise the recording, or the signal in it, began in the middle of the call.
    const bool start_was_heard = previous != nullptr && previous->whole;
    return !carries_on && start_was_heard && event.structure == 3 && event.beyond_doubt;
  }

  std::optional<Message> opening_;
  bool awaits_voice_ = false;
  std::optional<AirEvent> latest_voice_;
};

class CallClosingCheck : public StreamCheck {
 public:
  void take(const AirEvent& event, const AirEvent* previous) override {
    if (latest_voice_ && is_closing(event)) return close(event, follows(event, previous));
    // After a cut the voice may be another call's. Its next VCALL will tell.
    if (!follows(event, previous)) call_.reset();
    const bool is_another =
        is_opening(event) || (is_voice(event) && latest_voice_ && !resumes(event, *latest_voice_) &&
                              event.start - latest_voice_->start > end_of_voice);
    if (is_another) end_unclosed();
    // The closing frame may be this one, unreadable.
    if (!event.whole && !is_voice(event)) ended_cleanly_ = false;
    if (const Message* vcall = sure(event, Kind::vcall)) call_ = *vcall;
    if (!is_voice(event)) return;
    latest_voice_ = event;
    ended_cleanly_ = event.structure == 0 && event.beyond_doubt;
  }

  Finding conclude(Time end) override {
    if (latest_voice_ && end - latest_voice_->end() > end_of_voice) end_unclosed();
    return tally_.conclude(
        fmt::format("{} closed with TX_REL", counted(tally_.times_kept(), "call")),
        Tally::Excuse::isolated);
  }

 private:
  void close(const AirEvent& event, bool unbroken) {
    const Message* release = sure(event, Kind::tx_rel);
    const bool names_parties =
        release != nullptr && (*release)["call_type"] != call_type::unspecified;
    const std::vector<Comparison> parties = names_parties && call_ && unbroken
                                                ? compare_parties(*call_, *release)
                                                : std::vector<Comparison>{};
    if (core::all_agree(parties)) {
      tally_.kept();
    } else {
      tally_.broken_beyond_doubt(event.start,
                                 fmt::format("TX_REL at {} is not for the call that it closes: {}",
                                             time_text(event.start), core::mismatch_text(parties)),
                                 parties);
    }
    latest_voice_.reset();
    call_.reset();
  }

  /// Voice that stops in the middle of a superframe has faded, and says nothing about the unit.
  void end_unclosed() {
    if (latest_voice_ && ended_cleanly_) {
      tally_.broken("none", latest_voice_->start,
                    fmt::format("the voice that ends at {} has no TX_REL after it",
                                time_text(latest_voice_->end())),
                    {{"last frame", "TX_REL", "a voice superframe", false}});
    }
    latest_voice_.reset();
    call_.reset();
  }

  std::optional<Message> call_;
  std::optional<AirEvent> latest_voice_;
  bool ended_cleanly_ = false;
};

}  // namespace

std::unique_ptr<StreamCheck> make_call_opening_check() {
  return std::make_unique<CallOpeningCheck>();
}
std::unique_ptr<StreamCheck> make_call_closing_check() {
  return std::make_unique<CallClosingCheck>();
}

}  // namespace dibit::suites::nxdn
