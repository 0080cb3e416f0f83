// The state event packages, which the LIS, the ESRP and the ECRF share.
#include "suites/ng112/purposes.hpp"
#include "suites/ng112/subscription.hpp"
#include "wireline/ng112/conveyance.hpp"

namespace dibit::suites::ng112 {
namespace {

Subscription subscription_to(Stage& stage, const StatePackage& package) {
  return {stage, stage.unit_uri(), package.event,
          fmt::format("{}, {}", package.media_type, package.other_media_type)};
}

Task<> state_is_notified(Stage& stage, StatePackage package) {
  co_await stage.greet();
  stage.run.step(2, fmt::format("It accepts a subscription to its {}", package.title));
  Subscription subscription = subscription_to(stage, package);
  co_await subscription.begin();

  stage.run.step(3, fmt::format("It notifies {}", package.sound_value));
  const sip::Message notify = co_await subscription.next_notify(stage.response_limit);
  const std::optional<StateValue> state =
      stage.read("the NOTIFY's body", [&] { return find_state(notify.body, package); });
  if (!state || !sip::same_ignoring_case(state->member, package.member))
    stage.run.rely_on_unconfirmed("the JSON of a state is NENA's: ETSI's own is unconfirmed");
  stage.judge("the NOTIFY", {same_word(state ? quote(state->member) : std::string(package.member),
                                       package.sound_value, state ? state->value : "")});
}

Task<> state_subscription_ends(Stage& stage, StatePackage package) {
  co_await stage.greet();
  stage.run.precondition(2, fmt::format("The tester is subscribed to its {}", package.title));
  Subscription subscription = subscription_to(stage, package);
  co_await subscription.begin();
  co_await subscription.next_notify(stage.response_limit);

  stage.run.step(3, "It accepts the end of the subscription");
  co_await subscription.end();

  stage.run.step(4, "It sends a last NOTIFY, marked terminated");
  co_await subscription.next_notify(stage.response_limit, ends_subscription);
}

}  // namespace

void add_state_purposes(Purposes& purposes, Role role, int first) {
  for (const auto& [package, mnemonic, fault] :
       {std::tuple(element_state, "ELEMENT_STATE", "state-down"),
        std::tuple(security_posture, "SECURITY_POSTURE", "posture-red"),
        std::tuple(service_state, "SERVICE_STATE", "state-down")}) {
    const std::string pics = fmt::format("{}_SIP_{}", name_of(role), mnemonic);
    purposes.push_back({fmt::format("SIP_BV_{:02}", first++),
                        fmt::format("A subscriber is told the {}", package.title),
                        pics,
                        with(state_is_notified, package),
                        {{"subscribe-refused", 2}, {"no-first-notify", 3}, {fault, 3}}});
    purposes.push_back({fmt::format("SIP_BV_{:02}", first++),
                        fmt::format("A subscription to the {} is ended", package.title),
                        pics,
                        with(state_subscription_ends, package),
                        {{"unsubscribe-refused", 3}, {"no-last-notify", 4}}});
  }
}

}  // namespace dibit::suites::ng112
