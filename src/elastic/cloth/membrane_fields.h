// Cloth's energy is a sum over triangles:  A t ψ(F) + A k_b/2 |S − S₀|².
//
// A triangle is a family of two bonds, which give F exactly. A wider family's F would shorten across
// every fold, and that locks fine wrinkles. The curvature S is fitted to the folds along the three edges
// (Grinspun et al. 2006), so k_b is the plate rigidity on any mesh.
//
// Each triangle writes its load on each corner, and the particles then gather those loads. This file has the
// triangles' tables, and the functions that cloth's kernels share.
#pragma once

#include "elastic/cloth/hinge.h"
#include "exec/launch.h"
#include "material/sheet.h"
#include "material/sheet_flow.h"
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

/// A triangle's force on one of its corners, and that corner's share of the triangle's work.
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
  /// A vector along the normal. Its outer product is subtracted from `whole`, because a sheet is softer
  /// across its plane than within it.
  Vec3<T> yielding;
  T whole;

  SINEW_FN T& component(int k) { return k < 3 ? yielding[k] : whole; }
};

struct MembraneFields {
  /// Corners 0 to 2, then the far corner of the neighbour that lies opposite each.
  static constexpr int kStencil = 6;

  Particles particles;
  int count = 0;  ///< How many triangles there are. Each body's triangles fill whole tiles.
  const int* body_of_tile = nullptr;
  const int* stencils = nullptr;  ///< Vertex k of triangle t is at k · count + t.

  // At rest.
  Field<float> area;
  Field<float> region;
  Field<Vec3f> inverse_shape;  ///< F = [e₁ x, e₁ y + e₂ z] for the edges e from corner 0.
  Field<Vec3f> squared_edges, squared_edges_low;  ///< In two floats, for the edges 01, 02 and 12.
  Field<Vec3f> tangent_u, tangent_v;
  Field<Vec3f> rest_angles;
  Field<Sym3f> bending;           ///< The map from dihedral angles to moments, per unit of k_b.
  Field<float> bending_diagonal;  ///< For each particle, at the present k_b.
  /// For each tile of triangles, and of particles: the highest ratio of bending stiffness to mass that it has
  /// a part in. That is about the square of a frequency.
  float *triangle_rates = nullptr, *particle_rates = nullptr;

  Field<Vec3f> offsets[kStencil - 1];  ///< From corner 0, at the start of the step.
  Field<Vec3f> strain;                 ///< Green's strain at the start of the step: uu, vv and uv.
  /// In these four arrays, the record for corner or wing k of triangle t is at k · count + t.
  Records<CornerLoad<float>> corners, bent_corners;
  Records<CornerStiffness<float>> corner_stiffness;
  Records<Vec3f> wings;
  Field<CornerLoad<float>> bending_loads;  ///< For each particle.
  /// For each triangle: a third of its energy, its area, and its area times its stretch.
  Records<Vec3f> shares;
  Records<Sym3f> stresses;  ///< Each triangle's Cauchy stress, times its area.
  Incidence corners_of, wings_of, triangles_of;

  // These fields are allocated once some cloth is plastic. Plastic bending changes `rest_angles`.
  Field<Mat3f> inverse_plastic_offset;  ///< Fₚ⁻¹ − I, so the elastic part of F is F + F · unflow.
  Field<float> drawn, creased;          ///< The equivalent plastic strains, in the plane and of bending.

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

  /// This is Strained::changed_by(), without the products with F's third column, which is zero.
  template <class T>
  SINEW_FN Strained<T> after(Lanes<T> t, Records<Vec3f> move) const {
    const Vec3<T> origin = move[vertex(t, 0)];
    const Mat3<T> change = gradient_of(t, move[vertex(t, 1)] - origin, move[vertex(t, 2)] - origin);
    const Mat3<T> f = gradient_of(t, offsets[0][t], offsets[1][t]);
    const Vec3<T> u = f.x + change.x * 0.5F;
    const Vec3<T> v = f.y + change.y * 0.5F;
    const Vec3<T> before = strain[t];
    return {{f.x + change.x, f.y + change.y, Vec3<T>::zero()},
            {{before.x + dot(u, change.x), before.y + dot(v, change.y), 0},
             {0, 0, before.z + 0.5F * (dot(u, change.y) + dot(v, change.x))}}};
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

  /// Returns the new `inverse_plastic_offset` for a total deformation, and the plastic strain that the flow
  /// adds.
  template <class T>
  SINEW_FN SheetFlow<T> flow_at(Lanes<T> t, const Strained<T>& total) const {
    const Mat3<T> before = inverse_plastic_offset[t];
    const Sym3<T> trial = total.changed_by(total.f * before).strain;
    // Like a solid's family, a triangle stops flowing once it is drawn out or pressed flat about tenfold.
    const Mat3<T> kept = Mat3<T>::identity() + before;
    const T squares = contract(kept, kept) - 1.0F;
    const Mask<T> can_flow = squares < 100.0F * min(square(determinant(kept)), T(1));
    SheetFlow<T> flow{before, 0};
    body(t).for_each_material(region[t], [&](const Material& material, Mask<T> lanes) SINEW_INLINE_LAMBDA {
      if (material.plasticity.model == PlasticModel::none) return;
      const SheetFlow<T> more = flow_in_plane(material, trial, drawn[t]);
      lanes = lanes && can_flow;
      flow = {select(lanes, before + kept * more.change, flow.change),
              select(lanes, more.strain, flow.strain)};
    });
    return flow;
  }

  /// Like fabric_at(), for a plastic triangle whose Fₚ⁻¹ − I is `change`.
  template <class T>
  SINEW_FN Fabric<T> flowed_fabric_at(Lanes<T> t, const Strained<T>& total, const Mat3<T>& change) const {
    Fabric<T> fabric = fabric_at(t, total.changed_by(total.f * change));
    SheetStress<T>& stress = fabric.stress;
    const Mat3<T> kept = Mat3<T>::identity() + change;
    const Mat3<T> second = stress.piola(kept) * transposed(kept);
    stress.second = {second.x.x, second.y.y, second.x.y};
    const Sym3<T> squares = gram(kept);
    const T stiffening = max(squares.diagonal.x, squares.diagonal.y) + abs(squares.off.z);
    stress.tangent = {stress.tangent.mu * stiffening, stress.tangent.lambda * stiffening};
    stress.tension *= stiffening;
    return fabric;
  }

  template <class T>
  SINEW_FN Crease<T> crease_at(Lanes<T> t, const Vec3<T>& bend) const {
    const T curvature = sqrt(max(dot(bend, bending[t] * bend), T(0)) / (area[t] + kTiny));
    Crease<T> crease{0, 0};
    body(t).for_each_material(region[t], [&](const Material& material, Mask<T> lanes) SINEW_INLINE_LAMBDA {
      if (material.plasticity.model == PlasticModel::none) return;
      const Crease<T> own = flow_in_bending(material, curvature, creased[t]);
      crease = {select(lanes, own.part, crease.part), select(lanes, own.strain, crease.strain)};
    });
    return crease;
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

    // A stiff sheet's dihedral angles are so small that rounding in x would swamp them. So each hinge's
    // triple product is found as its value at the start of the step, plus what the move adds.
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

/// The base of the kernels that run over cloth's particles, and not its triangles.
struct ClothParticles : MembraneFields {
  template <class T>
  SINEW_FN bool skips(Lanes<T> own) const {
    return particles.body(Lanes<T>{particles.solid_end + own.first}).is_idle;
  }
};

}  // namespace sinew
