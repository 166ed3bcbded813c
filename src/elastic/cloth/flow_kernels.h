// The kernels of plastic cloth. As in a solid, the flow is found within the solve, because a long step would
// otherwise overshoot the yield stress.
#pragma once

#include "elastic/cloth/membrane_kernels.h"

namespace sinew {

struct PlasticTriangleLoads : TriangleLoads {
  static constexpr const char* kName = "plastic cloth stress";

  template <class T>
  SINEW_FN void operator()(Lanes<T> t) const {
    if (!body(t).is_plastic) return;
    const Strained<T> total = after(t, move);
    load(t, total, flowed_fabric_at(t, total, flow_at(t, total).change));
  }
};

/// Makes the flow of a solved move part of the rest shape.
struct CommitClothFlow : MembraneFields {
  static constexpr const char* kName = "plastic flow";
  static constexpr StepStage kStage = StepStage::forces;
  Records<Vec3f> move;

  template <class T>
  SINEW_FN void operator()(Lanes<T> t) const {
    if (!body(t).is_plastic) return;
    const SheetFlow<T> flow = flow_at(t, after(t, move));
    inverse_plastic_offset.set(t, flow.change);
    drawn.set(t, drawn[t] + flow.strain);

    const Vec3<T> bend = folds_at(t, [&](int k) SINEW_INLINE_LAMBDA { return move[vertex(t, k)]; }).bend;
    const Crease<T> crease = crease_at(t, bend);
    rest_angles.set(t, rest_angles[t] + bend * crease.part);
    creased.set(t, creased[t] + crease.strain);
  }
};

/// Gives each particle the mean plastic strain of its triangles.
struct MeasureClothFlow : ClothParticles {
  static constexpr const char* kName = "cloth measure";
  static constexpr StepStage kStage = StepStage::other;
  Field<float> out;

  template <class T>
  SINEW_FN void operator()(Lanes<T> own) const {
    T sum = 0;
    T whole = 0;
    triangles_of.for_each_record(own, [&](Picks<T> record) {
      sum += (drawn[record] + creased[record]) * area[record];
      whole += area[record];
    });
    out.set(Lanes<T>{particles.solid_end + own.first}, sum / (whole + kTiny));
  }
};

}  // namespace sinew
