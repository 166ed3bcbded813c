#pragma once

#include "math/lanes.h"

namespace sinew {

struct Material;

/// A polynomial in the two invariants of a plane strain: its mean m, and the squared radius q of its
/// deviator. It has the terms mᵃ qᵇ with a + 2b up to kDegree.
template <int kDegree>
struct InvariantPolynomial {
  float terms[kDegree / 2 + 1][kDegree + 1]{};  ///< By b, and then by a.

  template <class T>
  SINEW_FN T operator()(T m, T q) const {
    T sum = 0;
    SINEW_UNROLL
    for (int b = kDegree / 2; b >= 0; --b) {
      T row = terms[b][kDegree - 2 * b];
      SINEW_UNROLL
      for (int a = kDegree - 2 * b - 1; a >= 0; --a) row = row * m + terms[b][a];
      sum = b == kDegree / 2 ? row : sum * q + row;
    }
    return sum;
  }
};

/// An isotropic law in a sheet's plane, as a series in Green's strain E. Like SmallStrainLaw, it keeps the
/// digits of a small strain. It also holds for the few per cent that cloth usually stretches by, and costs
/// far less than the principal stretches and the law.
struct SheetSeries {
  static constexpr int kDegree = 6;
  /// Within `range`, the stress is the law's to this part of 2 μ |E|.
  static constexpr double kAccuracy = 2e-5;

  float range = 0;  ///< The largest |E| that it is used for.
  InvariantPolynomial<kDegree> energy;
  InvariantPolynomial<kDegree - 1> mean;  ///< ∂ψ/∂m / 2. See SheetResponse.
  InvariantPolynomial<kDegree - 2> lean;  ///< ∂ψ/∂q

  /// Fits the material's law by least squares, over as wide a range as kAccuracy and its strain limit allow.
  static SheetSeries fit(const Material& material);
};

}  // namespace sinew
