#pragma once

#include "exec/field.h"
#include "exec/launch.h"
#include "surface/anchors.h"

namespace sinew {

struct AnchorFields {
  static constexpr const char* kName = "skin";
  static constexpr StepStage kStage = StepStage::other;
  static constexpr int kAnchors = std::tuple_size_v<Anchors>;
  int* anchors;  ///< kAnchors rows for each tile of slots, like the weights and arms.
  Field<float> weights;
  Field<Vec3f> arms;

  static SINEW_FN int place_of(int slot, int anchor) {
    return (slot / kTile * kAnchors + anchor) * kTile + slot % kTile;
  }
};

struct SetAnchors : AnchorFields {
  struct Change {
    int slot;
    Anchor anchors[kAnchors];
  };
  const Change* changes;

  SINEW_FN void operator()(int c) const {
    const Change change = changes[c];
    SINEW_UNROLL
    for (int k = 0; k < kAnchors; ++k) {
      const int at = place_of(change.slot, k);
      anchors[at] = change.anchors[k].particle;
      weights.set(at, change.anchors[k].weight);
      arms.set(at, change.anchors[k].arm);
    }
  }
};

/// Each vertex is a blend of where nearby particles would put it, yⱼ + Fⱼ (X − Xⱼ), which is exact for any
/// affine motion.
struct SkinVertices : AnchorFields {
  Records<Vec3f> position;
  Records<Mat3f> frame;
  Field<Vec3f> vertices;

  template <class T>
  SINEW_FN void operator()(Lanes<T> v) const {
    const Vec3<T> nearest = position[Picks<T>{anchors + place_of(v.first, 0)}];
    auto offset = Vec3<T>::zero();
    for (int k = 0; k < kAnchors; ++k) {
      const Lanes<T> at{place_of(v.first, k)};
      const Picks<T> j{anchors + at.first};
      offset += (position[j] - nearest + frame[j] * arms[at]) * weights[at];
    }
    vertices.set(v, nearest + offset);
  }
};

}  // namespace sinew
