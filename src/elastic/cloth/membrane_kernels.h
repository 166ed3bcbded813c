// The forces of cloth's stretching energy, which membrane_fields.h gives.
#pragma once

#include "elastic/cloth/membrane_fields.h"
#include "elastic/multipliers.h"

namespace sinew {

struct RebaseTriangles : MembraneFields {
  static constexpr const char* kName = "cloth rebase";
  static constexpr StepStage kStage = StepStage::forces;
  State state;

  template <class T>
  SINEW_FN void operator()(Lanes<T> t) const {
    const Vec3<T> high = state.position[vertex(t, 0)];
    const Vec3<T> low = state.position_low[vertex(t, 0)];
    for (int k = 1; k < kStencil; ++k) {
      offsets[k - 1].set(t, (state.position[vertex(t, k)] - high) + (state.position_low[vertex(t, k)] - low));
    }

    // Green's strain follows from the change in the three squared edge lengths, which also gives the change
    // in the dot product of the two edges from corner 0.
    const auto growth = [&](int edge, int from, int to) SINEW_INLINE_LAMBDA {
      return excess_of_square(state.exact_offset<T>(vertex(t, from), vertex(t, to)),
                              {squared_edges[t][edge], squared_edges_low[t][edge]});
    };
    const T first = growth(0, 0, 1);
    const T second = growth(1, 0, 2);
    const T product = 0.5F * (first + second - growth(2, 1, 2));
    const auto [x, y, z] = inverse_shape[t];
    strain.set(t, Vec3<T>{square(x) * first, square(y) * first + z * (2.0F * y * product + z * second),
                          x * (y * first + z * product)} *
                      T(0.5F));
  }
};

/// The first half of a sweep finds each triangle's stress, and its force and stiffness at each corner.
struct TriangleLoads : MembraneFields {
  static constexpr const char* kName = "cloth stress";
  static constexpr StepStage kStage = StepStage::forces;
  Records<Vec3f> move;
  Multipliers multipliers;
  Gate finds_stiffness;

  template <class T>
  SINEW_FN void operator()(Lanes<T> t) const {
    if (body(t).is_plastic) return;
    const Strained<T> strained = after(t, move);
    load(t, strained, fabric_at(t, strained));
  }

 protected:
  template <class T>
  SINEW_FN void load(Lanes<T> t, const Strained<T>& strained, const Fabric<T>& fabric) const {
    const auto& [stress, volume, density] = fabric;
    const Vec3<T> inverse = inverse_shape[t];
    const Vec3<T> second = stress.second * -volume;
    const Mat3<T>& f = strained.f;
    Vec3<T> forces[3];
    forces[1] = f.x * (second.x * inverse.x + second.z * inverse.y) +
                f.y * (second.z * inverse.x + second.y * inverse.y);
    forces[2] = f.x * (second.z * inverse.z) + f.y * (second.y * inverse.z);
    forces[0] = -(forces[1] + forces[2]);
    if (multipliers.are_used()) {
      const T squares = squared_length(forces[0]) + squared_length(forces[1]) + squared_length(forces[2]);
      const T part = multipliers.update(t, stress.work * volume, 3.0F * squares / (volume * density + kTiny));
      for (Vec3<T>& force : forces) force = force * part;
    }

    const T work = stress.work * volume * (1.0F / 3);
    SINEW_UNROLL
    for (int k = 0; k < 3; ++k) corners.set(Lanes<T>{k * count + t.first}, {forces[k], work});
    if (finds_stiffness.is_shut()) return;

    // The stiffness is 1.5 times the true diagonal, so that plain sweeps converge.
    const T in_plane = (2.4F * stress.tangent.mu + stress.tangent.lambda) * volume;
    const T taut = 1.5F * stress.tension * volume;

    const T slopes[3] = {square(inverse.x) + square(inverse.y + inverse.z),
                         square(inverse.x) + square(inverse.y), square(inverse.z)};
    const Vec3<T> normal = Facing<T>::of(f.x, f.y).normal;
    SINEW_UNROLL
    for (int k = 0; k < 3; ++k) {
      corner_stiffness.set(Lanes<T>{k * count + t.first},
                           {normal * sqrt(0.999F * in_plane * slopes[k]), (in_plane + taut) * slopes[k]});
    }
  }
};

/// The second half of a sweep gathers the corners' loads. The index `own` counts from the first particle of
/// cloth.
struct ClothForce : ClothParticles {
  static constexpr const char* kName = "cloth force";
  static constexpr StepStage kStage = StepStage::forces;
  InternalForces out;
  Gate finds_stiffness;

  template <class T>
  SINEW_FN void operator()(Lanes<T> own) const {
    const Lanes<T> i{particles.solid_end + own.first};
    CornerLoad<T> sum = bending_loads[own];
    corners_of.for_each_record(own, [&](Picks<T> record) {
      const CornerLoad<T> load = corners[record];
      sum = {sum.force + load.force, sum.work + load.work};
    });
    out.force.set(i, sum.force);
    out.work.set(i, sum.work);
    if (finds_stiffness.is_shut()) return;

    T stiffness = bending_diagonal[own];
    auto yielding = Sym3<T>::zero();
    corners_of.for_each_record(own, [&](Picks<T> record) {
      const CornerStiffness<T> corner = corner_stiffness[record];
      stiffness += corner.whole;
      yielding += outer(corner.yielding);
    });
    out.stiffness.set(i, stiffness);
    out.yielding.set(i, yielding);
  }
};

}  // namespace sinew
