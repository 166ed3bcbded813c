#pragma once

#include <cstring>

#include "contact/collider_contact.h"
#include "exec/atomic.h"
#include "exec/launch.h"
#include "solver/progress.h"
#include "solver/step_problem.h"

namespace sinew {

/// The numbers that define the relative residual, and so decide how accurate a tolerance makes a step.
namespace accuracy {

/// The part of the stored elastic energy that counts as at stake in a dynamic step. A step changes only a
/// little of that energy, so measuring against all of it would let a tightly stretched body move with large
/// errors.
inline constexpr float kStoredEnergyPart = 0.1F;

/// This replaces kStoredEnergyPart in a static step with no coarse grid. A Jacobi sweep reports only a small
/// part of a smooth error, so the energy that it is measured against has to be as much smaller.
inline constexpr float kStaticSweepPart = 1e-3F;

/// These are the rounding errors of a move (relative to its size), of a strain far from rest, and of a strain
/// near rest.
inline constexpr float kMoveRounding = 3e-8F;
inline constexpr float kStrainRounding = 1e-7F;
inline constexpr float kSmallStrainRounding = 1e-11F;

/// A body in free flight has next to nothing at stake. It is measured against this part of the kinetic energy
/// of its move, or more if it is so stiff that the rounding of the move strains it.
inline constexpr float kKineticEnergyPart = 1e-5F;

/// The energy at stake includes this multiple of the energy of rounding errors, so that a stiff body in
/// flight, or an unloaded one at rest, can converge. Static steps use the second value.
inline constexpr float kAboveRounding = 1e5F;
inline constexpr float kStaticAboveRounding = 1e9F;

}  // namespace accuracy

/// What every solver works from. They all drive the same residual to zero.
struct SolveFields {
  StepProblem problem;
  InternalForces internal;
  ColliderContact contact;
  SolveLimits limits;
  Progress* progress;
  int coarse_end;  ///< The particles before this have a preconditioner that sees smooth errors.
  bool searches;   ///< The solver finds the minimum along each direction.
  bool has_pairs, has_ties;
  bool has_levers;          ///< ColliderContact::family_stiffness belongs to this solve.
  bool has_contact_forces;  ///< Pairs, surfels or rigging add to the internal forces.
  float slack;  ///< How much of a particle's stiffness, as a multiple of its inertia, is left out of its
                ///< diagonal.

  template <class T>
  SINEW_FN bool skips(Lanes<T> i) const {
    return problem.particles.body(i).is_idle;
  }

 protected:
  template <class T>
  struct Relaxed {
    Vec3<T> residual;
    Vec3<T> jacobi;   ///< (m/h² + A)⁻¹ r: the move of the semi-implicit sweep (He 2023).
    Sym3<T> support;  ///< The stiffness of contact.

    T excess;        ///< About twice the energy that the move would lose, with no Margins.
    T scale, noise;  ///< The particle's shares of Progress::scale and Progress::noise.
  };

  /// Finds the net force on a particle after a move, and the Jacobi correction that would cancel it. See
  /// ColliderContact::settle() for `blend` and `follow`.
  template <class T>
  SINEW_FN Relaxed<T> relax(Lanes<T> i, const Vec3<T>& move, const Vec3<T>& internal_force, float blend = 1,
                            float follow = 1) const {
    const T is_free = problem.is_free[i];
    const T weight = problem.weight(i);
    const T stiffness = internal.stiffness[i];
    const T kept = slack > 0 ? max(1.0F - slack * weight / (stiffness + kTiny), T(0)) : T(1);
    Support<T> touch = contact.settle(i, move, blend, follow);
    // A contact that has opened would hide the error of a hard body, or of one that has no inertia.
    const bool is_dynamic = problem.timing.span > 0;
    if (searches && is_dynamic && !problem.has_hard_bodies)
      touch.stiffness = contact.keep_stiffness(i, touch.stiffness);
    if (has_pairs) touch.stiffness += internal.pair_stiffness[i];
    if (has_ties) touch.stiffness += internal.tie_stiffness[i];
    const Vec3<T> inertial = (problem.load[i] - move * weight) * is_free;
    const Vec3<T> r = inertial + (internal_force + touch.force) * is_free;
    // A static particle with no bonds has no diagonal of its own.
    const T diagonal = select(weight + stiffness > T(0), weight + stiffness * kept,
                              problem.particles.contact_stiffness(i, 0));
    Sym3<T> block = Sym3<T>::identity(diagonal);
    if (problem.particles.body(i).is_cloth) block = block - internal.yielding[i] * kept;

    // The residual is measured against the energy at stake in the step. With no coarse grid, a sweep answers
    // a smooth force with too small a move, so that energy is measured through the sweep's own diagonal too.
    T stake = is_dynamic ? accuracy::kStoredEnergyPart * internal.work[i] +
                               squared_length(inertial) / (weight + kTiny)
                         : internal.work[i];
    if (i.first >= coarse_end) {
      stake = internal.work[i] * (is_dynamic ? accuracy::kStoredEnergyPart * weight / diagonal
                                             : T(accuracy::kStaticSweepPart)) +
              dot(inertial, solve(block, inertial));
    }
    const auto [least_stake, noise] = rounding(i, move, weight, diagonal);
    const auto [jacobi, excess] = correct(i, r, block, weight, touch.stiffness);
    return {r, jacobi, touch.stiffness, excess, stake + least_stake, noise};
  }

 private:
  template <class T>
  struct Correction {
    Vec3<T> move;
    T excess;
  };

  /// Divides a residual by the particle's stiffness. `block` is its bound without contact, `weight` included.
  template <class T>
  SINEW_FN Correction<T> correct(Lanes<T> i, const Vec3<T>& r, const Sym3<T>& block, T weight,
                                 const Sym3<T>& support) const {
    const bool is_cloth = problem.particles.body(i).is_cloth;
    const float margin = is_cloth ? progress->margins.cloth : progress->margins.solid;
    // A solver with no line search needs the whole bound on the family's contact stiffness to be stable. One
    // that searches needs enough of it that a few pressed particles do not cut short the step of all the
    // rest, and more if the rest goes farther.
    const float counted = searches ? 0.3F / (1 - margin) : 1.0F;
    const T family = has_levers && !is_cloth ? contact.family_stiffness[i] * counted : T(0);
    if (!is_cloth && !any(trace(support) > T(0))) {
      const T bound = block.diagonal.x + family;
      const Vec3<T> move = r * (1.0F / (bound - (block.diagonal.x - weight) * margin));
      return {move, dot(r, r * (1.0F / bound))};
    }
    const Sym3<T> whole =
        block + (is_cloth ? support : support * contact.leverage[i] + Sym3<T>::identity(family));
    if (margin == 0) {
      const Vec3<T> move = solve(whole, r);
      return {move, dot(r, move)};
    }
    const Sym3<T> spared = (block - Sym3<T>::identity(weight)) * T(margin);
    const Vec3<T> move = solve(whole - spared, r);
    // The excess is that of the whole bound, so that margins do not change what a tolerance means. To save a
    // second solve, it is taken along this move.
    const T fall = dot(r, move);
    return {move, fall * (fall / (fall + dot(move, spared * move) + kTiny))};
  }

  template <class T>
  struct Rounding {
    T least_stake;  ///< What is at stake even in free flight, or at rest with no load.
    T noise;
  };

  template <class T>
  SINEW_FN Rounding<T> rounding(Lanes<T> i, const Vec3<T>& move, T weight, T diagonal) const {
    const T squared_move = squared_length(move);
    const T kinetic = weight * squared_move;
    const T move_noise = diagonal * squared_move * square(accuracy::kMoveRounding);
    // Of a strain of 1.
    const T strain_energy = internal.stiffness[i] * square(problem.particles.body(i).spacing);
    T rest_noise = strain_energy * square(accuracy::kSmallStrainRounding);
    if (problem.has_hard_bodies && problem.rigid_step(i).is_flying) {
      // The errors in its forces do not quite cancel, and only its inertia resists their sum.
      const BodyConstants& body = problem.particles.body(i);
      const T inertia = weight * static_cast<float>(body.end - body.first);
      rest_noise += select(inertia > T(0), rest_noise * (diagonal / inertia), T(0));
    }
    const T strain_noise = min(strain_energy, internal.work[i] * (1 / square(SmallStrainLaw::kRange))) *
                           square(accuracy::kStrainRounding);
    const float above = problem.timing.span > 0 ? accuracy::kAboveRounding : accuracy::kStaticAboveRounding;
    return {min(accuracy::kKineticEnergyPart * kinetic + accuracy::kAboveRounding * move_noise, kinetic) +
                rest_noise * above,
            move_noise + rest_noise + strain_noise};
  }
};

/// The plain semi-implicit Jacobi update.
struct Relax : SolveFields {
  static constexpr const char* kName = "relax";
  static constexpr StepStage kStage = StepStage::solver;

  template <class T>
  SINEW_FN Sums<T, 3> operator()(Lanes<T> i) const {
    const Vec3<T> move = problem.move[i];
    const Relaxed<T> relaxed = relax(i, move, internal.force[i]);
    problem.move.set(i, move + relaxed.jacobi);
    return {relaxed.excess, relaxed.scale, relaxed.noise};
  }

  SINEW_FN void finish(const Sums<float, 3>& sums) const {
    ++progress->sweeps;
    progress->scale = sums[1];
    progress->noise = sums[2];
    progress->after_correction(sums[0], {limits.iterations - 1, limits.tolerance, limits.reach});
  }
};

/// Finds the highest ratio of stiffness to mass, which bounds the square of the highest frequency.
struct FindStiffest : SolveFields {
  static constexpr const char* kName = "stiffest";
  static constexpr StepStage kStage = StepStage::solver;
  int* highest;

  SINEW_FN void operator()(int i) const {
    const float mass = problem.particles.mass(Lanes<float>{i});
    atomic_max(highest, mass > 0 ? abs(internal.stiffness[i]) / mass : 0.0F);
  }
};

}  // namespace sinew
