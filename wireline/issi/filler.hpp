#pragma once

#include "wireline/net/endpoint.hpp"
#include "wireline/net/keep_alive.hpp"
#include "wireline/sip/rtp.hpp"

namespace dibit::wireline::issi {

/// RTCP, STUN and packets with nothing in them may share the port (RFC 6263).
/// `rtp` is the datagram, parsed.
inline bool is_filler(OctetView datagram, const std::optional<sip::RtpPacket>& rtp) {
  return net::is_keep_alive(net::as_text(datagram)) || sip::is_rtcp(datagram) ||
         (rtp && rtp->payload.empty());
}

}  // namespace dibit::wireline::issi
