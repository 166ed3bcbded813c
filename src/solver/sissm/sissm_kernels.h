#pragma once

#include "exec/launch.h"
#include "solver/coarse/patch_kernels.h"
#include "solver/coarse/rigid_level.h"
#include "solver/residual_kernels.h"

namespace sinew {

struct SissmFields : SolveFields {
  bool has_patches;
  /// The sweep at which the coarse grid is factorised. Changes in contact can trigger that at other sweeps
  /// too.
  int refactoring_sweep;

  Records<Vec3f> probe;     ///< The move that the next sweep evaluates.
  Field<Vec3f> direction;   ///< The search direction, from the iterate to the probe.
  Field<Vec3f> force;       ///< The internal force at the iterate.
  Records<Vec3f> residual;  ///< The net force at the iterate.
  Field<Vec3f> change;      ///< How the residual changes from the iterate to the probe.
  Field<Vec3f> correction;  ///< The preconditioned residual.
  Field<Sym3f> support;     ///< The stiffness of a particle's contacts, pin and tether.
  Records<Resistance<float>> resistance;
  Field<float> known_support;    ///< The trace of contact's part of `support` at the last factorisation.
  const RigidCorrection* rigid;  ///< For each body, or null if the rigid level is not in use.

  template <class T>
  SINEW_FN const RigidCorrection& rigid_of(Lanes<T> i) const {
    return rigid[problem.particles.body_of_tile[i.tile()]];
  }
};

struct StartSolve : SissmFields {
  static constexpr const char* kName = "start solve";
  static constexpr StepStage kStage = StepStage::solver;

  /// Pairs may read an idle particle's probe.
  static SINEW_FN bool skips(auto /*i*/) { return false; }

  template <class T>
  SINEW_FN void operator()(Lanes<T> i) const {
    probe.set(i, problem.move[i]);
    for (const Field<Vec3f>& field : {direction, force}) field.set(i, Vec3<T>::zero());
    residual.set(i, Vec3<T>::zero());
  }
};

/// Finds the slope of the energy at the probe.
struct Probe : SissmFields {
  static constexpr const char* kName = "probe";
  static constexpr StepStage kStage = StepStage::solver;

  template <class T>
  SINEW_FN Sums<T, 1> operator()(Lanes<T> i) const {
    const Vec3<T> move = probe[i];
    const Vec3<T> r =
        (problem.load[i] - move * problem.weight(i) + internal.force[i] + contact.force(i, move)) *
        problem.is_free[i];
    change.set(i, r - residual[i]);
    return {dot(r, direction[i])};
  }

  SINEW_FN void finish(const Sums<float, 1>& sums) const { progress->after_probe(sums[0], limits); }
};

/// Moves the iterate to the minimum along the direction, and relaxes the residual there.
struct Advance : SissmFields {
  static constexpr const char* kName = "advance";
  static constexpr StepStage kStage = StepStage::solver;

  template <class T>
  SINEW_FN Sums<T, 9> operator()(Lanes<T> i) const {
    const float blend = progress->blend;
    const Vec3<T> move = problem.move[i] + direction[i] * (blend * progress->step);
    const Vec3<T> internal_force = force[i] + (internal.force[i] - force[i]) * blend;
    float follow = problem.timing.span > 0 ? progress->friction_follow() : 1;
    if (rigid && problem.rigid_step(i).is_hard) {
      // See RigidCorrection::pressing. The first sweep keeps the limits of the last step.
      if (progress->sweeps > 1) contact.follow_allowed(i, rigid_of(i).pressing, follow);
      follow = 0;
    }
    const Relaxed<T> relaxed = relax(i, move, internal_force, blend, follow);
    problem.move.set(i, move);
    force.set(i, internal_force);
    residual.set(i, relaxed.residual);
    correction.set(i, relaxed.jacobi);

    if (has_patches && i.first >= problem.particles.solid_end && progress->renews_patches) {
      const T pin = (1.0F - problem.is_free[i]) * internal.stiffness[i];
      resistance.set(i,
                     {relaxed.support + Sym3<T>::identity(problem.weight(i) + pin), internal.stiffness[i]});
    }
    const T slope = dot(relaxed.residual, direction[i]);
    if (i.first >= coarse_end) return {slope, relaxed.excess, relaxed.scale, relaxed.noise, 0, 0, 0, 0, 0};
    const T pin = (1.0F - problem.is_free[i]) * internal.stiffness[i];
    support.set(i, relaxed.support + Sym3<T>::identity(pin + problem.tether[i]));
    const T held = trace(relaxed.support);
    const T known = known_support[i];
    // A hard body that has turned since the last step needs a new factorisation too.
    const T turned = internal.stiffness[i] * (problem.has_hard_bodies && progress->sweeps == 1
                                                  ? 1e-4F * squared_length(problem.rigid_step(i).turn)
                                                  : 0);
    const T outdated = abs(held - known) + turned - (min(held, known) + 0.1F * problem.weight(i));
    return {slope,         relaxed.excess, relaxed.scale, relaxed.noise, relaxed.excess,
            relaxed.scale, relaxed.noise,  outdated,      held};
  }

  SINEW_FN void finish(const Sums<float, 9>& sums) const {
    progress->slope_left = sums[0];
    progress->jacobi_excess = sums[1];
    progress->scale = sums[2];
    progress->noise = sums[3];
    progress->solid_excess = sums[4];
    // The line search is shared, so the solids cannot be solved to below the cloth's rounding.
    progress->solid_scale = sums[5] + accuracy::kAboveRounding * (sums[3] - sums[6]);
    progress->solid_noise = sums[6];
    progress->is_refactoring = progress->sweeps == refactoring_sweep || sums[7] > 0;
    if (sums[8] > 0 && !problem.has_hard_bodies) progress->margins = Margins::beside_contact();
  }
};

struct RememberSupport : SissmFields {
  static constexpr const char* kName = "remember support";
  static constexpr StepStage kStage = StepStage::solver;

  template <class T>
  SINEW_FN void operator()(Lanes<T> i) const {
    const T others = (1.0F - problem.is_free[i]) * internal.stiffness[i] + problem.tether[i];
    known_support.set(i, max(trace(support[i]) - 3.0F * others, T(0)));
  }
};

/// Adds the coarse grid's correction to the sweep's, and decides whether to go on, and where.
struct Combine : SissmFields {
  static constexpr const char* kName = "combine";
  static constexpr StepStage kStage = StepStage::solver;
  /// The Jacobi sweep also corrects part of the smooth error, so adding the whole coarse correction would
  /// overshoot.
  static constexpr float kCoarseShare = 0.5F;
  Records<Vec3f> coarse;
  const int* place_in_coarse;
  PatchCorrection patches;
  Records<Vec3f> position;

  template <class T>
  SINEW_FN Sums<T, 5> operator()(Lanes<T> i) const {
    auto smooth = Vec3<T>::zero();
    if (i.first < coarse_end) smooth = coarse[Picks<T>{place_in_coarse + i.first}];
    if (rigid && i.first < coarse_end) smooth += rigid_of(i).at(problem, position, i);
    if (has_patches && i.first >= problem.particles.solid_end)
      smooth = patches.at(Lanes<T>{i.first - problem.particles.solid_end});
    smooth = smooth * (kCoarseShare * problem.is_free[i]);
    const Vec3<T> z = correction[i] + smooth;
    correction.set(i, z);
    const Vec3<T> r = residual[i];
    const T excess = dot(smooth, r);
    return {dot(z, r), dot(z, change[i]), dot(z, z), excess, i.first < coarse_end ? excess : T(0)};
  }

  SINEW_FN void finish(const Sums<float, 5>& sums) const {
    progress->solid_excess = limits.solid_tolerance > 0 ? progress->solid_excess + sums[4] : 0;
    progress->solid_residual = Progress::relative_error(progress->solid_excess, progress->solid_scale);
    progress->after_correction(progress->jacobi_excess + sums[3], limits);
    progress->choose_direction(sums[0], sums[1], sums[2], limits);
  }
};

/// Places the next probe.
struct Aim : SissmFields {
  static constexpr const char* kName = "aim";
  static constexpr StepStage kStage = StepStage::solver;

  template <class T>
  SINEW_FN void operator()(Lanes<T> i) const {
    if (progress->is_advancing) direction.set(i, correction[i] + direction[i] * progress->beta);
    probe.set(i, problem.move[i] + direction[i] * progress->step);
    if (!progress->forgets_contacts || i.first >= problem.particles.solid_end) return;
    internal.pair_stiffness.set(i, Sym3<T>::zero());
    contact.family_stiffness.set(i, T(0));
  }
};

}  // namespace sinew
