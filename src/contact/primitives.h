#pragma once

#include <array>

#include "model/world.h"

namespace sinew {

/// Three particles. An edge repeats its last, and a point its only one.
using Primitive = std::array<int, 3>;

/// What takes part in contact between pairs. In each list, neighbours in space are mostly neighbours in
/// order.
struct Primitives {
  std::vector<Primitive> balls;    ///< The outer particles of solids that have no shell.
  std::vector<Primitive> points;   ///< Those, and the vertices of bodies' shells.
  std::vector<Primitive> corners;  ///< Colliders' vertices.
  std::vector<Primitive> body_edges;
  std::vector<Primitive> edges;  ///< Colliders', then bodies'.
  std::vector<Primitive> body_triangles;
  std::vector<Primitive> triangles;  ///< Bodies' and mesh colliders'.

  /// A broken solid lists all its particles, because any may come to lie bare.
  explicit Primitives(const World& world);
};

/// What contact needs to know of a particle.
struct ContactNode {
  Vec3f rest;
  int body;
  float radius;
  float self_radius;  ///< The radius against its own shell, small enough to clear the next triangles.
  float hard_radius;  ///< The radius of a sphere collider, or zero.
  float leeway;       ///< How far it may stray from its expected path before pairs are searched for again.
  float piece = 0;
  Vec3f facing{};  ///< Points towards the bonds that it has lost, at rest.
};

/// Whether a primitive on the lists has no part in contact just now.
bool is_absent(const World& world, const Primitive& primitive);

std::vector<ContactNode> contact_nodes(const World& world);

}  // namespace sinew
