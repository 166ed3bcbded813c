// The drawn surface is a blend of many particles' motions, and the barrier gives a little under load. So it
// can dip into what it touches. These kernels push its vertices back out.
#pragma once

#include "contact/collider.h"
#include "contact/contact_nodes.h"
#include "contact/pair_list.h"
#include "contact/surfel_fields.h"
#include "exec/atomic.h"

namespace sinew {

struct LiftOffColliders {
  static constexpr const char* kName = "lift skin";
  static constexpr StepStage kStage = StepStage::other;
  const MovingCollider* colliders;
  int collider_count;
  Records<Vec3f> position;
  const int* roots;  ///< The particle beneath each vertex.
  Field<Vec3f> vertices;

  template <class T>
  SINEW_FN void operator()(Lanes<T> v) const {
    Vec3<T> vertex = vertices[v];
    for (int k = 0; k < collider_count; ++k) {
      const Vec3<T> local = colliders[k].end(vertex, Vec3<T>::zero());
      Clearance<T> clearance = colliders[k].shape.clearance(local);
      if (colliders[k].shape.is_blade) {
        // A blade has no inside, so a vertex belongs on the side of its particle, and just clear of the face.
        constexpr float kClear = 0.05F;
        const Vec3<T> root = colliders[k].end(position[Picks<T>{roots + v.first}], Vec3<T>::zero());
        const Clearance<T> from_root = colliders[k].shape.obstacle(root, local, T(0));
        const T depth = colliders[k].shape.clearance(root).distance;
        const Mask<T> is_over_face = max(clearance.distance, depth) < T(kNoFace);
        clearance = {select(is_over_face, from_root.distance - kClear * depth, T(0)), from_root.normal};
      }
      vertex -= as<T>(colliders[k].rotation) * clearance.normal * min(clearance.distance, T(0));
    }
    vertices.set(v, vertex);
  }
};

struct NeighbourFields {
  static constexpr const char* kName = "lift skin";
  static constexpr StepStage kStage = StepStage::other;
  static constexpr int kIndexBits = 25;
  Particles particles;
  Records<Vec3f> position;
  /// For each particle, the nearest particle of another solid, or zero for none. The low kIndexBits hold its
  /// index and the bits above hold its nearness, so that atomic_max() keeps the nearest.
  int* neighbours;
};

struct StandStill {
  static constexpr const char* kName = "lift skin";
  static constexpr StepStage kStage = StepStage::other;
  Records<Vec3f> move;
  int* neighbours;

  SINEW_FN void operator()(int i) const {
    move.set(i, Vec3f{});
    neighbours[i] = 0;
  }
};

struct FindNeighbours : NeighbourFields {
  PairList pairs;
  const SurfelRange* ranges;

  SINEW_FN void operator()(int p) const {
    const int a = pairs.vertices[0][p];
    const int b = pairs.vertices[3][p];
    if (max(a, b) >= min(particles.solid_end, 1 << kIndexBits) ||
        particles.body_of_tile[a / kTile] == particles.body_of_tile[b / kTile])
      return;
    const float distance = length(position[a] - position[b]);
    offer(a, b, distance);
    offer(b, a, distance);
  }

 private:
  SINEW_FN void offer(int to, int other, float distance) const {
    const float spacing =
        max(particles.body(Lanes<float>{to}).spacing, particles.body(Lanes<float>{other}).spacing);
    const int nearness = static_cast<int>(63 - 30 * distance / spacing);
    if (nearness > 0 && ranges[other].faces > 0) atomic_max(neighbours + to, nearness << kIndexBits | other);
  }
};

/// Pushes drawn vertices out of other solids. PlaceSurfels must have run at the present positions.
struct LiftOffSolids : NeighbourFields {
  SurfelFields surfels;
  const int* roots;  ///< The particle beneath each vertex.
  Field<Vec3f> vertices;

  SINEW_FN void operator()(int v) const {
    const int root = roots[v];
    if (root >= particles.solid_end || neighbours[root] == 0) return;
    const Vec3f vertex = vertices[v];
    const int neighbour = neighbours[root] & ((1 << kIndexBits) - 1);
    const float spacing = particles.body(Lanes<float>{neighbour}).spacing;
    if (ground_of(neighbour, vertex, root).distance > 0.4F * spacing) return;

    int nearest = neighbour;
    surfels.bonds.for_each_bond(Lanes<float>{neighbour}, [&](const auto& bond) SINEW_INLINE_LAMBDA {
      const auto j = static_cast<int>(bond.j[0]);
      if (bond.weight > 0 && surfels.ranges[j].faces > 0 &&
          squared_length(middle_of(j) - vertex) < squared_length(middle_of(nearest) - vertex))
        nearest = j;
    });
    const Ground<float> ground = ground_of(nearest, vertex, root);
    // Under a heavy load, the other solid's skin bulges out beyond its surfels.
    const float depth =
        1.5F * max(surfels.carriers[nearest].pressed, surfels.carriers[root].pressed) - ground.distance;
    if (ground.weight == 0 || depth <= 0 || depth > 1.5F * spacing) return;
    // The other surface is lifted too, and in a light touch the two meet halfway.
    vertices.set(v, vertex + ground.normal * (depth - min(0.5F * depth, 0.01F * spacing)));
  }

 private:
  SINEW_FN Vec3f middle_of(int i) const {
    return position[i] + surfels.placed[surfels.ranges[i].first].point;
  }

  SINEW_FN Ground<float> ground_of(int i, const Vec3f& vertex, int root) const {
    const SurfelList<float> list(surfels, [&](int) { return i; });
    const FacesObstacle<float> faces(surfels, list, position[i], {}, particles.body(Lanes<float>{i}).spacing);
    return faces.under(vertex, normalized(vertex - position[root]));
  }
};

}  // namespace sinew
