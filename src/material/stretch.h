#pragma once

#include "material/parameters.h"
#include "material/response.h"

namespace sinew {

/// ψ = s0 Σ basis(σₖ) (Lu et al. 2023). Young's modulus is 2 s0, and Poisson's ratio is 0.
struct Stretch {
  static constexpr const char* kName = "stretch";
  static constexpr std::array kParameters{kS0};
  static constexpr std::array kBases{kBasis};

  float s0;
  Basis basis;

  static Stretch from(const MaterialSettings& settings) {
    return {static_cast<float>(settings.s0), settings.basis};
  }

  template <class T>
  SINEW_FN Response<T> operator()(const Vec3<T>& sigma) const {
    const Curve<T> x = basis(sigma.x);
    const Curve<T> y = basis(sigma.y);
    const Curve<T> z = basis(sigma.z);
    const T stiffest = largest(Vec3<T>{x.curvature, y.curvature, z.curvature});
    return {s0 * (x.value + y.value + z.value),
            Vec3<T>{x.slope, y.slope, z.slope} * s0,
            {0.5F * s0 * stiffest, 0}};
  }
};

}  // namespace sinew
