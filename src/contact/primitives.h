#pragma once

#include <array>

#include "model/world.h"

namespace sinew {

/// Three particles. An edge repeats its last, and a point its only one.
using Primitive = std::array<int, 3>;

/// What takes part in contact between pairs. In each list, neighbours in space are mostly neighbours in
/// order.
struct Primitives {
  std::vector<Primitive> balls;    ///< The outer particles of solids.
  std::vector<Primitive> points;   ///< Those, and the vertices of bodies' shells.
  std::vector<Primitive> corners;  ///< Colliders' vertices.
  std::vector<Primitive> body_edges;
  std::vector<Primitive> edges;  ///< Colliders', then bodies'.
  std::vector<Primitive> body_triangles;
  std::vector<Primitive> triangles;  ///< Bodies' and mesh colliders'.

  /// A broken solid lists all its particles, because any may come to lie bare.
  explicit Primitives(const World& world);
};

/// Whether a primitive on the lists has no part in contact just now.
bool is_absent(const World& world, const Primitive& primitive);

}  // namespace sinew
