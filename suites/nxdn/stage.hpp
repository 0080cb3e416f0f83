#pragma once

#include "air/nxdn/bench/requests.hpp"
#include "air/nxdn/bench/tester.hpp"
#include "core/case_run.hpp"
#include "layer3/nxdn/pattern.hpp"

namespace dibit::suites::nxdn {

using namespace air::nxdn;
using core::Limit;
using core::Named;
using core::Task;

/// Where a message is expected.
struct Place {
  int channel = unknown_channel;
  int ran = 0;
  bool is_control = true;
  /// A message on another control channel is ignored, where otherwise it would be a failure.
  bool only_here = false;
};

struct Seen {
  const AirEvent* event;
  Message message;
};

/// Thrown when a recording that is being searched turns out not to hold this case at this point.
struct NotThisCase {};

/// The message that a verdict rests on.
struct Culprit {
  Time start = Time::min();
  std::string name;
};

constexpr std::string_view uncalibrated_delay =
    "the SDR's loop delay is not calibrated; run 'dibit calibrate'";

/// Everything that a case is played on.
struct StageSetup {
  enum class Source {
    live,
    /// Recordings that are known to be of this case.
    named_recording,
    /// Recordings of any traffic, tried from `trigger` on.
    searched_recording
  };

  core::CaseRun* run;
  Source source;
  /// Null unless live.
  Tester* tester;
  const AirLog* log;
  BenchSettings settings;
  VoiceMode mode;
  Side unit_side;
  Culprit* culprit;
  const AirEvent* trigger = nullptr;
  /// When the operator acted, in order, if the recordings say.
  std::optional<std::vector<Time>> action_times;
  bool delay_is_calibrated = true;
};

/// What a case works with. All its checks read the log of the air, and the tester's own messages
/// are waited for in that log too, so one text of a case serves a live unit and a recording alike.
class Stage {
 public:
  using Filter = std::function<bool(const AirEvent&)>;

  explicit Stage(StageSetup setup);

  core::CaseRun& run() const { return *setup_.run; }
  const BenchSettings& settings() const { return setup_.settings; }
  const Ids& ids() const { return setup_.settings.ids; }
  const Channels& channels() const { return setup_.settings.channels; }
  VoiceMode mode() const { return setup_.mode; }
  Duration period() const { return frame_period(mode().rate); }
  Side unit_side() const { return setup_.unit_side; }
  Side tester_side() const { return other(setup_.unit_side); }
  /// Null unless live.
  Tester* tester() const { return setup_.tester; }
  /// True when nothing is known of what the users meant to do.
  bool is_searching() const { return setup_.source == StageSetup::Source::searched_recording; }
  bool has_feature(std::string_view feature) const;

  /// A limit from the profile's [nxdn.timers].
  Limit reaction() const { return run().limit("nxdn.timers.reaction_s"); }
  Limit watch() const { return run().limit("nxdn.timers.watch_s"); }
  Limit tolerance() const { return run().limit("nxdn.timers.tolerance_s"); }

  void step(int number, std::string title) const { run().step(number, std::move(title)); }
  void precondition(int number, std::string title) const {
    run().precondition(number, std::move(title));
  }
  Task<> act(core::Request action);
  /// For an action that shows nowhere: gives it time to take effect before the tester goes on.
  Task<> act_and_settle(core::Request action);
  Task<> confirm(core::Request question) { return confirm(std::move(question), reaction()); }
  Task<> confirm(core::Request question, Limit limit);
  /// The answer must be no, now.
  Task<> deny(core::Request question);

  /// The unit's next message of the pattern's kind must match it.
  Task<Seen> expect(Named<Pattern> pattern, Place place) {
    return expect(pattern, place, reaction());
  }
  Task<Seen> expect(Named<Pattern> pattern, Place place, Limit limit);
  /// The unit's next packet must have such a header, all its blocks and a good message CRC.
  Task<Seen> expect_packet(Named<Pattern> header, Place place);
  /// The unit must send no such frame from the mark until the limit has passed.
  Task<> expect_none(std::string what, Named<Filter> unwanted, Limit limit);
  /// Messages like this are passed over, though they have the kind that is expected.
  void tolerate(const Pattern& pattern) { tolerated_.push_back(pattern); }

  /// Waits until the tester's side has sent such a message, or a packet with such a header.
  Task<Seen> observe(Named<Pattern> pattern, Place place);
  Task<const AirEvent*> observe_frame(std::string what, Named<Filter> wanted);

  /// The first such frame from the mark on, or null if none comes in time. Leaves the mark alone.
  Task<const AirEvent*> find(Side sender, Named<Filter> wanted, Limit limit);
  /// Waits, for a check of all that is sent until then. A recording must reach that far.
  Task<> watch_until(Time end);
  /// The frames so far that start at or after `from`.
  std::vector<const AirEvent*> frames_since(Side sender, Time from, Place place) const {
    return frames_since(sender, from, place, run().now());
  }
  /// In a recording, `until` may be in the future.
  std::vector<const AirEvent*> frames_since(Side sender, Time from, Place place, Time until) const;
  bool is_at(const AirEvent& event, Place place) const;

  /// Only what starts at or after the mark counts. Each message found or sent moves it.
  Time mark() const { return mark_; }
  void set_mark(Time time) { mark_ = time; }
  /// Says that a recording cannot show how long the bench waited here.
  void allow_any_delay() { open_ended_ = true; }

  /// Records the comparisons as a check of this frame, and fails the case if one does not hold.
  void judge(const AirEvent& event, std::string_view what,
             std::vector<Comparison> comparisons) const;
  /// For a check on how many symbols late a frame is against the tester's: ends the case or makes
  /// it provisional if the radio's own delay could decide it.
  void doubt_timing(double late, double allowed) const;
  /// Ends the case because something did not come, unless the recording may have lost it.
  [[noreturn]] void missing(const std::string& what, Place place, Limit limit) const;
  void require_recorded(Side sender, Place place) const;

 private:
  const HeardMessage* candidate_in(const AirEvent& event, const Pattern& pattern,
                                   Place place) const;
  Seen take(const AirEvent& event, const Message& message, Channel carrier, const Pattern& pattern,
            Place place, std::vector<Comparison> more);
  bool is_visible(const AirEvent& event) const { return event.end() <= run().now(); }
  bool is_tolerated(const Message& message) const;
  bool is_known(const Message& message) const;
  const Message* new_business(Side sender) const;
  void reject_if_another_case(const Message& message,
                              std::span<const Comparison> comparisons) const;

  StageSetup setup_;
  Time mark_{};
  Time acted_at_{};
  bool open_ended_ = false;
  /// Something was to be done to the unit, and the recording does not say whether it was.
  bool action_unseen_ = false;
  std::size_t actions_ = 0;
  /// Null once the first message has been matched to it.
  const AirEvent* trigger_;
  std::vector<Message> known_;
  std::set<const void*> taken_;
  std::vector<Pattern> tolerated_;
};

/// Whether the unit with this id is the source or the destination.
bool involves(const Message& message, int unit);

Comparison compare_number(std::string field, std::int64_t expected, std::int64_t seen);

}  // namespace dibit::suites::nxdn
