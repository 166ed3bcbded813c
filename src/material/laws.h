#pragma once

#include <span>
#include <string_view>
#include <variant>

#include "material/neo_hookean.h"
#include "material/stretch.h"

namespace sinew {

/// Every elastic law. One that is added here gets its scene keys, its panel and its tests.
using Law = std::variant<NeoHookean, Stretch>;

template <class T, size_t kIndex = 0>
SINEW_FN Response<T> respond(const Law& law, const Vec3<T>& sigma) {
  if constexpr (kIndex + 1 < std::variant_size_v<Law>) {
    if (law.index() != kIndex) return respond<T, kIndex + 1>(law, sigma);
  }
  const auto* chosen = std::get_if<kIndex>(&law);
  return (*chosen)(sigma);
}

struct LawEntry {
  const char* name;
  std::span<const Parameter> parameters;
  bool has_basis;
  Law (*make)(const MaterialSettings&);
};

std::span<const LawEntry> all_laws();

/// Throws InputError if there is none of that name.
const LawEntry& law_named(std::string_view name);

}  // namespace sinew
