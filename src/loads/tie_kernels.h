// A tie is a spring from one particle to a point that other particles carry. Seams and attachments are made
// of ties.
#pragma once

#include "exec/launch.h"
#include "model/particles.h"

namespace sinew {

/// A particle's part in a tie. The tie's point is Σ weight · x + height · n, where n is the unit normal of
/// the vectors Σ along_u · x and Σ along_v · x. The point turns with the particles, so a tie exerts no net
/// force or torque.
struct TieTerm {
  int index;  ///< The particle's index in a tie's terms, or the tie's index in a TieShare.
  float weight, along_u = 0, along_v = 0;
};

struct Tie {
  int particle;
  int first_term, end_term;
  float stiffness;
  float height = 0;

  // The tie is slack up to a length that goes from `open_length` to `shut_length` over `seconds`.
  float open_length = 0, shut_length = 0;
  float seconds = 1;
};

struct TieLoad {
  Vec3f force;  ///< On the tie's own particle.
  Vec3f on_u, on_v;
  Sym3f stiffness;
};

struct TieFields {
  static constexpr const char* kName = "ties";
  static constexpr StepStage kStage = StepStage::forces;
  Particles particles;
  const Tie* ties;
  const TieTerm* terms;
  TieLoad* loads;
};

struct PullTies : TieFields {
  State state;
  Records<Vec3f> move;
  float time;  ///< At the end of the step.

  SINEW_FN void operator()(int t) const {
    const Tie tie = ties[t];
    const Lanes<float> own{tie.particle};
    if (particles.body(own).is_idle) return;
    // The start and the move are summed apart, or a small move would be lost in rounding.
    Vec3f start{}, change{}, u{}, v{};
    for (int k = tie.first_term; k < tie.end_term; ++k) {
      const TieTerm term = terms[k];
      const Vec3f offset = state.offset(own, term.index);
      const Vec3f parting = move[term.index] - move[own];
      start += offset * term.weight;
      change += parting * term.weight;
      u += (offset + parting) * term.along_u;
      v += (offset + parting) * term.along_v;
    }
    const Vec3f normal = normalized(cross(u, v));
    const Vec3f gap = (start + normal * tie.height) + change;

    const float done = min(time / tie.seconds, 1.0F);
    const float slack =
        tie.shut_length + (tie.open_length - tie.shut_length) * (1 - done * done * (3 - 2 * done));
    const float taut = max(1 - slack / (length(gap) + kTiny), 0.0F);
    const Vec3f force = gap * (tie.stiffness * taut);
    const Vec3f tilting = across(force, normal) * (tie.height / max(length(cross(u, v)), 0.1F));
    const Sym3f stiffness = Sym3f::identity(taut) + outer(normalized(gap)) * (taut > 0 ? 1 - taut : 0);
    loads[t] = {force, cross(v, tilting), cross(tilting, u), stiffness * tie.stiffness};
  }
};

/// A particle that is in some ties.
struct TiedParticle {
  int particle;
  int first_share, end_share;
};

/// A TieTerm as its particle lists it. The tie's own particle has a weight of −1.
struct TieShare : TieTerm {
  float bound;  ///< The multiple of the tie's stiffness that keeps a Jacobi sweep from overshooting.
};

struct GatherTieLoads : TieFields {
  const TiedParticle* tied;
  const TieShare* shares;
  InternalForces out;
  Field<float> disturbed;

  SINEW_FN void operator()(int k) const {
    const auto [i, first, end] = tied[k];
    if (particles.body(Lanes<float>{i}).is_idle) return;
    Vec3f force = out.force[i];
    auto stiffness = Sym3f::zero();
    for (int s = first; s < end; ++s) {
      const TieShare share = shares[s];
      const TieLoad load = loads[share.index];
      force -= load.force * share.weight + load.on_u * share.along_u + load.on_v * share.along_v;
      stiffness += load.stiffness * share.bound;
    }
    out.force.set(i, force);
    out.tie_stiffness.set(i, stiffness);
    disturbed.set(i, max(disturbed[i], kTouched));
  }
};

}  // namespace sinew
