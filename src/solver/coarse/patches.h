#pragma once

#include "exec/launch.h"
#include "model/world.h"

namespace sinew {

struct MovePatches {
  static constexpr const char* kName = "cloth patches";
  static constexpr StepStage kStage = StepStage::solver;
  const int* first_member;  ///< For each patch, and one past the last. Each has whole tiles.
  const int* members;
  Field<float> is_member;
  Records<Sym3f> stiffness;
  Records<Vec3f> residual;
  Records<Vec3f> moves;
  const int* body_of_tile;
  IdleBodies idle;

  template <class Team>
  SINEW_FN void operator()(Team team, int patch) const {
    using T = typename Team::Lane;
    if (idle.bodies && idle.has(body_of_tile[members[first_member[patch]] / kTile])) return;
    auto force = Vec3<T>::zero();
    auto block = Sym3<T>::zero();
    team.each_lanes(first_member[patch], first_member[patch + 1], [&](Lanes<T> m) {
      force += residual[Picks<T>{members + m.first}] * is_member[m];
      block += stiffness[Picks<T>{members + m.first}] * is_member[m];
    });
    const Vec3f move = solve(team_total<Sym3f>(team, block), team_total<Vec3f>(team, force));
    if (team.leads()) moves.set(patch, move);
  }
};

/// Cloth's coarse level: a sweep over patches of particles that each move as one. In short steps, inertia
/// keeps a force from reaching much farther than that. Like CoarseGrid, it cannot change the answer.
class Patches {
 public:
  Patches(const World& world, Records<Vec3f> residual);

  /// For the caller to fill: what each of cloth's particles adds to the stiffness of its patch.
  Records<Sym3f> stiffness() const { return kernel_.stiffness; }

  /// The patches of these bodies are left out from now on.
  void leave_out(IdleBodies idle) { kernel_.idle = idle; }

  /// Fills correction(), where particle i finds its own at patch_of_particle()[i].
  void correct(Gate gate) { for_each_team(device_, count_, kernel_, gate); }
  Records<Vec3f> correction() const { return kernel_.moves; }
  const int* patch_of_particle() const { return patch_of_particle_; }

 private:
  Device& device_;
  Storage storage_;
  MovePatches kernel_{};
  const int* patch_of_particle_ = nullptr;
  int count_ = 0;
};

}  // namespace sinew
