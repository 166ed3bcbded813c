#include "geometry/seams.h"

#include "geometry/disjoint_sets.h"
#include "sinew/errors.h"

namespace sinew {

std::vector<Line> welded_seams(const std::vector<Line>& lines, const std::vector<int>& welded) {
  std::vector<Line> seams;
  for (Line line : lines) {
    for (int& end : line) {
      if (end < 0 || end >= std::ssize(welded))
        throw InputError("a line uses vertex {}, but the mesh has {}; they count from 1", end + 1L,
                         welded.size());
      if (welded[end] < 0)
        throw InputError("a line uses vertex {}, which is in no face, so it cannot be sewn", end + 1);
      end = welded[end];
    }
    std::ranges::sort(line);
    if (line[0] != line[1]) seams.push_back(line);
  }
  std::ranges::sort(seams);
  seams.erase(std::unique(seams.begin(), seams.end()), seams.end());
  return seams;
}

SewnSurface::SewnSurface(const Mesh& mesh, const std::vector<Line>& seams) {
  DisjointSets stitches(mesh.vertices.size());
  for (const auto& [a, b] : seams) stitches.join(a, b);
  const Labels labels = stitches.label();
  std::vector<Bounds<double>> places(labels.count);
  for (size_t v = 0; v < mesh.vertices.size(); ++v) places[labels.of[v]].add(mesh.vertices[v]);
  Mesh shut{mesh.vertices, mesh.triangles};
  for (size_t v = 0; v < mesh.vertices.size(); ++v) shut.vertices[v] = places[labels.of[v]].centre();

  const RepairedMesh repaired = repair(shut);
  open_edges = repaired.open_edges;
  for (size_t k = 0; k < repaired.source_triangle.size(); ++k) {
    Triangle& own = triangles.emplace_back(mesh.triangles[repaired.source_triangle[k]]);
    if (repaired.welded[own[1]] != repaired.mesh.triangles[k][1]) std::swap(own[1], own[2]);
  }
}

}  // namespace sinew
