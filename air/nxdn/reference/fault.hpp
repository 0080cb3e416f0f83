#pragma once

#include <algorithm>
#include <memory>

#include "air/nxdn/names.hpp"
#include "layer3/nxdn/stations/conventional_repeater.hpp"
#include "layer3/nxdn/stations/network.hpp"

namespace dibit::air::nxdn {

/// What a reference unit is built from. A fault changes this, and nothing else.
struct Blueprint {
  UnitSettings unit;
  ControllerSettings system;
  RepeaterSettings repeater;
  Seam seam;
};

using Mistake = std::function<void(Blueprint&)>;

/// A mistake that real firmware makes. It knows nothing of the case that is running.
struct Fault {
  std::string_view name;
  std::string_view description;
  Mistake make;
};

using Faults = std::vector<Fault>;

/// Null if there is none of that name.
inline const Fault* find_fault(const Faults& faults, std::string_view name) {
  const auto found = std::ranges::find(faults, name, &Fault::name);
  return found == faults.end() ? nullptr : &*found;
}

const Faults& trunked_unit_faults();
const Faults& trunked_repeater_faults();
const Faults& conventional_faults();

/// Mistakes that trunked and conventional radios can both make.
Faults common_unit_faults();

/// The ways to make a mistake. Each adds to what the seam already does.
namespace mistake {

using Kinds = std::vector<Kind>;
using Change = std::function<std::uint64_t(std::uint64_t)>;

Change to(std::uint64_t value);
Change flipping(std::uint64_t bits);
Change replacing(std::uint64_t from, std::uint64_t to);

Mistake sends(Kinds kinds, std::string_view field, Change change);
Mistake sends_ids_swapped(Kinds kinds);
Mistake never_sends(Kinds kinds);
Mistake writes(std::function<bool(Message&)> hook);

Mistake misreads(Kinds kinds, std::string_view field, Change change);
Mistake ignores(Kinds kinds);
/// Answers with one of these causes.
Mistake ignores_causes(Kinds kinds, std::vector<int> causes);
Mistake reads(std::function<void(Reading&)> hook);
/// Changes the VCALL that voice is played under.
Mistake reads_calls(std::function<void(Message&)> hook);
Mistake reads_packets(std::function<void(ReceivedPacket&)> hook);

Mistake sends_frames(std::function<bool(AirFrame&)> hook);
Mistake hears_frames(std::function<bool(AirFrame&)> hook);
Mistake sends_access_field(std::function<void(CollisionControl&)> change);
Mistake hears_access_field(std::function<void(CollisionControl&)> change);

Mistake both(Mistake first, Mistake second);

/// For the hooks above. Each returns true, so as to keep the frame.
bool garble_voice(AirFrame& frame);
bool set_ran(AirFrame& frame, int ran);
bool clear_cipher_type(AirFrame& frame);
bool corrupt_user_data(AirFrame& frame);

}  // namespace mistake

}  // namespace dibit::air::nxdn
