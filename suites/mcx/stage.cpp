#include "suites/mcx/stage.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "base/text.hpp"
#include "suites/network/sip_port.hpp"

namespace dibit::suites::mcx {
namespace {

constexpr std::size_t most_events = 5000;
/// Of one kind. A minute's audio must not push out what a later step waits for.
constexpr std::ptrdiff_t most_alike = 200;
constexpr Duration time_for_a_bye = 1s;

std::string problem_text(const Event& event) { return printable(event.problem.substr(0, 400)); }

}  // namespace

Stage::Stage(network::NetworkCase& frame, mcptt::Settings settings)
    : frame_(&frame), server_(frame.loop(), std::move(settings), observer()) {}

mcptt::Observer Stage::observer() {
  const auto draw = [this](const mcptt::Crossing& crossing) {
    if (!crossing.is_sent) frame_->heard_unit();
    frame_->draw({.from = crossing.is_sent ? crossing.lane : client_lane,
                  .to = crossing.is_sent ? client_lane : crossing.lane,
                  .label = crossing.message.name,
                  .route = crossing.route,
                  .message = crossing.message},
                 crossing.is_routine);
  };
  return {.on_event = [this](const Event& event) { keep(event); },
          .on_sip =
              [draw](const wireline::sip::Traffic& traffic) {
                draw({mcptt::lane::server, traffic.is_sent,
                      fmt::format("SIP/{}", name_of(traffic.peer.transport)),
                      network::view_of(traffic.message), traffic.is_repeat});
              },
          .on_crossing = draw,
          .on_trouble =
              [this](const std::string& lane, const network::net::Failure& failure) {
                frame_->report_trouble(client_lane, lane, failure.text);
              }};
}

void Stage::keep(const Event& event) {
  if (!event.problem.empty()) {
    frame_->report_trouble(mcptt::lane::server, client_lane,
                           fmt::format("{} refused: {}", event.label, problem_text(event)));
    standing_doubts_ = event.doubts;
  }
  const auto is_alike = [&](const Seen& seen) { return seen.event.kind == event.kind; };
  if (seen_.size() == most_events || std::ranges::count_if(seen_, is_alike) == most_alike) return;
  seen_.push_back({event});
}

std::optional<Event> Stage::take(const Expected& expected) {
  for (Seen& seen : seen_) {
    if (expected.means(seen.event) && seen.taken_as.insert(expected.name()).second)
      return seen.event;
  }
  return std::nullopt;
}

void Stage::rely_on(const std::vector<std::string>& doubts) {
  for (const std::string& doubt : doubts) {
    if (doubt.starts_with("mcx.")) {
      run().rely_on(doubt);
    } else {
      run().rely_on_unconfirmed(doubt + ", which is recalled and not confirmed");
    }
  }
}

void Stage::time_out(const std::string& what) {
  // A client may do nothing because the documents that it was served do not let it.
  run().rely_on(setting::documents);
  rely_on(standing_doubts_);
  frame_->time_out(what, run().limit(limit_key_));
}

mcptt::ServerMedia& Stage::media() {
  mcptt::ServerMedia* media = server_.media();
  if (media == nullptr) run().fail("the call had ended by " + core::time_text(run().now()));
  return *media;
}

Task<> Stage::confirm(core::Request question, bool wanted) {
  return run().confirm(std::move(question), run().limit(limit_key_), wanted);
}

Task<> Stage::refute(core::Request question) {
  co_await run().finish_action();
  co_await run().wait(run().profile().seconds(setting::quiet_time));
  const core::Limit at_once;
  co_await run().confirm(question, at_once, false);
}

void Stage::check(const Event& event, const Expected& expected) {
  const std::string text =
      fmt::format("the {} came at {}", expected.name(), core::time_text(event.time));
  const std::vector<Comparison> comparisons = expected.compare(event);
  if (event.problem.empty() && core::all_agree(comparisons)) return run().pass(text, comparisons);
  frame_->blame(event.label, event.time);
  if (!event.problem.empty()) {
    rely_on(event.doubts);
    run().fail(fmt::format("{} and was refused: {}", text, problem_text(event)));
  }
  rely_on(expected.doubts(event));
  run().fail(fmt::format("{} with {}", text, core::mismatch_text(comparisons)), comparisons);
}

Task<Event> Stage::await(core::Named<Expected> expected) {
  std::optional<Event> event;
  const std::function<bool()> has_come = [&] { return (event = take(*expected)).has_value(); };
  const std::string name = expected->name();
  co_await until(has_come, name);
  co_return std::move(*event);
}

Task<Event> Stage::expect(core::Named<Expected> expected) {
  const Time since = run().now();
  const Event event = co_await await(expected);
  check(event, *expected);
  if (event.time > since) run().record_timing(expected->name(), event.time - since);
  co_return event;
}

Task<> Stage::expect_each(core::Named<Expected> expected, int count) {
  std::vector<Comparison> comparisons;
  for (int taken = 0; taken < count; ++taken) {
    const Event event = co_await await(expected);
    comparisons = expected->compare(event);
    if (!event.problem.empty() || !core::all_agree(comparisons)) check(event, *expected);
  }
  run().pass(fmt::format("{} packets of {} had come by {}", count, expected->name(),
                         core::time_text(run().now())),
             comparisons);
}

Task<Event> Stage::expect(std::string_view kind) {
  const Expected any{std::string(kind)};
  co_return co_await expect(any);
}

Task<> Stage::until(core::Named<std::function<bool()>> is_done, std::string_view what) {
  const core::Limit limit = run().limit(limit_key_);
  const bool is_in_time = co_await frame_->until(is_done, limit);
  if (!is_in_time) time_out(std::string(what));
}

Task<> Stage::expect_none(core::Named<Expected> unwanted) {
  std::optional<Event> event;
  const std::function<bool()> has_come = [&] {
    do {
      event = take(*unwanted);
    } while (event && !unwanted->surely_means(*event));
    return event.has_value();
  };
  // What a client may take its whole start-up to do, it must not do for as long.
  const bool is_starting = limit_key_ == setting::start_up_limit;
  const core::Limit limit = run().limit(is_starting ? limit_key_ : setting::quiet_time);
  const bool came = co_await frame_->until(has_come, limit);
  if (!came) {
    run().pass(fmt::format("no {} came in {:g} s", unwanted->name(), to_seconds(limit.length)));
    co_return;
  }
  frame_->blame(event->label, event->time);
  rely_on(event->doubts);
  run().fail(
      fmt::format("{} came at {}, expected none", unwanted->name(), core::time_text(event->time)));
}

void Stage::postamble() {
  const std::function<bool()> has_left = [&] { return !server_.client().binding; };
  frame_->loop().run_until(has_left, run().profile().seconds(setting::response_limit));
  if (server_.call() == nullptr) return;
  server_.hang_up();
  frame_->loop().run_for(time_for_a_bye);
}

}  // namespace dibit::suites::mcx
