#pragma once

#include <array>

#include "material/parameters.h"
#include "material/response.h"

namespace sinew {

/// ψ = μ Σ (σₖ − 1)² + λ/2 (Σ σₖ − 3)²: linear elasticity in a frame that turns with the matter.
struct Corotated {
  static constexpr const char* kName = "corotated";
  static constexpr std::array kParameters{kYoung, kPoisson};
  static constexpr std::array<BasisParameter, 0> kBases{};

  Lame<float> lame;

  static Corotated from(const MaterialSettings& settings) {
    return {lame_from(settings.young, settings.poisson)};
  }

  template <class T>
  SINEW_FN Response<T> operator()(const Vec3<T>& sigma) const {
    const auto [mu, lambda] = lame;
    const Vec3<T> strain = sigma - Vec3<T>::all(1);
    const T swelling = strain.x + strain.y + strain.z;
    return {mu * squared_length(strain) + 0.5F * lambda * square(swelling),
            strain * (2 * mu) + Vec3<T>::all(lambda * swelling),
            {mu + lambda * max(swelling, T(0)), lambda}};
  }
};

}  // namespace sinew
