// The receiver's sensitivity, and what it bears.
#include <fmt/core.h>

#include <algorithm>

#include "base/error.hpp"
#include "suites/rf/error_probe.hpp"
#include "suites/rf/rf_case.hpp"
#include "suites/rf/threshold_search.hpp"

namespace dibit::suites::rf {
namespace {

using air::rf::rely_on;
using air::rf::set_limit;
using core::Interval;
using core::Validity;

/// What is turned until the errors reach the reference.
struct Knob {
  /// Without its value.
  Reading reading;
  std::string axis;
  /// -1 if the signal gets harder as the setting falls.
  double sense;
  /// In stress, which is the setting times `sense`.
  ThresholdSearch::Range range;
  std::function<Stimulus(double setting)> stimulus;
};

void widen(Interval& bounds, double below, double above) {
  if (bounds.low) *bounds.low -= below;
  if (bounds.high) *bounds.high += above;
}

core::Plot plot_of(const ThresholdSearch& search, const Knob& knob, double reference) {
  using enum core::Plot::Series::Kind;
  core::Plot::Series tries{"Tries", points};
  for (const auto& [stress, rate] : search.tries()) {
    tries.x.push_back(knob.sense * stress);
    tries.y.push_back(*rate.value);
    tries.low.push_back(*rate.bounds.low);
    tries.high.push_back(*rate.bounds.high);
  }
  const core::Plot::Series mark{
      "Reference", limit, {tries.x.front(), tries.x.back()}, {reference, reference}};
  return {knob.reading.key,
          knob.reading.name,
          fmt::format("{} ({})", knob.axis, knob.reading.unit),
          search.tries().begin()->second.name + " (%)",
          false,
          {tries, mark}};
}

Task<Reading> turn(Stage& stage, ErrorProbe& probe, const Knob& knob) {
  ThresholdSearch search(knob.range, probe.reference());
  bool was_refused = false;
  while (const std::optional<double> stress = search.next()) {
    const Stimulus stimulus = knob.stimulus(knob.sense * *stress);
    const std::optional<Reading> rate = co_await probe.measure(stimulus);
    rate ? search.record(*stress, *rate) : search.rule_out(*stress);
    was_refused = was_refused || !rate;
  }
  const std::optional<ThresholdSearch::Threshold> found = search.result();
  if (!found) stage.run().give_up(probe.refusal());
  stage.show(plot_of(search, knob, probe.reference()));

  Reading reading = knob.reading;
  reading.value = knob.sense * found->value;
  const auto setting = [&](std::optional<double> stress) {
    return stress ? std::optional(knob.sense * *stress) : std::nullopt;
  };
  reading.bounds = {setting(found->bounds.low), setting(found->bounds.high)};
  if (knob.sense < 0) std::swap(reading.bounds.low, reading.bounds.high);
  if (!reading.uncertainty())
    reading.remark = was_refused ? probe.refusal() : "at the end of the search's range";
  rely_on(reading, stage.profile(), probe.reference_key());
  co_return reading;
}

/// A receiver is failed only if it can still hear the tester.
Task<> judge_receiver(Stage& stage, ErrorProbe& probe, const Reading& reading) {
  if (reading.verdict() == core::Verdict::fail) co_await probe.require_contact();
  const bool counts_answers = stage.profile().text("rf.receiver.method") == "acknowledgements";
  if (reading.verdict() == core::Verdict::fail && counts_answers && stage.rig().has_clipped()) {
    throw InstrumentError(
        "the SDR's receiver clipped, and may have lost answers. Lower radio.receive_gain_db.");
  }
  stage.judge({reading});
}

Task<> begin(Stage& stage, ErrorProbe& probe, bool neighbours = false) {
  stage.precondition(0, "The unit is set up, and hears a strong signal");
  co_await probe.begin(neighbours);
  co_await probe.require_contact();
}

/// Its bounds are those of the search alone.
Task<Reading> find_sensitivity(Stage& stage, ErrorProbe& probe, bool faded) {
  const core::Profile& profile = stage.profile();
  const double expected =
      profile.number(stage.key(faded ? "faded_sensitivity_dbm" : "sensitivity_dbm"));
  Knob knob{
      {faded ? "faded_sensitivity" : "sensitivity", faded ? "Sensitivity in fading" : "Sensitivity",
       stage.rig().accuracy().sent_level_is_calibrated ? "dBm" : "dB"},
      "Level",
      -1,
      {-expected, 2, faded ? 1 : 0.5, -probe.strong_level_dbm(), 145}};
  knob.stimulus = [&stage,
                   doppler_hz = faded ? profile.number("rf.receiver.doppler_hz") : 0](double dbm) {
    Stimulus stimulus = stage.nominal_stimulus();
    stimulus.level_dbm = dbm;
    stimulus.doppler_hz = doppler_hz;
    return stimulus;
  };
  co_return co_await turn(stage, probe, knob);
}

Reading with_level_uncertainty(Reading level, Stage& stage) {
  const air::Accuracy accuracy = stage.rig().accuracy();
  widen(level.bounds, accuracy.level_db, accuracy.level_db);
  if (accuracy.sent_level_is_calibrated) return level;
  level.validity = Validity::uncalibrated;
  level.remark = "the tester's level has no calibration";
  return level;
}

/// A receiver that the tester itself is off frequency for is not shown to be deaf.
Reading allowing_for_reference(Reading reading, Stage& stage) {
  const double off_hz =
      stage.rig().accuracy().reference_ppm * 1e-6 * stage.frequencies().to_unit_hz;
  if (reading.verdict() != core::Verdict::fail ||
      off_hz < modulation_of(stage.mode()).unit_deviation / 2)
    return reading;
  reading.validity = Validity::uncalibrated;
  reading.remark = fmt::format("the tester may be {:.0f} Hz off frequency", off_hz);
  return reading;
}

/// Near sensitivity, an error rate is only as sure as the level.
Reading allowing_for_level(Reading rate, double level_dbm, Stage& stage) {
  constexpr double near_db = 20;
  constexpr double steepest_per_db = 2.5;
  const air::Accuracy accuracy = stage.rig().accuracy();
  const bool is_near = level_dbm < stage.air().standard().sensitivity_dbm + near_db;
  if (!accuracy.sent_level_is_calibrated && (is_near || rate.verdict() == core::Verdict::fail)) {
    rate.validity = Validity::uncalibrated;
    rate.remark = "the tester's level has no calibration";
  }
  const double factor = std::pow(steepest_per_db, is_near ? accuracy.level_db : 0);
  Reading wider = rate;
  wider.bounds = {*rate.bounds.low / factor, std::min(100.0, *rate.bounds.high * factor)};
  wider.remark = "the bounds include what the level's uncertainty may do";
  return wider.verdict() == rate.verdict() ? rate : wider;
}

Task<> error_rate(Stage& stage) {
  ErrorProbe probe(stage);
  co_await begin(stage, probe);

  stage.step(1, "It receives the tester's signal as the profile sets it");
  const Stimulus stimulus = stage.nominal_stimulus();
  const std::optional<Reading> rate = co_await probe.measure(stimulus);
  if (!rate) stage.run().give_up(probe.refusal());
  const Reading reading =
      allowing_for_level(allowing_for_reference(*rate, stage), stimulus.level_dbm, stage);
  co_await judge_receiver(stage, probe, reading);
}

template <bool faded>
Task<> sensitivity(Stage& stage) {
  ErrorProbe probe(stage);
  co_await begin(stage, probe);

  stage.step(1,
             faded ? "It receives a weak signal in Rayleigh fading" : "It receives a weak signal");
  Reading level = co_await find_sensitivity(stage, probe, faded);
  const std::string key = stage.key(faded ? "faded_sensitivity_dbm" : "sensitivity_dbm");
  set_limit(level, {.high = stage.profile().number(key)}, stage.profile(), key);
  if (faded) rely_on(level, stage.profile(), "rf.receiver.doppler_hz");
  const Reading reading = allowing_for_reference(with_level_uncertainty(level, stage), stage);
  co_await judge_receiver(stage, probe, reading);
}

/// The wanted signal of the cases that follow, and how far above sensitivity it may really be.
struct Wanted {
  Stimulus stimulus;
  double margin_db, least_margin_db, most_margin_db;
};

Task<Wanted> find_wanted_level(Stage& stage, ErrorProbe& probe) {
  stage.precondition(1, "Its sensitivity is found");
  const Reading level = co_await find_sensitivity(stage, probe, false);
  const Reading shown = with_level_uncertainty(level, stage);
  stage.note(shown);
  if (!level.uncertainty())
    stage.run().give_up(fmt::format("{}: {}", level.sentence(), level.remark));
  stage.run().pass(shown.sentence());
  const double margin = stage.profile().number("rf.receiver.margin_db");
  Wanted wanted{stage.nominal_stimulus(), margin};
  wanted.stimulus.level_dbm = *level.value + margin;
  wanted.least_margin_db = wanted.stimulus.level_dbm - *level.bounds.high;
  wanted.most_margin_db = wanted.stimulus.level_dbm - *level.bounds.low;
  co_return wanted;
}

void set_lower_limit(Reading& reading, Stage& stage, std::string_view name) {
  set_limit(reading, {.low = stage.profile().number(stage.key(name))}, stage.profile(),
            stage.key(name));
  rely_on(reading, stage.profile(), "rf.receiver.margin_db");
}

Task<> bear_offset(Stage& stage, ErrorProbe& probe, const Wanted& wanted, double side) {
  const double unit = modulation_of(stage.mode()).unit_deviation;
  Knob knob{{side > 0 ? "offset_tolerance_above" : "offset_tolerance_below",
             side > 0 ? "Offset borne above" : "Offset borne below", "Hz", 0},
            "Offset",
            1,
            {stage.profile().number(stage.key("offset_tolerance_hz")), 400, 50, 0, 15 * unit}};
  knob.stimulus = [&wanted, side](double hz) {
    Stimulus stimulus = wanted.stimulus;
    stimulus.offset_hz = side * hz;
    return stimulus;
  };
  Reading reading = co_await turn(stage, probe, knob);
  // An offset costs about its square in decibels.
  const auto change = [&](double margin_db) {
    return *reading.value * std::abs(std::sqrt(std::max(0.0, margin_db) / wanted.margin_db) - 1);
  };
  const double reference_hz =
      stage.rig().accuracy().reference_ppm * 1e-6 * stage.frequencies().to_unit_hz;
  widen(reading.bounds, reference_hz + change(wanted.most_margin_db),
        reference_hz + change(wanted.least_margin_db));
  set_lower_limit(reading, stage, "offset_tolerance_hz");
  co_await judge_receiver(stage, probe, reading);
}

Task<> offset_tolerance(Stage& stage) {
  ErrorProbe probe(stage);
  co_await begin(stage, probe);
  const Wanted wanted = co_await find_wanted_level(stage, probe);

  stage.step(2, "It bears a signal above its frequency");
  co_await bear_offset(stage, probe, wanted, 1);

  stage.step(3, "It bears a signal below its frequency");
  co_await bear_offset(stage, probe, wanted, -1);
}

/// The share of what a receiver can bear that its own noise leaves for an interferer, in decibels.
double room_db(double margin_db) { return 10 * std::log10(1 - std::pow(10, -margin_db / 10)); }

/// `channels` is how far above the wanted signal the interferer is.
Task<> reject(Stage& stage, ErrorProbe& probe, const Wanted& wanted, int channels) {
  /// A receiver bears about 12 dB less than its signal, and the rest is room for error.
  constexpr double harmless_below_db = 20;
  const core::Profile& profile = stage.profile();
  const std::string_view limit =
      channels == 0 ? "co_channel_rejection_db" : "adjacent_rejection_db";
  const std::string side = channels > 0 ? "above" : "below";
  Knob knob{{channels == 0 ? "co_channel_rejection" : "adjacent_rejection_" + side,
             channels == 0 ? "Co-channel rejection" : "Adjacent channel rejection " + side, "dB"},
            "Interferer over wanted",
            1,
            {profile.number(stage.key(limit)), channels == 0 ? 2.0 : 4.0, channels == 0 ? 0.5 : 1,
             -50, 80}};
  knob.stimulus = [&wanted, offset_hz = channels * stage.air().standard().spacing_hz](double db) {
    Stimulus stimulus = wanted.stimulus;
    stimulus.interferer = {offset_hz, db};
    return stimulus;
  };
  Reading reading = co_await turn(stage, probe, knob);
  // A stronger interferer is set on the attenuator, so the wanted level takes on its error.
  const double level_db = channels == 0 ? 0 : stage.rig().accuracy().level_db;
  const double least_margin = wanted.least_margin_db - level_db;
  widen(reading.bounds, room_db(wanted.most_margin_db + level_db) - room_db(wanted.margin_db),
        room_db(wanted.margin_db) - room_db(least_margin));
  const double own_leak_db = profile.number("rf.phase_noise_dbc_hz") +
                             10 * std::log10(2 * modulation_of(stage.mode()).half_bandwidth());
  if (least_margin <= 0) {
    reading.bounds.high.reset();
  } else if (reading.bounds.high > -own_leak_db - harmless_below_db) {
    reading.bounds.high.reset();
    reading.remark = "it may be better than the tester's own signal can show";
  }
  set_lower_limit(reading, stage, limit);
  if (reading.verdict() == core::Verdict::fail) {
    // Making room for the interferer turns the wanted signal down, towards the converter's noise.
    Stimulus alone = knob.stimulus(*reading.bounds.high);
    alone.interferer->is_muted = true;
    const std::optional<Reading> control = co_await probe.measure(alone);
    if (!control || control->value > probe.reference()) {
      reading.validity = Validity::too_noisy;
      reading.remark = "the errors stay when the interferer is off";
    }
  }
  const Reading judged = allowing_for_reference(reading, stage);
  co_await judge_receiver(stage, probe, judged);
}

Task<> co_channel(Stage& stage) {
  ErrorProbe probe(stage);
  co_await begin(stage, probe);
  const Wanted wanted = co_await find_wanted_level(stage, probe);

  stage.step(2, "It bears another signal on its channel");
  co_await reject(stage, probe, wanted, 0);
}

Task<> adjacent_channel(Stage& stage) {
  ErrorProbe probe(stage);
  co_await begin(stage, probe, true);
  const Wanted wanted = co_await find_wanted_level(stage, probe);

  stage.step(2, "It bears a strong signal on the channel above");
  co_await reject(stage, probe, wanted, 1);

  stage.step(3, "It bears a strong signal on the channel below");
  co_await reject(stage, probe, wanted, -1);
}

}  // namespace

std::vector<RfCase> receiver_cases() {
  return {{"D-RX-ERRORS",
           "Receiver errors at the tester's level",
           error_rate,
           {"ber", "message_loss"},
           {{"noisy-discriminator", 1}}},
          {"D-RX-SENSITIVITY", "Sensitivity", sensitivity<false>, {"sensitivity"}, {{"deaf", 1}}},
          {"D-RX-OFFSET",
           "Frequency offset tolerance",
           offset_tolerance,
           {"offset_tolerance_above", "offset_tolerance_below"},
           {{"mutes-above-channel", 2}, {"mutes-below-channel", 3}}},
          {"D-RX-CO-CHANNEL",
           "Co-channel rejection",
           co_channel,
           {"co_channel_rejection"},
           {{"am-to-pm", 2}}},
          {"D-RX-ADJACENT",
           "Adjacent channel rejection",
           adjacent_channel,
           {"adjacent_rejection_above", "adjacent_rejection_below"},
           {{"hears-channel-above", 2}, {"hears-channel-below", 3}}},
          {"D-RX-FADING",
           "Sensitivity in fading",
           sensitivity<true>,
           {"faded_sensitivity"},
           {{"mutes-after-fade", 1}}}};
}

}  // namespace dibit::suites::rf
