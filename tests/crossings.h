// A check of each promise in docs/contact.md, by brute force. It shares no code with the simulator's contact.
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
/// whose boxes overlap are tried, unless they are exempt.
inline int count_crossings(const Mesh& mesh,
                           const std::function<bool(const Triangle&, const Triangle&)>& are_exempt = {}) {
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
      if (one->first.overlaps(other->first) && !(are_exempt && are_exempt(one->second, other->second)))
        count += edges_through(one->second, other->second) + edges_through(other->second, one->second);
    }
  }
  return count;
}

/// How often the core of a particle of one solid overlaps that of another. Inner particles count too, so that
/// a solid which has passed the other's outer layer is still seen.
/// A blow that crushes a solid may squeeze an inner particle out between its own outer ones, and contact does
/// not act on it. So after such a blow, an inner particle is held only against other inner ones.
inline int count_overlaps(const Trial& trial, size_t a, size_t b, bool is_crushed) {
  const std::span<const Body> bodies = trial.simulation.bodies();
  int count = 0;
  for (int i = 0; i < bodies[a].count(); ++i) {
    for (int j = 0; j < bodies[b].count(); ++j) {
      if (is_crushed && bodies[a].cloud.particles[i].is_outer != bodies[b].cloud.particles[j].is_outer)
        continue;
      const double distance = length(trial.now.bodies[a].positions[i] - trial.now.bodies[b].positions[j]);
      count += distance < (bodies[a].radius(i) + bodies[b].radius(j)) / 2 ? 1 : 0;
    }
  }
  return count;
}

/// How often a bond of a solid passes through a triangle. Some must, once a particle has crossed one.
inline int count_pierced_bonds(const Cloud& cloud, const std::vector<Vec3d>& positions, const Mesh& mesh) {
  int count = 0;
  for (const Triangle& triangle : mesh.triangles) {
    const auto [a, b, c] = mesh.corners(triangle);
    for (int i = 0; i < cloud.count(); ++i) {
      for (const int j : cloud.families[i])
        count += i < j && pierces(positions[i], positions[j], a, b, c) ? 1 : 0;
    }
  }
  return count;
}

inline bool is_inside(const Shape& shape, const Pose& pose, const Vec3d& point) {
  const Vec3d at = transposed(pose.rotation) * (point - pose.position);
  if (shape.kind == Shape::Kind::plane) return dot(at, shape.size) < 0;
  if (shape.kind == Shape::Kind::sphere) return length(at) < shape.size.x / 2;
  return shape.kind == Shape::Kind::box && Bounds<double>{shape.size / -2, shape.size / 2}.contains(at);
}

/// Crossings of the solids that are made of balls: with each other, with `triangles`, and with convex
/// colliders.
inline int count_solid_crossings(const Trial& trial, const Mesh& triangles, bool is_crushed) {
  const std::span<const Body> bodies = trial.simulation.bodies();
  int count = 0;
  for (size_t b = 0; b < bodies.size(); ++b) {
    if (bodies[b].has_shell()) continue;
    const std::vector<Vec3d>& positions = trial.now.bodies[b].positions;
    count += count_pierced_bonds(bodies[b].cloud, positions, triangles);
    for (size_t a = 0; a < b; ++a)
      count += bodies[a].has_shell() ? 0 : count_overlaps(trial, a, b, is_crushed);
    for (size_t k = 0; k < trial.now.colliders.size(); ++k) {
      for (const Vec3d& position : positions)
        count +=
            is_inside(trial.simulation.scene().colliders[k].shape, trial.now.colliders[k], position) ? 1 : 0;
    }
  }
  return count;
}

/// How often the shell of a solid of tetrahedra crosses itself between near neighbours, for which nothing is
/// promised.
inline int count_local_folds(const Body& body, const std::vector<Vec3d>& positions) {
  const auto are_far = [&](const Triangle& s, const Triangle& t) {
    return std::ranges::none_of(s, [&](int i) {
      return std::ranges::any_of(t, [&](int j) {
        return length(body.cloud.bond(i, j)) <= 2 * body.spacing + body.radius(i) + body.radius(j);
      });
    });
  };
  return body.is_solid() ? count_crossings({positions, body.shell.triangles}, are_far) : 0;
}

/// Crossings among all bodies, and between those and the colliders.
inline int count_crossings(const Trial& trial, bool is_crushed = false) {
  Mesh shells;
  int local_folds = 0;
  for (size_t b = 0; b < trial.now.bodies.size(); ++b) {
    const Body& body = trial.simulation.bodies()[b];
    shells = joined(shells, {trial.now.bodies[b].positions, body.shell.triangles});
    local_folds += count_local_folds(body, trial.now.bodies[b].positions);
  }
  Mesh colliders;
  Mesh thin = shells;  // The triangles that have no inside to test for.
  for (size_t k = 0; k < trial.now.colliders.size(); ++k) {
    const Shape& shape = trial.simulation.scene().colliders[k].shape;
    // The mesh of a sphere has its volume, and so stands a little proud of it.
    Mesh mesh = shape.triangles(DBL_MAX).scaled(Vec3d::all(shape.kind == Shape::Kind::sphere ? 0.998 : 1));
    if (!trial.now.collider_vertices[k].empty()) mesh.vertices = trial.now.collider_vertices[k];
    for (Vec3d& vertex : mesh.vertices) vertex = trial.now.colliders[k](vertex);
    colliders = joined(colliders, mesh);
    if (!shape.is_convex()) thin = joined(thin, mesh);
  }
  return count_crossings(joined(shells, colliders)) - count_crossings(colliders) - local_folds +
         count_solid_crossings(trial, thin, is_crushed);
}

inline testing::AssertionResult never_crosses(Trial& trial, int frames, bool is_crushed = false) {
  for (int frame = 1; frame <= frames; ++frame) {
    const int count = count_crossings(trial.run(1), is_crushed);
    if (count > 0) return testing::AssertionFailure() << count << " crossings in frame " << frame;
  }
  return testing::AssertionSuccess();
}

}  // namespace sinew
