#pragma once

#include <array>

#include "elastic/solid/bonds.h"
#include "exec/launch.h"
#include "model/particles.h"

namespace sinew {

/// A vertex is the weighted sum of where its anchors would put it, yⱼ + Fⱼ · arm.
struct Anchor {
  int particle = 0;
  float weight = 0;
  Vec3f arm{};
};

using Anchors = std::array<Anchor, 8>;

struct AnchorFields {
  static constexpr const char* kName = "skin";
  static constexpr StepStage kStage = StepStage::other;
  static constexpr int kAnchors = std::tuple_size_v<Anchors>;
  int* anchors;  ///< kAnchors rows for each tile of slots, like the weights and arms.
  Field<float> weights;
  Field<Vec3f> arms;
  int* nearest;  ///< For each slot, the particle of its first anchor.

  static SINEW_FN int place_of(int slot, int anchor) {
    return (slot / kTile * kAnchors + anchor) * kTile + slot % kTile;
  }

  SINEW_FN void set(int slot, int k, const Anchor& anchor) const {
    const int at = place_of(slot, k);
    anchors[at] = anchor.particle;
    weights.set(at, anchor.weight);
    arms.set(at, anchor.arm);
    if (k == 0) nearest[slot] = anchor.particle;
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
    for (int k = 0; k < kAnchors; ++k) set(change.slot, k, change.anchors[k]);
  }
};

/// Anchors a vertex of a solid to the nearest of a particle and those bonded to it, weighted by distance.
/// Going by bonds keeps the skin of one finger off the next, and that of one side of a crack off the other.
struct AnchorAround : AnchorFields {
  struct Change {
    int slot;
    int root;
    Vec3f arm;
  };
  Particles particles;
  Bonds bonds;
  const Change* changes;

  SINEW_FN void operator()(int c) const {
    const Change change = changes[c];
    const BodyConstants& body = particles.body(Lanes<float>{change.root});

    // Until they are all found, they are kept in order of their squared distances, which stand in for their
    // weights.
    Anchor found[kAnchors + 1] = {{change.root, squared_length(change.arm), change.arm}};
    int count = 1;
    const auto squared_reach = [&] { return square(sqrt(found[0].weight) + 0.9F * body.spacing); };
    float limit = squared_reach();
    bonds.for_each_bond(Lanes<float>{change.root}, [&](const auto& bond) SINEW_INLINE_LAMBDA {
      const Anchor own{static_cast<int>(bond.j[0]), squared_length(change.arm - bond.xi),
                       change.arm - bond.xi};
      if (!(bond.weight > 0 && own.weight < limit)) return;
      int at = count;
      for (; at > 0 && own.weight < found[at - 1].weight; --at) found[at] = found[at - 1];
      found[at] = own;
      count = min(count + 1, kAnchors);
      if (at == 0) limit = squared_reach();
    });
    if (body.has_shell && found[0].weight < square(1e-5F * body.spacing)) count = 1;

    float total = 0;
    for (int k = 0; k < count; ++k) total += found[k].weight = square(max(1 - found[k].weight / limit, 0.0F));
    for (int k = 0; k < kAnchors; ++k)
      set(change.slot, k,
          k < count ? Anchor{found[k].particle, found[k].weight / total, found[k].arm}
                    : Anchor{found[0].particle});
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
