// A material as a scene describes it. docs/scenes.md explains each number.
#pragma once

#include <array>
#include <string>

#include "sinew/vectors.h"

namespace sinew {

/// The value and the first two derivatives of a function of stretch, at one point.
template <class T>
struct Curve {
  T value, slope, curvature;
};

/// A weighted sum of Xu et al.'s basis functions (eqs. 15–17), which have
///   Aₙ′(s) = (sⁿ − s⁻ⁿ) / n   and   Bₙ′(s) = 2 (sⁿ − 1) / n.
/// Rubber softens more than any sum of those can, so there is also Cₙ′(s) = 2 (1 − s⁻ⁿ) / n, which is 2 Aₙ′ −
/// Bₙ′. Each is convex, and least at s = 1, with a curvature of 2.
class Basis {
 public:
  static constexpr int kHighestOrder = 8;
  static constexpr std::array kFamilies{'A', 'B', 'C'};

  static Basis single(char family, int order) {
    Basis basis;
    basis.set(family, order, 1);
    return basis;
  }

  float weight(char family, int order) const {
    return (family == 'A' ? a_ : family == 'C' ? c_ : b_)[order - 1];
  }

  void set(char family, int order, float weight) {
    (family == 'A' ? a_ : family == 'C' ? c_ : b_)[order - 1] = weight;
    // Aₙ and Cₙ are about a hundred times stiffer than at rest by the time s reaches this floor.
    floor_ = 0.1F;
    total_ = skew_ = 0;
    for (int n = 1; n <= kHighestOrder; ++n) {
      if (a_[n - 1] != 0 || c_[n - 1] != 0) floor_ = std::pow(200.0F, -1.0F / static_cast<float>(n + 1));
      if (a_[n - 1] != 0 || b_[n - 1] != 0 || c_[n - 1] != 0) order_ = n;
      const float rise = a_[n - 1] + 2 * b_[n - 1];
      const float fall = a_[n - 1] + 2 * c_[n - 1];
      terms_[n - 1] = {rise, fall, rise / static_cast<float>(n), fall / static_cast<float>(n)};
      total_ += a_[n - 1] + b_[n - 1] + c_[n - 1];
      skew_ += static_cast<float>(n - 1) * b_[n - 1] - a_[n - 1] - static_cast<float>(n + 1) * c_[n - 1];
    }
  }

  /// The sum of the weights.
  SINEW_FN float total() const { return total_; }

  /// Below a floor the curve goes on as a parabola, so a flattened or inverted body pushes back finitely.
  template <class T>
  SINEW_FN Curve<T> operator()(T stretch) const {
    const T s = max(stretch, T(floor_));
    Curve<T> curve = above_floor(s);
    const T below = stretch - s;
    curve.curvature = select(below < T(0), max(curve.curvature, T(2 * total_)), curve.curvature);
    curve.value += below * (curve.slope + 0.5F * curve.curvature * below);
    curve.slope += curve.curvature * below;
    return curve;
  }

  /// The curve at a stretch of 1 + strain. Near rest a Taylor series takes over, because adding 1 would round
  /// the strain away.
  template <class T>
  SINEW_FN Curve<T> at_strain(T strain) const {
    const Curve<T> far = (*this)(1.0F + strain);
    const Mask<T> is_near = abs(strain) < T(3e-3F);
    return {select(is_near, square(strain) * (total_ + strain * (skew_ / 3)), far.value),
            select(is_near, strain * (2 * total_ + strain * skew_), far.slope), far.curvature};
  }

  bool operator==(const Basis&) const = default;

 private:
  /// The families of order n add up to a term in sⁿ, which resists stretching, and one in s⁻ⁿ, which resists
  /// squeezing. These are their weights.
  struct Terms {
    float rise, fall;
    float rise_over_n, fall_over_n;

    bool operator==(const Terms&) const = default;
  };

  template <class T>
  SINEW_FN Curve<T> above_floor(T s) const {
    const T inverse = T(1) / s;
    const T strain = s - 1.0F;
    Curve<T> sum{(0.5F * terms_[0].rise) * square(strain) + terms_[0].fall * (strain - log(s)),
                 strain * (terms_[0].rise + terms_[0].fall * inverse),
                 terms_[0].rise + terms_[0].fall * square(inverse)};
    T up = s;          // sⁿ⁻¹
    T down = inverse;  // s¹⁻ⁿ
    for (int order = 2; order <= order_; ++order, up *= s, down *= inverse) {
      const auto n = static_cast<float>(order);
      const auto [rise, fall, rise_over_n, fall_over_n] = terms_[order - 1];
      if (rise == 0 && fall == 0) continue;
      sum.value += ((up * s * s - 1.0F) / (n + 1) - strain) * rise_over_n +
                   ((down - 1.0F) / (n - 1) + strain) * fall_over_n;
      sum.slope += (up * s - 1.0F) * rise_over_n + (1.0F - down * inverse) * fall_over_n;
      sum.curvature += up * rise + down * square(inverse) * fall;
    }
    return sum;
  }

  float a_[kHighestOrder]{};
  float b_[kHighestOrder]{};
  float c_[kHighestOrder]{};
  Terms terms_[kHighestOrder]{};
  int order_ = 0;
  float total_ = 0;
  float skew_ = 0;  ///< Half the third derivative at rest.
  float floor_ = 0;
};

struct Anisotropy {
  Vec3d rotate{};         ///< The material axes in the body's frame, in degrees.
  Vec3d ratios{1, 1, 1};  ///< Young's modulus along each, relative to the law's own.
};

enum class PlasticModel { none, multiplicative, additive };
inline constexpr std::array kPlasticModelNames{"none", "multiplicative", "additive"};

/// A material as a user describes it, in SI units.
struct MaterialSettings {
  std::string model = "neo_hookean";
  double young = 1e5;
  double poisson = 0.3;
  double s0 = 5e4;
  double mooney = 0.25;
  Basis basis = Basis::single('A', 3);
  Basis dilatation_basis = Basis::single('A', 1);
  double density = 1000;
  double damping = 0;
  Anisotropy anisotropy;

  PlasticModel plastic_model = PlasticModel::none;
  double yield_stress = 5e3;
  double hardening = 0;

  bool breaks = false;  ///< Bonds fail at `critical_stretch`.
  double critical_stretch = 1.5;

  // For cloth.
  double thickness = 1e-3;
  double k_b = 1e-5;
  double strain_limit = 0;  ///< Zero for none.

  double fracture_energy = 0;  ///< Energy per crack area, in J/m². Zero for none. It works without `breaks`.
  /// The tensile stress that starts such a crack. If it is zero, that stress depends on the spacing.
  double strength = 0;

  bool can_crack() const { return breaks || fracture_energy > 0; }

  static MaterialSettings cotton() { return {.model = "stretch", .s0 = 2e5, .density = 200, .damping = 1}; }
};

}  // namespace sinew
