#pragma once

#include <span>

#include "core/operator_port.hpp"

/// The arguments of operator requests, as a reference unit reads them. One that is absent gives
/// `fallback`, and one that is not understood throws InputError.
namespace dibit::air::argument {

/// By index. An empty name stands for a value that cannot be asked for.
using Names = std::span<const std::string_view>;

std::string name_at(Names names, auto index) {
  return std::string(names[static_cast<std::size_t>(index)]);
}

int choice(const core::Request& request, std::string_view key, Names names, int fallback = 0);
int number(const core::Request& request, std::string_view key, int lowest, int highest,
           int fallback = 0);

}  // namespace dibit::air::argument
