#include "air/dpmr/rf_interface.hpp"

#include "air/dpmr/bench/requests.hpp"
#include "air/dpmr/modem.hpp"
#include "layer3/dpmr/framing.hpp"

namespace dibit::air::dpmr {
namespace {

using core::Profile;
using rf::Use;
using rf::Utterance;

/// A frequency that is set holds for a dPMR446 radio too.
BenchSettings settings_in(const Profile& profile) {
  BenchSettings settings = usual_settings(profile);
  if (profile.is_set("dpmr.frequency_mhz"))
    settings.frequency_hz = std::round(profile.number("dpmr.frequency_mhz") * 1e6);
  return settings;
}

/// An inquiry is a status poll, which a radio answers without troubling its user.
class PollListener : public rf::Listener {
 public:
  PollListener(double rate, Address unit, Callback callback)
      : unit_(unit),
        callback_(std::move(callback)),
        receiver_({rate}, [this](const ReceivedFrame& received) { hear(received); }) {
    // It stands for an ordinary radio.
    receiver_.set_refining(false);
  }

  void push(dsp::SampleView samples) override { receiver_.push(samples); }

 private:
  void hear(const ReceivedFrame& received) const {
    if (!received.frame.block.crc_ok) return;
    const Message message = Message::parse(received.frame.block);
    const bool asks = message.kind() == Kind::status_request && message.destination() == unit_;
    const bool answers = message.kind() == Kind::status_response && message.source() == unit_;
    callback_(asks      ? Utterance::inquiry
              : answers ? Utterance::answer
                        : Utterance::other,
              received.reception.start);
  }

  Address unit_;
  Callback callback_;
  FrameReceiver receiver_;
};

class DpmrInterface : public rf::Interface {
 public:
  const rf::Standard& standard() const override { return rf::standard_of(Mode::dpmr); }

  /// Every key has a default, so a profile that is silent on dPMR is not of a dPMR radio.
  bool is_declared(const Profile& profile) const override {
    return profile.source().empty() || profile.is_set("dpmr.modes");
  }

  rf::FrequencyKeys frequency_keys(Use /*use*/) const override {
    return {"dpmr.frequency_mhz", "dpmr.frequency_mhz"};
  }

  rf::Frequencies frequencies(Use /*use*/, const Profile& profile) const override {
    const double hz = settings_in(profile).frequency_hz;
    return {hz, hz};
  }

  core::Request program(Use /*use*/, const Profile& profile,
                        const std::string& /*where*/) const override {
    return ask::program_radio(ask::usual_program(profile, settings_in(profile)));
  }

  core::Request call(const Profile& profile) const override {
    return ask::place({.target = Target{settings_in(profile).ids.peer}});
  }

  /// PN9 in frames is a pattern of NXDN's.
  std::string pattern(const Profile& profile) const override {
    return profile.is_set("rf.pattern") ? Interface::pattern(profile) : "pn9";
  }

  SymbolStream signal(std::string_view name, const Profile& profile) const override {
    const BenchSettings bench = settings_in(profile);
    return make_signal({.name = std::string(name),
                        .mode = Mode::dpmr,
                        .source = static_cast<int>(bench.ids.peer),
                        .destination = static_cast<int>(bench.ids.unit),
                        .dpmr = {.colour_code = bench.colour_code}},
                       std::chrono::days(365));
  }

  std::optional<rf::PatternLayout> layout(std::string_view pattern) const override {
    // Only every other frame has a sync word.
    if (pattern == "tone")
      return rf::PatternLayout{sync_word(FrameType::even_payload).size() / 2, frame_bits, 2};
    return rf::pn9_layout(pattern);
  }

  phy::Symbols say(Utterance utterance, const Profile& profile) const override {
    const BenchSettings bench = settings_in(profile);
    Envelope item{make_header(Kind::status_request, bench.ids.peer, bench.ids.unit),
                  bench.colour_code};
    if (utterance == Utterance::answer) {
      item.header = item.header.reply(Kind::status_response);
      item.end.set("end_type", end_type::status);
    }
    Bits bits;
    for (const Frame& frame : signalling_item(item)) append(bits, encode_frame(frame));
    return phy::to_symbols(bits);
  }

  std::unique_ptr<rf::Listener> listen(double rate, const Profile& profile,
                                       rf::Listener::Callback callback) const override {
    return std::make_unique<PollListener>(rate, settings_in(profile).ids.unit, std::move(callback));
  }
};

}  // namespace

const rf::Interface& rf_interface() {
  static const DpmrInterface interface;
  return interface;
}

}  // namespace dibit::air::dpmr
