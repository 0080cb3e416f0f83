// The UHD back end, through the real multi_usrp, on the loopback radio.

#include <numbers>
#include <thread>

#include "base/files.hpp"
#include "tests/radio/streams.hpp"

namespace dibit::radio {
namespace {

using namespace std::chrono_literals;
using testing::Contains;
using testing::ElementsAre;
using testing::HasSubstr;
using testing::IsEmpty;
using testing::Not;
using enum Mishap::Kind;

constexpr std::int64_t delay = 37;
constexpr std::int64_t block = 480;
constexpr std::int64_t lead = 2400;
constexpr float loop_gain = 0.5012F;

Tuning duplex() { return {.receive = Direction{450e6, 30}, .transmit = Direction{450e6, 40}}; }

dsp::Samples tone(double cycles_a_sample, std::size_t count) {
  dsp::Samples samples(count);
  for (std::size_t n = 0; n < count; ++n)
    samples[n] = std::polar(0.5, 2 * std::numbers::pi * cycles_a_sample * static_cast<double>(n));
  return samples;
}

double power_db(dsp::SampleView samples) {
  double sum = 0;
  for (const dsp::Sample sample : samples) sum += std::norm(sample);
  return 10 * std::log10(sum / static_cast<double>(samples.size()));
}

double frequency_of(dsp::SampleView samples) {
  std::complex<double> sum;
  for (std::size_t n = 1; n < samples.size(); ++n) sum += samples[n] * std::conj(samples[n - 1]);
  return std::arg(sum) / (2 * std::numbers::pi);
}

float greatest_error(dsp::SampleView heard, dsp::SampleView sent, float gain) {
  float greatest = 0;
  for (std::size_t n = 0; n < sent.size(); ++n)
    greatest = std::max(greatest, std::abs(heard[n] - gain * sent[n]));
  return greatest;
}

class Usrp : public DeviceTest {
 protected:
  void open(const std::string& arguments = "") {
    radio.reset();
    radio = open_device("type=dibit_loopback,log=" + path("log") + "," + arguments);
  }

  void start(const std::string& arguments = "", const Tuning& tuning = duplex()) {
    open(arguments);
    radio->tune(tuning);
    first = radio->start();
  }

  /// Sends one burst in a stream of its own, and returns what is heard in its place.
  dsp::Samples echo(const Tuning& tuning, dsp::SampleView burst) {
    radio->tune(tuning);
    first = radio->start();
    radio->transmit(first + lead, burst);
    radio->end_transmission();
    receive_from(*radio, first, lead + delay);
    dsp::Samples heard = receive_from(*radio, first + lead + delay, burst.size());
    radio->stop();
    EXPECT_THAT(mishaps_of(*radio), IsEmpty());
    return heard;
  }

  /// Sends a ramp a little ahead of what it receives, as a bench does. Whatever goes wrong, a
  /// sample that is heard must be the one that was sent for its time. Returns how many were not
  /// heard.
  std::int64_t stream(std::int64_t count) {
    const dsp::Samples sent = ramp(count);
    dsp::Samples heard(block);
    std::int64_t next = 0;
    std::int64_t right = 0;
    for (std::int64_t at = -lead - delay; at < count;) {
      for (; next < std::min(count, at + lead); next += block) {
        radio->transmit(first + lead + next, {&sent[next], block});
        if (next + block == count) radio->end_transmission();
      }
      const auto received = radio->receive(heard);
      at = received.first - first - lead - delay;
      for (std::size_t n = 0; n < received.count; ++n, ++at) {
        if (std::abs(heard[n]) < 1e-5) continue;
        if (at < 0 || at >= count || std::abs(heard[n] - loop_gain * sent[at]) > 1e-4) return -1;
        ++right;
      }
    }
    return count - right;
  }

  std::string log() const { return read_text(path("log"), 1 << 20); }

  ~Usrp() override { radio.reset(); }

  std::unique_ptr<Device> radio;
  std::int64_t first = 0;
};

TEST_F(Usrp, IsFoundAndOpenedAgainByItsArguments) {
  const auto found = find_devices("type=dibit_loopback,count=2");
  ASSERT_EQ(found.size(), 2U);
  radio = open_device(found[1].arguments);
  EXPECT_EQ(radio->identity().serial, "LOOP2");
  EXPECT_EQ(radio->identity().model, "Loopback");
  EXPECT_TRUE(radio->identity().is_hardware);
  EXPECT_EQ(radio->transmit_gains().highest_db, 89.75);
}

TEST_F(Usrp, RefusesUnclearArguments) {
  EXPECT_THAT([&] { open("count=0"); }, throws<InputError>("no radio answers"));
  EXPECT_THAT([&] { open("count=2"); }, throws<InputError>("serial=LOOP2"));
  EXPECT_THAT([&] { open("b200"); }, throws<InputError>("'b200' is not KEY=VALUE"));
  EXPECT_THAT([&] { open("serial=A,serial=B"); }, throws<InputError>("twice"));
  EXPECT_THAT([&] { open("lock_timeout=soon"); }, throws<InputError>("lock_timeout=soon"));
}

TEST_F(Usrp, KeepsUhdQuiet) {
  GTEST_FLAG_SET(death_test_style, "threadsafe");
  const auto open_and_exit = [&] {
    std::filesystem::remove(path(""));
    std::fflush(stdout);
    dup2(STDERR_FILENO, STDOUT_FILENO);
    open_device("type=dibit_loopback,clock=n2xx")->tune(duplex());
    std::exit(0);
  };
  EXPECT_EXIT(open_and_exit(), testing::ExitedWithCode(0), "^$");
}

TEST_F(Usrp, ChoosesAGoodRateOfAtLeastWhatIsAsked) {
  struct Row {
    const char* arguments;
    double asked;
    double taken;
  };
  for (const Row& row : {Row{"clock=b2xx", 240e3, 240e3},
                         {"clock=b2xx", 48e3, 48e3},
                         {"clock=b2xx", 1234567, 1234567},
                         {"master_clock_rate=16e6", 240e3, 250e3},
                         {"clock=n2xx", 240e3, 250e3},
                         {"clock=n2xx", 48e3, 200e3},
                         {"clock=n2xx", 4e6, 5e6},
                         {"clock=x3xx", 240e3, 250e3},
                         {"clock=x3xx,master_clock_rate=184.32e6", 240e3, 240e3}}) {
    open(row.arguments);
    Tuning tuning = duplex();
    tuning.rate = row.asked;
    EXPECT_EQ(radio->tune(tuning).rate, row.taken) << row.arguments;
  }
}

TEST_F(Usrp, ReadsItsSettingsBack) {
  open();
  const Tuning actual = radio->tune({.receive = Direction{450.00625e6, 30.4},
                                     .transmit = Direction{455.00625e6, 40.3},
                                     .lo_offset_hz = 500e3});
  EXPECT_NEAR(actual.receive->frequency_hz, 450.00625e6, 1e-3);
  EXPECT_NEAR(actual.transmit->frequency_hz, 455.00625e6, 1e-3);
  EXPECT_EQ(actual.receive->gain_db, 30);
  EXPECT_EQ(actual.transmit->gain_db, 40.25);
  EXPECT_EQ(actual.receive->antenna, "RX2");
  EXPECT_EQ(actual.transmit->antenna, "TX/RX");
  EXPECT_NEAR(actual.lo_offset_hz, 499750, 1e-3);
  EXPECT_THAT(log(), HasSubstr("tx lo 455506000"));
}

TEST_F(Usrp, NamesTheRangeThatASettingIsOutside) {
  open();
  const auto tuning_with = [&](void (*change)(Tuning&)) {
    return [this, change] {
      Tuning tuning = duplex();
      change(tuning);
      radio->tune(tuning);
    };
  };
  EXPECT_THAT(tuning_with([](Tuning& t) { t.receive->frequency_hz = 7e9; }),
              throws<InputError>("receive on 7000 MHz. Its range is"));
  EXPECT_THAT(tuning_with([](Tuning& t) { t.transmit->frequency_hz = NAN; }),
              throws<InputError>("Its range is"));
  EXPECT_THAT(tuning_with([](Tuning& t) { t.receive->gain_db = 77; }),
              throws<InputError>("0 to 76 dB"));
  EXPECT_THAT(tuning_with([](Tuning& t) { t.receive->antenna = "RX9"; }),
              throws<InputError>("TX/RX, RX2"));
  EXPECT_THAT(tuning_with([](Tuning& t) { t.lo_offset_hz = 20e6; }),
              throws<InputError>("LO offset"));
  EXPECT_THAT(tuning_with([](Tuning& t) { t.reference = "atomic"; }),
              throws<InputError>("internal, external, gpsdo"));
  EXPECT_THAT(tuning_with([](Tuning& t) { t.rate = 100e6; }), throws<InputError>("61.44 MS/s"));
  EXPECT_THAT([&] { radio->set_transmit_gain(-1); }, throws<InputError>("0 to 89.75 dB"));
  EXPECT_EQ(radio->tune(duplex()).rate, 240e3);
}

TEST_F(Usrp, HearsABurstAtItsTimePlusTheLoopDelay) {
  // It is longer than a packet, so the sends are short.
  const dsp::Samples burst = ramp(10'000);
  for (const char* arguments : {"clock=b2xx", "clock=n2xx", "bridge=1"}) {
    open(arguments);
    Tuning tuning = duplex();
    tuning.lo_offset_hz = 300'400;
    EXPECT_LT(greatest_error(echo(tuning, burst), burst, loop_gain), 1e-3) << arguments;
    EXPECT_THAT(log(), HasSubstr("burst end " + std::to_string(first + lead + 10'001)));
  }
}

TEST_F(Usrp, KeepsTimeAcrossAGapThatWasNotAnnounced) {
  start();
  const dsp::Samples burst = ramp(block);
  radio->transmit(first + lead, burst);
  radio->transmit(first + 2 * lead, burst);
  receive_from(*radio, first, 2 * lead + delay);
  EXPECT_LT(greatest_error(receive_from(*radio, first + 2 * lead + delay, block), burst, loop_gain),
            1e-3);
}

TEST_F(Usrp, HearsTheTransmitterOnItsTrueFrequencyOrNotAtAll) {
  open();
  const auto heard_with = [&](double apart_hz, double tone_hz) {
    Tuning tuning = duplex();
    tuning.transmit->frequency_hz += apart_hz;
    const dsp::Samples heard = echo(tuning, tone(tone_hz / 240e3, 2400));
    return dsp::Samples(heard.begin() + 100, heard.end() - 100);
  };
  const dsp::Samples inside = heard_with(100'250, -30e3);
  EXPECT_NEAR(frequency_of(inside) * 240e3, 70'250, 1);
  EXPECT_NEAR(power_db(inside), -12.02, 0.02);
  EXPECT_LT(power_db(heard_with(100e3, 50e3)), -75);
  EXPECT_NEAR(power_db(heard_with(5e6, 0)), -80, 0.3);
}

TEST_F(Usrp, LevelsFollowTheGainsAndThePowerTable) {
  open();
  radio->tune(duplex());
  EXPECT_EQ(radio->receive_reference_dbm(), std::nullopt);
  EXPECT_EQ(radio->transmit_reference_dbm(), std::nullopt);

  open("power_reference=1,wrong_port=1");
  radio->tune(duplex());
  EXPECT_EQ(radio->receive_reference_dbm(), std::nullopt);
  EXPECT_NE(radio->transmit_reference_dbm(), std::nullopt);

  open("power_reference=1,loss=50");
  Tuning tuning = duplex();
  tuning.transmit->gain_db = 33.25;
  tuning.receive->gain_db = 41;
  const dsp::Samples sent = tone(0.01, 2400);
  const double heard_db = power_db(echo(tuning, sent));
  EXPECT_NEAR(heard_db + radio->receive_reference_dbm().value(),
              power_db(sent) + radio->transmit_reference_dbm().value() - 50, 0.02);

  tuning.transmit->gain_db = 89;
  EXPECT_EQ(echo(tuning, sent)[12], dsp::Sample(1, 1));
}

TEST_F(Usrp, ChangesItsGainWhileStreaming) {
  start();
  radio->transmit(first, tone(0.01, 4 * lead));
  receive_from(*radio, first, lead);
  EXPECT_EQ(radio->set_transmit_gain(30.1), 30);
  EXPECT_NEAR(power_db(receive_from(*radio, first + lead, lead)), -22.02, 0.02);
}

TEST_F(Usrp, SendsNothingUnaskedAndEndsItsBurstWhenDestroyed) {
  start();
  receive_from(*radio, first, lead);
  radio->end_transmission();
  radio->stop();
  EXPECT_THAT(log(), Not(HasSubstr("burst")));

  first = radio->start();
  radio->transmit(first, ramp(block));
  EXPECT_THAT(log(), Not(HasSubstr("burst end")));
  radio.reset();
  EXPECT_THAT(log(), HasSubstr("burst end"));
}

TEST_F(Usrp, PlaysAndCapturesFiles) {
  const dsp::Samples samples = ramp(200'000);
  start("capture=" + path("sent"), {.transmit = Direction{450e6, 0}});
  radio->transmit(first, samples);
  radio->stop();
  EXPECT_THAT(mishaps_of(*radio), IsEmpty());

  for (const std::string arguments : {"", ",timeless=1"}) {
    start("play=" + path("sent") + arguments, {.receive = Direction{450e6, 0}});
    EXPECT_LT(greatest_error(receive_from(*radio, first, samples.size()), samples, 1), 1e-4);
    EXPECT_LT(power_db(receive_from(*radio, first + std::ssize(samples), block)), -100);
    EXPECT_THAT(mishaps_of(*radio), IsEmpty());
  }
}

TEST_F(Usrp, StreamsInDuplexWithoutMishap) {
  start("noise=-150");
  EXPECT_EQ(stream(100 * block), 0);
  radio->stop();
  EXPECT_THAT(mishaps_of(*radio), IsEmpty());
}

TEST_F(Usrp, ReportsEachFaultAndCarriesOnInTime) {
  for (const auto& [fault, kind] : {std::pair{"overflow", overflow},
                                    {"lose", lost_packet},
                                    {"underflow", underflow},
                                    {"late", late}}) {
    SCOPED_TRACE(fault);
    start(std::string(fault) + "=0.1,noise=-150");
    const std::int64_t missing = stream(100 * block);
    EXPECT_GT(missing, 0);
    EXPECT_LT(missing, 10 * block);
    radio->stop();
    EXPECT_THAT(mishaps_of(*radio), Contains(kind));

    first = radio->start();
    EXPECT_EQ(stream(100 * block), 0);
    EXPECT_THAT(mishaps_of(*radio), IsEmpty());
  }
}

TEST_F(Usrp, StopsShortOfAGapAndGivesItsLength) {
  start("overflow=0.1,every=0.2");
  dsp::Samples samples(100'000);
  const auto before = radio->receive(samples);
  EXPECT_NEAR(before.count, 24'000, 240);
  const std::int64_t end = first + static_cast<std::int64_t>(before.count);
  const auto mishap = radio->next_mishap();
  ASSERT_TRUE(mishap);
  EXPECT_EQ(mishap->sample, end);

  const auto after = radio->receive(samples);
  EXPECT_EQ(after.first, end + 2400);
  EXPECT_NEAR(after.count, 48'000 - 2400, 240);
  EXPECT_THAT(mishaps_of(*radio), ElementsAre(overflow));
}

TEST_F(Usrp, NeverSendsALateBlock) {
  start("latency=0.01");
  receive_from(*radio, first, lead);
  radio->transmit(first + lead + 2399, ramp(block));
  EXPECT_THAT(mishaps_of(*radio), ElementsAre(late));
  EXPECT_LT(power_db(receive_from(*radio, first + lead, 3 * lead)), -79);
}

TEST_F(Usrp, ReportsABurstThatIsLeftToRunDry) {
  start();
  radio->transmit(first, ramp(block));
  receive_from(*radio, first, lead);
  EXPECT_THAT(mishaps_of(*radio), ElementsAre(underflow));
}

TEST_F(Usrp, ReportsAPacketLostOnTheWayOut) {
  start("lose=0.01", {.transmit = Direction{450e6, 0}});
  radio->transmit(first, ramp(10 * block));
  radio->stop();
  EXPECT_THAT(mishaps_of(*radio), ElementsAre(lost_packet));
}

TEST_F(Usrp, ALateStartIsAGap) {
  start("late_start=1");
  dsp::Samples samples(block);
  EXPECT_GT(radio->receive(samples).first, first);
  EXPECT_THAT(mishaps_of(*radio), ElementsAre(lost_packet));
}

TEST_F(Usrp, NothingOfOneStreamShowsInTheNext) {
  start("linger=1,noise=-150");
  receive_from(*radio, first, lead);
  radio->transmit(first, ramp(block));
  radio->stop();
  first = radio->start();
  EXPECT_EQ(stream(10 * block), 0);
  radio->stop();
  EXPECT_THAT(log(), HasSubstr("underflow"));
  EXPECT_THAT(mishaps_of(*radio), IsEmpty());
}

TEST_F(Usrp, ARadioThatGoesOrStallsIsAnInstrumentError) {
  for (const auto& [fault, words] :
       {std::pair{"unplug=0.1", "unplugged"}, {"stall=0.1", "stopped"}}) {
    start(fault, {.transmit = Direction{450e6, 0}});
    EXPECT_THAT([&] { radio->transmit(first, ramp(100 * block)); }, throws<InstrumentError>(words));
    radio->stop();
    EXPECT_THAT(mishaps_of(*radio), Contains(lost_packet));

    start(fault);
    dsp::Samples samples(100 * block);
    EXPECT_THAT([&] { radio->receive(samples); }, throws<InstrumentError>(words));
  }
}

TEST_F(Usrp, ChecksItsLocks) {
  Tuning external = duplex();
  external.reference = "external";
  open("ref_locked=0,lock_timeout=0");
  EXPECT_NO_THROW(radio->tune(duplex()));
  EXPECT_THAT([&] { radio->tune(external); }, throws<InstrumentError>("external reference"));
  open("lo_locked=0,lock_timeout=0");
  EXPECT_THAT([&] { radio->tune(duplex()); }, throws<InstrumentError>("oscillator did not lock"));
  open("sensors=0");
  EXPECT_NO_THROW(radio->tune(duplex()));
  EXPECT_THAT([&] { radio->tune(external); }, throws<InputError>("cannot tell"));

  start("unlock=0.005", external);
  receive_from(*radio, first, lead);
  radio->stop();
  EXPECT_THAT(mishaps_of(*radio), ElementsAre(reference_unlocked));
}

TEST_F(Usrp, ASlowHostOverflowsAndIsLateOnAPacedRadio) {
  start("paced=1,buffer=0.01");
  dsp::Samples samples(48'000);
  const std::int64_t heard_from = radio->receive(std::span(samples).first(1)).first;
  mishaps_of(*radio);
  std::this_thread::sleep_for(50ms);
  radio->transmit(heard_from + lead, ramp(block));
  EXPECT_LT(radio->receive(samples).count, samples.size());
  const auto mishaps = mishaps_of(*radio);
  EXPECT_THAT(mishaps, Contains(overflow));
  EXPECT_THAT(mishaps, Contains(late));
}

}  // namespace
}  // namespace dibit::radio
