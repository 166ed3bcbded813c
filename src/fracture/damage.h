#pragma once

#include <algorithm>
#include <deque>

#include "fracture/blade.h"
#include "fracture/fracture.h"

namespace sinew {

/// Takes bonds out of bodies, by fracture and by blades. The device finds which are overloaded. What then
/// breaks is settled on the host, which has to rebuild the tables anyway.
class Damage {
 public:
  Damage(World& world, const State& state, std::deque<Blade> blades);

  void update_materials() { fracture_.update_materials(); }
  void set_utmost_stretch(double stretch) { fracture_.set_utmost_stretch(stretch); }

  bool has_moving_blade(double begin, double end) const {
    return std::ranges::any_of(blades_, [&](const Blade& blade) { return blade.moves(begin, end); });
  }

  /// Starts to measure the bonds under a move, and to fetch the paths that blades may cross.
  void examine(Records<Vec3f> move);
  /// Call if the move last examined may be taken.
  BondLoad judge() { return load_ = fracture_.load(); }

  void before_commit();
  /// Call once that move has been taken. These return whether anything broke.
  bool after_step(double begin, double end);
  /// Severs the bonds that a blade crosses while it stands still.
  bool cut(const Blade& blade);
  /// Severs the bonds in a list for each body.
  bool sever(const std::vector<std::vector<Break>>& breaks);

 private:
  World& world_;
  State state_;
  Fracture fracture_;
  BondLoad load_ = BondLoad::borne;
  std::deque<Blade> blades_;
  Mirror<Records<Vec3f>> positions_, low_positions_, moves_;
  std::vector<Vec3d> from_, to_;
};

}  // namespace sinew
