// The kernels of cloth's coarse level, which patches.h describes.
#pragma once

#include "exec/launch.h"
#include "model/particles.h"

namespace sinew {

/// What resists the move of a particle or of a patch.
template <class T>
struct Resistance {
  static constexpr int kComponents = 7;
  Sym3<T> held;  ///< Inertia, contact and pins.
  T elastic;     ///< A particle's diagonal in the plane of the cloth, or a patch's factor on the Laplacian.

  SINEW_FN T& component(int k) { return k < 6 ? held.component(k) : elastic; }
};

/// A patch's move, with Resistance::elastic, which its neighbours need too.
template <class T>
struct PatchMove {
  static constexpr int kComponents = 4;
  Vec3<T> move;
  T elastic;

  SINEW_FN T& component(int k) { return k < 3 ? move[k] : elastic; }
};

/// For each item of a tile, a list of other items with weights. Short lists are padded with weights of zero.
struct WeightedLists {
  const int* first_row = nullptr;
  const int* items = nullptr;
  Field<float> weights;

  template <class T, class Visit>
  SINEW_FN void for_each(Lanes<T> own, Visit visit) const {
    const int end = first_row[own.tile() + 1];
    SINEW_UNROLL_ON_GPU
    for (int row = first_row[own.tile()]; row < end; ++row) {
      const Lanes<T> entry{row * kTile + own.within_tile()};
      visit(Picks<T>{items + entry.first}, weights[entry]);
    }
  }
};

struct PatchFields {
  static constexpr const char* kName = "cloth patches";
  static constexpr StepStage kStage = StepStage::solver;
  WeightedLists links;
  Field<Vec3f> loads;
  Field<Sym3f> held, inverse_diagonal;
  Records<PatchMove<float>> moves;
};

/// Adds up the loads on each patch, and moves it as if its neighbours stood still.
struct LoadPatches : PatchFields {
  /// Where each patch's members start, and where the last end. Each patch is padded to whole tiles.
  const int* first_member;
  const int* members;
  Field<float> weights;
  Field<float> per_diagonal, ties;  ///< One over PatchLayout::Patch::diagonal, and the sum of its links.
  Records<Resistance<float>> resistance;
  Records<Vec3f> residual;
  const int* body_of_tile;
  IdleBodies idle;
  Gate renews;
  float first_step;

  /// A particle's diagonal bounds its stiffest motions, and a patch's are softer by about this much.
  static constexpr float kSoftening = 0.5F;

  template <class Team>
  SINEW_FN void operator()(Team team, int patch) const {
    using T = typename Team::Lane;
    if (idle.bodies && idle.has(body_of_tile[members[first_member[patch]] / kTile])) return;
    const auto add_up = [&](const auto& values, auto sum) SINEW_INLINE_LAMBDA {
      team.each_lanes(first_member[patch], first_member[patch + 1], [&](Lanes<T> m) {
        auto value = values[Picks<T>{members + m.first}];
        SINEW_UNROLL
        for (int k = 0; k < sum.kComponents; ++k) sum.component(k) += value.component(k) * weights[m];
      });
      return sum;
    };
    const auto load = team_total<Vec3f>(team, add_up(residual, Vec3<T>::zero()));
    if (renews.is_shut()) {
      if (!team.leads()) return;
      loads.set(patch, load);
      return moves.set(patch, {inverse_diagonal[patch] * load * first_step, moves[patch].elastic});
    }
    const auto sum =
        team_total<Resistance<float>>(team, add_up(resistance, Resistance<T>{Sym3<T>::zero(), 0}));
    if (!team.leads()) return;
    const float elastic = kSoftening * sum.elastic * per_diagonal[patch];
    const Sym3f diagonal = sum.held + Sym3f::identity(elastic * ties[patch]);
    const Sym3f inverse = symmetric_part(Mat3f{
        solve(diagonal, Vec3f{1, 0, 0}), solve(diagonal, Vec3f{0, 1, 0}), solve(diagonal, Vec3f{0, 0, 1})});
    held.set(patch, sum.held);
    inverse_diagonal.set(patch, inverse);
    loads.set(patch, load);
    moves.set(patch, {inverse * load * first_step, elastic});
  }
};

/// Does one Chebyshev iteration on the patches' moves.
struct RelaxPatches : PatchFields {
  /// Receives the next iterate. On entry it holds the previous iterate, if `has_history` is set.
  Records<PatchMove<float>> next;
  bool has_history;
  float step, momentum;

  template <class T>
  SINEW_FN void operator()(Lanes<T> patch) const {
    const PatchMove<T> own = moves[patch];
    Vec3<T> force = loads[patch] - held[patch] * own.move;
    links.for_each(patch, [&](Picks<T> neighbour, T tie) SINEW_INLINE_LAMBDA {
      const PatchMove<T> other = moves[neighbour];
      force += (other.move - own.move) * (tie * min(own.elastic, other.elastic));
    });
    const Vec3<T> last_change = has_history ? own.move - next[patch].move : own.move;
    next.set(patch,
             {own.move + last_change * momentum + inverse_diagonal[patch] * force * step, own.elastic});
  }
};

/// How the patches move each of cloth's particles.
struct PatchCorrection {
  WeightedLists patches;
  Records<PatchMove<float>> moves;

  /// Returns the correction for the particles `own`, which are numbered from the first cloth particle.
  template <class T>
  SINEW_FN Vec3<T> at(Lanes<T> own) const {
    auto sum = Vec3<T>::zero();
    patches.for_each(
        own, [&](Picks<T> patch, T weight) SINEW_INLINE_LAMBDA { sum += moves[patch].move * weight; });
    return sum;
  }
};

}  // namespace sinew
