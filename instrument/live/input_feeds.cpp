// The feeds that only listen: to a radio, or to a recording.
#include <utility>

#include "instrument/input.hpp"
#include "instrument/live/controls.hpp"
#include "instrument/live/feed.hpp"
#include "instrument/live/profiles.hpp"

namespace dibit::instrument {
namespace {

/// Cuts an input into the stretches that the analyst takes.
class Stretches {
 public:
  Stretches(const InputSettings& settings, const std::atomic<bool>& stop,
            const core::Profile& profile)
      : input(settings, stop, &profile) {}

  Time position() const {
    return from_seconds(static_cast<double>(given_) / input.info().format.rate);
  }

  /// Nothing at the end.
  std::optional<air::CarrierBlock> next() {
    const auto size = static_cast<std::size_t>(0.03 * input.info().format.rate);
    air::CarrierBlock block{.first_sample = given_};
    block.samples.reserve(size);
    while (block.samples.size() < size) {
      if (left_.empty()) left_ = input.next();
      if (left_.empty()) break;
      const std::size_t count = std::min(left_.size(), size - block.samples.size());
      block.samples.insert(block.samples.end(), left_.begin(),
                           left_.begin() + static_cast<std::ptrdiff_t>(count));
      left_ = left_.subspan(count);
    }
    given_ += std::ssize(block.samples);
    return block.samples.empty() ? std::nullopt : std::optional(std::move(block));
  }

  std::optional<Duration> feed(Analyst& analyst) {
    const Time before = position();
    std::optional<air::CarrierBlock> block = next();
    if (!block) return std::nullopt;
    std::vector<air::CarrierBlock> carriers;
    carriers.push_back(std::move(*block));
    analyst.push(std::move(carriers), position() - before);
    return position() - before;
  }

  Circumstances take_circumstances() {
    Circumstances since{input.has_clipped()};
    if (std::exchange(lost_, input.samples_lost()) != input.samples_lost())
      since.damage = "the radio lost samples.";
    if (input.info().format.kind == dsp::SampleKind::iq) input.watch_for_clipping();
    return since;
  }

  Input input;

 private:
  dsp::SampleView left_;
  std::int64_t given_ = 0;
  std::uint64_t lost_ = 0;
};

class ListeningFeed : public Feed {
 public:
  ListeningFeed(const Setup& setup, Analyst& analyst, const std::atomic<bool>& interrupt)
      : analyst_(&analyst),
        interrupt_(&interrupt),
        description_(setup.bench.radio),
        profile_(std::make_shared<const core::Profile>(working_profile(*setup.profile, false))),
        controls_(resolved_controls(*setup.controls, *profile_)),
        frequencies_(frequencies_of(controls_)),
        stretches_({.radio = RadioSettings{setup.bench.radio, frequencies_.from_unit_hz}},
                   interrupt, *profile_) {
    const Input& input = stretches_.input;
    stretches_.take_circumstances();
    analyst.begin(
        {.format = input.info().format,
         .mode = mode_in(controls_),
         .source = {input.info().format.rate, 0, input.info().frequency, input.accuracy()},
         .profile = profile_,
         .origin = analyst.time(),
         .sender = "unit",
         .is_band = controls_.flag("sense.all_channels")},
        false);
  }

  bool follow(const Setup& setup) override {
    const core::Profile controls = resolved_controls(*setup.controls, *profile_);
    if (setup.output ||
        differ_in(controls_, controls, {"tester.", "sense.frequency_hz", "sense.all_channels"}))
      return false;
    frequencies_ = frequencies_of(controls);
    return true;
  }

  std::optional<Duration> step() override {
    const std::optional<Duration> length = stretches_.feed(*analyst_);
    if ((length && !stretches_.input.has_lost_reference()) || *interrupt_) return length;
    throw InstrumentError(stretches_.input.damage().empty() ? "the radio's stream has ended."
                                                            : stretches_.input.damage());
  }

  bool is_settled() const override { return stretches_.position() > 100ms; }
  bool needs_pacing() const override { return false; }
  Circumstances take_circumstances() override { return stretches_.take_circumstances(); }

  void describe(WorkbenchStatus& status) override {
    const std::optional<air::Accuracy>& accuracy = stretches_.input.accuracy();
    status.description = description_;
    status.send_hz = frequencies_.to_unit_hz;
    status.listen_hz = frequencies_.from_unit_hz;
    status.calibration = accuracy && accuracy->received_dbm_offset
                             ? "Received levels are calibrated."
                             : "Levels not calibrated: they are in dBFS.";
    status.reference = reference_text(*profile_);
    status.overruns += stretches_.input.gaps().size();
    status.position = stretches_.position();
  }

 private:
  air::rf::Frequencies frequencies_of(const core::Profile& controls) const {
    if (controls.text("tester.function") == "call-box")
      return air::call_box_frequencies(mode_in(controls), *profile_);
    return {controls.number("source.frequency_hz"), controls.number("sense.frequency_hz")};
  }

  Analyst* analyst_;
  const std::atomic<bool>* interrupt_;
  std::string description_;
  std::shared_ptr<const core::Profile> profile_;
  core::Profile controls_;
  air::rf::Frequencies frequencies_;
  Stretches stretches_;
};

/// It is first decoded whole, so that the log does not depend on where it is played.
class RecordingFeed : public Feed {
 public:
  RecordingFeed(const Setup& setup, Analyst& analyst, Board& board)
      : analyst_(&analyst),
        setup_(setup),
        settings_{*setup.recording, setup.controls->number("sense.offset_hz")},
        profile_(std::make_shared<const core::Profile>(working_profile(*setup.profile, false))) {
    analyst.end();
    analyst.drain();
    board.clear_monitor();
    stretches_.emplace(settings_, never_, *profile_);
    begin_scene();
  }

  bool follow(const Setup& setup) override {
    const bool is_same =
        !differ_in(*setup_.controls, *setup.controls,
                   {"tester.mode", "sense.auto_mode", "sense.offset_hz", "sense.all_channels"});
    setup_ = setup;
    return is_same;
  }

  std::optional<Duration> step() override {
    if (!length_) return scan();
    if (wanted_) return skip();
    if (is_paused_ && !previews_) return std::nullopt;
    const std::optional<Duration> length = stretches_->feed(*analyst_);
    if (previews_ && (!length || analyst_->window() >= window())) {
      analyst_->close_window(take_circumstances());
      analyst_->drain();
      previews_ = false;
      if (!is_paused_) wanted_ = position_;
    } else if (!previews_) {
      position_ = stretches_->position();
      is_paused_ = !length;
    }
    return length.value_or(0s);
  }

  void pause(bool paused) override {
    if (std::exchange(is_paused_, paused) && !paused && !previews_)
      wanted_ = position_ >= length_ ? 0s : position_;
  }

  void seek(Time position) override {
    position_ = std::clamp(position, Time{}, length_.value_or(Time::max()));
    previews_ = true;
    if (length_) wanted_ = preview_start();
  }

  bool is_settled() const override { return length_ && !wanted_ && !previews_; }
  bool needs_pacing() const override { return true; }

  /// A recording's note of a mishap does not say where it was, so it holds for every window.
  Circumstances take_circumstances() override {
    Circumstances since = stretches_->take_circumstances();
    const Input& input = stretches_->input;
    if (input.info().notes.contains("samples_lost") || input.has_lost_reference())
      since.damage = input.damage();
    return since;
  }

  void describe(WorkbenchStatus& status) override {
    status.description = settings_.file.path.filename().string();
    status.listen_hz = stretches_->input.info().frequency;
    status.calibration = profile_->is_set("rf.recording.full_scale_dbm")
                             ? "Levels are by the profile's rf.recording."
                             : "Levels not calibrated: they are in dBFS.";
    status.reference = "recorder";
    status.position = length_ ? position_ : stretches_->position();
    status.length = length_;
    status.is_paused = is_paused_;
  }

 private:
  Duration window() const { return setup_.controls->seconds("sense.seconds"); }
  Time preview_start() const { return std::max(Time{}, std::min(position_, *length_ - window())); }

  void begin_scene() {
    const core::Profile& controls = *setup_.controls;
    const radio::SourceInfo& info = stretches_->input.info();
    analyst_->begin(
        {.format = info.format,
         .mode = controls.flag("sense.auto_mode") ? std::nullopt : std::optional(mode_in(controls)),
         .source = {info.format.rate, settings_.offset_hz, info.frequency},
         .profile = profile_,
         .is_monitored = !length_,
         .is_metered = length_.has_value(),
         .is_band = controls.flag("sense.all_channels")},
        true);
  }

  Duration scan() {
    if (stretches_->feed(*analyst_)) return {};
    analyst_->end();
    length_ = stretches_->position();
    seek(position_);
    return {};
  }

  /// A source cannot seek, so it is read up to the place, a little at a time.
  Duration skip() {
    if (stretches_->position() > *wanted_ + 30ms) stretches_.emplace(settings_, never_, *profile_);
    if (stretches_->position() < *wanted_ && stretches_->next()) return {};
    wanted_.reset();
    stretches_->take_circumstances();
    begin_scene();
    return {};
  }

  const std::atomic<bool> never_ = false;
  Analyst* analyst_;
  Setup setup_;
  InputSettings settings_;
  std::shared_ptr<const core::Profile> profile_;
  std::optional<Stretches> stretches_;
  /// Known once it has been decoded.
  std::optional<Duration> length_;
  Time position_{};
  /// Where reading is to go on.
  std::optional<Time> wanted_;
  /// One window is being measured, to show what is at the position.
  bool previews_ = false;
  bool is_paused_ = false;
};

}  // namespace

std::unique_ptr<Feed> make_listening_feed(const Setup& setup, Analyst& analyst,
                                          const std::atomic<bool>& interrupt) {
  return std::make_unique<ListeningFeed>(setup, analyst, interrupt);
}

std::unique_ptr<Feed> make_recording_feed(const Setup& setup, Analyst& analyst, Board& board) {
  return std::make_unique<RecordingFeed>(setup, analyst, board);
}

}  // namespace dibit::instrument
