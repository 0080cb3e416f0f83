#include "suites/mcx/cases.hpp"

namespace dibit::suites::mcx {
namespace {

Task<> registers(Stage& stage) {
  stage.step("It registers, with the feature tags of MCPTT");
  co_await stage.act(ask::power_on());
  const Expected registration = Expected(event::registration)
                                    .is_uri("public user identity", stage.settings().public_user_id)
                                    .holds("Contact tags", std::string(mcptt::mcptt_tag))
                                    .holds("Contact tags", std::string(mcptt::icsi_tag));
  co_await stage.expect(registration);
}

Task<> asks_for_service(Stage& stage) {
  stage.step("It presents its token and its CSK, protected");
  co_await stage.act(ask::power_on());
  Expected credentials =
      protected_request(stage, event::service_authorisation).is_given(info::client_id);
  if (const std::string& id = stage.settings().client_id; !id.empty())
    credentials = credentials.is(info::client_id, id);
  const Event authorisation = co_await stage.expect(credentials);

  stage.step("It publishes its service settings");
  const bool are_apart = authorisation.fact("method") == "REGISTER";
  const Expected publication =
      Expected(are_apart ? event::service_settings : event::service_authorisation)
          .is_uri("Request-URI", stage.settings().service_id())
          .is("Expires", std::string(mcptt::for_ever))
          .is("entity id", authorisation.fact(info::client_id))
          .is("answer-mode", "automatic");
  if (are_apart) {
    co_await stage.expect(publication);
  } else {
    stage.check(authorisation, publication);
  }

  stage.step("It has service");
  co_await stage.confirm(ask::has_service());
}

Task<> accepts_refusal_of_service(Stage& stage) {
  stage.server().twists().refuses_service = true;
  stage.precondition("It asks for service, and is answered 403");
  co_await stage.act(ask::power_on());
  co_await stage.expect(event::service_authorisation);

  stage.step("It claims no service");
  co_await stage.refute(ask::has_service());
}

Task<> logs_off(Stage& stage) {
  co_await start_client(stage);

  stage.step("It ends its publication");
  stage.forget();
  co_await stage.act(ask::log_off());
  co_await stage.expect(event::log_off);
  co_await stage.confirm(ask::has_service(), false);
}

Task<> deregisters(Stage& stage) {
  co_await start_client(stage);

  stage.step("Switched off, it de-registers");
  // It may have cleared old bindings when it started.
  stage.forget();
  co_await stage.act(ask::power_off());
  co_await stage.expect(event::deregistration);
}

}  // namespace

std::vector<ClientCase> authorisation_cases() {
  return {
      {"D-2.1", "SIP registration (after TS 36.579-2, 5.1)", registers, {{"no-feature-tag", 1}}},
      {"D-2.2",
       "Service authorisation (after TS 36.579-2, 5.1)",
       asks_for_service,
       {{"bad-eccsi-signature", 1},
        {"truncated-mikey", 1},
        {"token-in-clear", 1},
        {"unsigned-xml", 1},
        {"broken-xml", 1},
        {"short-authorisation", 2}}},
      {"D-2.3", "Service is refused", accepts_refusal_of_service, {{"ignores-refusals", 2}}},
      {"D-2.4", "Log-off", logs_off, {{"log-off-without-etag", 2}}, {"log_off"}},
      {"D-2.5", "De-registration", deregisters, {{"stays-registered", 2}}}};
}

}  // namespace dibit::suites::mcx
