#pragma once

#include <optional>
#include <string>
#include <string_view>

#include "dsp/samples.hpp"

namespace dibit::radio {

/// How bare samples are laid out in bytes.
struct Encoding {
  enum class Number { unsigned_integer, signed_integer, floating };

  dsp::SampleKind kind = dsp::SampleKind::iq;
  Number number = Number::floating;
  std::size_t bytes = 4;
  bool big_endian = false;

  std::size_t sample_bytes() const { return kind == dsp::SampleKind::iq ? 2 * bytes : bytes; }

  /// cu8, cs8, cs16, cf32, s16, and the other names that those go by.
  static std::optional<Encoding> from_name(std::string_view name);
  /// SigMF's core:datatype.
  static std::optional<Encoding> from_sigmf(std::string_view datatype);
  std::string sigmf_name() const;

  void decode(std::span<const unsigned char> in, std::span<dsp::Sample> out) const;
  /// Little-endian only. Integers clip at full scale.
  void encode(dsp::SampleView in, std::span<unsigned char> out) const;
};

}  // namespace dibit::radio
