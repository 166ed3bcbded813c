#pragma once

#include "material/laws.h"
#include "material/plasticity.h"
#include "math/svd.h"

namespace sinew {

/// A material as kernels use it: ψ(F) = scale · law(σ) + Σ βₖ A₁(|F bₖ|).
struct Material {
  Law law;
  float scale = 1;
  Mat3f axes = Mat3f::identity();  ///< The fibre directions bₖ.
  Vec3f fibres{};                  ///< βₖ
  Lame<float> at_rest{};           ///< The scaled law's Lamé constants, without the fibres.

  /// The modulus that resists non-affine motion: twice the mean shear modulus. At that value it makes up
  /// for the bending stiffness that one-sided families lose at a surface. The bond law needs none.
  float stabiliser = 0;

  float untangling = 0;  ///< The stabiliser that the bond law gets where it is tangled.
  float righting = 0;    ///< See add_righting().
  float density = 0;
  float thickness = 0;  ///< These three are for cloth.
  float rigidity = 0;
  float strain_limit = 0;
  Plasticity plasticity;

  static Material from(const MaterialSettings& settings);

  /// The material in plane stress, which is free of stress through its thickness.
  static Material for_cloth(MaterialSettings settings);

  /// The bond law, or null if the material has another.
  SINEW_FN const BondLaw* bond_law() const { return std::get_if<BondLaw>(&law); }

  /// A modulus which, times the diagonal of the bond Laplacian, bounds the true stiffness.
  template <class T>
  SINEW_FN T stiffness_of(const Lame<T>& tangent) const {
    return stabiliser + 0.8F * tangent.mu + 1.2F * tangent.lambda + 0.5F * largest(fibres);
  }

  /// `rank` is how many directions the particle's bonds span. It counts as undeformed along the others.
  template <class T>
  SINEW_FN Stress<T> operator()(const Mat3<T>& f, Like<T> rank = 3) const {
    Stress<T> stress;
    if (any(rank < 2.5F) || !try_shortcut(law, f, stress)) stress = by_svd(f, rank);
    stress = {stress.energy * scale,
              stress.piola * scale,
              stress.work * scale,
              {stress.tangent.mu * scale, stress.tangent.lambda * scale}};
    for (int k = 0; k < 3; ++k) {
      if (fibres[k] > 0) add_fibre(f, as<T>(axes[k]), select(rank > 2.5F, T(fibres[k]), T(0)), stress);
    }
    return stress;
  }

  template <class T>
  static SINEW_FN void add_fibre(const Mat3<T>& f, const Vec3<T>& axis, T beta, Stress<T>& stress) {
    // Below kFlat, ln s goes on as a parabola in s, so the pull is smooth through zero.
    const Vec3<T> fibre = f * axis;
    const T squared = squared_length(fibre);
    const T floored = max(squared, T(kFlat * kFlat));
    const T tension = beta * (T(1) - T(1) / floored);
    stress.energy += 0.5F * beta * (squared - log(floored) - squared / floored);
    stress.piola += outer(fibre * tension, axis);
    stress.work += 0.5F * tension * (squared - 1.0F);
  }

 private:
  template <class T>
  SINEW_FN Stress<T> by_svd(const Mat3<T>& f, T rank) const {
    const Svd<T> svd = signed_svd(f);

    const Vec3<T> sigma = spanned(svd.sigma, rank, 1);
    Response<T> response = respond(law, sigma);
    if (righting > 0) add_righting(righting / scale, sigma, response);
    const Vec3<T> principal = spanned(response.stress, rank, 0);
    return {response.energy, svd.with(principal), abs(dot(principal, sigma - Vec3<T>::all(1))),
            response.tangent};
  }
};

}  // namespace sinew
