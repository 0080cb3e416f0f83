#pragma once

#include <memory>

#include "air/rf/standard.hpp"
#include "air/signal.hpp"
#include "core/operator_port.hpp"
#include "core/profile.hpp"
#include "dsp/samples.hpp"

/// RF measurements on a unit, in any mode.
namespace dibit::air::rf {

/// What the unit is set up for.
enum class Use {
  /// Sending a test pattern, or counting the errors in one.
  test,
  /// Answering inquiries.
  acknowledgement,
  /// Sending bursts in the slots of a control channel.
  access
};

struct Frequencies {
  double to_unit_hz;
  double from_unit_hz;
};

/// The profile's keys for those, in megahertz.
struct FrequencyKeys {
  std::string to_unit;
  std::string from_unit;
};

/// How a test pattern repeats, for a receiver that counts its errors.
struct PatternLayout {
  std::size_t sync_symbols;
  std::size_t frame_symbols;
  std::size_t frames;
};

/// Nothing unless the pattern is one of the two of PN9.
std::optional<PatternLayout> pn9_layout(std::string_view pattern);

/// The few things that RF tests say to a unit, or hear from it.
enum class Utterance { inquiry, answer, control_frame, access_burst, other };

class Listener {
 public:
  /// `start` is that of the frame, counted from the listener's first sample.
  using Callback = std::function<void(Utterance heard, Time start)>;

  virtual ~Listener() = default;
  virtual void push(dsp::SampleView samples) = 0;
};

/// All that the RF cases know of an air interface, beside its Standard.
class Interface {
 public:
  virtual ~Interface() = default;

  virtual const Standard& standard() const = 0;
  virtual bool is_declared(const core::Profile& profile) const = 0;
  virtual FrequencyKeys frequency_keys(Use use) const = 0;

  /// The `program` request, with this mode's own arguments.
  virtual core::Request program(Use use, const core::Profile& profile,
                                const std::string& where) const = 0;
  /// A `ptt_press` that makes a unit that is set up for access send bursts.
  virtual core::Request call(const core::Profile& profile) const = 0;

  /// The name of the test pattern that the unit has.
  virtual std::string pattern(const core::Profile& profile) const {
    return profile.text("rf.pattern");
  }
  /// A test pattern or "control-channel", without a gap or an end.
  virtual SymbolStream signal(std::string_view name, const core::Profile& profile) const = 0;
  /// Nothing for a pattern whose errors cannot be counted.
  virtual std::optional<PatternLayout> layout(std::string_view pattern) const = 0;
  /// A whole transmission: an inquiry, its answer, or an access burst.
  virtual phy::Symbols say(Utterance utterance, const core::Profile& profile) const = 0;
  /// The profile must outlive the listener.
  virtual std::unique_ptr<Listener> listen(double rate, const core::Profile& profile,
                                           Listener::Callback callback) const = 0;

  /// By default, the values of frequency_keys().
  virtual Frequencies frequencies(Use use, const core::Profile& profile) const;
};

/// The modes that the RF cases can be run in.
std::vector<Mode> testable_modes();
const Interface& interface_of(Mode mode);

/// Throws InputError if no mode has this variant.
Mode mode_of_variant(std::string_view variant);

}  // namespace dibit::air::rf
