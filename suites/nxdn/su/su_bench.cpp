#include "suites/nxdn/su/su_bench.hpp"

#include <algorithm>

#include "suites/nxdn/air_suite.hpp"

namespace dibit::suites::nxdn {
namespace {

constexpr Duration announcement_period = 1s;

}  // namespace

const AirSuite& su_suite() {
  static const AirSuite suite = [] {
    CaseList cases;
    for (const auto add : {add_voice_cases, add_message_cases, add_data_cases, add_mobility_cases,
                           add_traffic_channel_cases, add_control_channel_cases,
                           add_random_access_cases, add_encryption_cases}) {
      add(cases);
    }
    return AirSuite("nxdn-su", "NXDN TS 2-D 5.1: a Type-C radio, with the tester as its site",
                    std::move(cases).in_clause_order(), trunked_unit_faults());
  }();
  return suite;
}

SuBench::SuBench(StageSetup setup)
    : Stage(std::move(setup)),
      program{.mode = mode(), .unit = ids().unit},
      control{channels().control, settings().location.ran()},
      traffic(*this, {channels().traffic, control.ran, false}, RfChannel::rtch,
              Direction::outbound),
      site_(static_cast<SiteTester*>(tester())) {}

void SuBench::adjust(const std::function<void(SiteTester&)>& action) {
  if (site_ != nullptr) action(*site_);
  allow_any_delay();
}

void SuBench::open_control(Place place, const SiteParameters& parameters) {
  adjust([&](SiteTester& site) {
    site.radio().open_control(place.channel, parameters);
    site.watch(place.channel);
  });
}

void SuBench::close_control(Place place) {
  adjust([&](SiteTester& site) { site.radio().close(place.channel); });
}

Task<> SuBench::switch_on() {
  if (site_ != nullptr && site_->radio().site_on(control.channel) == nullptr) {
    open_control(control, settings().site(settings().location, control.channel));
  }
  co_await act(ask::program_trunked_unit(program));
  co_await act(ask::power_on());
}

Task<> SuBench::begin_idle(int step, Call call) {
  if (is_searching()) co_return;
  program.individual_form = call.form;
  precondition(step, "The unit is switched on and idle");
  co_await switch_on();
  if (site_ == nullptr) co_return;
  co_await confirm(ask::is_idle(control.channel), run().limit("nxdn.timers.power_on_s"));
}

Task<Seen> SuBench::answer(Named<Seen> request, Named<Pattern> response) {
  if (site_ != nullptr) site_->answer(control.channel, request->message, response->example());
  return observe(response, control);
}

void SuBench::stop_announcing() {
  if (site_ != nullptr) site_->stop_announcing();
}

/// A simplex radio that registers unasked is deaf meanwhile. Its time starts with the first copy
/// that it could have heard.
Task<> SuBench::wait_for_a_clear_copy(Named<Pattern> message, Named<Seen> first,
                                      std::size_t frames) {
  constexpr int most_copies = 8;
  const Time first_mark = mark();
  Time end = first->event->end();
  for (int copy = 1; copy < most_copies; ++copy) {
    co_await run().wait(end + period() * 3 / 2 - run().now());
    // The frames of a packet are spread over the paging frames, and a burst overlaps two frames.
    const Time begin = end - static_cast<int>(2 * frames + 1) * period();
    const auto bursts = frames_since(unit_side(), begin, control);
    if (std::ranges::none_of(bursts, [&](const AirEvent* burst) { return burst->start < end; }))
      break;
    const Seen next = co_await observe(message, control);
    end = next.event->end();
  }
  set_mark(first_mark);
}

Task<Seen> SuBench::announce(Named<Pattern> message, std::vector<Message> packet) {
  if (packet.empty()) packet.push_back(message->example());
  const std::size_t frames = packet.size();
  stop_announcing();
  if (site_ != nullptr) site_->announce(control.channel, std::move(packet), announcement_period);
  Seen first = co_await observe(message, control);
  if (site_ != nullptr) co_await wait_for_a_clear_copy(message, first, frames);
  allow_any_delay();
  co_return first;
}

Task<> SuBench::assign(Named<Pattern> assignment, Traffic& channel) {
  carries_data_ = assignment->kind() == Kind::dcall_assgn;
  if (site_ != nullptr) {
    site_->radio()
        .open_traffic(channel.place.channel, channel.link())
        .set_filler(Message(Kind::idle), carries_data_);
    site_->watch(channel.place.channel);
  }
  const Seen sent = co_await announce(assignment);
  channel.place.channel = sent.message["channel"];
}

Task<Seen> SuBench::fill(Named<Pattern> message, Traffic& channel) {
  if (site_ != nullptr)
    site_->radio().traffic(channel.place.channel)->set_filler(message->example(), carries_data_);
  return observe(message, channel.place);
}

Task<> SuBench::disconnect(const Tables& tables, Traffic& channel) {
  stop_announcing();
  const Pattern disc = tables.disconnect();
  co_await fill(disc, channel);
  co_await confirm_idle();
}

}  // namespace dibit::suites::nxdn
