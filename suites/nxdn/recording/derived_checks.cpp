#include "suites/nxdn/recording/derived_checks.hpp"

#include <fmt/core.h>

#include "base/text.hpp"

namespace dibit::suites::nxdn {
namespace {

using core::time_text;
using Excuse = Tally::Excuse;

class TimingCheck : public StreamCheck {
 public:
  void take(const AirEvent& event, const AirEvent* previous) override {
    // Bursts in a row may come from different units, each with its own timing.
    const bool is_burst = event.is_control() && event.lich.direction == Direction::inbound;
    if (is_burst || previous == nullptr || previous->rate != event.rate ||
        nearest_count(event.start - previous->start, frame_period(event.rate)) != 1) {
      return;
    }
    if (follows(event, previous)) return tally_.kept();
    const double slip = slip_symbols(event, *previous);
    const std::string seen = fmt::format("{:.1f}", frame_symbols + slip);
    tally_.broken(std::to_string(std::lround(slip)), event.start,
                  fmt::format("the frame at {} starts {} symbols after the one before, not 192",
                              time_text(event.start), seen),
                  {{"symbols from frame to frame", "192", seen, false}});
  }

  Finding conclude(Time /*end*/) override {
    return tally_.conclude(fmt::format("{} came 192 symbols after the one before",
                                       counted(tally_.times_kept(), "frame")),
                           Excuse::minority);
  }
};

class LichCheck : public StreamCheck {
 public:
  void take(const AirEvent& event, const AirEvent* previous) override {
    // A wrong LICH can be why a frame is not whole. In step with the one before, it is no noise.
    const bool is_frame = event.whole || follows(event, previous);
    if (!event.lich_beyond_doubt || !is_frame || event.type_d) return;
    const Lich sent = event.overruled_lich.value_or(event.lich);
    const std::string value = fmt::format("0x{:02X}", sent.value());
    const auto broken = [&](const std::string& what, const std::string& expected) {
      tally_.broken(what + value, event.start,
                    fmt::format("the LICH {} at {} {}", value, time_text(event.start), what),
                    {{"LICH", expected, value + " " + what, false}});
    };
    const bool turned = follows(event, previous) && previous->lich_beyond_doubt &&
                        previous->whole && previous->lich.direction != event.lich.direction;
    if (!event.lich_parity_ok) return broken("has the wrong parity bit", "good parity");
    if (!sent.is_defined()) return broken("is a reserved combination", "a defined value");
    if (!event.whole) return;
    if (event.overruled_lich) return broken("does not describe its frame", "what its frame holds");
    if (turned)
      return broken("changes direction within a transmission", "the direction of the frame before");
    tally_.kept();
  }

  Finding conclude(Time /*end*/) override {
    return tally_.conclude(fmt::format("the LICH has good parity and a defined value in {}",
                                       counted(tally_.times_kept(), "frame")),
                           Excuse::isolated);
  }
};

class SacchOrderCheck : public StreamCheck {
 public:
  void take(const AirEvent& event, const AirEvent* previous) override {
    if (!follows(event, previous) || !is_superframe_part(event) || !is_superframe_part(*previous))
      return;
    const int before = 4 - previous->structure;
    const int part = 4 - event.structure;
    if (part == before % 4 + 1) return tally_.kept();
    tally_.broken(
        fmt::format("{} {}", before, part), event.start,
        fmt::format("at {} SACCH part {} follows part {}", time_text(event.start), part, before),
        {compare_number("SACCH part", before % 4 + 1, part)});
  }

  Finding conclude(Time /*end*/) override {
    return tally_.conclude(
        fmt::format("the SACCH runs 1, 2, 3, 4 through {}", counted(tally_.times_kept(), "frame")),
        Excuse::isolated);
  }
};

class FieldCheck : public StreamCheck {
 public:
  void take(const AirEvent& event, const AirEvent* /*previous*/) override {
    for (const HeardMessage& heard : event.messages) {
      // What a single SACCH holds is left open, and an unknown type may be from a later edition.
      const bool is_single =
          heard.carrier == Channel::sacch && event.lich.body() == Body::single_sacch;
      if (!heard.beyond_doubt || is_single || heard.message.kind() == Kind::unknown) continue;
      const std::vector<Comparison> faults = faults_in(heard, event);
      if (faults.empty()) {
        tally_.kept();
        continue;
      }
      const std::string text = fmt::format("{} at {} has {}", heard.message.name(),
                                           time_text(event.start), core::mismatch_text(faults));
      // A cut can splice the quarters of two SACCH messages, and the LICH that names a carrier has
      // no CRC.
      if (heard.carrier == Channel::sacch || faults.front().field == "carrier") {
        tally_.broken(to_hex(heard.message.octets()), event.start, text, faults);
      } else {
        tally_.broken_beyond_doubt(event.start, text, faults);
      }
    }
  }

  Finding conclude(Time /*end*/) override {
    return tally_.conclude(
        fmt::format("{} hold no reserved value", counted(tally_.times_kept(), "message")),
        Excuse::isolated);
  }

 private:
  static std::vector<Comparison> faults_in(const HeardMessage& heard, const AirEvent& event) {
    const Message& message = heard.message;
    if (message.is_truncated() || !message.format().may_ride(heard.carrier)) {
      return {
          {"carrier", "one that TS 1-A allows for it", std::string(name_of(heard.carrier)), false}};
    }
    std::vector<Comparison> faults;
    for (const FieldValue& field : message.view().fields) {
      if (field.reserved) faults.push_back({field.name, "a defined value", field.text, false});
    }
    if (faults.empty() && (message.kind() == Kind::vcall || message.kind() == Kind::dcall_header)) {
      const bool says_4800 = (message["option"] & call_option::mode_mask) == call_option::rate_4800;
      if (says_4800 != (event.rate == Rate::bps4800)) {
        faults.push_back({"option", fmt::format("one for {} bit/s", bit_rate(event.rate)),
                          value_text(message.layout().field("option"), message.get("option")),
                          false});
      }
    }
    return faults;
  }
};

}  // namespace

bool is_superframe_part(const AirEvent& event) {
  const Body body = event.lich.body();
  return (body == Body::superframe_sacch || body == Body::idle_sacch) && event.intact &&
         event.beyond_doubt && !event.type_d;
}

std::vector<DerivedCheck> make_derived_checks() {
  std::vector<DerivedCheck> checks;
  checks.push_back(
      {"D-FRAME-TIMING", "Frames follow every 192 symbols", std::make_unique<TimingCheck>()});
  checks.push_back({"D-LICH", "The LICH is well formed", std::make_unique<LichCheck>()});
  checks.push_back({"D-SACCH-ORDER", "The four parts of the SACCH come in order",
                    std::make_unique<SacchOrderCheck>()});
  checks.push_back({"D-CALL-OPENING", "A voice call opens with VCALL", make_call_opening_check()});
  checks.push_back(
      {"D-CALL-CLOSING", "A voice call closes with TX_REL", make_call_closing_check()});
  checks.push_back({"D-FIELDS", "No field holds a reserved value", std::make_unique<FieldCheck>()});
  return checks;
}

}  // namespace dibit::suites::nxdn
