#pragma once

#include "exec/launch.h"
#include "model/mass_moments.h"
#include "model/world.h"

namespace sinew {

/// For each particle of a broken body, the rigid motion of its own piece.
struct PieceMotion {
  Field<Vec3f> velocity;
  Field<float> is_falling;  ///< From 0 to 1: how much of gravity's pull the piece is giving way to.
};

struct TrackPieces {
  static constexpr const char* kName = "pieces";
  static constexpr StepStage kStage = StepStage::other;
  Particles particles;
  State state;
  Field<float> is_free, disturbed;
  const int* first_member;  ///< For each piece, and one past the last.
  const int* members;
  PieceMotion out;
  Vec3f fall{};  ///< What gravity alone would have added to its velocity in the last step.

  template <class Team>
  SINEW_FN void operator()(Team team, int piece) const {
    const int first = first_member[piece];
    const int end = first_member[piece + 1];
    const Vec3f origin = state.position[members[first]];
    MassMoments<float> moments;
    auto counts = Vec3f::zero();
    float fallen = 0;
    team.each(first, end, [&](int m) {
      const int i = members[m];
      const float mass = particles.mass(Lanes<float>{i});
      moments.add(mass, state.position[i] - origin, state.velocity[i]);
      counts += Vec3f{1, 1 - is_free[i], disturbed[i]} * mass;
      fallen += dot(state.last_kick[i], fall) * mass;
    });
    const Vec3f totals = team_total<Vec3f>(team, counts);
    const WholeMotion whole =
        moments.total(team, totals.x, particles.body(Lanes<float>{members[first]}).spacing);
    const float part = clamp(team.sum(fallen) / (totals.x * squared_length(fall) + kTiny), 0, 1);
    const Vec3f spin = solve(whole.inertia, whole.momentum);
    team.each(first, end, [&](int m) {
      const int i = members[m];
      out.velocity.set(i, totals.y > 0
                              ? Vec3f::zero()
                              : whole.velocity + cross(spin, state.position[i] - origin - whole.centre));
      out.is_falling.set(i, totals.y > 0 ? 0 : totals.z > 0 ? part : 1);
    });
  }
};

/// Damping leaves each piece of a broken body its own flight and spin.
class Pieces {
 public:
  Pieces(const World& world, const State& state, Field<float> is_free, Field<float> disturbed);

  const PieceMotion& motion();

  /// Finds each piece's motion after a step, in which gravity alone would have added `fall` to its velocity.
  void track(const Vec3f& fall);

 private:
  void list_members();

  const World& world_;
  TopologyWatch watch_;
  Storage storage_;
  Buffer<int> first_member_, members_;
  TrackPieces kernel_;
};

}  // namespace sinew
