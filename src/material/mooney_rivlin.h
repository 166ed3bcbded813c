#pragma once

#include "material/neo_hookean.h"

namespace sinew {

/// A neo-Hookean law in which a part m of the shear modulus resists change of area instead of length:
///   ψ = neo-Hookean((1 − m) μ, λ) + m μ/2 (I₂ − 4 J + 1),   I₂ = Σ (σⱼ σₖ)².
/// The added term is never negative, and leaves λ alone. With J = 1 these are the usual C₁ = (1 − m) μ/2 and
/// C₂ = m μ/2.
struct MooneyRivlin {
  static constexpr const char* kName = "mooney_rivlin";
  static constexpr std::array kParameters{kYoung, kPoisson, kMooney};
  static constexpr std::array<BasisParameter, 0> kBases{};

  NeoHookean lengths;
  float areas;  ///< m μ

  static MooneyRivlin from(const MaterialSettings& settings) {
    const auto [mu, lambda] = lame_from(settings.young, settings.poisson);
    const auto areas = static_cast<float>(settings.mooney * mu);
    return {{{mu - areas, lambda}}, areas};
  }

  template <class T>
  SINEW_FN Response<T> operator()(const Vec3<T>& sigma) const {
    const Vec3<T> area{sigma.y * sigma.z, sigma.z * sigma.x, sigma.x * sigma.y};
    const T squares = squared_length(sigma);
    Response<T> response = lengths(sigma);
    response.energy += 0.5F * areas * (squared_length(area) - 4.0F * sigma.x * area.x + 1.0F);
    for (int k = 0; k < 3; ++k)
      response.stress[k] += areas * (sigma[k] * (squares - square(sigma[k])) - 2.0F * area[k]);
    response.tangent.mu += areas * max(0.5F * (squares - 1.0F), T(1));
    return response;
  }
};

}  // namespace sinew
