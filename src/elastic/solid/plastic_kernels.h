// The sweep for plastic solids. The energy is that of solid_kernels.h, but flow changes each family's own ξ,
// so the two ends of a bond no longer agree on it. Each end writes its pull, and the other gathers that.
//
// Both terms of the energy yield together, or a bent bar would spring back. The flow is found within the
// solve, or a long step would overshoot the yield stress.
#pragma once

#include "elastic/solid/solid_kernels.h"
#include "exec/launch.h"

namespace sinew {

/// Gives each bond its first rest vector, and finds its other end.
struct StartPlasticity : SolidFields {
  static constexpr const char* kName = "plastic start";
  static constexpr StepStage kStage = StepStage::other;

  SINEW_FN void operator()(int i) const {
    bonds.for_each_bond(Lanes<float>{i}, [&](const auto& bond) {
      if (!(bond.weight > 0)) return;
      plastic.rest.set(bond.at, bond.xi);
      plastic.reverse[bond.at.first] = bonds.entry_of(static_cast<int>(bond.j[0]), i);
    });
  }
};

/// Copies rest vectors between the rows and a plain list of bonds, which is how a checkpoint has them.
struct CopyRestVectors : SolidFields {
  static constexpr const char* kName = "plastic copy";
  static constexpr StepStage kStage = StepStage::other;
  const BondEnd* ends;
  Field<Vec3f> listed;
  bool is_to_rows;

  SINEW_FN void operator()(int k) const {
    const int at = bonds.entry_of(ends[k].i, ends[k].j);
    if (at >= 0) is_to_rows ? plastic.rest.set(at, listed[k]) : listed.set(k, plastic.rest[at]);
  }
};

/// The base of the kernels that need the elastic trial state after a move, and its plastic flow.
struct PlasticTrial : SolidFields {
  Records<Vec3f> move;

 protected:
  template <class T>
  struct Outcome {
    Mat3<T> change;  ///< F after the move, minus `gradient`.
    Svd<T> svd;      ///< The decomposition of F after the move.
    Flow<T> flow;
  };

  template <class T>
  SINEW_FN Outcome<T> try_move(Lanes<T> i) const {
    const Vec3<T> own_move = move[i];
    auto moment = Mat3<T>::zero();
    T squares = 0;
    bonds.for_each_bond(i, [&](const auto& bond) SINEW_INLINE_LAMBDA {
      const Vec3<T> stretched = plastic.misfit[bond.at] + (move[bond.j] - own_move);
      moment += outer(stretched * bond.weight, plastic.rest[bond.at]);
      squares += squared_length(stretched) * bond.weight;
    });
    const Mat3<T> change = moment * bonds.inverse_shape[i].full();
    const T misfit = max(squares - contract(change, moment), T(0)) * bonds.share[i] / (volume_of(i) + kTiny);

    // A family keeps its members, so it cannot flow without end. It stops flowing once it is drawn out or
    // pressed flat tenfold.
    const Mat3<T> flowed = plastic.flowed[i];
    const T spread = max(contract(flowed, flowed), contract(cofactors(flowed), cofactors(flowed)));
    const Mask<T> can_flow = spread < T(100);

    Outcome<T> outcome{change, signed_svd(gradient[i] + change), {Mat3<T>::identity(), 0, 0}};
    particles.body(i).for_each_material(particles.region[i], [&](const Material& material,
                                                                 Mask<T> lanes) SINEW_INLINE_LAMBDA {
      const Flow<T> flow = material.plasticity.flow(outcome.svd, bonds.rank[i], misfit, plastic.history[i]);
      lanes = lanes && can_flow;
      outcome.flow = {select(lanes, flow.kept, outcome.flow.kept),
                      select(lanes, flow.part, outcome.flow.part),
                      select(lanes, flow.strain, outcome.flow.strain)};
    });
    return outcome;
  }
};

/// The first half of a sweep finds the stress after flow, and this end's pull on each bond.
struct PlasticStress : PlasticTrial {
  static constexpr const char* kName = "plastic stress";
  static constexpr StepStage kStage = StepStage::forces;
  InternalForces out;
  Multipliers multipliers;

  template <class T>
  SINEW_FN void operator()(Lanes<T> i) const {
    if (!particles.body(i).is_plastic) return;
    const Outcome<T> outcome = try_move(i);
    const Flow<T>& flow = outcome.flow;
    const Strained<T> trial = strained(i, outcome.change);
    const Strained<T> elastic = trial.changed_by(trial.f * (flow.kept - Mat3<T>::identity()));

    auto piola = Mat3<T>::zero();
    T work = 0;
    T tangent = 0;
    particles.body(i).for_each_material(
        particles.region[i], [&](const Material& material, Mask<T> lanes) SINEW_INLINE_LAMBDA {
          const Stress<T> stress = material(elastic, bonds.span_of(i));
          piola = select(lanes, stress.piola * flow.kept, piola);
          work = select(lanes, stress.work, work);
          tangent = select(
              lanes, material.stiffness_of(while_flowing(stress.tangent, flow.part)) - material.stabiliser,
              tangent);
        });
    T volume = volume_of(i);
    out.work.set(i, work * volume);
    if (multipliers.are_used())
      volume *= multipliers.update(i, work * volume,
                                   volume * bonds.reach[i] * contract(piola, piola) / particles.density[i]);

    const T c = spring[i] * (1.0F - flow.part);
    const T stiffness = bonds.skew[i] * bonds.share[i] * tangent + bonds.skew[i] * c;
    const Mat3<T> q = piola * bonds.inverse_shape[i].full() * volume - outcome.change * c;
    const Vec3<T> own_move = move[i];
    Pull<T> sum{Vec3<T>::zero(), 0};
    bonds.for_each_bond(i, [&](const auto& bond) SINEW_INLINE_LAMBDA {
      const Vec3<T> stretched = plastic.misfit[bond.at] + (move[bond.j] - own_move);
      const Pull<T> pull{(q * plastic.rest[bond.at] + stretched * c) * bond.weight, stiffness * bond.weight};
      plastic.pulls.set(bond.at, pull);
      sum = {sum.force + pull.force, sum.stiffness + pull.stiffness};
    });
    out.force.set(i, sum.force);
    out.stiffness.set(i, sum.stiffness);
    modulus.set(i, stiffness);
    plastic.flowing.set(i, flow.part);
  }
};

/// The second half of a sweep adds the reactions to the pulls that the bonds' other ends wrote.
struct PlasticForce : SolidFields {
  static constexpr const char* kName = "plastic force";
  static constexpr StepStage kStage = StepStage::forces;
  InternalForces out;

  template <class T>
  SINEW_FN void operator()(Lanes<T> i) const {
    if (!particles.body(i).is_plastic) return;
    Pull<T> sum{out.force[i], out.stiffness[i]};
    bonds.for_each_bond(i, [&](const auto& bond) SINEW_INLINE_LAMBDA {
      const Pull<T> other = plastic.pulls[Picks<T>{plastic.reverse + bond.at.first}];
      const Mask<T> is_there = bond.weight > T(0);
      sum = {select(is_there, sum.force - other.force, sum.force),
             select(is_there, sum.stiffness + other.stiffness, sum.stiffness)};
    });
    out.force.set(i, sum.force);
    out.stiffness.set(i, sum.stiffness);
  }
};

/// Makes the flow of a solved move part of the rest shape.
struct CommitFlow : PlasticTrial {
  static constexpr const char* kName = "plastic flow";
  static constexpr StepStage kStage = StepStage::forces;

  template <class T>
  SINEW_FN void operator()(Lanes<T> i) const {
    if (!particles.body(i).is_plastic) return;
    const Outcome<T> outcome = try_move(i);
    const Flow<T>& flow = outcome.flow;
    if (!any(flow.part > T(0))) return;

    const Vec3<T> sigma = max(outcome.svd.sigma, Vec3<T>::all(kFlat));
    const Mat3<T> back = transposed(outcome.svd.with(
        spanned(Vec3<T>{flow.part / sigma.x, flow.part / sigma.y, flow.part / sigma.z}, bonds.rank[i], 0)));
    const Mat3<T> flowed = inverted(flow.kept);
    const Vec3<T> own_move = move[i];
    bonds.for_each_bond(i, [&](const auto& bond) SINEW_INLINE_LAMBDA {
      const Vec3<T> xi = plastic.rest[bond.at];
      const Vec3<T> misfit = plastic.misfit[bond.at] + (move[bond.j] - own_move) - outcome.change * xi;
      plastic.rest.set(bond.at, select(bond.weight > T(0), flowed * (xi + back * misfit), xi));
    });
    plastic.flowed.set(i, flowed * plastic.flowed[i]);
    plastic.history.set(i, plastic.history[i] + flow.strain);
    reshape(i, flow.part > T(0));
  }
};

}  // namespace sinew
