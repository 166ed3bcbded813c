#pragma once

#include "material/response.h"
#include "material/settings.h"

namespace sinew {

/// ψ = μ/2 (Σ σₖ² − 3) − μ ln J + λ/2 ln² J (thesis, eq. 15).
struct NeoHookean {
  static constexpr const char* kName = "neo_hookean";
  static constexpr std::array kParameters{kYoung, kPoisson};
  static constexpr bool kHasBasis = false;

  /// Below this stretch ln σ goes on along its tangent, which bounds the stress (thesis, fig. 7).
  static constexpr float kFloor = 0.2F;

  Lame<float> lame;

  static NeoHookean from(const MaterialSettings& settings) {
    return {lame_from(settings.young, settings.poisson)};
  }

  template <class T>
  SINEW_FN Response<T> operator()(const Vec3<T>& sigma) const {
    const auto [mu, lambda] = lame;
    const Vec3<T> s = max(sigma, Vec3<T>::all(kFloor));
    const T volume = s.x * s.y * s.z;
    const Vec3<T> inverse = Vec3<T>{s.y * s.z, s.z * s.x, s.x * s.y} / volume;
    const T log_volume = log(volume) + dot(sigma - s, inverse);
    const T pressure = mu - lambda * log_volume;
    return {0.5F * mu * (squared_length(sigma) - 3.0F) + (0.5F * lambda * log_volume - mu) * log_volume,
            sigma * mu - inverse * pressure,
            {0.5F * (mu + abs(pressure) * square(largest(inverse))), lambda / 3 * squared_length(inverse)}};
  }
};

}  // namespace sinew
