#pragma once

#include "base/fields.hpp"
#include "layer3/nxdn/catalogue.hpp"

namespace dibit::layer3::nxdn {

class Message : public Record {
 public:
  /// A message of its least length with every field zero.
  explicit Message(Kind kind);

  /// Reads the layer 3 octets of a block. Never fails: what is not understood is Kind::unknown.
  static Message parse(OctetView octets, Channel carrier, Direction direction,
                       bool direct_frequency = false);

  const Format& format() const { return *format_; }
  Kind kind() const { return format_->kind; }
  bool is_truncated() const { return octets().size() < format_->length; }

  /// A field of up to 31 bits.
  int operator[](std::string_view field) const { return static_cast<int>(get(field)); }

  Message with(std::string_view field, std::uint64_t value) const;
  /// A message of another kind with the values of the fields that the two have in common.
  Message as(Kind other) const;
  /// Likewise, with source and destination exchanged.
  Message reply(Kind other) const;

  /// The octets up to the last that is not zero, or up to the least length.
  OctetView significant_octets() const;

  /// The zeros that fill a carrier make no difference.
  bool operator==(const Message& other) const;

 private:
  Message(const Format& format, Octets octets);

  const Format* format_;
};

}  // namespace dibit::layer3::nxdn
