#include "air/nxdn/reference/fault.hpp"

#include <algorithm>

namespace dibit::air::nxdn::mistake {
namespace {

bool is_among(const Kinds& kinds, const Message& message) {
  return std::ranges::count(kinds, message.kind()) > 0;
}

void change_field(Message& message, const Kinds& kinds, std::string_view field,
                  const Change& change) {
  if (!is_among(kinds, message) || !message.has(field)) return;
  const int width = message.layout().field(field).width;
  message.set(field, change(message.get(field)) & (~std::uint64_t{0} >> (64 - width)));
}

template <class Item>
Mistake adding(std::function<bool(Item&)> Seam::*place, std::function<bool(Item&)> hook) {
  return [place, hook = std::move(hook)](Blueprint& blueprint) {
    blueprint.seam.*place = [earlier = blueprint.seam.*place, hook](Item& item) {
      return earlier(item) && hook(item);
    };
  };
}

Mistake drops_heard(std::function<bool(const Message&)> unwanted) {
  return reads([unwanted = std::move(unwanted)](Reading& reading) {
    std::erase_if(reading.messages, [&](const HeardMessage& one) { return unwanted(one.message); });
    if (reading.packet && unwanted(reading.packet->header)) reading.packet.reset();
  });
}

std::function<bool(AirFrame&)> on_access_field(std::function<void(CollisionControl&)> change) {
  return [change = std::move(change)](AirFrame& frame) {
    if (frame.frame.lich.body() == Body::cac) change(frame.frame.collision);
    return true;
  };
}

}  // namespace

Change to(std::uint64_t value) {
  return [value](std::uint64_t) { return value; };
}

Change flipping(std::uint64_t bits) {
  return [bits](std::uint64_t value) { return value ^ bits; };
}

Change replacing(std::uint64_t from, std::uint64_t to) {
  return [from, to](std::uint64_t value) { return value == from ? to : value; };
}

Mistake writes(std::function<bool(Message&)> hook) { return adding(&Seam::write, std::move(hook)); }

Mistake sends(Kinds kinds, std::string_view field, Change change) {
  return writes([kinds = std::move(kinds), field, change = std::move(change)](Message& message) {
    change_field(message, kinds, field, change);
    return true;
  });
}

Mistake sends_ids_swapped(Kinds kinds) {
  return writes([kinds = std::move(kinds)](Message& message) {
    if (is_among(kinds, message)) {
      message =
          message.with("source", message["destination"]).with("destination", message["source"]);
    }
    return true;
  });
}

Mistake never_sends(Kinds kinds) {
  return writes([kinds = std::move(kinds)](Message& message) { return !is_among(kinds, message); });
}

Mistake reads(std::function<void(Reading&)> hook) {
  return [hook = std::move(hook)](Blueprint& blueprint) {
    blueprint.seam.read = [earlier = blueprint.seam.read, hook](Reading& reading) {
      earlier(reading);
      hook(reading);
    };
  };
}

Mistake reads_calls(std::function<void(Message&)> hook) {
  return reads([hook = std::move(hook)](Reading& reading) {
    if (reading.announcement) hook(*reading.announcement);
  });
}

Mistake reads_packets(std::function<void(ReceivedPacket&)> hook) {
  return reads([hook = std::move(hook)](Reading& reading) {
    if (reading.packet) hook(*reading.packet);
  });
}

Mistake misreads(Kinds kinds, std::string_view field, Change change) {
  return reads([kinds = std::move(kinds), field, change = std::move(change)](Reading& reading) {
    for (HeardMessage& one : reading.messages) change_field(one.message, kinds, field, change);
  });
}

Mistake ignores(Kinds kinds) {
  return drops_heard(
      [kinds = std::move(kinds)](const Message& message) { return is_among(kinds, message); });
}

Mistake ignores_causes(Kinds kinds, std::vector<int> causes) {
  return drops_heard(
      [kinds = std::move(kinds), causes = std::move(causes)](const Message& message) {
        return is_among(kinds, message) && std::ranges::count(causes, message["cause"]) > 0;
      });
}

Mistake sends_frames(std::function<bool(AirFrame&)> hook) {
  return adding(&Seam::frame_out, std::move(hook));
}

Mistake hears_frames(std::function<bool(AirFrame&)> hook) {
  return adding(&Seam::frame_in, std::move(hook));
}

Mistake sends_access_field(std::function<void(CollisionControl&)> change) {
  return sends_frames(on_access_field(std::move(change)));
}

Mistake hears_access_field(std::function<void(CollisionControl&)> change) {
  return hears_frames(on_access_field(std::move(change)));
}

Mistake both(Mistake first, Mistake second) {
  return [first = std::move(first), second = std::move(second)](Blueprint& blueprint) {
    first(blueprint);
    second(blueprint);
  };
}

bool garble_voice(AirFrame& frame) {
  for (Bits& half : frame.frame.voice) std::ranges::reverse(half);
  return true;
}

bool set_ran(AirFrame& frame, int ran) {
  for (Block& block : frame.frame.blocks) block.ran = ran % 64;
  return true;
}

bool clear_cipher_type(AirFrame& frame) {
  constexpr std::size_t cipher_octet = 7;
  for (Block& block : frame.frame.blocks) {
    const bool is_vcall =
        block.channel == Channel::facch1 && block.octets[0] == format_of(Kind::vcall).type;
    if (is_vcall) block.octets.at(cipher_octet) = 0;
  }
  return true;
}

bool corrupt_user_data(AirFrame& frame) {
  for (Block& block : frame.frame.blocks) {
    const bool is_block =
        block.channel == Channel::udch && block.octets[0] == format_of(Kind::dcall_block).type;
    if (is_block) block.octets.at(2) ^= 1U;
  }
  return true;
}

}  // namespace dibit::air::nxdn::mistake
