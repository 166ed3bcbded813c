#pragma once

#include <array>

#include "model/world.h"

namespace sinew {

/// A triangle, an edge or a point, as three particles. An edge repeats its last, and a point its only one.
using Primitive = std::array<int, 3>;

/// What takes part in contact between pairs. In each list, neighbours in space are mostly neighbours in
/// order.
struct Primitives {
  std::vector<Primitive> balls;    ///< The outer particles of solids.
  std::vector<Primitive> points;   ///< The balls, and the vertices of bodies' shells.
  std::vector<Primitive> corners;  ///< Colliders' vertices.
  std::vector<Primitive> body_edges;
  std::vector<Primitive> edges;  ///< The edges of colliders, followed by `body_edges`.
  std::vector<Primitive> body_triangles;
  std::vector<Primitive> triangles;  ///< The triangles of bodies and of mesh colliders.

  /// Those of `edges` that lie within a flat face of a rigid collider, as a box's diagonals do, sorted.
  /// Nothing can meet one before it meets the face or its border, so they make no pairs.
  std::vector<Primitive> flat_edges;

  /// A broken solid lists all its particles, because a crack may expose any of them.
  explicit Primitives(const World& world);
};

/// Whether a primitive on the lists has no part in contact just now.
bool is_absent(const World& world, const Primitive& primitive);

}  // namespace sinew
