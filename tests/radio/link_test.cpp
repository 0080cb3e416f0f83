// The sample link: against itself, against bare sockets, and against the example peer.

#include <pthread.h>
#include <spawn.h>
#include <sys/wait.h>

#include <atomic>
#include <csignal>
#include <future>
#include <thread>
#include <zmq.hpp>

#include "tests/radio/streams.hpp"

namespace dibit::radio {
namespace {

using namespace std::chrono_literals;
using testing::ElementsAre;
using testing::IsEmpty;

const Tuning both_ways{.receive = Direction{}, .transmit = Direction{}};
const Tuning inward{.receive = Direction{}};
const Tuning outward{.transmit = Direction{}};

dsp::Samples joined(std::initializer_list<dsp::Samples> parts) {
  dsp::Samples all;
  for (const dsp::Samples& part : parts) all.insert(all.end(), part.begin(), part.end());
  return all;
}

dsp::Samples zeros(std::size_t count) { return dsp::Samples(count); }

std::pair<std::string, std::string> two_free_endpoints() {
  zmq::context_t context;
  zmq::socket_t socket(context, zmq::socket_type::push);
  const auto bound = [&] {
    socket.bind("tcp://127.0.0.1:*");
    return socket.get(zmq::sockopt::last_endpoint);
  };
  return {bound(), bound()};
}

class Link : public DeviceTest {
 protected:
  static std::unique_ptr<Device> started(const std::string& arguments, const Tuning& tuning) {
    auto link = open_device("type=zmq," + arguments);
    link->tune(tuning);
    EXPECT_EQ(link->start(), 0);
    return link;
  }

  zmq::socket_t pusher(const std::string& endpoint) {
    zmq::socket_t socket(context_, zmq::socket_type::push);
    socket.set(zmq::sockopt::linger, 0);
    socket.bind(endpoint);
    return socket;
  }

  zmq::socket_t puller(const std::string& endpoint) {
    zmq::socket_t socket(context_, zmq::socket_type::pull);
    socket.connect(endpoint);
    return socket;
  }

  static void receive_one(Device& link) {
    dsp::Sample sample;
    link.receive({&sample, 1});
  }

  const std::string up = "ipc://" + path("up");
  const std::string down = "ipc://" + path("down");
  const std::string near_end = "tx=" + up + ",rx=" + down;
  const std::string far_end = "tx=" + down + ",rx=" + up;
  const std::string looped = "tx=" + up + ",rx=" + up;

 private:
  zmq::context_t context_;
};

TEST_F(Link, RefusesUnclearArguments) {
  const auto opening = [](std::string text) { return [text] { open_device("type=zmq," + text); }; };
  EXPECT_THAT(opening(""), throws<InputError>("needs tx=PORT"));
  EXPECT_THAT(opening("tx=70000"), throws<InputError>("tx=70000"));
  EXPECT_THAT(opening("tx=tcp://127.0.0.1:70000"), throws<InputError>("1 to 65535"));
  EXPECT_THAT(opening("rx=inproc://x"), throws<InputError>("ipc://PATH"));
  EXPECT_THAT(opening(looped + ",rate=fast"), throws<InputError>("rate=fast"));
  EXPECT_THAT(opening(looped + ",timeout=nan"), throws<InputError>("timeout=nan"));
  EXPECT_THAT(opening(looped + ",speed=1"), throws<InputError>("no argument 'speed'"));
  EXPECT_THAT([&] { started("rx=" + up, both_ways); }, throws<InputError>("tx=PORT to transmit"));
  EXPECT_THAT([&] { started("tx=" + up, both_ways); }, throws<InputError>("rx=PORT to receive"));
}

TEST_F(Link, HasTheRateThatIsGivenOrAskedAndNoGain) {
  const Tuning wanted{.rate = 96e3, .transmit = Direction{450e6, 40}};
  const auto link = open_device("type=zmq,tx=" + up);
  const Tuning actual = link->tune(wanted);
  EXPECT_EQ(actual.rate, 96e3);
  EXPECT_EQ(actual.transmit->frequency_hz, 450e6);
  EXPECT_EQ(actual.transmit->gain_db, 0);
  EXPECT_FALSE(link->identity().is_hardware);
  EXPECT_EQ(open_device("type=zmq,rate=250e3,tx=" + down)->tune(wanted).rate, 250e3);
}

TEST_F(Link, ABarePortIsOnLoopbackAndCarriesMessagesOfAnyLength) {
  zmq::socket_t peer = pusher("tcp://127.0.0.1:*");
  const std::string endpoint = peer.get(zmq::sockopt::last_endpoint);
  const std::string port = endpoint.substr(endpoint.rfind(':') + 1);
  EXPECT_THAT([&] { open_device("type=zmq,tx=" + port); },
              throws<InputError>("cannot listen on " + endpoint));

  const auto link = started("rx=" + port, inward);
  const dsp::Samples parts[] = {ramp(1), {}, ramp(100'000), ramp(7)};
  for (const dsp::Samples& part : parts) peer.send(zmq::buffer(part));
  const dsp::Samples head = receive_from(*link, 0, 333);
  const dsp::Samples tail = receive_from(*link, 333, 100'008 - 333);
  EXPECT_EQ(joined({head, tail}), joined({parts[0], parts[2], parts[3]}));
}

TEST_F(Link, SendsBareSamplesWithZerosInTheGapsAndFlushesThemOnClosing) {
  zmq::socket_t peer = puller(up);
  auto link = started("tx=" + up, outward);
  link->transmit(5000, ramp(3000));
  link->end_transmission();
  link->transmit(8010, ramp(5));
  link.reset();

  const dsp::Samples expected = joined({zeros(5000), ramp(3000), zeros(10), ramp(5)});
  dsp::Samples heard(expected.size());
  for (auto room = zmq::buffer(heard); room.size() > 0;) room += peer.recv(room).value().size;
  EXPECT_EQ(heard, expected);
}

TEST_F(Link, TwoEndsKeepStepWhateverTheirBlocks) {
  // Far more than the queues hold, in one call.
  constexpr std::int64_t far_ahead = 1'500'000;
  const auto exchange = [](const std::string& arguments, std::int64_t block) {
    const auto link = started(arguments, both_ways);
    link->transmit(far_ahead, ramp(100));
    for (std::int64_t at = 0; at < far_ahead; at += block) receive_from(*link, at, block);
    EXPECT_EQ(receive_from(*link, far_ahead, 100), ramp(100));
    for (std::int64_t at = 0; at < far_ahead; at += block)
      receive_from(*link, far_ahead + 100 + at, block);
    EXPECT_THAT(mishaps_of(*link), IsEmpty());
  };
  // Over ipc, ZeroMQ can lose the last samples of the end that closes first.
  const auto [a, b] = two_free_endpoints();
  auto other = std::async(std::launch::async, exchange, "tx=" + a + ",rx=" + b, far_ahead);
  exchange("tx=" + b + ",rx=" + a, 500);
  other.get();
}

TEST_F(Link, AnEndThatOnlySendsDoesNotHoldUpItsPeer) {
  constexpr std::int64_t count = 4'000'000;
  const auto sender = started(near_end, outward);
  const auto receiver = started(far_end, inward);
  // Past what is read, so that the sender is still waiting when it is told to give up.
  std::atomic<bool> is_read = false;
  sender->give_up_when([&] { return is_read.load(); });
  auto sending = std::async(std::launch::async, [&] { sender->transmit(2 * count, ramp(1)); });
  for (std::int64_t at = 0; at < count; at += 500) receive_from(*receiver, at, 500);
  is_read = true;
  EXPECT_THROW(sending.get(), InstrumentError);
}

TEST_F(Link, TimeGoesOnAcrossStreams) {
  const auto link = started(looped, both_ways);
  link->transmit(0, ramp(1000));
  receive_from(*link, 0, 100);
  link->transmit(0, ramp(1));
  link->stop();
  link->tune(both_ways);
  ASSERT_EQ(link->start(), 1000);
  link->transmit(1010, ramp(20));
  EXPECT_EQ(receive_from(*link, 1000, 40), joined({zeros(10), ramp(20), zeros(10)}));
  EXPECT_THAT(mishaps_of(*link), IsEmpty());
}

TEST_F(Link, WhatIsTooLateIsDroppedAndNotMoved) {
  const auto link = started(looped, both_ways);
  receive_from(*link, 0, 100);
  const dsp::Samples block = ramp(30);
  link->transmit(90, block);
  EXPECT_THAT(mishaps_of(*link), ElementsAre(Mishap::Kind::late));
  EXPECT_EQ(receive_from(*link, 100, 20), dsp::Samples(block.begin() + 10, block.end()));
}

TEST_F(Link, GivesUpOnAPeerThatNeverComes) {
  EXPECT_THAT([&] { receive_one(*started(near_end + ",timeout=0.05", both_ways)); },
              throws<InstrumentError>("no peer has sent"));
  EXPECT_THAT([&] { started("timeout=0.05,tx=" + up, outward)->transmit(0, ramp(1)); },
              throws<InstrumentError>("no peer has taken"));
}

TEST_F(Link, GivesThePeersLastSamplesAndThenAnError) {
  zmq::socket_t peer = pusher(down);
  const auto link = started("timeout=2,rx=" + down, inward);
  const dsp::Samples last = ramp(70);
  peer.send(zmq::buffer(last));
  dsp::Samples samples(100);
  EXPECT_EQ(link->receive(samples).count, 70U);
  EXPECT_THAT([&] { link->receive(samples); }, throws<InstrumentError>("stalled or gone"));
}

TEST_F(Link, QueuesLittleForAPeerThatDoesNotRead) {
  const zmq::socket_t peer = puller(up);
  const auto link = started("timeout=1,tx=" + up, outward);
  EXPECT_THAT([&] { link->transmit(5'000'000, ramp(1)); }, throws<InstrumentError>("taken"));
}

TEST_F(Link, RefusesWhatIsNotSamples) {
  using Floats = std::vector<float>;
  int row = 0;
  for (const auto& [message, words] : {std::pair{Floats{0, 0, 0}, "12 bytes"},
                                       {Floats{0, NAN}, "value nan"},
                                       {Floats{1e30F, 0}, "value 1e+30"}}) {
    const std::string endpoint = down + std::to_string(++row);
    zmq::socket_t peer = pusher(endpoint);
    const auto link = started("rx=" + endpoint, inward);
    peer.send(zmq::buffer(message));
    EXPECT_THAT([&] { receive_one(*link); }, throws<InstrumentError>(words));
  }
}

TEST_F(Link, RefusesAPeerThatStartsAgain) {
  const auto link = started("rx=" + down, inward);
  auto peer = started("tx=" + down, outward);
  peer->transmit(0, ramp(1));
  receive_one(*link);
  peer.reset();
  peer = started("tx=" + down, outward);
  peer->transmit(0, ramp(1));
  EXPECT_THAT([&] { receive_one(*link); }, throws<InstrumentError>("second peer"));
}

TEST_F(Link, StopsWaitingWhenCancelled) {
  const auto link = started(near_end, both_ways);
  link->give_up_when([] { return true; });
  EXPECT_THAT([&] { receive_one(*link); }, throws<InstrumentError>("interrupted"));
}

TEST_F(Link, StopsWaitingOnASignal) {
  const auto link = started(near_end, both_ways);
  std::signal(SIGUSR1, [](int) {});
  const std::jthread interrupter([waiter = pthread_self()](const std::stop_token& stop) {
    for (; !stop.stop_requested(); std::this_thread::sleep_for(20ms)) pthread_kill(waiter, SIGUSR1);
  });
  EXPECT_THAT([&] { receive_one(*link); }, throws<InstrumentError>("interrupted"));
}

/// examples/sample_link.py, running.
class ExamplePeer {
 public:
  ExamplePeer(const std::string& tx, const std::string& rx) {
    const char* command[] = {DIBIT_PYTHON, DIBIT_EXAMPLE_PEER, tx.c_str(), rx.c_str(), nullptr};
    if (posix_spawn(&id_, command[0], nullptr, nullptr, const_cast<char**>(command), environ) != 0)
      throw std::runtime_error("cannot run " DIBIT_PYTHON);
  }
  ExamplePeer(const ExamplePeer&) = delete;
  ExamplePeer& operator=(const ExamplePeer&) = delete;
  ~ExamplePeer() {
    kill(id_, SIGTERM);
    waitpid(id_, nullptr, 0);
  }

 private:
  pid_t id_ = 0;
};

TEST_F(Link, WorksWithTheExamplePeer) {
  const auto link = started(near_end, both_ways);
  const ExamplePeer peer(up, down);
  receive_from(*link, 0, 5000);
  link->transmit(5003, ramp(4000));
  dsp::Samples expected = joined({zeros(3), ramp(4000), zeros(50)});
  for (dsp::Sample& sample : expected) sample /= 2;
  EXPECT_EQ(receive_from(*link, 5000, expected.size()), expected);
}

TEST_F(Link, OpensWhileSignalsArrive) {
  std::signal(SIGUSR1, [](int) {});
  const std::jthread interrupter([opener = pthread_self()](const std::stop_token& stop) {
    for (; !stop.stop_requested(); std::this_thread::sleep_for(1us)) pthread_kill(opener, SIGUSR1);
  });
  for (int turn = 0; turn < 1000; ++turn) ASSERT_NO_THROW(open_device("type=zmq,rx=" + down));
}

}  // namespace
}  // namespace dibit::radio
