#include "geometry/repair.h"

#include <algorithm>
#include <set>

#include "geometry/point_grid.h"
#include "geometry/triangle_tree.h"

namespace sinew {
namespace {

void weld(const Mesh& original, RepairedMesh& repaired) {
  const Bounds<double> bounds = original.bounds();
  const double tolerance = 1e-6 * length(bounds.size()) + kTiny;
  std::vector<bool> is_used(original.vertices.size());
  for (const Triangle& triangle : original.triangles) {
    for (const int vertex : triangle) is_used[vertex] = true;
  }

  Mesh& mesh = repaired.mesh;
  PointGrid grid(bounds.low, 16 * tolerance);
  std::vector<int>& welded = repaired.welded;
  welded.assign(original.vertices.size(), -1);
  for (int vertex = 0; vertex < std::ssize(welded); ++vertex) {
    if (!is_used[vertex]) continue;
    const Vec3d& point = original.vertices[vertex];
    grid.near(point, tolerance, [&](int other) {
      if (length(mesh.vertices[other] - point) <= tolerance) welded[vertex] = other;
    });
    if (welded[vertex] >= 0) continue;
    welded[vertex] = static_cast<int>(mesh.vertices.size());
    grid.add(welded[vertex], point);
    mesh.vertices.push_back(point);
    repaired.source_vertex.push_back(vertex);
  }

  std::set<Triangle> seen;
  for (int t = 0; t < std::ssize(original.triangles); ++t) {
    const auto& [a, b, c] = original.triangles[t];
    const Triangle triangle{welded[a], welded[b], welded[c]};
    Triangle sorted = triangle;
    std::ranges::sort(sorted);
    if (sorted[0] != sorted[1] && sorted[1] != sorted[2] && seen.insert(sorted).second) {
      mesh.triangles.push_back(triangle);
      repaired.source_triangle.push_back(t);
    }
  }
  repaired.merged_vertices = static_cast<int>(original.vertices.size() - mesh.vertices.size());
  repaired.dropped_triangles = static_cast<int>(original.triangles.size() - mesh.triangles.size());
}

struct Neighbour {
  int triangle;
  bool disagrees;  ///< It runs along the shared edge in the same direction.
};

/// Finds each triangle's neighbours, across edges that exactly two triangles share.
std::vector<std::vector<Neighbour>> find_neighbours(RepairedMesh& repaired) {
  struct Side {
    std::pair<int, int> edge;
    int triangle;
    bool ascends;
  };
  const std::vector<Triangle>& triangles = repaired.mesh.triangles;
  std::vector<Side> sides;
  for (int t = 0; t < std::ssize(triangles); ++t) {
    for (int k = 0; k < 3; ++k) {
      const int from = triangles[t][k];
      const int to = triangles[t][(k + 1) % 3];
      sides.push_back({std::minmax(from, to), t, from < to});
    }
  }
  std::ranges::sort(sides, {}, &Side::edge);

  std::vector<std::vector<Neighbour>> neighbours(triangles.size());
  for (size_t first = 0, last = 0; first < sides.size(); first = last) {
    while (last < sides.size() && sides[last].edge == sides[first].edge) ++last;
    repaired.open_edges += static_cast<int>((last - first) % 2);
    if (last - first != 2) continue;
    const Side& a = sides[first];
    const Side& b = sides[first + 1];
    neighbours[a.triangle].push_back({b.triangle, a.ascends == b.ascends});
    neighbours[b.triangle].push_back({a.triangle, a.ascends == b.ascends});
  }
  return neighbours;
}

struct Piece {
  std::vector<int> triangles;
  Bounds<double> bounds;
  double volume = 0;
  bool is_closed = true;
};

void flip(Triangle& triangle) { std::swap(triangle[1], triangle[2]); }

/// Collects the connected piece around `seed`, and orients all its triangles as most of its area is oriented.
Piece flood_piece(int seed, const std::vector<std::vector<Neighbour>>& neighbours, std::vector<bool>& differs,
                  RepairedMesh& repaired) {
  Mesh& mesh = repaired.mesh;
  Piece piece{.triangles = {seed}, .bounds = {}};
  repaired.piece[seed] = repaired.pieces++;
  double vote = 0;
  for (size_t next = 0; next < piece.triangles.size(); ++next) {
    const int t = piece.triangles[next];
    vote += (differs[t] ? -1 : 1) * length(mesh.area_vector(mesh.triangles[t]));
    piece.is_closed = piece.is_closed && neighbours[t].size() == 3;
    for (const Vec3d& corner : mesh.corners(mesh.triangles[t])) piece.bounds.add(corner);
    for (const auto& [other, disagrees] : neighbours[t]) {
      if (repaired.piece[other] >= 0) continue;
      repaired.piece[other] = repaired.piece[seed];
      differs[other] = differs[t] != disagrees;
      piece.triangles.push_back(other);
    }
  }
  for (const int t : piece.triangles) {
    Triangle& triangle = mesh.triangles[t];
    if (differs[t] == (vote >= 0)) flip(triangle);
    piece.volume += dot(mesh.vertices[triangle[0]] - piece.bounds.centre(), mesh.area_vector(triangle)) / 3;
  }
  return piece;
}

void orient(RepairedMesh& repaired) {
  Mesh& mesh = repaired.mesh;
  const std::vector<Triangle> before = mesh.triangles;
  const auto neighbours = find_neighbours(repaired);
  repaired.piece.assign(before.size(), -1);
  std::vector<bool> differs(before.size());
  std::vector<Piece> pieces;
  for (int t = 0; t < std::ssize(before); ++t) {
    if (repaired.piece[t] < 0) pieces.push_back(flood_piece(t, neighbours, differs, repaired));
  }

  if (mesh.volume() < 0) {
    for (Triangle& triangle : mesh.triangles) flip(triangle);
    for (Piece& piece : pieces) piece.volume = -piece.volume;
  }
  Mesh outward{mesh.vertices, {}};
  std::vector<const Piece*> inward;
  for (const Piece& piece : pieces) {
    // An open piece that faces inwards can be the concave part of a larger surface.
    if (piece.is_closed && piece.volume < 0) {
      inward.push_back(&piece);
    } else {
      for (const int t : piece.triangles) outward.triangles.push_back(mesh.triangles[t]);
    }
  }
  if (!inward.empty()) {
    const TriangleTree tree(outward);
    const auto is_enclosed = [&](int t) { return tree.contains(mesh.vertices[mesh.triangles[t][0]]); };
    for (const Piece* piece : inward) {
      if (std::ranges::all_of(piece->triangles, is_enclosed)) continue;
      for (const int t : piece->triangles) flip(mesh.triangles[t]);
    }
  }
  for (size_t t = 0; t < before.size(); ++t)
    repaired.flipped_triangles += before[t] != mesh.triangles[t] ? 1 : 0;
}

}  // namespace

/// The area vectors of a closed surface cancel, and those of a sheet or a bowl do not.
bool is_nearly_closed(const Mesh& mesh) {
  Vec3d sum{};
  for (const Triangle& triangle : mesh.triangles) sum += mesh.area_vector(triangle);
  return length(sum) < 0.05 * mesh.area();
}

RepairedMesh repair(const Mesh& original) {
  RepairedMesh repaired;
  weld(original, repaired);
  orient(repaired);
  return repaired;
}

}  // namespace sinew
