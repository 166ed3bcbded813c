#pragma once

#include "material/parameters.h"
#include "material/response.h"
#include "math/svd.h"

namespace sinew {

/// The plastic flow of a deformation that is beyond the yield stress.
template <class T>
struct Flow {
  Mat3<T> kept;  ///< The elastic part of F is F · kept. Its determinant is 1, so flow keeps volume.
  T part;        ///< γ: how much of the distortion flows, from 0 to 1.
  T strain;      ///< The increment of equivalent plastic strain.
};

/// Flow softens shear, and leaves the bulk modulus alone.
template <class T>
SINEW_FN Lame<T> while_flowing(const Lame<T>& lame, T part) {
  return {lame.mu * (1.0F - part), lame.lambda + lame.mu * part * (2.0F / 3)};
}

/// Von Mises flow with linear hardening, by a return to the yield surface. The flow is rate-independent, so
/// the time step does not matter. Strain is always measured from the shape that the flow so far has left.
struct Plasticity {
  PlasticModel model = PlasticModel::none;
  float yield_strain = 0;  ///< The yield stress and `hardening` are both divided by `modulus`.
  float hardening = 0;
  float modulus = 0;  ///< 3 μ in a solid, and Young's modulus in cloth.

  static Plasticity from(const MaterialSettings& settings, double modulus) {
    return {settings.plastic_model, static_cast<float>(settings.yield_stress / modulus),
            static_cast<float>(settings.hardening / modulus), static_cast<float>(modulus)};
  }

  /// How far an equivalent strain is beyond the yield surface, once that has hardened to meet it.
  template <class T>
  SINEW_FN T excess_of(T equivalent, T history) const {
    return max(equivalent - yield_strain - hardening * history, T(0)) / (1 + hardening);
  }

  /// The plastic work per unit volume, at an equivalent plastic strain of `history`.
  template <class T>
  SINEW_FN T work_of(T history) const {
    return (yield_strain + 0.5F * hardening * history) * history * modulus;
  }

  /// `misfit` is the square of the non-affine strain, and `history` the equivalent plastic strain so far.
  template <class T>
  SINEW_FN Flow<T> flow(const Svd<T>& f, T rank, T misfit, T history) const {
    if (model == PlasticModel::none) return {Mat3<T>::identity(), 0, 0};
    const Vec3<T> sigma = max(spanned(f.sigma, rank, 1), Vec3<T>::all(kFlat));
    // Where a family is flat, its thickness changes to keep the volume.
    const auto deviator = [&](const Vec3<T>& e) {
      return e - Vec3<T>::all(select(rank > 2.5F, (e.x + e.y + e.z) / 3, T(0)));
    };

    // Khadke's F̂ₚ = (F̂*)^γ scales the logarithm of stretch. Cao et al. subtract from Green's strain.
    Vec3<T> strain;
    for (int k = 0; k < 3; ++k)
      strain[k] = model == PlasticModel::additive ? 0.5F * (square(sigma[k]) - 1.0F) : log(sigma[k]);
    const Vec3<T> distortion = deviator(strain);
    const T equivalent = sqrt((squared_length(distortion) + misfit) * (2.0F / 3));
    const T excess = excess_of(equivalent, history);
    if (!any(excess > T(0))) return {Mat3<T>::identity(), 0, 0};
    const T part = excess / (equivalent + kTiny);

    Vec3<T> lost = distortion * part;
    if (model == PlasticModel::additive) {
      for (int k = 0; k < 3; ++k) lost[k] = -0.5F * log(1.0F - 2.0F * lost[k] / square(sigma[k]) + 1e-12F);
      lost = deviator(lost);
    }
    return {Mat3<T>::identity() + f.along_v({exp(-lost.x) - 1.0F, exp(-lost.y) - 1.0F, exp(-lost.z) - 1.0F}),
            part, excess};
  }
};

}  // namespace sinew
