#include <gmock/gmock.h>

#include <future>
#include <thread>

#include "base/error.hpp"
#include "wireline/net/certificates.hpp"
#include "wireline/net/stream.hpp"
#include "wireline/net/udp.hpp"

namespace dibit::wireline::net {
namespace {

using testing::ElementsAre;
using testing::HasSubstr;

constexpr Duration long_enough = 120s;

TEST(Endpoints, AreReadInFiguresOnly) {
  EXPECT_EQ(Endpoint::parse("192.0.2.7:5060")->text(), "192.0.2.7:5060");
  EXPECT_EQ(Endpoint::parse(" [2001:DB8::1]:9 ")->text(), "[2001:db8::1]:9");
  EXPECT_EQ(Endpoint::parse("::1", 5060)->text(), "[::1]:5060");
  EXPECT_EQ(Endpoint::parse("5070")->text(), "127.0.0.1:5070");
  EXPECT_EQ(Endpoint::parse("localhost", 80)->text(), "127.0.0.1:80");
  for (const char* bad :
       {"", "example.com:5060", "1.2.3.4:65536", "1.2.3:5", "[1.2.3.4]:5", "::1:x"})
    EXPECT_FALSE(Endpoint::parse(bad)) << bad;
  EXPECT_THAT([] { Endpoint::require("pbx", "issi.address"); },
              testing::ThrowsMessage<InputError>(HasSubstr("issi.address is 'pbx'")));
}

TEST(LeapingLoop, FiresTimersInOrderAtTheirVeryTime) {
  Loop loop(Pace::leaping);
  std::vector<Time> times;
  const auto note = [&] { times.push_back(loop.now()); };
  const Timer late = loop.after(32s, note);
  Timer cancelled = loop.after(1s, note);
  Timer periodic;
  periodic = loop.every(7ms, [&] {
    note();
    if (times.size() == 3) periodic.cancel();
  });
  cancelled.cancel();
  EXPECT_TRUE(late.is_running());
  loop.run_for(40s);
  EXPECT_THAT(times, ElementsAre(7ms, 14ms, 21ms, 32s));
  EXPECT_FALSE(late.is_running());
}

TEST(LeapingLoop, StandsStillForAnotherThread) {
  Loop loop(Pace::leaping);
  std::optional<Time> finished;
  std::promise<void> go;
  const std::jthread worker([&, hold = loop.hold()]() mutable {
    go.get_future().wait();
    loop.post([&] { finished = loop.now(); });
    hold.reset();
  });
  for (int turn = 0; turn < 5; ++turn) loop.advance();
  go.set_value();
  loop.run_for(1s);
  EXPECT_EQ(finished, 0s);
}

TEST(LeapingLoop, NeitherReachesNorHearsAnotherLoop) {
  Loop leaping(Pace::leaping);
  Loop wall(Pace::wall);
  std::vector<std::string> heard;
  const auto note = [&](const Packet& packet) { heard.emplace_back(as_text(packet.payload)); };
  UdpSocket inside(leaping, {}, note);
  UdpSocket outside(wall, {}, note);
  inside.send(outside.local(), as_octets("leaks out"));
  outside.send(inside.local(), as_octets("leaks in"));
  inside.send(inside.local(), as_octets("inside"));
  outside.send(outside.local(), as_octets("outside"));
  leaping.run_for(1s);
  wall.run_until([&] { return heard.size() == 2; }, long_enough);
  EXPECT_THAT(heard, ElementsAre("inside", "outside"));
}

TEST(LeapingLoop, ATapLosesRepeatsAndReorders) {
  Loop loop(Pace::leaping);
  std::string heard;
  UdpSocket socket(loop, {}, [&](const Packet& packet) { heard += as_text(packet.payload); });
  loop.set_tap([](const Packet& packet) {
    const std::map<char, std::vector<Duration>> fates{{'a', {5ms}}, {'b', {}}, {'c', {0s, 0s}}};
    return fates.at(as_text(packet.payload).front());
  });
  for (const char* text : {"a", "b", "c"}) socket.send(socket.local(), as_octets(text));
  loop.run_for(1s);
  EXPECT_EQ(heard, "cca");

  heard.clear();
  loop.set_tap(impairing_tap({.lost = 1, .longest_loss = 2}, 1));
  for (const char* text : {"1", "2", "3", "4", "5", "6"})
    socket.send(socket.local(), as_octets(text));
  loop.run_for(1s);
  EXPECT_EQ(heard, "36");
}

TEST(LeapingLoop, GivesUpAHandshakeThatStalls) {
  Loop loop(Pace::leaping);
  std::unique_ptr<Stream> mute;
  const Listener listener(loop, {}, std::nullopt, [&](auto stream) { mute = std::move(stream); });
  std::optional<Failure> failure;
  const Stream client(loop, {}, listener.local(), TlsSettings{},
                      {.on_end = [&](const Failure& why) { failure = why; }});
  ASSERT_TRUE(loop.run_until([&] { return failure.has_value(); }, 6s));
  EXPECT_EQ(failure->kind, Failure::Kind::timeout);
  EXPECT_THAT(failure->text, HasSubstr("TLS handshake within 5 s"));
  EXPECT_FALSE(failure->was_connected);
}

class Sockets : public testing::TestWithParam<Pace> {
 protected:
  /// Sends `text` to a server that echoes it, and waits for the echo or for both ends to fail.
  void converse(const std::optional<TlsSettings>& server_tls,
                const std::optional<TlsSettings>& client_tls, const std::string& text = "hello") {
    std::unique_ptr<Stream> server;
    const Listener listener(loop, {}, server_tls, [&](std::unique_ptr<Stream> stream) {
      server = std::move(stream);
      server->set_handlers({[&](std::string_view data) { server->send(data); },
                            [&](const Failure& why) { server_failure = why; },
                            [&] { subject = server->peer_subject(); }});
    });
    Stream client(loop, {}, listener.local(), client_tls,
                  {[&](std::string_view data) { echo += data; },
                   [&](const Failure& why) { client_failure = why; }});
    client.send(text);
    ASSERT_TRUE(loop.run_until(
        [&] { return echo.size() == text.size() || (server_failure && client_failure); },
        long_enough));
  }

  Loop loop{GetParam()};
  const TestCertificates& all = built_in_certificates();
  std::string echo;
  std::string subject;
  std::optional<Failure> server_failure;
  std::optional<Failure> client_failure;
};

INSTANTIATE_TEST_SUITE_P(BothPaces, Sockets, testing::Values(Pace::leaping, Pace::wall),
                         [](const auto& test) { return test.index == 0 ? "Leaping" : "Wall"; });

TEST_P(Sockets, CarryDatagramsAndShowEachOnce) {
  int shown = 0;
  const auto observing = loop.observe([&](const Packet& /*packet*/) { ++shown; });
  std::optional<Endpoint> sender;
  std::unique_ptr<UdpSocket> receiver;
  receiver = std::make_unique<UdpSocket>(loop, Endpoint{}, [&](const Packet& packet) {
    receiver.reset();
    sender = packet.from;
  });
  const UdpPair pair(loop, {}, {}, {});
  EXPECT_EQ(pair.rtp->local().port % 2, 0);
  EXPECT_EQ(pair.rtcp->local().port, pair.rtp->local().port + 1);
  EXPECT_TRUE(pair.rtp->send(receiver->local(), Octets(65508)));
  EXPECT_FALSE(pair.rtp->send(receiver->local(), Octets(65507)));
  ASSERT_TRUE(loop.run_until([&] { return sender.has_value(); }, long_enough));
  EXPECT_EQ(sender, pair.rtp->local());
  EXPECT_EQ(shown, 1);
  EXPECT_THAT([&] { UdpSocket(loop, pair.rtp->local(), {}); },
              testing::ThrowsMessage<InputError>(HasSubstr("the port is in use")));
}

TEST_P(Sockets, CarryIpv6) {
  std::optional<UdpSocket> socket;
  std::string sender;
  try {
    socket.emplace(loop, *Endpoint::parse("::1"),
                   [&](const Packet& packet) { sender = packet.from.text(); });
  } catch (const InputError& error) {
    // Not a skip, which CI takes for a failure: many containers have no IPv6.
    EXPECT_THAT(error.what(),
                testing::AnyOf(HasSubstr("no IPv6"), HasSubstr("no address of this")));
    return;
  }
  socket->send(socket->local(), as_octets("six"));
  ASSERT_TRUE(loop.run_until([&] { return !sender.empty(); }, long_enough));
  EXPECT_THAT(sender, testing::StartsWith("[::1]:"));
}

TEST_P(Sockets, DeliverAllThatWasSentBeforeAClose) {
  const std::string text(6 << 20, 'x');
  std::unique_ptr<Stream> server;
  const Listener listener(loop, {}, std::nullopt, [&](std::unique_ptr<Stream> stream) {
    server = std::move(stream);
    server->set_handlers({[&](std::string_view data) { echo += data; },
                          [&](const Failure& why) { server_failure = why; }});
  });
  Stream(loop, {}, listener.local(), std::nullopt, {}).send(text);
  ASSERT_TRUE(loop.run_until([&] { return server_failure.has_value(); }, long_enough));
  EXPECT_EQ(echo.size(), text.size());
  EXPECT_EQ(server_failure->kind, Failure::Kind::closed);
}

TEST_P(Sockets, SayThatNothingListens) {
  // The near end of a connection holds a port on which nobody can listen.
  const Listener listener(
      loop, {}, std::nullopt,
      [kept = std::shared_ptr<Stream>()](auto stream) mutable { kept = std::move(stream); });
  const Stream holder(loop, {}, listener.local(), std::nullopt, {});
  const Stream client(loop, {}, holder.local(), std::nullopt,
                      {.on_end = [&](const Failure& why) { client_failure = why; }});
  ASSERT_TRUE(loop.run_until([&] { return client_failure.has_value(); }, long_enough));
  EXPECT_EQ(client_failure->kind, Failure::Kind::unreachable);
  EXPECT_EQ(client_failure->text, holder.local().text() + " refused the connection");
}

TEST_P(Sockets, AuthenticateBothEndsAndShowPlainText) {
  std::size_t shown = 0;
  const auto observing =
      loop.observe([&](const Packet& packet) { shown += std::ranges::count(packet.payload, 'y'); });
  const std::string text(100'000, 'y');
  converse(all.settings(all.unit), all.settings(all.tester), text);
  EXPECT_EQ(echo, text);
  EXPECT_EQ(subject, "/CN=Dibit tester");
  EXPECT_EQ(shown, 2 * text.size());
}

TEST_P(Sockets, RefuseABadClientInBothVersions) {
  const std::vector<std::pair<Credentials, std::string>> clients{
      {{}, "no certificate"}, {all.expired, "has expired"}, {all.stranger, "not trusted"}};
  for (const char* version : {"1.2", "1.3"}) {
    for (const auto& [credentials, words] : clients) {
      server_failure = client_failure = std::nullopt;
      TlsSettings client = all.settings(credentials);
      client.version = version;
      converse(all.settings(all.unit), client);
      ASSERT_EQ(echo, "");
      EXPECT_EQ(client_failure->kind, Failure::Kind::refused_by_peer) << client_failure->text;
      EXPECT_EQ(server_failure->kind, Failure::Kind::untrusted_peer);
      EXPECT_THAT(server_failure->text, HasSubstr(words));
    }
  }
}

TEST_P(Sockets, RefuseAServerOfAnotherName) {
  TlsSettings client = all.settings(all.tester);
  client.server_name = "lis.example";
  converse(all.settings(all.unit), client);
  ASSERT_EQ(echo, "");
  EXPECT_EQ(client_failure->kind, Failure::Kind::untrusted_peer);
  EXPECT_THAT(client_failure->text, HasSubstr("hostname mismatch"));
}

TEST_P(Sockets, KnowWhoseRefusalABadSignatureIs) {
  const TestCertificates rsa = make_test_certificates({}, KeyKind::rsa);
  TlsSettings server = rsa.settings(rsa.unit);
  char& in_signature = server.own.certificate[server.own.certificate.rfind("\n-----END") - 100];
  char& digit = in_signature == '\n' ? *(&in_signature - 1) : in_signature;
  digit = digit == 'A' ? 'B' : 'A';
  converse(server, rsa.settings(rsa.tester));
  EXPECT_EQ(client_failure.value().kind, Failure::Kind::untrusted_peer) << client_failure->text;
}

TEST_P(Sockets, TrustACertificateThatIsNoRootAndRefuseADamagedOne) {
  TlsSettings client = all.settings(all.tester);
  client.authority = all.unit.certificate;
  converse(all.settings(all.unit), client);
  EXPECT_EQ(echo, "hello");

  client.authority += std::string(all.authority.certificate).erase(93, 65);
  EXPECT_THROW(converse(all.settings(all.unit), client), InputError);
}

TEST_P(Sockets, TellPlainTextFromTls) {
  std::unique_ptr<Stream> server;
  const Listener listener(loop, {}, all.settings(all.unit), [&](std::unique_ptr<Stream> stream) {
    server = std::move(stream);
    server->set_handlers({.on_end = [&](const Failure& why) { server_failure = why; }});
  });
  Stream client(loop, {}, listener.local(), std::nullopt, {});
  client.send("OPTIONS sip:a@b SIP/2.0\r\n\r\n");
  ASSERT_TRUE(loop.run_until([&] { return server_failure.has_value(); }, long_enough));
  EXPECT_THAT(server_failure->text, HasSubstr("agreed on no TLS"));
}

TEST(TlsSettingsTest, NameWhatIsWrong) {
  Loop loop(Pace::leaping);
  const TestCertificates& all = built_in_certificates();
  const auto refusal = [&](const TlsSettings& settings) -> std::string {
    try {
      const Listener listener(loop, {}, settings, {});
    } catch (const InputError& error) {
      return error.what();
    }
    return "accepted";
  };
  EXPECT_THAT(refusal({}), HasSubstr("needs a certificate"));
  EXPECT_THAT(refusal({{all.unit.certificate, all.tester.key}}), HasSubstr("not the key"));
  EXPECT_THAT(refusal({all.unit, "text"}), HasSubstr("authority holds no certificate"));
  EXPECT_THAT(refusal({.own = all.unit, .ciphers = "NONE-SUCH"}), HasSubstr("no cipher suite"));
}

}  // namespace
}  // namespace dibit::wireline::net
