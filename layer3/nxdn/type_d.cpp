#include "layer3/nxdn/type_d.hpp"

#include <array>

#include "layer3/nxdn/elements.hpp"

namespace dibit::layer3::nxdn {
namespace {

const Layout& scch_layout(int kind) {
  const Element* number = &elements().number;
  static const Element repeater{
      Notation::decimal, {{31, "call over"}}, nullptr, [](std::uint64_t) { return true; }};
  static const Element id{
      Notation::decimal,
      {{2046, "idle"}, {2045, "halt"}, {2044, "free repeater"}, {2041, "site id"}},
      nullptr,
      [](std::uint64_t) { return true; }};
  const auto addressed = [&](std::string_view name, std::string_view role, const Element* ids) {
    return Layout{name,
                  {{"area", 2, 1, number},
                   {"repeater", 3, 5, &repeater},
                   {"home_repeater", 8, 5, number},
                   {role, 13, 11, ids},
                   {"group_or_unit", 24, 1, number}}};
  };
  static const std::array layouts{addressed("TYPE_D INFO4", "destination", &id),
                                  addressed("TYPE_D INFO3", "source", number),
                                  addressed("TYPE_D INFO2", "destination", number),
                                  Layout{"TYPE_D INFO1",
                                         {{"area", 2, 1, number},
                                          {"repeater", 3, 5, &repeater},
                                          {"option", 13, 3, number},
                                          {"cipher", 16, 2, &elements().cipher},
                                          {"key_id", 18, 6, number}}}};
  return layouts[kind];
}

}  // namespace

MessageView label_type_d(const layer2::nxdn::Block& block) {
  if (block.channel == layer2::nxdn::Channel::scch) {
    return Record(scch_layout(block.octets[0] >> 6), block.octets).view();
  }
  static const Layout other{"TYPE_D", {{"type", 2, 6, &elements().code}}};
  return Record(other, block.octets).view();
}

}  // namespace dibit::layer3::nxdn
