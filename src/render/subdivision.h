#pragma once

#include <span>

#include "sinew/geometry.h"

namespace sinew {

/// Triangles that are split in four, and again, for drawing. Each level keeps the vertices of the one before,
/// and adds the midpoints of its edges.
class Subdivision {
 public:
  /// Edges stay straight if either end is on a crease, because their two sides would bend them differently.
  Subdivision(std::vector<Triangle> triangles, std::vector<bool> is_on_crease, std::vector<bool> is_on_hem);

  /// Makes the levels up to this one.
  void deepen(int level);

  /// The four parts of a triangle follow each other.
  const std::vector<Triangle>& triangles(int level) const { return levels_[level].triangles; }
  bool is_on_hem(int vertex) const { return is_on_hem_[vertex]; }

  /// Appends values for a level's midpoints to those of the original vertices, by linear interpolation.
  void interpolate(int level, std::vector<Vec3f>& values) const;

  /// Appends the midpoints' normals, and returns each vertex's displacement onto a curved surface that has
  /// those normals. Each edge is a cubic between its ends' tangent planes. `positions` must have been
  /// interpolated.
  std::vector<Vec3f> curve(int level, std::span<const Vec3f> positions, std::vector<Vec3f>& normals) const;

 private:
  struct Level {
    std::vector<Triangle> triangles;
    size_t midpoints;  ///< The number of midpoints in this level and all before it.
  };

  std::vector<Level> levels_;
  std::vector<Line> halved_;  ///< The edge that each midpoint is on.
  std::vector<bool> is_on_crease_, is_on_hem_;
};

}  // namespace sinew
