#pragma once

#include "elastic/solid/solid_kernels.h"
#include "exec/launch.h"
#include "solver/mpm/grid_kernels.h"
#include "solver/residual_kernels.h"

namespace sinew {

struct MaterialPoints {
  static constexpr float kCellSize = 2;  ///< In spacings.

  Field<Mat3f> elastic;    ///< Fₑ
  Field<Mat3f> affine;     ///< ∇v, which APIC carries from step to step.
  Field<Vec3f> slip;       ///< How far the grid has strayed from a pinned particle.
  Field<Mat3f> kirchhoff;  ///< V P Fₑᵀ

  // From the grid, in this step.
  Field<Vec3f> mean, unpushed_mean;
  Field<Mat3f> slope;
};

/// Forces reach the grid by moving least squares (Hu et al. 2018), which needs no gradient of the spline.
struct PackParcels : SolveFields {
  static constexpr const char* kName = "mpm: parcels";
  static constexpr StepStage kStage = StepStage::solver;
  MaterialPoints points;
  State state;
  Records<Parcel<float>> parcels;
  Field<Vec3f> cell;
  bool has_forces;

  template <class T>
  SINEW_FN void operator()(Lanes<T> i) const {
    const Particles& particles = problem.particles;
    const float size = MaterialPoints::kCellSize * particles.body(i).spacing;
    const Vec3<T> at = state.position[i] / size;
    Vec3<T> lowest;
    for (int k = 0; k < 3; ++k) lowest[k] = floor(at[k]);
    cell.set(i, lowest);

    const float duration = problem.timing.duration;
    const Mat3<T> affine = points.affine[i] * (duration * size);
    const T mass = particles.mass(i);
    if (!has_forces)
      return parcels.set(i, {state.velocity[i] * (mass * duration), mass, affine * mass, at - lowest});

    // Contact and ties are treated implicitly, linearised about the guessed move. A pin is a spring to the
    // grid. Both sides of a pair give way at once, so each counts its stiffness twice.
    const Vec3<T> guess = problem.move[i];
    Support<T> touch = contact.settle(i, guess);
    if (has_contact_forces) touch.force += internal.force[i];
    if (has_pairs) touch.stiffness += internal.pair_stiffness[i] * T(2);
    if (has_ties) touch.stiffness += internal.tie_stiffness[i] * T(2);

    const T pin = select(mass > T(0), (1.0F - problem.is_free[i]) * particles.contact_stiffness(i, 0), T(0));
    const T held = trace(touch.stiffness) + pin;
    const T weight = problem.weight(i) + held;
    parcels.set(i, {problem.load[i] + touch.force + guess * held - points.slip[i] * pin, weight,
                    affine * weight - points.kirchhoff[i] * (3 / size), at - lowest});
  }
};

struct ClearForces {
  static constexpr const char* kName = "mpm: parcels";
  static constexpr StepStage kStage = StepStage::solver;
  Field<Vec3f> force;

  template <class T>
  SINEW_FN void operator()(Lanes<T> i) const {
    force.set(i, Vec3<T>::zero());
  }
};

/// Finds the internal forces that Reactions needs: those that make the net force on each pinned particle
/// equal the pull of its spring to the grid.
struct FindPinnedForces : SolveFields {
  static constexpr const char* kName = "mpm: moves";
  static constexpr StepStage kStage = StepStage::solver;
  MaterialPoints points;

  template <class T>
  SINEW_FN void operator()(Lanes<T> i) const {
    const Vec3<T> move = problem.move[i];
    const Vec3<T> pull = (points.slip[i] + points.mean[i] - move) * problem.particles.contact_stiffness(i, 0);
    internal.force.set(i, pull + move * problem.weight(i) - problem.load[i]);
  }
};

struct TakeMoves : SolveFields {
  static constexpr const char* kName = "mpm: moves";
  static constexpr StepStage kStage = StepStage::solver;
  MaterialPoints points;
  State state;
  float flip;

  template <class T>
  SINEW_FN Sums<T, 1> operator()(Lanes<T> i) const {
    const Mask<T> is_free = problem.is_free[i] > T(0);
    problem.move.set(i, select(is_free, points.mean[i], problem.move[i]));
    // FLIP keeps the part of a particle's velocity that the grid cannot hold.
    if (flip > 0)
      problem.held_back.set(i, (state.velocity[i] * problem.timing.duration - points.unpushed_mean[i]) *
                                   select(is_free, T(flip), T(0)));
    return {squared_length(points.mean[i]) + contract(points.slope[i], points.slope[i])};
  }

  SINEW_FN void finish(const Sums<float, 1>& sums) const {
    progress->is_running = 0;
    progress->sweeps = 1;
    progress->has_failed = !Progress::is_finite(sums[0]);
  }
};

/// Deforms each point as the grid did, and lets it yield.
struct DeformPoints : SolidFields {
  static constexpr const char* kName = "mpm: deform";
  static constexpr StepStage kStage = StepStage::solver;
  MaterialPoints points;
  StepProblem problem;

  template <class T>
  SINEW_FN void operator()(Lanes<T> i) const {
    const BodyConstants& body = particles.body(i);
    const Mask<T> is_there = particles.volume[i] > T(0);
    const Mat3<T> strain =
        points.slope[i] * select(is_there, T(1 / (MaterialPoints::kCellSize * body.spacing)), T(0));
    points.affine.set(i, strain * (1 / problem.timing.duration));
    points.slip.set(i, select(problem.is_free[i] < T(0.5F) && is_there,
                              points.slip[i] + points.mean[i] - problem.move[i], Vec3<T>::zero()));

    const Mat3<T> f = points.elastic[i] + strain * points.elastic[i];
    points.elastic.set(i, f);
    if (!body.is_plastic) return;
    const Svd<T> svd = signed_svd(f);
    body.for_each_material(particles.region[i], [&](const Material& material, Mask<T> lanes) {
      const Flow<T> flow = material.plasticity.flow(svd, T(3), T(0), plastic.history[i]);
      points.elastic.set(i, select(lanes, f * flow.kept, points.elastic[i]));
      plastic.flowed.set(i, select(lanes, inverted(flow.kept) * plastic.flowed[i], plastic.flowed[i]));
      plastic.history.set(i, plastic.history[i] + select(lanes, flow.strain, T(0)));
    });
  }
};

struct StressPoints {
  static constexpr const char* kName = "mpm: stress";
  static constexpr StepStage kStage = StepStage::forces;
  Particles particles;
  MaterialPoints points;
  int* highest_rate;

  template <class T>
  SINEW_FN void operator()(Lanes<T> i) const {
    constexpr float kCourant = 0.5F;
    constexpr float kMostStrain = 0.2F;  // In a step.
    const BodyConstants& body = particles.body(i);
    const Mat3<T> f = points.elastic[i];
    auto piola = Mat3<T>::zero();
    T modulus = 0;
    body.for_each_material(particles.region[i], [&](const Material& material, Mask<T> lanes) {
      const Stress<T> stress = material(f);
      piola = select(lanes, stress.piola, piola);
      modulus = select(lanes, 2.0F * (stress.tangent.mu + largest(material.fibres)) + stress.tangent.lambda,
                       modulus);
    });
    points.kirchhoff.set(i, piola * transposed(f) * particles.volume[i]);

    const T sound = sqrt(modulus * max(contract(f, f) - 2.0F, T(1)) / particles.density[i]);
    const T rate = sound / (kCourant * MaterialPoints::kCellSize * body.spacing) +
                   sqrt(contract(points.affine[i], points.affine[i])) / kMostStrain;
    alignas(T) float rates[kWidth<T>];
    store(rates, select(particles.volume[i] > T(0), abs(rate), T(0)));
    for (const float value : rates) atomic_max(highest_rate, value);
  }
};

/// Starts each material point from the deformation of its bonds.
struct StartPoints : SolidFields {
  static constexpr const char* kName = "mpm: start";
  static constexpr StepStage kStage = StepStage::solver;
  MaterialPoints points;
  Records<Mat3f> frame;

  template <class T>
  SINEW_FN void operator()(Lanes<T> i) const {
    points.elastic.set(i, frame[i] * inverted(plastic.flowed[i]));
  }
};

/// Gives plastic families the rest shape that the points have flowed to. The skin, the reported
/// energy and any solver that takes over all go by the bonds.
struct ReshapeFamilies : SolidFields {
  static constexpr const char* kName = "mpm: families";
  static constexpr StepStage kStage = StepStage::solver;
  MaterialPoints points;
  State state;

  template <class T>
  SINEW_FN void operator()(Lanes<T> i) const {
    if (!particles.body(i).is_plastic) return;
    const Mask<T> has_flowed = plastic.history[i] > T(0) && determinant(points.elastic[i]) > T(0.01F);
    const Mat3<T> back = inverted(points.elastic[i]);
    bonds.for_each_bond(i, [&](const auto& bond) SINEW_INLINE_LAMBDA {
      plastic.rest.set(bond.at, select(has_flowed && bond.weight > T(0), back * state.offset(i, bond.j),
                                       plastic.rest[bond.at]));
    });
    reshape(i, has_flowed);
  }
};

}  // namespace sinew
