// The forces of cloth's bending energy, which membrane_fields.h gives.
#pragma once

#include "elastic/cloth/membrane_fields.h"
#include "exec/launch.h"

namespace sinew {

/// Where cloth bends slowly beside the step, the bending forces at the step's guess are as accurate as the
/// step itself, and later sweeps keep them. A garment's few slivers thus do not make all of it dear.
struct SlowBending {
  Gate is_first_sweep;
  float rate = 0;  ///< Tiles with a lower rate bend slowly. See MembraneFields::triangle_rates.

  SINEW_FN bool keeps(float own_rate) const { return own_rate < rate && is_first_sweep.is_shut(); }
};

struct BendTriangles : MembraneFields {
  static constexpr const char* kName = "cloth bending";
  static constexpr StepStage kStage = StepStage::forces;
  Records<Vec3f> move;
  SlowBending slow;

  template <class T>
  SINEW_FN void operator()(Lanes<T> t) const {
    if (slow.keeps(triangle_rates[t.tile()])) return;
    const auto [facing, hinges, bend] =
        folds_at(t, [&](int k) SINEW_INLINE_LAMBDA { return move[vertex(t, k)]; });
    const T elastic = body(t).is_plastic ? 1.0F - crease_at(t, bend).part : T(1);
    const Vec3<T> moments = bending[t] * bend * (rigidity_at(t) * elastic);

    Vec3<T> forces[3] = {Vec3<T>::zero(), Vec3<T>::zero(), Vec3<T>::zero()};
    auto lifts = Vec3<T>::zero();
    SINEW_UNROLL
    for (int k = 0; k < 3; ++k) {
      const T on_tip = hinges[k].by_tip * moments[k];
      const Vec3<T> on_wing = hinges[k].by_wing * moments[k];
      lifts[k] -= on_tip;
      lifts[(k + 1) % 3] += on_tip * (1.0F - hinges[k].tip_along);
      lifts[(k + 2) % 3] += on_tip * hinges[k].tip_along;
      forces[(k + 1) % 3] += on_wing * (1.0F - hinges[k].wing_along);
      forces[(k + 2) % 3] += on_wing * hinges[k].wing_along;
      wings.set(Lanes<T>{k * count + t.first}, -on_wing);
    }
    const T work = dot(bend, moments) * elastic * (1.0F / 3);
    SINEW_UNROLL
    for (int k = 0; k < 3; ++k)
      bent_corners.set(Lanes<T>{k * count + t.first}, {forces[k] + facing.normal * lifts[k], work});
  }
};

struct GatherBending : ClothParticles {
  static constexpr const char* kName = "cloth bending";
  static constexpr StepStage kStage = StepStage::forces;
  SlowBending slow;

  template <class T>
  SINEW_FN void operator()(Lanes<T> own) const {
    if (slow.keeps(particle_rates[own.tile()])) return;
    CornerLoad<T> sum{Vec3<T>::zero(), 0};
    corners_of.for_each_record(own, [&](Picks<T> record) {
      const CornerLoad<T> load = bent_corners[record];
      sum = {sum.force + load.force, sum.work + load.work};
    });
    wings_of.for_each_record(own, [&](Picks<T> record) { sum.force += wings[record]; });
    bending_loads.set(own, sum);
  }
};

}  // namespace sinew
