#include "air/live/call_box.hpp"

#include <algorithm>

#include "air/dpmr/bench/settings.hpp"
#include "air/rf/rig.hpp"
#include "base/error.hpp"

namespace dibit::air {
namespace {

std::unique_ptr<Connection> connect_wide(Mode mode, ConnectionRequest request,
                                         Duration longest_delay,
                                         const core::RunConditions& conditions) {
  request.rate = rf::connection_for(mode, {}, false).rate;
  require_timely(request, conditions, longest_delay, "random access");
  return connect(request, conditions);
}

}  // namespace

CallBox::CallBox(Mode mode, ConnectionRequest request, Duration longest_delay,
                 const core::RunConditions& conditions)
    : ConnectedBench(connect_wide(mode, std::move(request), longest_delay, conditions), {}, {}) {}

KnownRadio* CallBox::note_radio(const std::string& id) {
  constexpr std::size_t most_radios = 1000;
  std::vector<KnownRadio>& radios = state_.radios;
  const auto found = std::ranges::find(radios, id, &KnownRadio::id);
  if (found == radios.end() && radios.size() == most_radios) return nullptr;
  KnownRadio& radio = found != radios.end() ? *found : radios.emplace_back(KnownRadio{id});
  radio.last_heard = now();
  return &radio;
}

std::unique_ptr<CallBox> make_call_box(Mode mode, const core::RunConditions& conditions) {
  return is_nxdn(mode) ? nxdn::make_call_box(mode, conditions) : dpmr::make_call_box(conditions);
}

void check_order(Mode mode, const CallOrder& order, const core::Profile& profile) {
  using enum CallOrder::Kind;
  if (order.kind == hang_up) return;
  if (order.to_group && (order.kind == page || order.kind == stun || order.kind == revive))
    throw InputError("that goes to one radio, not to a group.");
  if (order.kind == short_data && order.data.empty()) throw InputError("there is no data to send.");
  is_nxdn(mode) ? nxdn::check_order(order, profile) : dpmr::check_order(order, profile);
}

rf::Frequencies call_box_frequencies(Mode mode, const core::Profile& profile) {
  if (is_nxdn(mode)) return rf::interface_of(mode).frequencies(rf::Use::access, profile);
  const double hz = dpmr::usual_settings(profile).frequency_hz;
  return {hz, hz};
}

}  // namespace dibit::air
