#pragma once

#include "contact/collider_contact.h"
#include "exec/launch.h"
#include "solver/step_problem.h"

namespace sinew {

struct RigidCorrection {
  Vec3f shift, turn;
  /// What this move is expected to multiply the body's pressure on convex colliders by. A hard body that is a
  /// micrometre too deep presses with thousands of times its weight, so its friction goes by the product.
  float pressing = 1;

  /// Returns the lever arm from the body's expected centre to the particle, after the current move.
  template <class T>
  static SINEW_FN Vec3<T> arm(const StepProblem& problem, Records<Vec3f> position, Lanes<T> i) {
    const RigidStep& step = problem.rigid_step(i);
    return (position[i] - as<T>(step.centre)) + (problem.move[i] - as<T>(step.shift));
  }

  template <class T>
  SINEW_FN Vec3<T> at(const StepProblem& problem, Records<Vec3f> position, Lanes<T> i) const {
    return as<T>(shift) + cross(as<T>(turn), arm(problem, position, i));
  }
};

/// The force and torque on a body, and the lower triangle of its stiffness against shifting and turning. Then
/// come how fast each of those six motions lowers its limits of friction, and the sum of those limits.
using RigidSystem = Sums<float, 34>;

/// The coarsest level, for hard bodies: each moves as a whole. Their inertia is too small beside their
/// stiffness for the coarse grid to hold both in single precision, so that grid would greatly overestimate
/// the resistance to a rigid motion.
struct MoveRigidly {
  static constexpr const char* kName = "coarse rigid";
  static constexpr StepStage kStage = StepStage::solver;
  StepProblem problem;
  Records<Vec3f> position;
  Records<Vec3f> residual;
  Field<Sym3f> support;
  SlicedSets bodies;
  RigidSystem* parts;            ///< For each slice.
  RigidCorrection* corrections;  ///< For each body.
  ColliderContact contact;

  template <class Team>
  SINEW_FN void operator()(Team team, int s) const {
    using T = typename Team::Lane;
    const Slice slice = bodies.slices[s];
    if (!has_level(slice.set)) return;
    auto sums = Sums<T, RigidSystem::kComponents>::zero();
    team.each_lanes(slice.first, slice.end, [&](Lanes<T> i) {
      const Vec3<T> arm = RigidCorrection::arm(problem, position, i);
      const Sym3<T> stiffness = support[i] + Sym3<T>::identity(problem.weight(i));
      const Vec3<T> force = residual[i];
      const Vec3<T> relief =
          support[i] * contact.normal[i] * (contact.allowed[i] / (contact.pressure[i] + kTiny));
      sums.component(kAllowed) += contact.allowed[i];
      Vec3<T> modes[6];
      SINEW_UNROLL
      for (int a = 0; a < 6; ++a) {
        const Vec3<T> axis = Mat3<T>::identity()[a % 3];
        modes[a] = a < 3 ? axis : cross(axis, arm);
        sums.component(a) += dot(modes[a], force);
        sums.component(kRelief + a) += dot(modes[a], relief);
        const Vec3<T> resistance = stiffness * modes[a];
        SINEW_UNROLL
        for (int b = 0; b <= a; ++b) sums.component(entry(a, b)) += dot(modes[b], resistance);
      }
    });
    const auto total = team_total<RigidSystem>(team, sums);
    if (team.leads()) parts[s] = total;
  }

  template <class Team>
  SINEW_FN void conclude(Team team) const {
    team.each(0, bodies.set_count, [&](int b) {
      corrections[b] = has_level(b) ? solved(bodies.total(b, parts)) : RigidCorrection{};
    });
  }

 private:
  static constexpr int kRelief = 27;
  static constexpr int kAllowed = 33;

  static SINEW_FN constexpr int entry(int row, int column) { return 6 + row * (row + 1) / 2 + column; }

  SINEW_FN bool has_level(int body) const {
    return problem.rigid_steps[body].is_hard && !problem.particles.bodies[body].is_idle;
  }

  /// Solves the 6 × 6 system by Gaussian elimination. A mode whose pivot is lost to cancellation is left to
  /// the other levels.
  static SINEW_FN RigidCorrection solved(RigidSystem system) {
    float* const m = system.values;
    float inverses[6];
    SINEW_UNROLL
    for (int k = 0; k < 6; ++k) inverses[k] = m[entry(k, k)];
    SINEW_UNROLL
    for (int k = 0; k < 6; ++k) {
      inverses[k] = m[entry(k, k)] > 1e-5F * inverses[k] + kTiny ? 1 / m[entry(k, k)] : 0;
      SINEW_UNROLL
      for (int row = k + 1; row < 6; ++row) {
        const float part = m[entry(row, k)] * inverses[k];
        m[row] -= part * m[k];
        SINEW_UNROLL
        for (int column = k + 1; column <= row; ++column) m[entry(row, column)] -= part * m[entry(column, k)];
      }
    }
    SINEW_UNROLL
    for (int k = 5; k >= 0; --k) {
      SINEW_UNROLL
      for (int row = k + 1; row < 6; ++row) m[k] -= m[entry(row, k)] * m[row];
      m[k] *= inverses[k];
    }
    float left = m[kAllowed];
    SINEW_UNROLL
    for (int k = 0; k < 6; ++k) left -= m[kRelief + k] * m[k];
    return {{m[0], m[1], m[2]}, {m[3], m[4], m[5]}, max(left, 0.0F) / (m[kAllowed] + kTiny)};
  }
};

}  // namespace sinew
