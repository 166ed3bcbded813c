#pragma once

#include "exec/launch.h"
#include "exec/readback.h"
#include "fracture/cracks.h"
#include "fracture/load.h"
#include "model/world.h"

namespace sinew {

/// How much of its critical strain each bond would have after a move.
struct MeasureOverloads {
  static constexpr const char* kName = "overloads";
  static constexpr StepStage kStage = StepStage::other;
  Particles particles;
  const int* from;
  const int* to;
  Field<float> rest_length;
  /// One over the extension at which the bond fails. Zero once it is broken.
  Field<float> inverse_allowance;
  State state;
  Records<Vec3f> move;
  Field<float> overloads;
  Sums<float, 1>* counts;  ///< How many bonds are past their limit.

  template <class T>
  SINEW_FN bool skips(Lanes<T> bond) const {
    return particles.body(Lanes<float>{from[bond.first]}).is_idle;
  }

  template <class T>
  SINEW_FN Sums<T, 1> operator()(Lanes<T> bond) const {
    const Picks<T> i{from + bond.first};
    const Picks<T> j{to + bond.first};
    const Vec3<T> y = (state.position[j] - state.position[i]) +
                      (state.position_low[j] - state.position_low[i]) + (move[j] - move[i]);
    const T overload = (length(y) - rest_length[bond]) * inverse_allowance[bond];
    overloads.set(bond, overload);
    return {select(overload > T(1), T(1), T(0))};
  }

  SINEW_FN void finish(const Sums<float, 1>& sums) const { *counts = sums; }
};

/// Watches the bonds that have a critical stretch, and cracks bodies where that is passed.
class Overloads {
 public:
  Overloads(const World& world, const State& state);

  /// Makes every bond fail at this stretch at the latest, whatever its material.
  void set_utmost_stretch(double stretch);

  void update_materials();

  /// Starts to measure the bonds under a move.
  void examine(Records<Vec3f> move);
  /// Waits for examine(), and adds what breaks to the PendingBreaks of each body.
  BondLoad choose_breaks(std::vector<PendingBreaks>& all_pending);

 private:
  int find_bond(int i, int j) const;
  void forget_broken_bonds();
  void request_overloads();

  const World& world_;
  TopologyWatch watch_;
  std::vector<size_t> known_breaks_;
  double utmost_strain_ = std::numeric_limits<double>::infinity();
  Storage storage_;
  Readout<Sums<float, 1>> counts_;
  Readback overloads_;
  bool was_failing_ = false, has_requested_overloads_ = false;
  MeasureOverloads kernel_{};

  // `first_bond_` is indexed by particle, as the device numbers them. Each bond is listed under its lower
  // end.
  std::vector<int> first_bond_, to_;
};

}  // namespace sinew
