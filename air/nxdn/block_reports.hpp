#pragma once

#include "air/monitor_reports.hpp"
#include "air/nxdn/modem.hpp"
#include "layer3/nxdn/channel_reader.hpp"

/// Words what was read from a frame for the monitor's front ends.
namespace dibit::air::nxdn {

BlockReport report_block(const ReceivedFrame& received, const Reading& reading, std::size_t index);
BlockReport report_packet(const ReceivedFrame& received, const ReceivedPacket& packet);
BlockReport report_voice(const ReceivedFrame& received, const HeardVoice& voice);

}  // namespace dibit::air::nxdn
