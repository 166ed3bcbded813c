#pragma once

#include "material/laws.h"
#include "material/plasticity.h"
#include "material/sheet_series.h"
#include "material/small_strain.h"
#include "math/svd.h"

namespace sinew {

/// The directions in which a particle has bonds. Along any other direction it is free of stress, like a sheet
/// through its thickness.
template <class T>
struct Span {
  T rank = 3;
  Sym3<T> projector = Sym3<T>::identity();
};

/// A material as kernels use it: ψ(F) = scale · law(σ) + Σ βₖ A₁(|F bₖ|).
struct Material {
  Law law;
  float scale = 1;
  Mat3f axes = Mat3f::identity();  ///< The fibre directions bₖ.
  Vec3f fibres{};                  ///< βₖ
  Lame<float> at_rest{};           ///< The scaled law's Lamé constants, without the fibres.
  SmallStrainLaw small;            ///< The scaled law near rest, also without the fibres.

  /// The modulus that resists non-affine motion: twice the mean shear modulus. At that value it makes up
  /// for the bending stiffness that one-sided families lose at a surface. The bond law needs none.
  float stabiliser = 0;

  /// The stabiliser that the bond law gets where a family is flat, inverted or scrambled.
  float untangling = 0;
  float inversion_modulus = 0;  ///< See add_inversion_force().
  float density = 0;
  float thickness = 0;  ///< These four are for cloth.
  float rigidity = 0;
  float strain_limit = 0;
  SheetSeries series;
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

  template <class T>
  SINEW_FN Stress<T> operator()(const Mat3<T>& f) const {
    return (*this)(Strained<T>::of(f), Span<T>{});
  }

  template <class T>
  SINEW_FN Stress<T> operator()(const Strained<T>& strained, const Span<T>& span) const {
    const bool is_flat = any(span.rank < 2.5F);
    auto strain = Sym3<T>::zero();
    Mask<T> is_small = T(0) > T(0);
    // F alone shows when every lane is far from rest, and then the exact strain is never worked out.
    if (is_flat || any(small.covers(Strained<T>::of(strained.f).strain * T(0.9F)))) {
      strain = is_flat ? with_free_thickness(strained.strain, span) : strained.strain;
      // A reflection also has zero Green's strain, so the sign of det F is checked too.
      is_small = small.covers(strain) && (span.rank < 2.5F || determinant(strained.f) > T(0));
    }
    Stress<T> stress{};
    if (any(!is_small)) stress = far_from_rest(strained.f, span.rank);
    if (!any(is_small)) return stress;

    SmallStrainLaw::Answer<T> answer = small(strain);
    for (int k = 0; k < 3; ++k) {
      if (fibres[k] > 0) SmallStrainLaw::add_fibre(strain, as<T>(axes[k]), fibre_in(span.rank, k), answer);
    }
    if (is_flat) answer.stress = with_free_thickness(answer.stress, span, true);
    return select(is_small, near_rest({strained.f, strain}, answer), stress);
  }

  template <class T>
  SINEW_FN Stress<T> near_rest(const Strained<T>& strained, const SmallStrainLaw::Answer<T>& answer) const {
    return {answer.energy,
            strained.f * answer.stress.full(),
            abs(contract(answer.stress.full(), strained.strain.full())),
            {small.lame.mu, small.lame.lambda}};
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
  SINEW_FN T fibre_in(T rank, int k) const {
    return select(rank > 2.5F, T(fibres[k]), T(0));
  }

  /// How much a flat family thins along each direction that it does not span, for a unit of strain along the
  /// others.
  template <class T>
  SINEW_FN T thinning(T rank) const {
    return at_rest.lambda / (2 * at_rest.mu + (3.0F - rank) * at_rest.lambda);
  }

  /// Projects a strain onto the span, and adds the Poisson thinning across it. For a stress, it applies the
  /// transpose of that map.
  template <class T>
  SINEW_FN Sym3<T> with_free_thickness(const Sym3<T>& tensor, const Span<T>& span,
                                       bool is_stress = false) const {
    const Sym3<T> others = Sym3<T>::identity() - span.projector;
    const Sym3<T> within = symmetric_part(span.projector.full() * tensor.full() * span.projector.full());
    const Sym3<T> thinned =
        is_stress ? span.projector * contract(others.full(), tensor.full()) : others * trace(within);
    return within - thinned * thinning(span.rank);
  }

  template <class T>
  SINEW_FN Stress<T> far_from_rest(const Mat3<T>& f, T rank) const {
    Stress<T> stress;
    if (any(rank < 2.5F) || !try_shortcut(law, f, stress)) stress = by_svd(f, rank);
    stress = {stress.energy * scale,
              stress.piola * scale,
              stress.work * scale,
              {stress.tangent.mu * scale, stress.tangent.lambda * scale}};
    for (int k = 0; k < 3; ++k) {
      if (fibres[k] > 0) add_fibre(f, as<T>(axes[k]), fibre_in(rank, k), stress);
    }
    return stress;
  }

  template <class T>
  SINEW_FN Stress<T> by_svd(const Mat3<T>& f, T rank) const {
    const Svd<T> svd = signed_svd(f);
    const bool is_flat = any(rank < 2.5F);
    const Vec3<T> floored = max(spanned(svd.sigma, rank, 1), Vec3<T>::all(kFlat));
    const T thickness = is_flat ? exp(-thinning(rank) * log(floored.x * floored.y * floored.z)) : T(1);

    const Vec3<T> sigma = spanned(svd.sigma, rank, thickness);
    Response<T> response = respond(law, sigma);
    if (inversion_modulus > 0) add_inversion_force(inversion_modulus / scale, sigma, response);
    Vec3<T> principal = spanned(response.stress, rank, 0);
    if (is_flat) {
      // The thinning cancels the stress through the thickness only to first order. The thickness depends on
      // the other stretches, so the chain rule passes the remaining stress on to them.
      const T left = dot(response.stress - principal, Vec3<T>::all(thickness * thinning(rank)));
      for (int k = 0; k < 3; ++k) principal[k] -= select(sigma[k] > T(kFlat), left / floored[k], T(0));
      principal = spanned(principal, rank, 0);
    }
    return {response.energy, svd.with(principal), abs(dot(principal, sigma - Vec3<T>::all(1))),
            response.tangent};
  }
};

}  // namespace sinew
