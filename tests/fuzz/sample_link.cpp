// The messages of a sample link's peer, read as one stream, and the link's arguments.
// Built with: radio/link/inbox.cpp radio/link/pipe.cpp radio/link/settings.cpp
// Packages: libzmq
#include "base/text.hpp"
#include "radio/link/inbox.hpp"
#include "radio/link/settings.hpp"
#include "tests/fuzz/fuzzing.hpp"

namespace {

using namespace dibit;

void read_as_arguments(const std::string& text) {
  radio::DeviceArguments arguments;
  for (const std::string& pair : split(text, ','))
    arguments[pair.substr(0, pair.find('='))] = pair.substr(pair.find('=') + 1);
  const radio::LinkSettings settings = radio::link_settings(arguments);
  fuzz::require(settings.timeout.count() > 0 && settings.rate.value_or(1) > 0);
}

/// What comes out must be what went in, at its own place in the stream.
void read_some(radio::Inbox& inbox, std::size_t skipped, std::size_t count, std::string_view sent) {
  inbox.skip_to(inbox.position() + static_cast<std::int64_t>(skipped));
  const std::string_view left = sent.substr(inbox.position() * sizeof(dsp::Sample));
  dsp::Samples got(count);
  got.resize(inbox.read(got));
  const std::string_view bytes(reinterpret_cast<const char*>(got.data()),
                               got.size() * sizeof(dsp::Sample));
  fuzz::require(bytes == left.substr(0, count * sizeof(dsp::Sample)));
  for (const dsp::Sample sample : got) fuzz::require(std::isfinite(std::norm(sample)));
}

/// Each turn is a length, how much to skip and to read after it, and a message of that length.
void read_as_messages(std::string_view turns) {
  zmq::context_t context(0);
  zmq::socket_t peer(context, zmq::socket_type::push);
  peer.set(zmq::sockopt::linger, 0);
  peer.bind("inproc://peer");
  radio::Pipe pipe(context, radio::Pipe::Way::in, "inproc://peer");
  radio::Inbox inbox;
  std::string sent;
  while (turns.size() >= 2) {
    const std::string_view message = turns.substr(2, static_cast<std::uint8_t>(turns[0]));
    const auto wish = static_cast<std::uint8_t>(turns[1]);
    turns.remove_prefix(2 + message.size());
    peer.send(zmq::buffer(message));
    zmq::pollitem_t arrival = pipe.poll_item();
    while (zmq_poll(&arrival, 1, -1) < 0) fuzz::require(zmq_errno() == EINTR);
    fuzz::require(inbox.fill_from(pipe) != message.empty());
    sent += message;
    read_some(inbox, wish >> 5U, wish & 31U, sent);
  }
}

}  // namespace

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  const std::string content(data, data + size);
  fuzz::may_refuse(read_as_arguments, content);
  try {
    fuzz::may_refuse<InstrumentError>(read_as_messages, content);
  } catch (const zmq::error_t& error) {
    // The fuzzer's own alarm can interrupt the peer.
    fuzz::require(error.num() == EINTR);
  }
  return 0;
}
