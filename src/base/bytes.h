#pragma once

#include <bit>
#include <string_view>

namespace sinew {

static_assert(std::endian::native == std::endian::little,
              "Sinew's binary files hold numbers as they lie in memory");

template <class Value>
std::string_view bytes_of(const Value& value) {
  return {reinterpret_cast<const char*>(&value), sizeof value};
}

/// The bytes of the items in a vector or a span.
template <class List>
std::string_view bytes_in(const List& list) {
  return {reinterpret_cast<const char*>(list.data()), list.size() * sizeof(*list.data())};
}

}  // namespace sinew
