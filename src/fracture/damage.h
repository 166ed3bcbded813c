#pragma once

#include <algorithm>
#include <deque>

#include "fracture/blade.h"
#include "fracture/overloads.h"
#include "fracture/toughness.h"
#include "sinew/snapshot.h"

namespace sinew {

/// Takes bonds out of bodies, by fracture and by blades. The device finds what is overloaded. What then
/// breaks is settled on the host, which has to rebuild the tables anyway.
class Damage {
 public:
  Damage(World& world, Elasticity& elasticity, std::deque<Blade> blades);

  void update_materials();
  void set_utmost_stretch(double stretch) { overloads_.set_utmost_stretch(stretch); }

  void set_blade_motion(int blade, const Keyframes& motion) { blades_.at(blade).set_motion(motion); }
  bool has_moving_blade(double begin, double end) const {
    return std::ranges::any_of(blades_, [&](const Blade& blade) { return blade.moves(begin, end); });
  }

  /// Starts to measure the loads under a move, and to fetch the paths that blades may cross.
  void examine(Records<Vec3f> move);
  /// Chooses the cracks for the move last examined, which ends at this time. Call it if that move may be
  /// committed.
  BondLoad judge(double end, bool is_static);
  /// See Toughness::crossing_time().
  double crossing_time() const { return toughness_.crossing_time(); }

  void before_commit();
  /// Applies the chosen cracks and the blades' cuts once the move is committed. Returns whether any bond
  /// broke.
  bool after_step(double begin, double end);
  /// Severs the bonds that a blade crosses while it stands still. Returns whether any bond broke.
  bool cut(const Blade& blade);

  const Cracks& cracks() const { return cracks_; }
  void persist(Archive& archive);

 private:
  std::vector<PendingBreaks> no_breaks(double time) const;
  void count_cracks(const PendingBreaks& pending);
  bool sever(const std::vector<PendingBreaks>& all_pending);

  World& world_;
  State state_;
  Overloads overloads_;
  Toughness toughness_;
  std::vector<PendingBreaks> judged_;  ///< For each body. Empty unless judge() has chosen cracks.
  Cracks cracks_;
  std::deque<Blade> blades_;
  Mirror<Records<Vec3f>> positions_, low_positions_, moves_;
  std::vector<Vec3d> from_, to_;
};

}  // namespace sinew
