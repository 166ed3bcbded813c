#pragma once

#include "exec/launch.h"
#include "model/mass_moments.h"
#include "model/world.h"

namespace sinew {

/// For each particle of a broken body, the rigid motion of its own piece.
struct PieceMotion {
  Field<Vec3f> velocity;
  Field<Vec3f> acceleration;  ///< What its spin alone is about to do to that velocity.
  Field<float> is_falling;    ///< From 0 to 1: how much of gravity's pull the piece is giving way to.
};

/// The motion of one piece, as a PieceMotion has it for each particle.
struct RigidPiece {
  Vec3f origin, centre;  ///< The centre is measured from the origin.
  Vec3f velocity, spin;
  float is_falling;
};

struct PieceFields {
  static constexpr const char* kName = "pieces";
  static constexpr StepStage kStage = StepStage::other;
  Particles particles;
  State state;
  Field<float> is_free, disturbed;
  SlicedSets pieces;  ///< Each piece is a range of `members`.
  const int* members;
  RigidPiece* motions;
  PieceMotion out;
  float duration = 0;  ///< Of the last step.
  Vec3f fall{};        ///< What gravity alone would have added to its velocity in that step.

 protected:
  SINEW_FN bool is_idle(const Slice& slice) const {
    return particles.body(Lanes<float>{members[slice.first]}).is_idle;
  }
};

struct TrackPieces : PieceFields {
  template <class Team>
  SINEW_FN void operator()(Team team, int s) const {
    const Slice slice = pieces.slices[s];
    if (is_idle(slice)) return;
    const Vec3f origin = state.position[first_of(slice.set)];
    auto moments = MassMoments<float>::zero();
    team.each(slice.first, slice.end, [&](int m) {
      const int i = members[m];
      const float mass = particles.mass(Lanes<float>{i});
      moments.add(mass, state.position[i] - origin, state.velocity[i], is_free[i], disturbed[i]);
      moments.extra += dot(state.last_kick[i], fall) * mass;
    });
    moments = team.total(moments);
    if (team.leads()) pieces.moments[s] = moments;
  }

  template <class Team>
  SINEW_FN void conclude(Team team) const {
    team.each(0, pieces.set_count, [&](int piece) {
      const int first = first_of(piece);
      const MassMoments<float> moments = pieces.total(piece);
      const WholeMotion whole = moments.whole(particles.body(Lanes<float>{first}).spacing);
      const float fallen = clamp(moments.extra / (moments.mass * squared_length(fall) + kTiny), 0, 1);
      motions[piece] = moments.pinned > 0 ? RigidPiece{}
                                          : RigidPiece{state.position[first], whole.centre, whole.velocity,
                                                       solve(whole.inertia, whole.momentum),
                                                       moments.touched > 0 ? fallen : 1};
    });
  }

 private:
  SINEW_FN int first_of(int piece) const { return members[pieces.slices[pieces.first_slice[piece]].first]; }
};

struct HandOutPieceMotion : PieceFields {
  template <class Team>
  SINEW_FN void operator()(Team team, int s) const {
    const Slice slice = pieces.slices[s];
    if (is_idle(slice)) return;
    const RigidPiece piece = motions[slice.set];
    team.each(slice.first, slice.end, [&](int m) {
      const int i = members[m];
      const Vec3f swing = cross(piece.spin, state.position[i] - piece.origin - piece.centre);
      const Vec3f inwards = cross(piece.spin, swing);
      out.velocity.set(i, piece.velocity + swing);
      out.acceleration.set(i, inwards + cross(piece.spin, inwards) * (0.5F * duration));
      out.is_falling.set(i, piece.is_falling);
    });
  }
};

/// Tracks the rigid motion of each piece of a broken body, so that a step's guess follows the piece's flight
/// and spin, and damping leaves them alone.
class Pieces {
 public:
  Pieces(const World& world, const State& state, Field<float> is_free, Field<float> disturbed);

  const PieceMotion& motion();

  /// The pieces of broken bodies as motion() last found them, as ranges of members().
  const SlicedSets& sets() const { return fields_.pieces; }
  const int* members() const { return fields_.members; }

  /// Finds each piece's motion after a step.
  void track(float duration = 0, const Vec3f& gravity = {});

 private:
  void list_members();
  void find_motions();

  const World& world_;
  TopologyWatch watch_;
  Storage storage_, list_storage_;
  PieceFields fields_;
};

}  // namespace sinew
