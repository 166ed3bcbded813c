// The bond law of material/bond_law.h. These kernels add to what the laws on F have written.
#pragma once

#include "elastic/multipliers.h"
#include "exec/launch.h"
#include "model/particles.h"

namespace sinew {

/// The coefficients that a particle's neighbours need for the bond force. A particle of another law has zero
/// for all but `region`.
template <class T>
struct Dilated {
  static constexpr int kComponents = 4;
  T modulus;    ///< V μ
  T pressure;   ///< V λ g′(θ)
  T curvature;  ///< V λ g″(θ)
  T region;

  SINEW_FN T& component(int k) { return k == 0 ? modulus : k == 1 ? pressure : k == 2 ? curvature : region; }
};

/// The families of the bodies that use the bond law, solids and cloth alike. Other tiles have no rows.
struct BondFields {
  Particles particles;
  const int* first_row = nullptr;  ///< For each tile, and one past the last.
  int* others = nullptr;
  Field<float> own_weight, other_weight;  ///< A bond's weight in the family at each of its two ends.
  Field<Vec3f> direction;                 ///< The bond's unit vector at rest.
  Field<float> inverse_length;
  Field<float> rest_square, rest_square_low;  ///< |ξ|², as the sum of two floats.
  Field<float> rank;                          ///< How many directions each particle's family spans.
  Field<Vec3f> start;                         ///< y at the start of the step.
  Field<float> start_growth;                  ///< |y|² − |ξ|² at the start of the step.
  Records<Dilated<float>> shared;

  template <class T>
  SINEW_FN bool skips(Lanes<T> i) const {
    return particles.body(i).is_idle;
  }

 protected:
  template <class T>
  SINEW_FN bool has_bonds(Lanes<T> i) const {
    return first_row[i.tile()] < first_row[i.tile() + 1];
  }

  template <class T, class Visit>
  SINEW_FN void for_each_row(Lanes<T> i, Visit visit) const {
    for (int row = first_row[i.tile()], end = first_row[i.tile() + 1]; row < end; ++row) {
      const Lanes<T> at{row * kTile + i.within_tile()};
      visit(at, Picks<T>{others + at.first});
    }
  }

  /// Returns a bond's strain τ − 1 after `change` is added to y.
  template <class T>
  SINEW_FN T strain_of(Lanes<T> at, const Vec3<T>& change) const {
    const T growth =
        (start_growth[at] + dot(start[at] + start[at] + change, change)) * square(inverse_length[at]);
    return growth / (1.0F + sqrt(max(1.0F + growth, T(0))));
  }
};

/// Turns the entries of broken bonds into padding.
struct RemoveEntries : BondFields {
  static constexpr const char* kName = "sever";
  static constexpr StepStage kStage = StepStage::other;
  struct Entry {
    int at, particle;
  };
  const Entry* entries;

  SINEW_FN void operator()(int k) const {
    const int at = entries[k].at;
    others[at] = entries[k].particle;
    for (const Field<float>& field : {own_weight, other_weight, inverse_length}) field.set(at, 0.0F);
  }
};

struct RebaseBonds : BondFields {
  static constexpr const char* kName = "bond rebase";
  static constexpr StepStage kStage = StepStage::forces;
  State state;

  template <class T>
  SINEW_FN void operator()(Lanes<T> i) const {
    for_each_row(i, [&](Lanes<T> at, Picks<T> j) {
      const TwoFloats<Vec3<T>> y = state.exact_offset<T>(i, j);
      start.set(at, y.high + y.low);
      start_growth.set(at, excess_of_square(y, {rest_square[at], rest_square_low[at]}));
    });
  }
};

/// The first half of a sweep finds each particle's dilatation θ, and from that its Dilated record.
struct Dilatation : BondFields {
  static constexpr const char* kName = "dilatation";
  static constexpr StepStage kStage = StepStage::forces;
  Records<Vec3f> move;
  InternalForces out;
  Multipliers multipliers;

  template <class T>
  SINEW_FN void operator()(Lanes<T> i) const {
    if (!has_bonds(i)) return;
    const Vec3<T> own_move = move[i];
    T swelling = 0;  // θ − 1
    T squares = 0;
    T reach = 0;
    for_each_row(i, [&](Lanes<T> at, Picks<T> j) {
      const T strain = strain_of(at, move[j] - own_move);
      swelling += own_weight[at] * strain;
      squares += own_weight[at] * square(strain);
      reach += own_weight[at] * square(inverse_length[at]);
    });

    const BodyConstants& body = particles.body(i);
    Dilated<T> own{0, 0, 0, particles.region[i]};
    T work = 0;
    T mobility = 0;
    body.for_each_material(own.region, [&](const Material& material, Mask<T> lanes) {
      if (!material.bond_law()) return;
      const auto [mu, lambda] = material.bond_law()->moduli(rank[i], body.is_cloth);
      const Curve<T> g = material.bond_law()->swell(lambda, swelling);
      const T volume = select(lanes, particles.volume[i], T(0));
      own.modulus += volume * mu;
      own.pressure += volume * g.slope;
      own.curvature += volume * g.curvature;
      work += 2.0F * volume * max(mu * squares + lambda * square(swelling), T(0));
      mobility += 4.0F * volume * reach *
                  (square(mu) * squares + lambda * (2.0F * mu + lambda) * square(swelling)) /
                  material.density;
    });

    out.work.set(i, out.work[i] + work);
    const T part = multipliers.are_used() ? multipliers.update(i, work, max(mobility, T(0))) : T(1);
    shared.set(i, {own.modulus * part, own.pressure * part, own.curvature, own.region});
  }
};

/// The second half of a sweep sums the bond forces. Each is the derivative, by the bond's length, of the
/// energies of both its ends (Xu et al., eq. 19).
struct BondForce : BondFields {
  static constexpr const char* kName = "bond force";
  static constexpr StepStage kStage = StepStage::forces;
  Records<Vec3f> move;
  InternalForces out;

  template <class T>
  SINEW_FN void operator()(Lanes<T> i) const {
    const BodyConstants& body = particles.body(i);
    for (int region = 0; region < body.region_count && has_bonds(i); ++region) {
      if (body.materials[region].bond_law())
        add_region(i, *body.materials[region].bond_law(), region, body.is_cloth);
    }
  }

 private:
  template <class T>
  SINEW_FN void add_region(Lanes<T> i, const BondLaw& law, int region, bool is_cloth) const {
    const float scale = 1 / law.stretch.total();
    const Vec3<T> own_move = move[i];
    const Dilated<T> own = shared[i];
    auto force = Vec3<T>::zero();
    auto along = Sym3<T>::zero();
    T taut = 0;
    for_each_row(i, [&](Lanes<T> at, Picks<T> j) {
      const Dilated<T> other = shared[j];
      const T a = select(BodyConstants::is_region(own.region, region), own_weight[at], T(0));
      const T b = select(BodyConstants::is_region(other.region, region), other_weight[at], T(0));
      const Vec3<T> y = (start[at] + (move[j] - own_move)) * inverse_length[at];
      const T inverse_stretch = inverse_sqrt(squared_length(y) + 1e-12F);
      const Curve<T> h = law.stretch.at_strain(strain_of(at, move[j] - own_move));
      const T modulus = (a * own.modulus + b * other.modulus) * scale * law.intensity(direction[at]);
      const T pull =
          (modulus * h.slope + a * own.pressure + b * other.pressure) * inverse_length[at] * inverse_stretch;
      force += y * pull;
      along +=
          outer(y * inverse_stretch) *
          ((modulus * h.curvature + a * own.curvature + b * other.curvature) * square(inverse_length[at]));
      taut += max(pull, T(0)) * inverse_length[at];
    });

    // The stiffness is 1.5 times the true diagonal, as for cloth's triangles. In a solid, the stiffness along
    // the bonds is shared among the directions that they span.
    out.force.set(i, out.force[i] + force);
    out.stiffness.set(
        i, out.stiffness[i] + 1.5F * (taut + trace(along) * (is_cloth ? T(1) : 1.2F / max(rank[i], T(1)))));
    if (is_cloth) out.yielding.set(i, out.yielding[i] + (Sym3<T>::identity(trace(along)) - along) * 1.498F);
  }
};

/// The base of the kernels that need a family's energy and stress, and not its forces.
struct BondStresses : BondFields {
 protected:
  template <class T>
  struct Stored {
    T energy;  ///< Per unit volume.
    T swelling;
  };

  /// `change_of(j)` is added to y. Calls `visit(at, y, strain, pull)` for each bond, where the pull is the
  /// slope of the energy by that strain.
  template <class T, class ChangeOf, class Visit>
  SINEW_FN Stored<T> for_each_pull(Lanes<T> i, const BondLaw& law, ChangeOf change_of, Visit visit) const {
    T swelling = 0;
    for_each_row(i,
                 [&](Lanes<T> at, Picks<T> j) { swelling += own_weight[at] * strain_of(at, change_of(j)); });
    const Lame<T> moduli = law.moduli(rank[i], particles.body(i).is_cloth);
    const Curve<T> g = law.swell(moduli.lambda, swelling);
    T energy = g.value;
    for_each_row(i, [&](Lanes<T> at, Picks<T> j) {
      const T strain = strain_of(at, change_of(j));
      const Curve<T> h = law.stretch.at_strain(strain);
      const T modulus = moduli.mu / law.stretch.total() * law.intensity(direction[at]);
      energy += own_weight[at] * modulus * h.value;
      visit(at, start[at] + change_of(j), strain, own_weight[at] * (g.slope + modulus * h.slope));
    });
    return {energy, swelling};
  }
};

struct MeasureBonds : BondStresses {
  static constexpr const char* kName = "bond measure";
  static constexpr StepStage kStage = StepStage::other;
  Measurements out;

  template <class T>
  SINEW_FN void operator()(Lanes<T> i) const {
    const BodyConstants& body = particles.body(i);
    body.for_each_material(particles.region[i], [&](const Material& material, Mask<T> lanes) {
      if (!material.bond_law()) return;
      auto virial = Sym3<T>::zero();
      const Stored<T> stored = for_each_pull(
          i, *material.bond_law(), [](Picks<T> /*unused*/) { return Vec3<T>::zero(); },
          [&](Lanes<T> /*unused*/, const Vec3<T>& y, T strain, T pull) {
            virial += outer(normalized(y)) * (pull * (1.0F + strain));
          });
      out.energy.set(i, out.energy[i] + select(lanes, particles.volume[i] * stored.energy, T(0)));
      const T theta = max(1.0F + stored.swelling, T(0.1F));
      out.stress.set(
          i, out.stress[i] +
                 virial * select(lanes, 1.0F / (square(theta) * (body.is_cloth ? T(1) : theta)), T(0)));
    });
  }
};

/// Adds the bond law's stress and energy after a move to each particle's Stressed record.
struct ProbeBonds : BondStresses {
  static constexpr const char* kName = "bond probe";
  static constexpr StepStage kStage = StepStage::other;
  Records<Vec3f> move;
  Records<Stressed<float>> out;

  template <class T>
  SINEW_FN void operator()(Lanes<T> i) const {
    const Vec3<T> own_move = move[i];
    particles.body(i).for_each_material(particles.region[i], [&](const Material& material, Mask<T> lanes) {
      if (!material.bond_law()) return;
      Stressed<T> own = out[i];
      const Stored<T> stored = for_each_pull(
          i, *material.bond_law(), [&](Picks<T> j) { return move[j] - own_move; },
          [&](Lanes<T> at, const Vec3<T>& y, T /*strain*/, T pull) {
            own.piola += outer(normalized(y) * select(lanes, pull, T(0)), direction[at]);
          });
      own.work += select(lanes, stored.energy, T(0));
      out.set(i, own);
    });
  }
};

}  // namespace sinew
