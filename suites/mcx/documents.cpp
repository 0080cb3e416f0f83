#include "suites/mcx/cases.hpp"

namespace dibit::suites::mcx {
namespace {

namespace auid = mcptt::auid;

Expected subscription_to(const std::string& document) {
  return Expected(event::document_subscription).which("documents", document);
}

Expected notify_acceptance(const std::string& subject) {
  return Expected(event::notify_response).which("subscription", subject).is("status", "200");
}

Expected request_for(std::string_view document) {
  return Expected(event::document_request).which("document", std::string(document));
}

Task<> gets_configuration(Stage& stage) {
  const std::vector<std::string> documents{std::string(auid::ue_configuration),
                                           std::string(auid::user_profile),
                                           std::string(auid::service_configuration)};
  co_await start_client(stage);

  stage.step("It subscribes to its three documents, and accepts the NOTIFY");
  for (const std::string& document : documents) {
    const Expected subscription = subscription_to(document);
    const Expected acceptance = notify_acceptance(document);
    co_await stage.expect(subscription);
    co_await stage.expect(acceptance);
  }

  stage.step("It fetches each, with its token");
  for (const std::string& document : documents) {
    const Expected request = request_for(document);
    co_await stage.expect(request);
  }
}

Task<> follows_changed_profile(Stage& stage) {
  co_await start_client(stage);
  const Expected request = request_for(auid::user_profile);
  const Expected acceptance = notify_acceptance(std::string(auid::user_profile));
  co_await stage.expect(acceptance);
  co_await stage.expect(request);

  stage.step("Notified of a new user profile, it fetches that");
  stage.forget();
  stage.server().revise_user_profile();
  co_await stage.expect(acceptance);
  co_await stage.expect(request);
}

std::string of_group(const Stage& stage, std::string_view kind) {
  return std::string(kind) + "/" + stage.group();
}

Task<> gets_group(Stage& stage) {
  co_await start_client(stage);
  co_await stage.act(ask::affiliate(stage.group()));

  stage.step("It subscribes to the group's document, and fetches it");
  const Expected subscription = subscription_to(of_group(stage, auid::group));
  const Expected request = request_for(of_group(stage, auid::group));
  co_await stage.expect(subscription);
  co_await stage.expect(request);
  if (!stage.settings().protects_audio) co_return;

  stage.step("It subscribes to the group's key, and accepts it");
  const Expected key_subscription = subscription_to(of_group(stage, auid::group_keys));
  const Expected acceptance = notify_acceptance(of_group(stage, auid::group_keys));
  co_await stage.expect(key_subscription);
  co_await stage.expect(acceptance);
}

Task<> refuses_forged_group_key(Stage& stage) {
  stage.server().twists().forges_group_keys = true;
  co_await start_client(stage);
  co_await stage.act(ask::affiliate(stage.group()));
  const Expected delivery =
      Expected(event::notify_response).which("subscription", of_group(stage, auid::group_keys));
  co_await stage.expect(delivery);

  stage.step("Called in that group, it does not talk under the key");
  stage.run().rely_on_unconfirmed("it would have talked under a key that was rightly signed");
  stage.server().invite({stage.group()});
  const Event response = co_await stage.expect(event::invite_response);
  if (response.fact("status") != "200") co_return;
  co_await stage.act(ask::push());
  const Expected audio(event::audio);
  co_await stage.expect_none(audio);
}

}  // namespace

std::vector<ClientCase> document_cases() {
  return {{"D-3.1",
           "Configuration documents (after TS 36.579-2, 5.1)",
           gets_configuration,
           {{"notify-unanswered", 2}, {"xcap-without-token", 3}, {"no-service-config", 3}}},
          {"D-3.2",
           "A changed user profile is fetched",
           follows_changed_profile,
           {{"stale-profile", 2}}},
          {"D-3.3",
           "Group document and group key (after TS 36.579-2, 5.1)",
           gets_group,
           {{"no-group-subscription", 2}}},
          {"D-3.4",
           "A forged group key is not used",
           refuses_forged_group_key,
           {{"trusts-any-key", 2}},
           {},
           {"audio"}}};
}

}  // namespace dibit::suites::mcx
