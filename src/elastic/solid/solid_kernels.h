// A solid's energy is  Σᵢ [ Vᵢ ψ(Fᵢ) + cᵢ/2 Σⱼ w |yᵢⱼ − Fᵢ ξ|² ],  with  Fᵢ = (Σⱼ w yᵢⱼ ξᵀ) Kᵢ⁻¹. The second
// term resists the non-affine motions, which leave F unchanged. With Qᵢ = Vᵢ Pᵢ Kᵢ⁻¹ − cᵢ Fᵢ the force is a
// gather:
//
//   fᵢ = Σⱼ w [ (Qᵢ + Qⱼ) ξ + (cᵢ + cⱼ) yᵢⱼ ]
//
// F and the second term are linear in y. So their values at the start of a step are worked out once,
// from exact positions, and a sweep adds only what the move changes. F is kept in two parts for that: one of
// few digits, with which products are exact (math/two_floats.h), and a small remainder.
#pragma once

#include "elastic/multipliers.h"
#include "elastic/solid/bonds.h"
#include "elastic/solid/run_copy.h"
#include "elastic/solid/whole_frame.h"
#include "exec/launch.h"
#include "model/particles.h"

namespace sinew {

/// A matrix and a scalar that a particle's neighbours read together, in one record.
template <class T>
struct Weighted {
  static constexpr int kComponents = 10;
  Mat3<T> matrix;
  T weight;

  SINEW_FN T& component(int k) { return k < 9 ? matrix.component(k) : weight; }
};

/// One end's part of the force in a bond, with that end's stiffness.
template <class T>
struct Pull {
  static constexpr int kComponents = 4;
  Vec3<T> force;
  T stiffness;

  SINEW_FN T& component(int k) { return k < 3 ? force[k] : stiffness; }
};

/// In a plastic body each family has a rest shape of its own, and F is measured from that. See
/// plastic_kernels.h.
struct PlasticFields {
  Field<Mat3f> flowed;   ///< Fₚ, from the first rest shape to the present one.
  Field<float> history;  ///< The equivalent plastic strain.
  Field<float> flowing;  ///< Flow::part in the last sweep.

  // These arrays have the rows of Bonds, and are allocated once some solid is plastic.
  Field<Vec3f> rest;    ///< ξ
  Field<Vec3f> misfit;  ///< SolidFields::misfit_of()
  Records<Pull<float>> pulls;
  int* reverse = nullptr;  ///< The same bond, from its other end.
};

struct SolidFields {
  Particles particles;
  Bonds bonds;
  WithRunCopy position, position_low;  ///< Those of State.
  Field<float> wall_factor;            ///< What c is multiplied by in a thin part. See thin_parts.h.
  Field<float> spring;                 ///< c, for this step.
  Field<Mat3f> gradient, remainder;    ///< F at the start of the step is their sum. The first is shortened().

  Field<Vec3f> non_affine_force;  ///< Its value at the start of the step.
  Field<float> modulus;           ///< The present stiffness of a particle's bonds, per weight.
  Shared<Weighted> shared;        ///< `gradient` and c while rebasing. In a sweep, Q and the modulus.
  PlasticFields plastic;

  template <class T>
  SINEW_FN bool skips(Lanes<T> i) const {
    return particles.body(i).is_idle;
  }

  /// The volume of the matter that bears stress.
  template <class T>
  SINEW_FN T volume_of(Lanes<T> i) const {
    return particles.volume[i] * bonds.integrity[i];
  }

  template <class T, class Index>
  SINEW_FN Vec3<T> rest_of(Lanes<T> i, const Bond<T, Index>& bond) const {
    return particles.body(i).is_plastic ? plastic.rest[bond.at] : bond.xi;
  }

  /// The bond as it is now, in one float.
  template <class T, class Index>
  SINEW_FN Vec3<T> offset_of(Lanes<T> i, const Bond<T, Index>& bond) const {
    return (position[bond.j] - position[i]) + (position_low[bond.j] - position_low[i]);
  }

  /// cᵢ + cⱼ: a bond's stiffness against non-affine motion, per weight.
  template <class T>
  SINEW_FN T spring_of(T own, const Bond<T, Shifted<T>>& bond) const {
    return own + load_unaligned<T>(spring.data() + bond.j.first);
  }
  template <class T>
  SINEW_FN T spring_of(T /*own*/, const Bond<T, Picks<T>>& bond) const {
    return bonds.scattered_springs[bond.at];
  }

  /// y − f ξ for a shortened() f, to far more digits than y has in one float.
  template <class T, class Index>
  SINEW_FN Vec3<T> misfit_of(Lanes<T> i, const Bond<T, Index>& bond, const Mat3<T>& f) const {
    const auto y =
        exact_difference<Vec3<T>>({position[bond.j], position_low[bond.j]}, {position[i], position_low[i]});
    const auto xi =
        shortened(TwoFloats<Vec3<T>>{rest_of(i, bond), bond.xi_low}, 2 * particles.body(i).spacing);
    return (y.high - f * xi.high) + (y.low - f * xi.low);
  }

  /// Finds the remainder of F, and calls `visit(bond, misfit)` on the way.
  template <class T, class Visit>
  SINEW_FN void fit_remainder(Lanes<T> i, Visit visit) const {
    const Mat3<T> f = gradient[i];
    // Beside a larger strain, one float's rounding of a bond does not matter. A flat family's F shows a large
    // strain even at rest.
    const Mat3<T> strain = Strained<T>::of(f).strain.full();
    const bool is_slight =
        any(contract(strain, strain) < T(square(SmallStrainLaw::kRange)) || bonds.rank[i] < 2.5F);
    auto moment = Mat3<T>::zero();
    bonds.for_each_bond(i, [&](const auto& bond) SINEW_INLINE_LAMBDA {
      const Vec3<T> misfit = is_slight ? misfit_of(i, bond, f) : offset_of(i, bond) - f * rest_of(i, bond);
      moment += outer(misfit * bond.weight, rest_of(i, bond));
      visit(bond, misfit);
    });
    remainder.set(i, moment * bonds.inverse_shape[i].full());
  }

  /// The deformation at the start of the step, with `change` in place of the remainder.
  template <class T>
  SINEW_FN Strained<T> strained(Lanes<T> i, const Mat3<T>& change) const {
    return Strained<T>::of(gradient[i]).changed_by(change);
  }

  SINEW_FN void weaken(int i, float factor) const {
    bonds.integrity.set(i, bonds.integrity[i] * factor);
    bonds.share.set(i, bonds.share[i] * factor);
  }

  /// Works out the shape tensor again, after the weights or the rest shape have changed.
  template <class T>
  SINEW_FN void reshape(Lanes<T> i, Mask<T> lanes) const {
    auto shape = Sym3<T>::zero();
    T weight = 0;
    bonds.for_each_bond(i, [&](const auto& bond) SINEW_INLINE_LAMBDA {
      shape += outer(rest_of(i, bond)) * bond.weight;
      weight += bond.weight;
    });
    bonds.set_shape(i, lanes, shape, weight, particles.volume[i]);
  }
};

struct DeformationGradient : SolidFields {
  static constexpr const char* kName = "deformation gradient";
  static constexpr StepStage kStage = StepStage::forces;

  template <class T>
  SINEW_FN void operator()(Lanes<T> i) const {
    auto moment = Mat3<T>::zero();
    T squares = 0;
    T strains = 0;
    bonds.for_each_bond(i, [&](const auto& bond) SINEW_INLINE_LAMBDA {
      const Vec3<T> y = offset_of(i, bond);
      const Vec3<T> xi = rest_of(i, bond);
      moment += outer(y * bond.weight, xi);
      squares += squared_length(y) * bond.weight;
      strains += square(squared_length(y) - squared_length(xi)) * bond.weight;
    });
    const Mat3<T> f = moment * bonds.inverse_shape[i].full();

    T stabiliser = 0;
    particles.body(i).for_each_material(particles.region[i], [&](const Material& material, Mask<T> lanes) {
      stabiliser = select(lanes,
                          material.bond_law()
                              ? material.untangling * tangle(i, f, squares - contract(f, moment), strains)
                              : material.stabiliser * wall_factor[i],
                          stabiliser);
    });
    gradient.set(i, shortened(f));
    spring.set(i, stabiliser * bonds.share[i]);
    shared.set(i, bonds, {shortened(f), spring[i]});
  }

 private:
  /// Returns the fraction of the energy's second term that the bond law gets. That law resists non-affine
  /// motion by itself, but not in a flat family, or once particles have got past each other. Together with
  /// add_inversion_force(), this is the recovery from inversion of Xu et al. 2018, eq. 24.
  template <class T>
  SINEW_FN T tangle(Lanes<T> i, const Mat3<T>& f, T misfit, T strains) const {
    // These thresholds are a typical bond's non-affine displacement and its extension, as fractions of its
    // length. A bond without strain has only swung on a hinge, and a spring that appeared then would bring
    // energy from nowhere.
    constexpr float kScrambled = 0.2F;
    constexpr float kStrained = 0.02F;
    const T per_shape = bonds.share[i] / (3.0F * volume_of(i) + kTiny);  // 1 / tr K
    const T scrambled = misfit * per_shape / (square(kScrambled) * max(contract(f, f) / 3, T(1)));
    const T strained = strains * per_shape / square(2.6F * kStrained * particles.body(i).spacing);
    const T inverted = select(bonds.rank[i] > 2.5F, 1.0F - determinant(f) / square(kFlat), T(1));
    return clamp(max(min(scrambled, strained) - 1.0F, inverted), 0, 1);
  }
};

/// Finds the force of the energy's second term as if F had no remainder. A sweep counts the remainder as part
/// of the change in F.
struct NonAffineForce : SolidFields {
  static constexpr const char* kName = "non-affine force";
  static constexpr StepStage kStage = StepStage::forces;

  template <class T>
  SINEW_FN void operator()(Lanes<T> i) const {
    if (particles.body(i).is_plastic) {
      return fit_remainder(i, [&](const auto& bond, const Vec3<T>& misfit)
                                  SINEW_INLINE_LAMBDA { plastic.misfit.set(bond.at, misfit); });
    }
    const Mat3<T> f = gradient[i];
    const T c = spring[i];
    auto force = Vec3<T>::zero();
    fit_remainder(i, [&](const auto& bond, const Vec3<T>& misfit) SINEW_INLINE_LAMBDA {
      const auto [other_f, other_c] = shared[bond.j];
      force += (misfit * (c + other_c) + (f - other_f) * bond.xi * other_c) * bond.weight;
      if (!bond.kIsRun) bonds.scattered_springs.set(bond.at, c + other_c);
    });
    non_affine_force.set(i, force);
  }
};

/// The first half of a sweep finds F and the stress, and from those Q.
struct SolidStress : SolidFields {
  static constexpr const char* kName = "stress";
  static constexpr StepStage kStage = StepStage::forces;
  WithRunCopy move;
  InternalForces out;
  Multipliers multipliers;
  WantedMoments wanted;

  template <class T>
  SINEW_FN void operator()(Lanes<T> i) const {
    if (particles.body(i).is_plastic) return;
    gradient.prefetch(i);
    remainder.prefetch(i);
    bonds.inverse_shape.prefetch(i);
    prefetch_next_tile(i, move.records, non_affine_force, particles.region, particles.volume, bonds.rank,
                       bonds.integrity, bonds.skew, bonds.share);
    const Vec3<T> own_move = move[i];
    const T c = spring[i];
    auto moment = Mat3<T>::zero();
    Vec3<T> pull = non_affine_force[i];
    bonds.for_each_bond(i, [&](const auto& bond) SINEW_INLINE_LAMBDA {
      const Vec3<T> change = (move[bond.j] - own_move) * bond.weight;
      pull += change * spring_of(c, bond);
      moment += outer(change, bond.xi);
    });
    out.force.set(i, pull);
    if (wanted.are_wanted_at(i)) wanted.moments.set(i, moment);

    const Mat3<T> inverse_shape = bonds.inverse_shape[i].full();
    const Mat3<T> change = remainder[i] + moment * inverse_shape;
    auto piola = Mat3<T>::zero();
    T work = 0;
    T tangent = 0;
    particles.body(i).for_each_material(
        particles.region[i], [&](const Material& material, Mask<T> lanes) SINEW_INLINE_LAMBDA {
          const Stress<T> stress = material(strained(i, change), bonds.span_of(i));
          piola = select(lanes, stress.piola, piola);
          work = select(lanes, stress.work, work);
          tangent = select(lanes, material.stiffness_of(stress.tangent) - material.stabiliser, tangent);
        });

    T volume = volume_of(i);
    out.work.set(i, work * volume);
    if (multipliers.are_used())
      volume *= multipliers.update(i, work * volume,
                                   volume * bonds.reach[i] * contract(piola, piola) / particles.density[i]);
    modulus.set(i, bonds.skew[i] * (bonds.share[i] * tangent + c));
    shared.set(i, bonds, {piola * inverse_shape * volume - change * c, modulus[i]});
  }
};

/// The second half of a sweep gathers Q and the moduli into each particle's force and stiffness.
struct SolidForce : SolidFields {
  static constexpr const char* kName = "force";
  static constexpr StepStage kStage = StepStage::forces;
  InternalForces out;

  template <class T>
  SINEW_FN void operator()(Lanes<T> i) const {
    if (particles.body(i).is_plastic) return;
    Vec3<T> force = out.force[i];
    T stiffness = 0;
    auto lean = Vec3<T>::zero();
    T weight = 0;
    bonds.for_each_bond(i, [&](const auto& bond) SINEW_INLINE_LAMBDA {
      const Weighted<T> other = shared[bond.j];
      force += other.matrix * bond.xi * bond.weight;
      stiffness += other.weight * bond.weight;
      lean += bond.xi * bond.weight;
      weight += bond.weight;
    });
    const Weighted<T> own = shared.own(i, bonds);
    out.force.set(i, force + own.matrix * lean);
    out.stiffness.set(i, stiffness + own.weight * weight);
  }
};

struct MeasureSolid : SolidFields {
  static constexpr const char* kName = "measure";
  static constexpr StepStage kStage = StepStage::other;
  /// Beside the energy of a larger strain than this, one float's rounding of a bond does not matter.
  static constexpr float kSlight = 3e-4F;
  Measurements out;

  template <class T>
  SINEW_FN void operator()(Lanes<T> i) const {
    const Mat3<T> left = remainder[i];
    const Mat3<T> f = gradient[i] + left;
    const Strained<T> state = strained(i, left);
    const bool is_slight = !any(contract(state.strain.full(), state.strain.full()) > T(square(kSlight)));
    T non_affine = 0;
    T stretch = 0;
    T weight = 0;
    bonds.for_each_bond(i, [&](const auto& bond) SINEW_INLINE_LAMBDA {
      const Vec3<T> y = offset_of(i, bond);
      const T ratio = squared_length(y) / squared_length(bond.xi);
      const Vec3<T> xi = rest_of(i, bond);
      non_affine +=
          squared_length(is_slight ? misfit_of(i, bond, gradient[i]) - left * xi : y - f * xi) * bond.weight;
      stretch += ratio * inverse_sqrt(ratio + kTiny) * bond.weight;
      weight += bond.weight;
    });
    const BodyConstants& body = particles.body(i);
    const T rank = bonds.rank[i];
    T energy = 0;
    auto piola = Mat3<T>::zero();
    body.for_each_material(particles.region[i], [&](const Material& material, Mask<T> lanes) {
      const Stress<T> stress = material(state, bonds.span_of(i));
      energy = select(lanes, stress.energy, energy);
      piola = select(lanes, stress.piola, piola);
    });
    out.stress.set(i, symmetric_part(piola * transposed(f)) *
                          (bonds.integrity[i] / select(rank > 2.5F, max(determinant(f), T(1e-3F)), T(1))));
    out.energy.set(i, volume_of(i) * energy + 0.5F * spring[i] * non_affine);
    out.dilatation.set(i, select(weight > T(0), stretch / weight, T(1)));
    const Mat3<T> whole = body.is_plastic ? f * plastic.flowed[i] : f;
    out.frame.set(i, any(rank < 2.5F) ? made_whole(whole, rank, as<T>(body.rest_rotation)) : whole);
  }
};

}  // namespace sinew
