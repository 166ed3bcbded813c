#pragma once

#include <span>
#include <string_view>
#include <variant>

#include "material/bond_law.h"
#include "material/corotated.h"
#include "material/mooney_rivlin.h"
#include "material/neo_hookean.h"
#include "material/stretch.h"
#include "material/stvk.h"

namespace sinew {

/// Every elastic law. One that is added here gets its scene keys, its panel and its tests.
using Law = std::variant<NeoHookean, Stretch, Corotated, StVK, MooneyRivlin, BondLaw>;

/// std::visit, which kernels cannot call.
template <size_t kIndex = 0, class Visit>
SINEW_FN auto visit_law(const Law& law, Visit visit) {
  if constexpr (kIndex + 1 < std::variant_size_v<Law>) {
    if (law.index() != kIndex) return visit_law<kIndex + 1>(law, visit);
  }
  return visit(*std::get_if<kIndex>(&law));
}

template <class T>
SINEW_FN Response<T> respond(const Law& law, const Vec3<T>& sigma) {
  return visit_law(law, [&](const auto& chosen) SINEW_INLINE_LAMBDA { return chosen(sigma); });
}

template <class SomeLaw>
concept HasShortcut = requires(SomeLaw law, Stress<float> stress) {
  law.stress_without_svd(Mat3f{}, stress);
};

/// Uses the law's stress_without_svd() if it has one.
template <class T>
SINEW_FN bool try_shortcut(const Law& law, const Mat3<T>& f, Stress<T>& stress) {
  return visit_law(law, [&](const auto& chosen) SINEW_INLINE_LAMBDA {
    if constexpr (HasShortcut<decltype(chosen)>) return chosen.stress_without_svd(f, stress);
    return false;
  });
}

struct LawEntry {
  const char* name;
  std::span<const Parameter> parameters;
  std::span<const BasisParameter> bases;
  Law (*make)(const MaterialSettings&);
};

std::span<const LawEntry> all_laws();

/// Throws InputError if there is none of that name.
const LawEntry& law_named(std::string_view name);

}  // namespace sinew
