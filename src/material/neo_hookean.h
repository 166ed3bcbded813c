#pragma once

#include "material/parameters.h"
#include "material/response.h"

namespace sinew {

/// ψ = μ/2 (Σ σₖ² − 3) − μ ln J + λ/2 ln² J (Khadke, eq. 15). Below kFlat, ln σ goes on along its tangent,
/// which bounds the stress (Khadke, fig. 7).
struct NeoHookean {
  static constexpr const char* kName = "neo_hookean";
  static constexpr std::array kParameters{kYoung, kPoisson};
  static constexpr std::array<BasisParameter, 0> kBases{};

  Lame<float> lame;

  static NeoHookean from(const MaterialSettings& settings) {
    return {lame_from(settings.young, settings.poisson)};
  }

  template <class T>
  SINEW_FN Response<T> operator()(const Vec3<T>& sigma) const {
    const auto [mu, lambda] = lame;
    const Vec3<T> s = max(sigma, Vec3<T>::all(kFlat));
    const T volume = s.x * s.y * s.z;
    const Vec3<T> inverse = Vec3<T>{s.y * s.z, s.z * s.x, s.x * s.y} / volume;
    const T log_volume = log(volume) + dot(sigma - s, inverse);
    const T pressure = mu - lambda * log_volume;
    return {0.5F * mu * (squared_length(sigma) - 3.0F) + (0.5F * lambda * log_volume - mu) * log_volume,
            sigma * mu - inverse * pressure,
            {0.5F * (mu + abs(pressure) * square(largest(inverse))), lambda / 3 * squared_length(inverse)}};
  }

  /// The same law straight from F, which saves the SVD. False if a stretch may be below kFlat.
  template <class T>
  SINEW_FN bool stress_without_svd(const Mat3<T>& f, Stress<T>& stress) const {
    const auto [mu, lambda] = lame;
    const Mat3<T> cofactor = cofactors(f);
    const T volume = dot(f.x, cofactor.x);
    const T squares = contract(f, f);
    if (may_be_flat(volume, squares)) return false;
    const Mat3<T> inverse = cofactor * (T(1) / volume);
    const T log_volume = log(volume);
    const T pressure = mu - lambda * log_volume;
    const T inverse_squares = contract(inverse, inverse);
    const Mat3<T> strain = (gram(f) - Sym3<T>::identity()).full();
    stress = {0.5F * mu * (squares - 3.0F) + (0.5F * lambda * log_volume - mu) * log_volume,
              f * mu - inverse * pressure,
              0.5F * mu * contract(strain, strain) + lambda * square(log_volume),
              {0.5F * (mu + abs(pressure) * max(inverse_squares - 2.0F, inverse_squares / 3)),
               lambda / 3 * inverse_squares}};
    return true;
  }
};

}  // namespace sinew
