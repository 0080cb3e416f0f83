#include "core/terminal_operator.hpp"

#include <fmt/core.h>

#include "base/text.hpp"

namespace dibit::core {

void TerminalOperator::prompt() const {
  if (!open_) return;
  const bool is_question = open_->type() == Request::Type::question;
  const bool wants_number = open_->type() == Request::Type::number;
  if ((is_question || wants_number) && unit_ != nullptr)
    fmt::print(output_, "  The simulated unit shows: {}\n", unit_->display());
  fmt::print(output_, "  {} [{}] ", open_->prompt(),
             wants_number  ? "a number, or c if you cannot tell"
             : is_question ? "y, n, or c if you cannot tell"
                           : "Enter, or c if you cannot");
  std::fflush(output_);
}

void TerminalOperator::submit(const Request& request) {
  open_ = request;
  if (request.line() == setup_in_force_) return;
  // Such as the Enter for an action that was seen on air first.
  input_.drop_typed_ahead();
  prompt();
}

Answer TerminalOperator::done() {
  if (!open_) return {};
  const Request action = *open_;
  open_.reset();
  if (action.type() == Request::Type::setup) setup_in_force_ = action.line();
  return unit_ != nullptr ? unit_->handle(action) : Answer{};
}

std::optional<Answer> TerminalOperator::poll() {
  if (!open_ || open_->line() == setup_in_force_) return done();
  // This paces the simulated bench. A radio paces itself, and cannot wait.
  const std::optional<std::string> line = input_.read_line(unit_ != nullptr ? 10ms : 0ms);
  if (!line) return std::nullopt;
  const std::string word = lower_case(*line);
  const bool yes = word == "y" || word == "yes";
  if (word == "c" || word == "cannot") return Answer{Answer::Value::cannot};
  if (open_->type() == Request::Type::number) {
    if (const Answer answer{Answer::Value::yes, word}; answer.number()) return answer;
  } else if (open_->type() != Request::Type::question) {
    if (word.empty() || yes) return done();
  } else if (yes || word == "n" || word == "no") {
    return Answer{yes ? Answer::Value::yes : Answer::Value::no};
  }
  prompt();
  return std::nullopt;
}

bool TerminalOperator::withdraw() {
  // The simulated unit does nothing until Enter, so what was seen cannot be this action's effect.
  if (unit_ != nullptr) return false;
  fmt::print(output_, "seen on air\n");
  open_.reset();
  return true;
}

}  // namespace dibit::core
