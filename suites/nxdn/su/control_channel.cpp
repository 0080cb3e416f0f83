// TS 2-D 5.1.22 to 5.1.24.
#include "suites/nxdn/su/su_bench.hpp"

namespace dibit::suites::nxdn {
namespace {

/// Tables 5.1-39 and -40.
Pattern channel_notice(const SuBench& bench, int change, int channel) {
  return Pattern(Kind::cch_info)
      .with("location_id", bench.settings().location.value)
      .with("change", change)
      .with("control_channel_1", channel);
}

Place open_same_site(SuBench& bench, int channel) {
  const Place place{channel, bench.control.ran};
  bench.open_control(place, bench.settings().site(bench.settings().location, channel));
  return place;
}

Limit hunt_limit(const SuBench& bench) { return bench.run().limit("nxdn.timers.hunt_s"); }

Task<> switchover(SuBench& bench, Call /*call*/) {
  co_await bench.begin_idle(1);

  bench.step(2, "Told of a new control channel, it goes idle there");
  const Place fresh = open_same_site(bench, bench.channels().second_control);
  const Pattern notice = channel_notice(bench, channel_change::replacement, fresh.channel);
  co_await bench.announce(notice);
  co_await bench.confirm(ask::is_idle(fresh.channel), hunt_limit(bench));
}

/// Tells the unit about a channel, and then leaves that one as the site's only control channel.
Task<Place> tell_then_move(SuBench& bench, int change, int channel) {
  co_await bench.begin_idle(1);

  bench.precondition(2, change == channel_change::add ? "CCH_INFO adds a channel to its list"
                                                      : "CCH_INFO deletes a channel from its list");
  const Pattern notice = channel_notice(bench, change, channel);
  co_await bench.announce(notice);
  bench.stop_announcing();
  bench.close_control(bench.control);
  co_return open_same_site(bench, channel);
}

Task<> channel_added(SuBench& bench, Call /*call*/) {
  const Place added = co_await tell_then_move(bench, channel_change::add, bench.channels().traffic);

  bench.step(3, "Its hunt finds the added channel");
  co_await bench.confirm(ask::is_idle(added.channel), hunt_limit(bench));
}

Task<> channel_deleted(SuBench& bench, Call /*call*/) {
  const Place deleted =
      co_await tell_then_move(bench, channel_change::remove, bench.channels().second_control);

  bench.step(3, "Its hunt passes over the deleted channel");
  const Stage::Filter is_there = [&](const AirEvent& event) { return bench.is_at(event, deleted); };
  co_await bench.expect_none("burst on the deleted channel", is_there, hunt_limit(bench));
  co_await bench.deny(ask::is_idle(deleted.channel));
  bench.run().rely_on(hunt_limit(bench).key);

  bench.precondition(4, "It is still hunting, and finds its first channel again");
  open_same_site(bench, bench.control.channel);
  co_await bench.confirm(ask::is_idle(bench.control.channel), hunt_limit(bench));
}

Task<> registers_on(SuBench& bench, int unit, Place place) {
  const Pattern request = registration_request(bench, unit);
  bench.program.unit = unit;
  co_await bench.switch_on();
  co_await bench.expect(request, place, bench.run().limit("nxdn.timers.power_on_s"));
}

Task<> two_control_channels(SuBench& bench, Call /*call*/) {
  const Place second{bench.channels().second_control, bench.control.ran};
  const int own = bench.ids().unit;
  const int neighbour = own == id::last_ordinary ? own - 1 : own + 1;

  bench.precondition(1, "The site announces two control channels");
  SiteParameters site = bench.settings().site(bench.settings().location, bench.control.channel);
  site.second_control = second.channel;
  bench.open_control(bench.control, site);
  bench.open_control(second, site);

  bench.step(2, "With an odd id, it registers on the first");
  co_await registers_on(bench, own % 2 == 1 ? own : neighbour, bench.control);

  bench.step(3, "With an even id, it registers on the second");
  co_await bench.act(ask::power_off());
  co_await registers_on(bench, own % 2 == 0 ? own : neighbour, second);
}

}  // namespace

void add_control_channel_cases(CaseList& cases) {
  cases.add(
      Clause{"5.1.22 Control channel switchover"}.needing("control-channel-change"), {},
      SuRows{
          {"5.1.22", "Control channel change", unstated, switchover, {{"ignores-cch-info", 2}}}});
  cases.add(
      Clause{"5.1.23 Control channel list"}.needing("control-channel-list"), {},
      SuRows{
          {"5.1.23.1", "Control channel added", unstated, channel_added, {{"ignores-cch-info", 3}}},
          {"5.1.23.2",
           "Control channel deleted",
           unstated,
           channel_deleted,
           {{"ignores-cch-info", 3}}}});
  cases.add(Clause{"5.1.24 Two control channels"}.needing("two-control-channels"), {},
            SuRows{{"5.1.24",
                    "First and second control channel",
                    unstated,
                    two_control_channels,
                    {{"ignores-second-control-channel", 3}}}});
}

}  // namespace dibit::suites::nxdn
