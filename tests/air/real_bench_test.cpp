#include <gmock/gmock.h>

#include <numbers>

#include "air/bench/device_bench.hpp"
#include "air/bench/power_budget.hpp"
#include "air/nxdn/bench/air_bench.hpp"
#include "air/nxdn/bench/simulated_bench.hpp"
#include "air/nxdn/bench/site_tester.hpp"
#include "air/nxdn/bench/terminal_tester.hpp"
#include "air/nxdn/reference/reference_unit.hpp"
#include "base/text.hpp"
#include "dsp/kernels.hpp"
#include "instrument/instrument.hpp"
#include "tests/radio/streams.hpp"
#include "tests/support/allocations.hpp"

namespace dibit::air {
namespace {

using radio::throws;

constexpr double centre = 451e6;

/// A radio that hears a list of samples, keeps what it is given, and allocates nothing meanwhile.
class Tape : public radio::Device {
 public:
  explicit Tape(std::size_t length) : heard(length), sent(length) {}

  const radio::DeviceIdentity& identity() const override { return identity_; }
  radio::GainRange transmit_gains() const override { return {0, 90}; }
  radio::Tuning tune(const radio::Tuning& wanted) override { return wanted; }
  double set_transmit_gain(double gain_db) override { return gain_db; }
  std::int64_t start() override { return 0; }
  Received receive(std::span<dsp::Sample> out) override {
    std::ranges::copy(dsp::SampleView(heard).subspan(read, out.size()), out.begin());
    return {std::exchange(read, read + std::ssize(out)), out.size()};
  }
  void transmit(std::int64_t first, dsp::SampleView samples) override {
    least_lead = std::min(least_lead, first - read);
    std::ranges::copy(samples, sent.begin() + first);
  }
  void end_transmission() override {}
  std::optional<radio::Mishap> next_mishap() override { return std::exchange(mishap, {}); }
  void stop() noexcept override { ++stops; }

  dsp::Samples heard, sent;
  std::int64_t read = 0;
  std::int64_t least_lead = INT64_MAX;
  std::optional<radio::Mishap> mishap;
  int stops = 0;

 private:
  radio::DeviceIdentity identity_;
};

radio::DevicePort::Setup port_setup(double stream_rate, double rate, Duration lead) {
  const std::vector<double> carriers{centre - 50e3, centre - 25e3, centre, centre + 43750};
  return {{stream_rate, {{centre}}, {{centre}}}, rate, 1ms, lead, 0s, carriers, carriers};
}

dsp::Sample tone(double cycles) {
  return dsp::Sample(std::polar(1.0, 2 * std::numbers::pi * cycles));
}

/// The amplitude of one frequency, in cycles a sample.
double amplitude_at(dsp::SampleView samples, double frequency) {
  std::complex<double> sum;
  for (std::size_t n = 0; n < samples.size(); ++n)
    sum += samples[n] * tone(-frequency * static_cast<double>(n));
  return std::abs(sum) / static_cast<double>(samples.size());
}

TEST(DevicePort, PutsEachCarrierInItsPlaceWithNoAllocation) {
  for (const double stream_rate : {240e3, 250e3}) {
    Tape tape(40000);
    for (std::size_t n = 0; n < tape.heard.size(); ++n)
      tape.heard[n] = 0.5F * tone(44750 * static_cast<double>(n) / stream_rate);
    radio::DevicePort port(tape, port_setup(stream_rate, 12000, 10ms));
    const dsp::Samples steady(port.block_size(), 1);
    dsp::Samples wanted, neighbour;
    wanted.reserve(4000);
    neighbour.reserve(4000);

    const std::size_t before = tests::allocations();
    for (int block = 0; block < 125; ++block) {
      port.transmit(centre - 50e3, steady, -20);
      port.transmit(centre + 43750, steady, -40);
      std::ranges::copy(port.receive(centre + 43750), std::back_inserter(wanted));
      std::ranges::copy(port.receive(centre), std::back_inserter(neighbour));
      port.next_block();
    }
    EXPECT_EQ(tests::allocations(), before);

    EXPECT_NEAR(amplitude_at(wanted, 1000 / port.rate()), 0.5, 1e-3);
    EXPECT_LT(dsp::mean_power(neighbour), 0.25 * 2e-9);
    const dsp::SampleView sent =
        dsp::SampleView(tape.sent).subspan(5000, std::lround(stream_rate * 0.08));
    EXPECT_NEAR(amplitude_at(sent, -50e3 / stream_rate), 0.1, 1e-4);
    EXPECT_NEAR(amplitude_at(sent, 43750 / stream_rate), 0.01, 1e-5);
    EXPECT_LT(amplitude_at(sent, (port.rate() - 50e3) / stream_rate), 0.1 * 2e-5) << "image";
    EXPECT_GE(tape.least_lead, 0.010 * stream_rate);
  }
}

TEST(Allocations, AreCounted) {
  const std::size_t before = tests::allocations();
  const std::vector<int> some(10);
  EXPECT_EQ(tests::allocations(), before + 1);
}

TEST(DevicePort, SendsNothingUnaskedAndStopsAtAMishap) {
  Tape tape(10000);
  radio::DevicePort port(tape, port_setup(240e3, 12000, 10ms));
  port.next_block();
  EXPECT_EQ(tape.least_lead, INT64_MAX);
  tape.mishap = radio::Mishap{radio::Mishap::Kind::late};
  EXPECT_THROW(port.next_block(), InstrumentError);
  EXPECT_EQ(tape.stops, 1);
  EXPECT_THROW(port.finish(), InstrumentError);
}

class LateField : public testing::TestWithParam<nxdn::Rate> {
 protected:
  /// Plays a site to one burst in slot 2, and returns the frames on the air that acknowledge it.
  std::vector<Time> answers_with(Duration lead) const {
    using namespace nxdn;
    constexpr double stream_rate = 240e3;
    const Rate rate = GetParam();
    const BenchSettings settings(instrument::Instrument().profile());
    Tape tape(300000);
    radio::DevicePort port(tape, port_setup(stream_rate, 2.5 * bit_rate(rate), lead));
    const Block block = inbound_control_block(Message(Kind::reg_req), settings.location.ran());
    FrameSender unit(rate, stream_rate);
    unit.send(slot(), inbound_control_frame(block));
    unit.modulator().render(tape.heard);

    SiteTester site(rate, {});
    Transceiver radio(port, site, {rate, {{1, {centre, centre - 25e3}}}, Side::site});
    site.radio().open_control(1, settings.site(settings.location, 1));
    site.watch(1);
    std::ranges::transform(tape.heard, tape.heard.begin(), [n = 0.0](dsp::Sample sample) mutable {
      return 0.1F * sample * tone(-25e3 * n++ / stream_rate);
    });
    while (radio.now() < 1s) {
      radio.transmit_block();
      radio.receive_block();
      port.next_block();
    }
    const auto has_answer = [](const AirEvent& event) { return event.collision.received; };
    EXPECT_EQ(std::ranges::count_if(site.log().from(Side::site), has_answer), 1);

    std::vector<Time> answers;
    const Mode mode = mode_of(rate);
    FrameReceiver listener({stream_rate}, {&mode, 1}, [&](const ReceivedFrame& heard) {
      EXPECT_TRUE(heard.frame.has_good_block());
      const CollisionControl& field = heard.frame.collision;
      if (field.received && field.echo == crc_of(block)) answers.push_back(heard.reception.start);
    });
    listener.push(dsp::SampleView(tape.sent).first(240000));
    return answers;
  }

  Time slot() const { return 20ms + 4 * frame_period(GetParam()) + access_offset(GetParam()); }
};

TEST_P(LateField, IsFilledInAfterItsFrameHasBegunToGoOut) {
  const nxdn::Rate rate = GetParam();
  const Time due = slot() - access_offset(rate) + answer_lag(rate) * frame_period(rate);
  const Duration longest = longest_reply_delay(rate, nxdn::Side::site) - 3ms;
  // The answering frame begins 50 or 60 ms after the burst ends.
  ASSERT_GT(longest, 60ms);
  for (const Duration lead : {Duration(5ms), longest}) {
    const std::vector<Time> answers = answers_with(lead);
    ASSERT_EQ(answers.size(), 1U);
    EXPECT_NEAR(to_seconds(answers[0]), to_seconds(due), 0.002);
  }
}

TEST_P(LateField, IsAnErrorPastItsDeadline) {
  EXPECT_THAT([&] { answers_with(longest_reply_delay(GetParam(), nxdn::Side::site) + 8ms); },
              throws<InstrumentError>("ms late"));
}

INSTANTIATE_TEST_SUITE_P(Rates, LateField,
                         testing::Values(nxdn::Rate::bps4800, nxdn::Rate::bps9600));

core::Profile wired(double watts, double pad_db, double loss_db = 0) {
  core::Profile profile(instrument::Instrument::schema());
  profile.set("wiring.unit_power_w", watts);
  profile.set("wiring.pad_db", pad_db);
  profile.set("wiring.receive_loss_db", loss_db);
  profile.set("wiring.transmit_loss_db", loss_db);
  return profile;
}

TEST(PowerBudget, NamesThePaddingThatIsMissing) {
  EXPECT_THAT([] { require_safe_wiring(wired(5, 30), false); }, throws<InputError>("25 dB more"));
  EXPECT_THAT([] { require_safe_wiring(wired(50, 55), false); },
              throws<InputError>("pad_db to 65"));
  EXPECT_NO_THROW(require_safe_wiring(wired(5, 55), true));

  EXPECT_NO_THROW(require_safe_wiring(wired(50, 20, 50), false));
  EXPECT_THAT([] { require_safe_wiring(wired(50, 20, 50), true); },
              throws<InputError>("+27.0 dBm on the step attenuator"));

  radio::Calibration measured;
  measured.transmit_path_loss_db = {{.value = 53, .stated_db = 55}};
  EXPECT_THAT([&] { require_safe_wiring(wired(5, 55), false, measured); },
              throws<InputError>("transmit port"));
  EXPECT_NO_THROW(require_safe_wiring(wired(5, 57), false, measured));
}

class Steps : public radio::Attenuator {
  std::string description() const override { return {}; }
  double most_db() const override { return 63.25; }
  double step_db() const override { return 0.25; }
  double set(double attenuation_db) override { return attenuation_db; }
};

TEST(Levels, AddUpWhateverMakesThem) {
  const Steps steps;
  for (const radio::Attenuator* attenuator : {static_cast<const radio::Attenuator*>(&steps), {}}) {
    const LevelRange range{-50, 49.75, {0, 89.75}, -13, -50, attenuator};
    for (double dbm = range.highest_dbm(); dbm > range.lowest_dbm(); dbm -= 0.7) {
      const LevelSetting setting = range.setting_for(dbm);
      EXPECT_NEAR(-50 + setting.gain_db - 49.75 + setting.dbfs - setting.attenuation_db, dbm, 1e-9);
      EXPECT_LE(setting.dbfs, -13 + 1e-9);
      EXPECT_GE(setting.dbfs, -50);
    }
    EXPECT_THAT([&] { range.setting_for(-22); }, throws<InputError>("to -23 dBm"));
  }
}

TEST(Levels, AreInDbmOnlyWhereCalibrated) {
  const Tape tape(0);
  const core::Profile profile = wired(5, 55, 5);
  radio::Calibration known{.loop_gain_db = {{-46, centre, 20, 50}},
                           .receive_dbm = {{-24, centre, 20, 50}}};
  const radio::Tuning near{240e3, {{456e6, 20}}, {{centre, 50}}};
  const LevelScale stated(profile, known, tape, near);
  EXPECT_EQ(stated.received_dbm, -24 - 20 + 60);
  EXPECT_EQ(stated.sent_dbm, -70 + 50 - 60);

  known.receive_path_loss_db =
      known.transmit_path_loss_db = {{.value = 61.5, .frequency_hz = centre, .stated_db = 60}};
  const LevelScale measured(profile, known, tape, near);
  EXPECT_EQ(measured.received_dbm, -24 - 20 + 61.5);
  EXPECT_LT(measured.uncertainty_db, stated.uncertainty_db);

  const LevelScale rewired(wired(5, 65, 5), known, tape, near);
  EXPECT_EQ(rewired.received_dbm, -24 - 20 + 70);
  EXPECT_FALSE(LevelScale(core::Profile(profile.schema()), known, tape, near).received_dbm);

  const LevelScale elsewhere(profile, known, tape, {240e3, {{160e6, 20}}, {{155e6, 50}}});
  EXPECT_FALSE(elsewhere.received_dbm || elsewhere.sent_is_calibrated);
}

TEST(SimulatedBench, CarriesTheAirWithNoProfile) {
  const core::Profile profile = instrument::Instrument().profile();
  const nxdn::BenchSettings settings(profile);
  nxdn::TerminalTester tester(nxdn::Rate::bps4800, settings, 1);
  const auto site = nxdn::make_trunked_repeater(profile, {});
  site->handle(nxdn::ask::program_trunked_repeater({}));
  site->handle(nxdn::ask::power_on());
  tester.watch(settings.channels.control);
  nxdn::SimulatedBench bench(tester, *site, {nxdn::Rate::bps4800, settings.plan});
  while (bench.now() < 2s) bench.advance();
  EXPECT_GT(tester.log().from(nxdn::Side::site).size(), 15U);
}

TEST(Frequencies, AreReadAsPeopleWriteThem) {
  for (const char* text : {"451.00625 MHz", "451.00625M", "451.00625", "451006.25kHz", "451006250",
                           "4.5100625e8 Hz", " 0.45100625 GHZ "}) {
    EXPECT_EQ(parse_frequency(text), 451006250) << text;
  }
  for (const char* text : {"", "MHz", "nan", "-451M", "451,500", "451 dBm", "inf"})
    EXPECT_THROW(parse_frequency(text), InputError) << text;
}

}  // namespace
}  // namespace dibit::air
