// A check for surfaces that cut each other. It shares no code with the simulator's contact.
#pragma once

#include "support.h"

namespace sinew {

inline bool pierces(const Vec3d& p, const Vec3d& q, const Vec3d& a, const Vec3d& b, const Vec3d& c) {
  const auto side = [](const Vec3d& o, const Vec3d& u, const Vec3d& v, const Vec3d& w) {
    const double volume = dot(cross(u - o, v - o), w - o);
    return abs(volume) <= 1e-9 * length(u - o) * length(v - o) * length(w - o) ? 0 : volume > 0 ? 1 : -1;
  };
  return side(a, b, c, p) * side(a, b, c, q) < 0 &&
         abs(side(p, q, a, b) + side(p, q, b, c) + side(p, q, c, a)) >= 2;
}

/// How often an edge passes through a triangle with which it shares no vertex. Every two triangles
/// whose boxes overlap are tried.
inline int count_crossings(const Mesh& mesh) {
  std::vector<std::pair<Bounds<double>, Triangle>> boxes;
  for (const Triangle& triangle : mesh.triangles) {
    Bounds<double> box;
    for (const Vec3d& corner : mesh.corners(triangle)) box.add(corner);
    boxes.emplace_back(box, triangle);
  }
  std::ranges::sort(boxes, {}, [](const auto& entry) { return entry.first.low.x; });
  const auto edges_through = [&](const Triangle& s, const Triangle& t) {
    const auto [a, b, c] = mesh.corners(t);
    int count = 0;
    for (int k = 0; k < 3; ++k) {
      const bool is_apart = std::ranges::count(t, s[k]) + std::ranges::count(t, s[(k + 1) % 3]) == 0;
      count += is_apart && pierces(mesh.vertices[s[k]], mesh.vertices[s[(k + 1) % 3]], a, b, c) ? 1 : 0;
    }
    return count;
  };
  int count = 0;
  for (auto one = boxes.begin(); one != boxes.end(); ++one) {
    for (auto other = one + 1; other != boxes.end() && other->first.low.x <= one->first.high.x; ++other) {
      if (one->first.overlaps(other->first))
        count += edges_through(one->second, other->second) + edges_through(other->second, one->second);
    }
  }
  return count;
}

/// Among all cloth, and between that and the colliders that have triangles.
inline int count_crossings(const Trial& trial) {
  Mesh all;
  for (size_t b = 0; b < trial.now.bodies.size(); ++b) {
    const Body& body = trial.simulation.bodies()[b];
    if (body.is_cloth()) all = joined(all, {trial.now.bodies[b].positions, body.shell.triangles});
  }
  Mesh colliders;
  for (size_t k = 0; k < trial.now.colliders.size(); ++k) {
    const Shape& shape = trial.simulation.scene().colliders[k].shape;
    // The mesh of a sphere has its volume, and so stands a little proud of it.
    Mesh mesh = shape.triangles(DBL_MAX).scaled(Vec3d::all(shape.kind == Shape::Kind::sphere ? 0.998 : 1));
    for (Vec3d& vertex : mesh.vertices) vertex = trial.now.colliders[k](vertex);
    colliders = joined(colliders, mesh);
  }
  return count_crossings(joined(all, colliders)) - count_crossings(colliders);
}

inline testing::AssertionResult never_crosses(Trial& trial, int frames) {
  for (int frame = 1; frame <= frames; ++frame) {
    const int count = count_crossings(trial.run(1));
    if (count > 0) return testing::AssertionFailure() << count << " crossings in frame " << frame;
  }
  return testing::AssertionSuccess();
}

}  // namespace sinew
