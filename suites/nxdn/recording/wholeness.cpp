#include "suites/nxdn/recording/wholeness.hpp"

#include <algorithm>

namespace dibit::suites::nxdn {
namespace {

/// The site says when it has received a burst, so its side shows what the other side's lacks.
bool lacks_an_acknowledged_burst(const Stage& stage, Place place) {
  const Duration lag =
      answer_lag(stage.mode().rate) * stage.period() - access_offset(stage.mode().rate);
  const auto bursts = stage.frames_since(Side::subscriber, stage.mark() - 1s, place);
  return std::ranges::any_of(
      stage.frames_since(Side::site, stage.mark(), place), [&](const AirEvent* answer) {
        const auto is_its_burst = [&](const AirEvent* burst) {
          return burst->intact &&
                 nearest_count(answer->start - lag - burst->start, stage.period()) == 0;
        };
        return answer->collision.received && std::ranges::none_of(bursts, is_its_burst);
      });
}

/// A control channel never pauses, so any hole in it is the recording's.
bool has_holes(const Stage& stage, Place place) {
  Time expected = stage.mark() + stage.period() / 4;
  for (const AirEvent* event : stage.frames_since(Side::site, stage.mark(), place)) {
    if (!event->intact || event->start > expected + stage.period()) return true;
    expected = event->start + stage.period() / 4;
  }
  return stage.run().now() > expected + 3 * stage.period();
}

}  // namespace

bool site_missed_the_burst(const Stage& stage, Place place) {
  const auto bursts = stage.frames_since(Side::subscriber, stage.mark() - stage.period(), place);
  return !bursts.empty() && bursts.front()->start < stage.mark() &&
         std::ranges::none_of(stage.frames_since(Side::site, stage.mark(), place),
                              [](const AirEvent* event) { return event->collision.received; });
}

bool may_have_lost_frames(const Stage& stage, Place place) {
  const auto own = stage.frames_since(stage.unit_side(), stage.mark(), place);
  if (!std::ranges::all_of(own, &AirEvent::whole)) return true;
  if (!place.is_control) return false;
  return has_holes(stage, place) ||
         (stage.unit_side() == Side::subscriber && lacks_an_acknowledged_burst(stage, place));
}

}  // namespace dibit::suites::nxdn
