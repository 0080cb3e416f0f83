#include "radio/encoding.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <bit>
#include <cstring>
#include <limits>

namespace dibit::radio {
namespace {

static_assert(std::endian::native == std::endian::little);

struct Int24 {
  std::array<unsigned char, 3> bytes;
};

template <class Stored>
float to_float(Stored value) {
  if constexpr (std::is_same_v<Stored, Int24>) {
    return to_float(static_cast<std::int32_t>(value.bytes[0] << 8U | value.bytes[1] << 16U |
                                              static_cast<unsigned>(value.bytes[2]) << 24U));
  } else if constexpr (std::is_floating_point_v<Stored>) {
    return static_cast<float>(value);
  } else {
    constexpr auto half_range = static_cast<float>(1ULL << (8 * sizeof(Stored) - 1));
    constexpr float zero = std::is_signed_v<Stored> ? 0 : half_range - 0.5F;
    return (static_cast<float>(value) - zero) * (1 / half_range);
  }
}

template <class Stored>
Stored from_float(float value) {
  if constexpr (std::is_same_v<Stored, Int24>) {
    const auto wide = std::bit_cast<std::array<unsigned char, 4>>(from_float<std::int32_t>(value));
    return {{wide[1], wide[2], wide[3]}};
  } else if constexpr (std::is_floating_point_v<Stored>) {
    return value;
  } else {
    constexpr auto half_range = static_cast<double>(1ULL << (8 * sizeof(Stored) - 1));
    constexpr double zero = std::is_signed_v<Stored> ? 0 : half_range - 0.5;
    return static_cast<Stored>(std::clamp<double>(std::rint(value * half_range + zero),
                                                  std::numeric_limits<Stored>::min(),
                                                  std::numeric_limits<Stored>::max()));
  }
}

/// Calls `action` with a value of the type that holds one stored number.
template <class Action>
void with_stored_type(const Encoding& encoding, Action action) {
  const bool is_signed = encoding.number == Encoding::Number::signed_integer;
  if (encoding.number == Encoding::Number::floating) {
    encoding.bytes == 8 ? action(double{}) : action(float{});
  } else if (encoding.bytes == 1) {
    is_signed ? action(std::int8_t{}) : action(std::uint8_t{});
  } else if (encoding.bytes == 2) {
    is_signed ? action(std::int16_t{}) : action(std::uint16_t{});
  } else if (encoding.bytes == 3) {
    action(Int24{});
  } else {
    is_signed ? action(std::int32_t{}) : action(std::uint32_t{});
  }
}

}  // namespace

std::optional<Encoding> Encoding::from_name(std::string_view name) {
  constexpr std::array<std::pair<std::string_view, std::string_view>, 8> names{{{"cu8", "cu8"},
                                                                                {"cs8", "ci8"},
                                                                                {"cs16", "ci16"},
                                                                                {"sc16", "ci16"},
                                                                                {"cf32", "cf32"},
                                                                                {"fc32", "cf32"},
                                                                                {"cfile", "cf32"},
                                                                                {"s16", "ri16"}}};
  for (const auto& [known, datatype] : names) {
    if (known == name) return from_sigmf(datatype);
  }
  return std::nullopt;
}

std::optional<Encoding> Encoding::from_sigmf(std::string_view datatype) {
  Encoding encoding;
  encoding.big_endian = datatype.ends_with("_be");
  if (encoding.big_endian || datatype.ends_with("_le")) datatype.remove_suffix(3);
  if (!datatype.starts_with('c') && !datatype.starts_with('r')) return std::nullopt;
  encoding.kind = datatype[0] == 'c' ? dsp::SampleKind::iq : dsp::SampleKind::audio;
  constexpr std::array<std::string_view, 8> numbers{"f32", "f64", "i8",  "i16",
                                                    "i32", "u8",  "u16", "u32"};
  const std::string_view number = datatype.substr(1);
  if (std::ranges::find(numbers, number) == numbers.end()) return std::nullopt;
  encoding.number = number[0] == 'f'   ? Number::floating
                    : number[0] == 'i' ? Number::signed_integer
                                       : Number::unsigned_integer;
  encoding.bytes = std::stoul(std::string(number.substr(1))) / 8;
  return encoding;
}

std::string Encoding::sigmf_name() const {
  return fmt::format("{}{}{}{}", kind == dsp::SampleKind::iq ? 'c' : 'r',
                     "uif"[static_cast<int>(number)], 8 * bytes,
                     bytes == 1   ? ""
                     : big_endian ? "_be"
                                  : "_le");
}

void Encoding::decode(std::span<const unsigned char> in, std::span<dsp::Sample> out) const {
  std::vector<unsigned char> swapped;
  if (big_endian) {
    swapped.assign(in.begin(), in.end());
    for (std::size_t at = 0; at + bytes <= swapped.size(); at += bytes) {
      std::ranges::reverse(std::span(swapped).subspan(at, bytes));
    }
    in = swapped;
  }
  with_stored_type(*this, [&]<class Stored>(Stored) {
    const auto value = [first = in.data()](std::size_t index) {
      Stored stored;
      std::memcpy(&stored, first + index * sizeof stored, sizeof stored);
      return to_float(stored);
    };
    if (kind == dsp::SampleKind::iq) {
      for (std::size_t n = 0; n < out.size(); ++n) out[n] = {value(2 * n), value(2 * n + 1)};
    } else {
      for (std::size_t n = 0; n < out.size(); ++n) out[n] = value(n);
    }
  });
}

void Encoding::encode(dsp::SampleView in, std::span<unsigned char> out) const {
  with_stored_type(*this, [&]<class Stored>(Stored) {
    unsigned char* next = out.data();
    const auto put = [&](float value) {
      const auto stored = from_float<Stored>(value);
      std::memcpy(next, &stored, sizeof stored);
      next += sizeof stored;
    };
    for (const dsp::Sample sample : in) {
      put(sample.real());
      if (kind == dsp::SampleKind::iq) put(sample.imag());
    }
  });
}

}  // namespace dibit::radio
