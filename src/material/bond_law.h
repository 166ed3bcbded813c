#pragma once

#include <array>

#include "material/parameters.h"
#include "material/response.h"
#include "sinew/matrices.h"

namespace sinew {

/// Xu et al. 2018:  W = λ g(θ) + μ Σ w G h(τ),  over the stretches τ of a particle's bonds and their mean θ.
/// elastic/bond_law/bond_kernels.h evaluates that. As a law on F, it has no energy.
struct BondLaw {
  static constexpr const char* kName = "bond";
  static constexpr std::array kParameters{kYoung, kPoisson};
  static constexpr std::array kBases{kBasis, kDilatationBasis};

  Lame<float> lame;
  Basis stretch, dilatation;  ///< h and g
  Mat3f kernel;               ///< Σ Rᵀ
  float least_intensity;      ///< The smallest entry of Σ.
  /// The modulus for add_inversion_force(). It is large enough to push bonds through zero length.
  float inversion_modulus;

  static BondLaw from(const MaterialSettings& settings) {
    const Lame<float> lame = lame_from(settings.young, settings.poisson);
    const Vec3d& ratios = settings.anisotropy.ratios;
    const Vec3d intensities = ratios / std::cbrt(ratios.x * ratios.y * ratios.z);
    const float crush = abs(settings.basis(0.0F).slope) / settings.basis.total();
    return {lame,
            settings.basis,
            settings.dilatation_basis,
            as<float>(Mat3d::diagonal(intensities) *
                      transposed(rotation_from_degrees(settings.anisotropy.rotate))),
            static_cast<float>(smallest(intensities)),
            crush * lame.mu * static_cast<float>(largest(intensities)) + lame.lambda};
  }

  /// The μ and λ of W that give the Lamé constants, for isotropic weights that span `rank` directions. Eq. 26
  /// drops the shear modulus from λ. Cloth's constants are those of plane stress already.
  template <class T>
  SINEW_FN Lame<T> moduli(T rank, bool is_cloth) const {
    const auto [mu, lambda] = lame;
    const float in_plane = is_cloth ? lambda : 2 * lambda * mu / (lambda + 2 * mu);
    const float young = mu * (3 * lambda + 2 * mu) / (lambda + mu);
    const auto by_rank = [&](float solid, float sheet, float thread) {
      return select(rank > 2.5F, T(solid), select(rank > 1.5F, T(sheet), T(thread)));
    };
    const T swelling = by_rank(4.5F * (lambda - mu), 2 * (in_plane - mu), 0);
    // A negative λ must not outweigh the softest bonds.
    return {by_rank(7.5F * mu, 4 * mu, young / 2), max(swelling, swelling * min(least_intensity, 1.0F))};
  }

  /// λ g(θ), for θ = 1 + swelling. While λ is negative, h takes the place of g, because a stiffer g would
  /// leave the energy without a minimum.
  template <class T>
  SINEW_FN Curve<T> swell(T lambda, T swelling) const {
    const Curve<T> g = dilatation.at_strain(swelling);
    const Curve<T> h = stretch.at_strain(swelling);
    const T of_g = max(lambda, T(0)) / dilatation.total();
    const T of_h = min(lambda, T(0)) / stretch.total();
    return {of_g * g.value + of_h * h.value, of_g * g.slope + of_h * h.slope, of_g * g.curvature};
  }

  /// G, for a unit vector at rest (eq. 18).
  template <class T>
  SINEW_FN T intensity(const Vec3<T>& direction) const {
    return length(as<T>(kernel) * direction);
  }

  template <class T>
  SINEW_FN Response<T> operator()(const Vec3<T>& /*sigma*/) const {
    return {0, Vec3<T>::zero(), {0, 0}};
  }

  /// Gives zero stress without an SVD. Returns false if a stretch may be below kFlat.
  template <class T>
  SINEW_FN bool stress_without_svd(const Mat3<T>& f, Stress<T>& stress) const {
    stress = {0, Mat3<T>::zero(), 0, {0, 0}};
    return !may_be_flat(determinant(f), contract(f, f));
  }
};

}  // namespace sinew
