#include "core/case_run.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <thread>
#include <utility>

#include "base/error.hpp"
#include "base/text.hpp"

namespace dibit::core {
namespace {

constexpr std::string_view operator_lane = "Operator";
constexpr Duration between_questions = 100ms;
/// A person is asked once, so the unit gets time to react first.
constexpr Duration before_asking_a_person = 1500ms;

constexpr Duration patience_when_stopped = 1s;

bool has_check(const StepResult& step, Verdict verdict) {
  return std::ranges::count(step.checks, verdict, &Check::verdict) > 0;
}

}  // namespace

std::string time_text(Duration time) { return fmt::format("{:.3f} s", to_seconds(time)); }

std::string mismatch_text(std::span<const Comparison> comparisons) {
  std::vector<std::string> parts;
  for (const Comparison& one : comparisons) {
    if (!one.ok)
      parts.push_back(fmt::format("{} {}, expected {}", one.field, one.seen, one.expected));
  }
  return join(parts, "; ");
}

bool all_agree(std::span<const Comparison> comparisons) {
  return std::ranges::all_of(comparisons, &Comparison::ok);
}

CaseRun::CaseRun(CaseResult heading, Setup setup)
    : result_(std::move(heading)), setup_(std::move(setup)) {}

void CaseRun::let_time_pass() {
  if (setup_.stop != nullptr && *setup_.stop) throw Interrupted{};
  const std::size_t events = result_.steps.size() + result_.trace.size();
  if (std::exchange(events_shown_, events) != events && setup_.operator_port != nullptr)
    setup_.operator_port->follow(result_);
  setup_.clock->advance();
}

CaseResult CaseRun::run(Task<> task) {
  const Time start = now();
  try {
    task.start();
    while (!task.await_ready()) {
      let_time_pass();
      poll_action();
      waiting_.resume();
    }
    task.await_resume();
    conclude();
  } catch (const Ended&) {
    // The verdict is already in place.
  } catch (const InstrumentError& error) {
    blame_instrument(error.what());
  } catch (...) {
    wind_down();
    throw;
  }
  for (StepResult& step : result_.steps) {
    const bool unseen = has_check(step, Verdict::skipped) && !has_check(step, Verdict::pass);
    if (step.verdict == Verdict::pass && unseen) step.verdict = Verdict::skipped;
  }
  result_.duration = now() - start;
  // This also turns a radio off, so it must not wait for the operator.
  try {
    if (result_.verdict != Verdict::error) setup_.clock->confirm();
  } catch (const InstrumentError& error) {
    blame_instrument(error.what());
  }
  wind_down();
  return std::move(result_);
}

/// Words the verdict of a case that ran to its end.
void CaseRun::conclude() {
  std::vector<std::string> unseen;
  for (const StepResult& step : result_.steps) {
    if (has_check(step, Verdict::skipped)) unseen.push_back(std::to_string(step.number));
  }
  if (!checked_the_unit_) {
    result_.verdict = Verdict::skipped;
    result_.reason = "Nothing that this case checks can be seen on air.";
    result_.assumptions.clear();
  } else if (unseen.empty()) {
    result_.reason = "Every step held.";
  } else {
    result_.reason = "Every check that could be made held.";
    rely_on_unconfirmed(
        fmt::format("not every check of step {} could be made", join(unseen, ", ")));
  }
}

void CaseRun::blame_instrument(const std::string& cause) {
  result_.verdict = Verdict::error;
  result_.reason =
      fmt::format("The instrument failed at {}: {}", time_text(now()), printable(cause));
  result_.assumptions.clear();
  if (!result_.steps.empty()) result_.steps.back().verdict = Verdict::error;
}

void CaseRun::wind_down() {
  OperatorPort* port = setup_.operator_port;
  if (port == nullptr || !setup_.closing_action) return;
  std::optional<std::chrono::steady_clock::time_point> give_up_at;
  const auto wait_for_answer = [&] {
    while (!port->poll()) {
      if (setup_.stop != nullptr && *setup_.stop) {
        const auto wall_time = std::chrono::steady_clock::now();
        if (!give_up_at) give_up_at = wall_time + patience_when_stopped;
        if (wall_time > *give_up_at || port->is_person()) return;
      }
      try {
        setup_.clock->advance();
      } catch (const InstrumentError&) {
        // The unit must be made safe even with the bench broken.
        std::this_thread::sleep_for(1ms);
      }
    }
  };
  try {
    action_took_effect();
    if (open_action_ || has_open_question_) wait_for_answer();
  } catch (const InstrumentError&) {
    // An operator who has stopped answering may still be listening.
  }
  give_up_at.reset();
  try {
    port->submit(*setup_.closing_action);
    wait_for_answer();
  } catch (const InstrumentError&) {
    // The verdict stands. The next case will report that the operator has gone.
  }
}

void CaseRun::step(int number, std::string title) {
  result_.steps.push_back({number, std::move(title), Verdict::pass, now()});
  in_precondition_ = false;
}

void CaseRun::precondition(int number, std::string title) {
  step(number, std::move(title));
  in_precondition_ = true;
}

Task<> CaseRun::wait(Duration length) {
  const Time end = now() + length;
  while (now() < end) co_await tick();
}

bool CaseRun::has_expired(Time since, const Limit& limit) const {
  return !open_action_ && now() > std::max(since, operator_busy_until_) + limit.length;
}

void CaseRun::add(Check check) {
  if (result_.steps.empty()) precondition(0, "Set-up");
  checked_the_unit_ = checked_the_unit_ || (check.verdict == Verdict::pass && !in_precondition_);
  result_.steps.back().checks.push_back(std::move(check));
}

void CaseRun::pass(std::string text, std::vector<Comparison> comparisons) {
  add({std::move(text), Verdict::pass, "air", std::move(comparisons)});
}

void CaseRun::skip_check(std::string text) { add({std::move(text), Verdict::skipped}); }

void CaseRun::end(Verdict verdict, Check check) {
  const std::string text = check.text;
  add(std::move(check));
  if (verdict == Verdict::fail && in_precondition_) verdict = Verdict::inconclusive;
  StepResult& last = result_.steps.back();
  result_.verdict = last.verdict = last.checks.back().verdict = verdict;
  result_.reason = fmt::format("Step {} ({}): {}.", last.number, last.title, text);
  if (verdict != Verdict::fail) result_.assumptions.clear();
  throw Ended{};
}

void CaseRun::fail(const std::string& text, std::vector<Comparison> comparisons) {
  end(Verdict::fail, {text, Verdict::fail, "air", std::move(comparisons)});
}

void CaseRun::give_up(const std::string& text) { end(Verdict::inconclusive, {text}); }

void CaseRun::rely_on(std::string_view key) {
  if (key.empty()) return;
  if (std::optional<std::string> fact = profile().assumption(key)) rely_on_unconfirmed(*fact);
}

void CaseRun::rely_on_unconfirmed(std::string fact) {
  if (std::ranges::count(result_.assumptions, fact) == 0) {
    result_.assumptions.push_back(std::move(fact));
  }
}

Task<> CaseRun::act(Request action) {
  if (setup_.operator_port == nullptr) co_return;
  co_await finish_action();
  trace({now(), std::string(operator_lane), unit_name(), action.prompt()});
  setup_.operator_port->submit(action);
  open_action_ = std::move(action);
  poll_action();
}

void CaseRun::poll_action() {
  if (!open_action_) return;
  operator_busy_until_ = now();
  const std::optional<Answer> answer = setup_.operator_port->poll();
  if (!answer) return;
  const std::string prompt = open_action_->prompt();
  open_action_.reset();
  if (answer->value == Answer::Value::yes) return;
  give_up(fmt::format("the {} could not do \"{}\"{}{}", setup_.operator_port->witness(), prompt,
                      answer->remark.empty() ? "" : ": ", printable(answer->remark)));
}

void CaseRun::action_took_effect() {
  if (open_action_ && setup_.operator_port->withdraw()) open_action_.reset();
}

Task<> CaseRun::finish_action() {
  while (open_action_) co_await tick();
}

Task<Answer> CaseRun::ask(Named<Request> question) {
  setup_.operator_port->submit(*question);
  has_open_question_ = true;
  std::optional<Answer> answer = setup_.operator_port->poll();
  while (!answer) {
    co_await tick();
    answer = setup_.operator_port->poll();
  }
  has_open_question_ = false;
  co_return *answer;
}

Task<> CaseRun::confirm(Request question, Limit limit, bool wanted) {
  if (setup_.operator_port == nullptr) {
    skip_check(fmt::format("\"{}\" cannot be seen on air", question.prompt()));
    co_return;
  }
  co_await finish_action();
  const Time since = now();
  const bool once = setup_.operator_port->is_person();
  if (once) co_await wait(before_asking_a_person);
  const Answer::Value unwanted = wanted ? Answer::Value::no : Answer::Value::yes;
  Answer answer = co_await ask(question);
  while (answer.value == unwanted && !once && !has_expired(since, limit)) {
    co_await wait(between_questions);
    answer = co_await ask(question);
  }
  if (once) operator_busy_until_ = now();

  const std::string witness(setup_.operator_port->witness());
  const std::string remark = answer.remark.empty() ? "" : " (" + printable(answer.remark) + ")";
  if (answer.value == Answer::Value::cannot) {
    give_up(fmt::format("the {} could not tell: \"{}\"{}", witness, question.prompt(), remark));
  }
  const std::string said = answer.value == Answer::Value::yes ? "yes" : "no";
  const bool agreed = answer.value != unwanted;
  trace({.time = now(),
         .from = unit_name(),
         .to = std::string(operator_lane),
         .label = question.prompt() + " " + said + remark,
         .is_culprit = !agreed});
  Check check{fmt::format("\"{}\" The {} answered {} at {}{}", question.prompt(), witness, said,
                          time_text(now()), remark),
              Verdict::pass, witness};
  if (agreed) {
    add(std::move(check));
    co_return;
  }
  check.comparisons.push_back({question.name(), wanted ? "yes" : "no", said + remark, false});
  check.text += fmt::format(", expected {}", wanted ? "yes" : "no");
  if (!once && limit.length > 0s) {
    check.text += fmt::format(" within {:g} s", to_seconds(limit.length));
  }
  if (!once) rely_on(limit.key);
  end(Verdict::fail, std::move(check));
}

void CaseRun::record_timing(const std::string& what, Duration value) {
  // How long a person took says nothing about the firmware.
  if (setup_.operator_port != nullptr && setup_.operator_port->is_person()) return;
  const std::string name = fmt::format("step {}: {}", result_.steps.back().number, what);
  if (std::ranges::count(result_.timings, name, &Timing::name) == 0) {
    result_.timings.push_back({name, value});
  }
}

}  // namespace dibit::core
