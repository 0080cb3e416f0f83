#pragma once

#include "suites/nxdn/stage.hpp"

namespace dibit::suites::nxdn {

/// The values with which a clause reruns another.
struct Call {
  enum class Delivery { unconfirmed, confirmed, whichever_the_unit_has };

  /// The request that starts it.
  Kind kind = Kind::vcall_req;
  int type = call_type::conference;
  bool to_all = false;
  int form = 1;
  bool emergency = false;
  Delivery delivery = Delivery::unconfirmed;
  /// 0: one of the user's own.
  int status = 0;
  Cipher cipher = Cipher::clear;
  /// The clause leaves it open: to a group if the unit can, and else to a unit.
  bool any_addressee = false;

  bool is_individual() const { return type == call_type::individual; }
  bool is_voice() const { return kind == Kind::vcall_req; }
  /// Whether the called unit is paged before a channel is assigned.
  bool is_paged() const {
    return is_individual() && (kind == Kind::dcall_req || (is_voice() && form > 1));
  }
};

/// The message tables of TS 2-D for one call between two parties. The same pattern says what the
/// tester sends and what a unit must send, against an SU or a TR, live or recorded.
class Tables {
 public:
  Tables(const Stage& stage, const Call& asked, int caller, int called);

  const Call& call() const { return call_; }
  /// What the caller's user asks for.
  const Order& order() const { return order_; }

  // Tables 5.1-1, -11, -13, -19, -21 and -23.
  Pattern request() const;
  /// The request as a tester sends it: for short data, the whole packet.
  std::vector<Message> request_messages() const;
  // Tables 5.1-2, -12, -14, -20, -22 and -24: from the site, or for cause 01 from the called unit.
  Pattern response(int cause) const;
  // Tables 5.1-3, -16 and -25. A tester's has no call timer and names `channel`.
  Pattern assignment(int channel, bool duplicate = false) const;
  // Tables 5.1-4, -10 and -43.
  Pattern vcall(bool from_called = false) const;
  Pattern release(bool from_called = false) const;
  /// What fills the hold time: TX_REL, or TX_REL_EX with its flag.
  Pattern hold_notice(Trunking trunking) const;
  // Tables 5.1-5 and -6.
  Pattern disconnect_request() const;
  Pattern disconnect() const;
  // Tables 5.1-7 to -9, -13 and -15.
  Pattern page() const;
  Pattern page_answer() const;
  Pattern connect_request() const;
  // Tables 5.1-17, -18, -49 and -50.
  Pattern data_header() const;
  Pattern data_answer(int response, int fragment_count) const;

  /// The status that a called unit is set to for an inquiry.
  static constexpr int inquired_status = 0x5A;

 private:
  Pattern addressed(Kind kind, bool from_called) const;
  Pattern with_cipher(const Pattern& pattern) const;
  bool knows_intent() const { return !stage_->is_searching(); }

  const Stage* stage_;
  Call call_;
  int caller_;
  Order order_;
};

// Tables 5.1-26 to -36.
Pattern registration_request(const Stage& stage, int unit);
Pattern registration_answer(const Stage& stage, int unit, int cause);
Pattern clearing_request(const Stage& stage, int unit);
Pattern clearing_answer(const Stage& stage, int unit);
Pattern registration_command(const Stage& stage, int unit);
Pattern group_request(int unit, int group);
Pattern group_answer(int unit, int group, int cause);
Pattern challenge(const Stage& stage, int unit);
Pattern challenge_answer(int unit);

/// Matches exactly the fields of this message: "the same message".
Pattern same_as(const Message& message);

/// Printable octets, so that a person can recognise them on a display.
Octets test_data(std::size_t length);

}  // namespace dibit::suites::nxdn
