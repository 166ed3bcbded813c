#pragma once

#include "material/laws.h"

namespace sinew {

/// A deformation gradient with Green's strain (FᵀF − I) / 2, which may be known far more exactly than F.
template <class T>
struct Strained {
  Mat3<T> f;
  Sym3<T> strain;

  static SINEW_FN Strained of(const Mat3<T>& f) { return {f, (gram(f) - Sym3<T>::identity()) * T(0.5F)}; }

  /// Returns F + `change` with its strain, which is updated without losing the digits of a small strain.
  SINEW_FN Strained changed_by(const Mat3<T>& change) const {
    return {f + change, strain + symmetric_part(transposed(f + change * T(0.5F)) * change)};
  }
};

/// An isotropic law near rest, as a series in Green's strain E (Landau and Lifshitz, §26):
///   ψ = μ tr E² + λ/2 (tr E)² + a/3 tr E³ + b tr E² tr E + c/3 (tr E)³. The laws themselves subtract numbers
/// near 1, which loses a stiff body's small strain to rounding.
struct SmallStrainLaw {
  /// At this strain the series and the law differ by about 1e-4 of the stress. The series has truncation
  /// error, and the law has rounding error.
  static constexpr float kRange = 3e-3F;

  float range = 0;  ///< The largest |E| that it is used for.
  Lame<float> lame{};
  float a = 0, b = 0, c = 0;

  /// Finds the constants of `scale` times a law, by differences in double precision.
  static SmallStrainLaw fit(const Law& law, double scale);

  template <class T>
  SINEW_FN Mask<T> covers(const Sym3<T>& strain) const {
    return contract(strain.full(), strain.full()) < T(square(range));
  }

  template <class T>
  struct Answer {
    T energy;
    Sym3<T> stress;  ///< The second Piola–Kirchhoff stress, ∂ψ/∂E.
  };

  template <class T>
  SINEW_FN Answer<T> operator()(const Sym3<T>& strain) const {
    const Sym3<T> squared = gram(strain.full());
    const T first = trace(strain);
    const T second = trace(squared);
    return {(lame.mu + b * first) * second + (0.5F * lame.lambda + (c / 3) * first) * square(first) +
                (a / 3) * contract(squared.full(), strain.full()),
            Sym3<T>::identity((lame.lambda + c * first) * first + b * second) +
                strain * (2.0F * (lame.mu + b * first)) + squared * T(a)};
  }

  /// Adds a fibre of stiffness β along a unit vector. See Material.
  template <class T>
  static SINEW_FN void add_fibre(const Sym3<T>& strain, const Vec3<T>& axis, T beta, Answer<T>& answer) {
    const T along = dot(axis, strain * axis);
    answer.energy += beta * square(along) * (1.0F - along * (4.0F / 3));
    answer.stress += outer(axis) * (2.0F * beta * along * (1.0F - 2.0F * along));
  }
};

}  // namespace sinew
