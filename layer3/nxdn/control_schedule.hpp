#pragma once

#include <deque>

#include "layer3/nxdn/codes.hpp"
#include "layer3/nxdn/framing.hpp"
#include "layer3/nxdn/site_identity.hpp"

namespace dibit::layer3::nxdn {

/// What a site says about itself.
struct SiteParameters {
  LocationId location;
  ChannelStructure structure;
  int services = service::registration | service::group_registration | service::voice |
                 service::data | service::short_data | service::status;
  int restriction = 0;
  int first_control = 1;
  int second_control = 0;
  /// Puts two short messages in one frame where it can.
  bool dual_messages = false;

  Message site_info() const;
};

/// Fills the superframe of one outbound control channel. Whatever is addressed to a unit goes in
/// paging frames, since a unit may sleep through the others.
class ControlSchedule {
 public:
  explicit ControlSchedule(const SiteParameters& site) : site_(site) {}

  const SiteParameters& site() const { return site_; }

  void queue(Message message) { waiting_.push_back(std::move(message)); }
  bool is_empty() const { return waiting_.empty(); }

  /// With the collision-control field at rest.
  Frame next();

 private:
  Message take();
  Message broadcast();

  SiteParameters site_;
  std::deque<Message> waiting_;
  int position_ = 0;
  int broadcasts_ = 0;
};

}  // namespace dibit::layer3::nxdn
