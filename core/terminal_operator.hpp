#pragma once

#include <cstdio>

#include "core/line_stream.hpp"
#include "core/operator_port.hpp"

namespace dibit::core {

/// A person at a prompt. On the simulated bench it is a rehearsal: Enter works the simulated unit's
/// keys, and each question shows its display.
class TerminalOperator : public OperatorPort {
 public:
  TerminalOperator(int input, std::FILE* output) : input_(input, "the operator"), output_(output) {}

  std::string_view witness() const override { return "person"; }
  bool is_person() const override { return true; }
  void submit(const Request& request) override;
  std::optional<Answer> poll() override;
  bool withdraw() override;
  void attach_simulated_unit(SimulatedUnit* unit) override { unit_ = unit; }

 private:
  void prompt() const;
  Answer done();

  LineStream input_;
  std::FILE* output_;
  SimulatedUnit* unit_ = nullptr;
  std::optional<Request> open_;
  std::string setup_in_force_;
};

}  // namespace dibit::core
