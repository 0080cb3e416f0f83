#pragma once

#include <deque>

#include "suites/mcx/expected.hpp"
#include "suites/mcx/requests.hpp"
#include "suites/network/network_case.hpp"
#include "wireline/mcx/server/server.hpp"

namespace dibit::suites::mcx {

namespace mcptt = wireline::mcx;
namespace event = mcptt::event;
namespace setting = mcptt::setting;
using core::Task;

/// What a case works with: the network, which serves the client by itself, and what it has seen.
class Stage {
 public:
  static constexpr const char* client_lane = "Client";

  /// Throws InputError if it cannot bind.
  Stage(network::NetworkCase& frame, mcptt::Settings settings);

  core::CaseRun& run() { return frame_->run(); }
  mcptt::Server& server() { return server_; }
  const mcptt::Settings& settings() const { return server_.settings(); }
  /// The pre-arranged group, and the user whom the tester plays.
  const std::string& group() const { return settings().groups[0].id; }
  const std::string& other_user() const { return settings().others[0].id; }
  /// Of the call. If the client has left it, the case fails.
  mcptt::ServerMedia& media();

  /// Steps are numbered from 1, in the order in which they begin.
  void step(std::string title) { run().step(++steps_, std::move(title)); }
  void precondition(std::string title) { run().precondition(++steps_, std::move(title)); }
  /// Until this is called, the client has the longer limit for starting up.
  void has_started() { limit_key_ = setting::response_limit; }

  Task<> act(core::Request action) { return run().act(std::move(action)); }
  Task<> confirm(core::Request question, bool wanted = true);
  /// Gives the client time to go wrong, and then fails if the answer is yes.
  Task<> refute(core::Request question);

  /// Waits for the oldest that no like expectation has taken, and judges it.
  Task<Event> expect(core::Named<Expected> expected);
  Task<Event> expect(std::string_view kind);
  /// So many in a row, as one check.
  Task<> expect_each(core::Named<Expected> expected, int count);
  /// Fails if such a thing comes, sound or not, while the tester watches.
  Task<> expect_none(core::Named<Expected> unwanted);
  /// Judges an event that has been taken by more rules.
  void check(const Event& event, const Expected& expected);
  /// What has come so far counts for no later step.
  void forget() { seen_.clear(); }
  /// Waits for a state of the network that the client is to bring about.
  Task<> until(core::Named<std::function<bool()>> is_done, std::string_view what);

  /// Lets the client de-register, and ends any call that it has left standing.
  void postamble();

 private:
  struct Seen {
    Event event;
    /// The names of the expectations that it has met. One SUBSCRIBE may meet several.
    std::set<std::string> taken_as;
  };
  mcptt::Observer observer();
  void keep(const Event& event);
  std::optional<Event> take(const Expected& expected);
  Task<Event> await(core::Named<Expected> expected);
  void rely_on(const std::vector<std::string>& doubts);
  [[noreturn]] void time_out(const std::string& what);

  network::NetworkCase* frame_;
  int steps_ = 0;
  std::string_view limit_key_ = setting::start_up_limit;
  std::deque<Seen> seen_;
  /// Of what has been refused, which may be why something else does not come.
  std::vector<std::string> standing_doubts_;
  mcptt::Server server_;
};

}  // namespace dibit::suites::mcx
