#pragma once

#include <set>

#include "suites/issi/packet_watch.hpp"
#include "suites/issi/requests.hpp"

namespace dibit::suites::issi {

using core::Named;
using core::Task;

/// What the unit has registered with the tester. A real one does so once for many cases.
using Registry = std::set<std::pair<p25::RfssId, p25::Interest>>;

/// The tester as a subsystem, and the steps that cases are made of. It answers by itself what may
/// come at any time, and judges every message of the unit line by line.
class Stage {
 public:
  static constexpr std::string_view lane = "Tester";
  /// 64 T1: RFC 3261 lets a transaction take that long.
  static constexpr core::Limit transaction_limit{32s};

  /// Throws InputError if it cannot bind.
  Stage(network::NetworkCase& frame, const p25::Party& tester, const p25::Party& unit,
        bool has_operator, Registry& registry);
  Stage(const Stage&) = delete;
  Stage& operator=(const Stage&) = delete;

  net::Endpoint address() { return port_.stack().local().endpoint; }
  void set_unit_address(const net::Endpoint& address) { other_.address = address; }
  /// Runs a case, and judges what RTP is left.
  Task<> perform(Task<> task);
  /// After the verdict: hangs up and deregisters.
  void tidy_up();
  const Findings& findings() const { return findings_; }

  const p25::Party& tester() const { return author_.own; }
  const p25::Party& unit() const { return other_; }
  core::CaseRun& run() { return frame_->run(); }
  const core::Profile& profile() { return run().profile(); }
  core::Limit limit(std::string_view key) { return run().limit(key); }
  /// These number the steps in turn.
  void step(std::string title);
  void precondition(std::string title);

  /// These do nothing where the unit is unattended.
  Task<> act(Named<core::Request> action);
  Task<> confirm(Named<core::Request> question);
  bool has_operator() const { return has_operator_; }

  /// Whether `is_done` came true in time.
  template <class Predicate>
  Task<bool> until(Predicate is_done, core::Limit most) {
    const Time since = run().now();
    while (!is_done()) {
      if (run().has_expired(since, patience(most))) co_return false;
      co_await run().tick();
    }
    co_return true;
  }
  /// These end the case. With an `assumption` the fail is provisional.
  [[noreturn]] void time_out(const std::string& what, core::Limit most);
  [[noreturn]] void fail(const std::string& text, const std::string& assumption = {});
  /// Makes the verdict provisional, whatever it is.
  void doubt_everything(const std::string& assumption);

  // stage_registration.cpp
  /// Has the unit set up for this configuration and vocoder.
  Task<> prepare(p25::Rate rate);
  /// Sends OPTIONS. Any answer shows that the unit is there, so that later silence is its fault.
  void poll();
  /// Inconclusive unless something comes from the unit.
  Task<> reached();
  /// Whoever is not its home registers it with the other.
  Task<> register_interest(p25::Interest interest);

  // stage_calls.cpp
  /// Sends the INVITE. answered() then sees it through to the ACK.
  void invite(const p25::Call& call, bool has_resources = true);
  /// `resources`: what the 200 must say of the unit's channel.
  Task<> answered(std::optional<bool> resources = {});
  bool has_final_answer();
  /// Waits for the unit's INVITE and judges it. accept() then sees it through to the ACK.
  Task<> invited(p25::Call call);
  void ring();
  Task<> accept(bool has_resources = true);
  /// A re-INVITE that says that the tester has a channel. False if the call was over.
  Task<bool> announce_resources();
  /// Whoever is first sends BYE.
  Task<> release();
  p25::Leg& leg() { return *leg_; }
  bool has_call() const { return leg_.has_value(); }
  PacketWatch& packets() { return *packets_; }
  /// When the INVITE that opened the call was sent or came.
  Time invited_at() const { return invited_at_; }
  /// When the unit sent BYE, and when it first said in a re-INVITE that it has a channel.
  std::optional<Time> hung_up_at() const { return hung_up_at_; }
  std::optional<Time> resources_announced_at() const { return resources_announced_at_; }

  // stage_media.cpp
  Task<> check_link();
  /// Waits until the unit's SDP has given a port.
  Task<> connected();
  void press_ptt();
  /// Talks, once it is granted, for as long as it takes to see that the unit receives it.
  Task<> talk();
  /// The unit talks. Its PTT is pressed already.
  Task<> listen();
  /// Has PTT released, and awaits the End.
  Task<> hear_end();
  /// Makes the verdict provisional if the call is half rate and the template is a placeholder.
  void rely_on_vocoder();

  // stage_data.cpp
  const p25::ServiceTemplates& services() const { return services_; }
  Task<> send_notice(p25::Notice notice, bool is_first_hop);
  /// False if the unit cancelled a group's emergency with a re-INVITE instead.
  Task<bool> expect_notice(p25::Notice notice);

 private:
  /// What the tester could not send is no fault of the unit: these end the case as inconclusive.
  void require_media_sent();
  void require_sent(const sip::Message& request);
  core::Limit patience(core::Limit most);
  sip::Message send(sip::Message request) {
    return port_.send(std::move(request), {other_.address});
  }
  Task<sip::Received> final_response(Named<sip::Message> request);
  p25::Expectation from_unit(const sip::Message* request = nullptr) const;
  void judge(const sip::Received& received, const p25::Expectation& expected,
             const p25::Lines& more = {});
  bool serve(const sip::Received& request);
  void serve_register(const sip::Received& request);
  void serve_in_call(const sip::Received& request);
  Task<> register_with_unit(p25::Interest interest);
  Task<> await_registration(p25::Interest interest);
  void open_leg(const p25::Call& call);
  Task<> acknowledged();
  p25::Expectation in_call(const sip::Message* request) const;
  [[noreturn]] void refused(const sip::Received& response, const std::string& assumption);
  bool skips_media();
  void require_call(std::string_view before);

  network::NetworkCase* frame_;
  p25::Party other_;
  bool has_operator_;
  Registry* registry_;
  Findings findings_;
  p25::HalfRateTemplate half_rate_;
  p25::ServiceTemplates services_;
  network::SipPort port_;
  p25::Author author_;
  int steps_ = 0;
  bool is_precondition_ = false;

  std::set<p25::Interest> own_registrations_;
  std::set<p25::Interest> fresh_registrations_;
  std::optional<p25::Leg> leg_;
  std::optional<PacketWatch> packets_;
  /// Our INVITE, its final answer until a step takes it, and the unit's INVITE.
  std::optional<sip::Message> calling_;
  std::optional<sip::Received> answer_;
  std::optional<sip::Received> offer_;
  /// The unit's latest INVITE, until its ACK comes.
  std::optional<sip::Message> unacknowledged_;
  Time invited_at_{};
  std::optional<Time> hung_up_at_;
  std::optional<Time> resources_announced_at_;
  bool has_sent_bye_ = false;
};

}  // namespace dibit::suites::issi
