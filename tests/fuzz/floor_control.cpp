// Built with: wireline/mcx/media/floor_message.cpp wireline/mcx/media/floor_server.cpp
// Built with: wireline/mcx/media/floor_client.cpp wireline/mcx/wire.cpp
// Packages: libcrypto
#include <cstdlib>

#include "wireline/mcx/media/floor_client.hpp"
#include "wireline/mcx/media/floor_server.hpp"

/// Whatever is read must be read the same after it is written again, and upset neither end.
extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  namespace mcx = dibit::wireline::mcx;
  mcx::FloorMessage message;
  try {
    message = mcx::FloorMessage::decode({data, size});
  } catch (const mcx::BadMessage&) {
    return 0;
  }
  if (mcx::FloorMessage::decode(message.encode()) != message) std::abort();
  message.view();

  mcx::FloorServer server({.queueing = (message.ssrc & 1) != 0});
  if ((message.ssrc & 2) != 0) server.other_takes({});
  server.receive(message, {});
  mcx::FloorClient client({});
  client.press({});
  client.receive(message, {});
  for (const mcx::FloorMessage& answer : server.take_output()) {
    client.receive(mcx::FloorMessage::decode(answer.encode()), {});
  }
  return 0;
}
