// Cloth's energy is a sum over triangles:  A t ψ(F) + A k_b/2 |S − S₀|².
//
// A triangle is a family of two bonds, which give F exactly. A wider family's F would shorten across
// every fold, and that locks fine wrinkles. The curvature S is fitted to the folds along the three edges
// (Grinspun et al. 2006), so k_b is the plate rigidity on any mesh.
//
// Triangles write what they do to each corner, and particles gather it. Bending is in bending_kernels.h.
#pragma once

#include "elastic/cloth/hinge.h"
#include "elastic/multipliers.h"
#include "exec/launch.h"
#include "material/sheet.h"
#include "model/particles.h"

namespace sinew {

/// For each particle of a tile, a list of records. Short lists are padded with a record that stays zero.
struct Incidence {
  const int* first_row = nullptr;
  const int* records = nullptr;

  template <class T, class Visit>
  SINEW_FN void for_each_record(Lanes<T> i, Visit visit) const {
    for (int row = first_row[i.tile()], end = first_row[i.tile() + 1]; row < end; ++row)
      visit(Picks<T>{records + row * kTile + i.within_tile()});
  }
};

/// What a triangle does to one of its corners: a force, with its share of the work that it does.
template <class T>
struct CornerLoad {
  static constexpr int kComponents = 4;
  Vec3<T> force;
  T work;

  SINEW_FN T& component(int k) { return k < 3 ? force[k] : work; }
};

template <class T>
struct CornerStiffness {
  static constexpr int kComponents = 4;
  Vec3<T> yielding;  ///< A vector along the normal. Its outer product is the stiffness that a push across the
                     ///< sheet does not meet.
  T whole;

  SINEW_FN T& component(int k) { return k < 3 ? yielding[k] : whole; }
};

struct MembraneFields {
  /// Corners 0 to 2, then the far corner of the neighbour that lies opposite each.
  static constexpr int kStencil = 6;

  Particles particles;
  int count = 0;  ///< How many triangles there are. Each body's triangles fill whole tiles.
  const int* body_of_tile = nullptr;
  const int* stencils = nullptr;  ///< kStencil runs of `count`.

  // At rest.
  Field<float> area;
  Field<float> region;
  Field<Vec3f> inverse_shape;  ///< F = [e₁ x, e₁ y + e₂ z] for the edges e from corner 0.
  Field<Vec3f> squared_edges, squared_edges_low;  ///< In two floats, for the edges 01, 02 and 12.
  Field<Vec3f> tangent_u, tangent_v;
  Field<Vec3f> rest_angles;
  Field<Sym3f> bending;           ///< From angles to moments, per unit of k_b.
  Field<float> bending_diagonal;  ///< For each particle, at the present k_b.

  Field<Vec3f> offsets[kStencil - 1];  ///< From corner 0, at the start of the step.
  Field<Vec3f> strain;                 ///< Green's strain at the start of the step: uu, vv and uv.
  Records<CornerLoad<float>> corners, bent_corners;  ///< Three runs of `count`, like the next two.
  Records<CornerStiffness<float>> corner_stiffness;
  Records<Vec3f> wings;
  Field<CornerLoad<float>> bending_loads;  ///< For each particle.
  Records<Vec3f> shares;                   ///< One run: what each corner gets alike, when not sweeping.
  Records<Sym3f> stresses;                 ///< Each triangle's Cauchy stress, times its area.
  Incidence corners_of, wings_of, triangles_of;

  template <class T>
  SINEW_FN Picks<T> vertex(Lanes<T> t, int k) const {
    return {stencils + k * count + t.first};
  }
  template <class T>
  SINEW_FN const BodyConstants& body(Lanes<T> t) const {
    return particles.bodies[body_of_tile[t.tile()]];
  }
  template <class T>
  SINEW_FN bool skips(Lanes<T> t) const {
    return body(t).is_idle;
  }

 protected:
  /// The stress in a triangle, from the material of its region.
  template <class T>
  struct Fabric {
    SheetStress<T> stress;
    T volume, density;
  };

  /// F, for given edges from corner 0.
  template <class T>
  SINEW_FN Mat3<T> gradient_of(Lanes<T> t, const Vec3<T>& first, const Vec3<T>& second) const {
    const Vec3<T> inverse = inverse_shape[t];
    return {first * inverse.x, first * inverse.y + second * inverse.z, Vec3<T>::zero()};
  }

  template <class T>
  SINEW_FN Strained<T> at_start(Lanes<T> t) const {
    const Vec3<T> own = strain[t];
    return {gradient_of(t, offsets[0][t], offsets[1][t]), {{own.x, own.y, 0}, {0, 0, own.z}}};
  }

  template <class T>
  SINEW_FN Fabric<T> fabric_at(Lanes<T> t, const Strained<T>& strained) const {
    struct Tangents {
      Vec3<T> u, v;
    };
    Fabric<T> fabric{};
    body(t).for_each_material(region[t], [&](const Material& material, Mask<T> lanes) SINEW_INLINE_LAMBDA {
      const SheetStress<T> stress = sheet_stress(material, strained, [&] {
        return Tangents{tangent_u[t], tangent_v[t]};
      });
      fabric = {select(lanes, stress, fabric.stress), area[t] * material.thickness,
                select(lanes, T(material.density), fabric.density)};
    });
    return fabric;
  }

  template <class T>
  SINEW_FN T rigidity_at(Lanes<T> t) const {
    T rigidity = 0;
    body(t).for_each_material(region[t], [&](const Material& material, Mask<T> lanes) {
      rigidity = select(lanes, T(material.rigidity), rigidity);
    });
    return rigidity;
  }

  /// A triangle's folds, and how far each is from rest.
  template <class T>
  struct Folds {
    Facing<T> facing;
    Hinge<T> hinges[3];
    Vec3<T> bend;
  };

  /// `move_of(k)` is the move of a vertex of the stencil.
  template <class T, class MoveOf>
  SINEW_FN Folds<T> folds_at(Lanes<T> t, MoveOf move_of) const {
    Vec3<T> x[kStencil] = {Vec3<T>::zero()};
    Vec3<T> change[kStencil] = {Vec3<T>::zero()};
    const Vec3<T> origin = move_of(0);
    SINEW_UNROLL
    for (int k = 1; k < kStencil; ++k) {
      change[k] = move_of(k) - origin;
      x[k] = offsets[k - 1][t] + change[k];
    }

    // A stiff sheet's folds are too slight to survive those sums. So the volume under each is found as that
    // at the start, plus what the move adds.
    const Vec3<T> area_before = cross(offsets[0][t], offsets[1][t]);
    const Vec3<T> area_change = cross(change[1], offsets[1][t]) + cross(x[1], change[2]);
    const T ceiling = 50.0F / (area[t] + 1e-16F);
    Folds<T> folds{Facing<T>::of(x[1], x[2])};
    SINEW_UNROLL
    for (int k = 0; k < 3; ++k) {
      const Vec3<T>& a = x[(k + 1) % 3];
      const T volume = dot(area_before, offsets[2 + k][t]) +
                       (dot(area_before, change[3 + k]) + dot(area_change, x[3 + k]));
      folds.hinges[k] =
          Hinge<T>::of(folds.facing, x[(k + 2) % 3] - a, x[k] - a, x[3 + k] - a, volume, ceiling);
      folds.bend[k] = folds.hinges[k].angle - rest_angles[t][k];
    }
    return folds;
  }
};

/// For kernels that run over cloth's particles, and not its triangles.
struct ClothParticles : MembraneFields {
  template <class T>
  SINEW_FN bool skips(Lanes<T> own) const {
    return particles.body(Lanes<T>{particles.solid_end + own.first}).is_idle;
  }
};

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

    // The strain follows from how the squares of the edges have grown, and with them the edges' product.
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

/// The first half of a sweep.
struct TriangleLoads : MembraneFields {
  static constexpr const char* kName = "cloth stress";
  static constexpr StepStage kStage = StepStage::forces;
  Records<Vec3f> move;
  Multipliers multipliers;
  Gate finds_stiffness;

  template <class T>
  SINEW_FN void operator()(Lanes<T> t) const {
    const Vec3<T> origin = move[vertex(t, 0)];
    const Strained<T> strained =
        at_start(t).changed_by(gradient_of(t, move[vertex(t, 1)] - origin, move[vertex(t, 2)] - origin));
    const auto [stress, volume, density] = fabric_at(t, strained);
    const Vec3<T> inverse = inverse_shape[t];
    Vec3<T> forces[3];
    forces[1] = (stress.piola.x * inverse.x + stress.piola.y * inverse.y) * -volume;
    forces[2] = stress.piola.y * (inverse.z * -volume);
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

    // Half as much again as the true diagonal, so that plain sweeps converge.
    const T in_plane = (2.4F * stress.tangent.mu + stress.tangent.lambda) * volume;
    const T taut = 1.5F * stress.tension * volume;

    const T slopes[3] = {square(inverse.x) + square(inverse.y + inverse.z),
                         square(inverse.x) + square(inverse.y), square(inverse.z)};
    const Vec3<T> normal = Facing<T>::of(strained.f.x, strained.f.y).normal;
    SINEW_UNROLL
    for (int k = 0; k < 3; ++k) {
      corner_stiffness.set(Lanes<T>{k * count + t.first},
                           {normal * sqrt(0.999F * in_plane * slopes[k]), (in_plane + taut) * slopes[k]});
    }
  }
};

/// The second half of a sweep. It runs over cloth's particles only, so it counts from the first of them.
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

/// Shares out energy, area, and area times stretch.
struct MeasureTriangles : MembraneFields {
  static constexpr const char* kName = "cloth measure";
  static constexpr StepStage kStage = StepStage::other;

  template <class T>
  SINEW_FN void operator()(Lanes<T> t) const {
    const Fabric<T> fabric = fabric_at(t, at_start(t));
    const Vec3<T> bend = folds_at(t, [](int /*vertex*/) { return Vec3<T>::zero(); }).bend;
    const T energy =
        fabric.stress.energy * fabric.volume + 0.5F * rigidity_at(t) * dot(bend, bending[t] * bend);
    const Mat3<T> f = at_start(t).f;
    stresses.set(t, symmetric_part(fabric.stress.piola * transposed(f)) *
                        (area[t] / max(length(cross(f.x, f.y)), T(1e-3F))));
    shares.set(t, {energy / 3, area[t], sqrt(0.5F * length(cross(offsets[0][t], offsets[1][t])) * area[t])});
  }
};

struct MeasureCloth : ClothParticles {
  static constexpr const char* kName = "cloth measure";
  static constexpr StepStage kStage = StepStage::other;
  Measurements out;

  template <class T>
  SINEW_FN void operator()(Lanes<T> own) const {
    const Lanes<T> i{particles.solid_end + own.first};
    auto sum = Vec3<T>::zero();
    auto stress = Sym3<T>::zero();
    triangles_of.for_each_record(own, [&](Picks<T> record) {
      sum += shares[record];
      stress += stresses[record];
    });
    out.stress.set(i, stress * select(sum.y > T(0), 1.0F / sum.y, T(0)));
    out.energy.set(i, sum.x);
    out.dilatation.set(i, select(sum.y > T(0), sum.z / sum.y, T(1)));
  }
};

}  // namespace sinew
