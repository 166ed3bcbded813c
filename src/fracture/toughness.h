#pragma once

#include "elastic/elasticity.h"
#include "exec/readback.h"
#include "fracture/load.h"
#include "fracture/notches.h"
#include "fracture/pending_breaks.h"
#include "fracture/tension_kernel.h"

namespace sinew {

/// Cracks the materials that have a fracture energy. The device finds each particle's tension, and the host
/// looks closer only where that is high. griffith.h has the criteria.
class Toughness {
 public:
  Toughness(const World& world, Elasticity& elasticity);

  void update_materials();

  /// Starts to measure the tensions under a move.
  void examine(Records<Vec3f> move);
  /// Waits for examine(), and adds what breaks to the PendingBreaks of each body. `time` is when the move
  /// ends.
  BondLoad choose_breaks(double time, bool is_static, std::vector<PendingBreaks>& all_pending);
  /// Records the time of `count` new breaks. Call it just before the body loses those bonds to cracks.
  void note_cracks(int body, size_t count, double time);

  /// How long a Rayleigh wave takes to cross a spacing, in the quickest body that choose_breaks() last found
  /// overloaded. It is DBL_MAX if there was none.
  double crossing_time() const { return crossing_time_; }

  void persist(Archive& archive);

 private:
  void watch_new_faces();
  void request_fields();

  const World& world_;
  Elasticity& elasticity_;
  TopologyWatch watch_;
  std::vector<size_t> known_breaks_;
  std::vector<std::optional<Notches>>
      notches_;  ///< For each body. Empty unless it has had a fracture energy.
  std::vector<std::vector<double>> break_times_;  ///< For each body. See CrackClock.
  int count_ = 0;                                 ///< The end of the last body that has a fracture energy.
  Storage storage_;
  Readout<Sums<float, 1>> alerts_;
  Mirror<Records<Stressed<float>>> stressed_;
  Mirror<Field<Tension<float>>> tensions_;
  bool was_alert_ = false, has_requested_fields_ = false;
  FindTensions kernel_{};
  double crossing_time_ = 0;
};

}  // namespace sinew
