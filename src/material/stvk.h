#pragma once

#include <array>

#include "material/parameters.h"
#include "material/response.h"

namespace sinew {

/// Saint Venant–Kirchhoff: ψ = μ Σ eₖ² + λ/2 (Σ eₖ)², with the Green strains eₖ = (σₖ² − 1) / 2.
struct StVK {
  static constexpr const char* kName = "stvk";
  static constexpr std::array kParameters{kYoung, kPoisson};
  static constexpr std::array<BasisParameter, 0> kBases{};

  /// The compressive stress peaks at a stretch of 1/√3. Below that the strain is continued along its tangent,
  /// so the stress keeps growing.
  static constexpr float kFloor = 0.57735F;

  Lame<float> lame;

  static StVK from(const MaterialSettings& settings) { return {lame_from(settings.young, settings.poisson)}; }

  template <class T>
  SINEW_FN Response<T> operator()(const Vec3<T>& sigma) const {
    const auto [mu, lambda] = lame;
    const Vec3<T> s = max(sigma, Vec3<T>::all(kFloor));
    Vec3<T> strain;
    for (int k = 0; k < 3; ++k) strain[k] = 0.5F * (s[k] - 1.0F) * (s[k] + 1.0F) + s[k] * (sigma[k] - s[k]);
    const T swelling = strain.x + strain.y + strain.z;
    const Vec3<T> second_piola = strain * (2 * mu) + Vec3<T>::all(lambda * swelling);
    return {
        mu * squared_length(strain) + 0.5F * lambda * square(swelling),
        Mat3<T>::diagonal(s) * second_piola,
        {mu * square(largest(s)) + 0.5F * max(largest(second_piola), T(0)), lambda / 3 * squared_length(s)}};
  }
};

}  // namespace sinew
