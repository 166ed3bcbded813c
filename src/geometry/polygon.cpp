#include "geometry/polygon.h"

#include <algorithm>

namespace sinew {

/// Triangulates a polygon by clipping ears.
void add_polygon(Mesh& mesh, std::vector<int> corners) {
  Vec3d normal{};
  for (size_t k = 2; k < corners.size(); ++k)
    normal += mesh.area_vector({corners[0], corners[k - 1], corners[k]});
  const auto turn = [&](int a, int b, int c) { return dot(mesh.area_vector({a, b, c}), normal); };
  const auto is_ear = [&](const Triangle& ear) {
    const auto is_inside = [&](int p) {
      const bool is_corner =
          std::ranges::any_of(ear, [&](int v) { return mesh.vertices[v] == mesh.vertices[p]; });
      return !is_corner && turn(ear[0], ear[1], p) >= 0 && turn(ear[1], ear[2], p) >= 0 &&
             turn(ear[2], ear[0], p) >= 0;
    };
    return turn(ear[0], ear[1], ear[2]) > 0 && std::ranges::none_of(corners, is_inside);
  };
  // A polygon that crosses itself may run out of ears. What is left of it becomes a fan.
  for (size_t at = 0, misses = 0; corners.size() > 3 && misses < corners.size();) {
    const size_t tip = (at + 1) % corners.size();
    const Triangle ear{corners[at % corners.size()], corners[tip], corners[(tip + 1) % corners.size()]};
    if (is_ear(ear)) {
      mesh.triangles.push_back(ear);
      corners.erase(corners.begin() + static_cast<long>(tip));
      misses = 0;
    } else {
      ++misses;
    }
    at = tip;
  }
  for (size_t k = 2; k < corners.size(); ++k)
    mesh.triangles.push_back({corners[0], corners[k - 1], corners[k]});
}

void add_polygon(Mesh& mesh, const std::vector<int>& corners, const std::vector<Uv>& uvs) {
  const size_t first = mesh.triangles.size();
  add_polygon(mesh, corners);
  if (uvs.empty() && mesh.uvs.empty()) return;
  mesh.uvs.resize(mesh.triangles.size());
  for (size_t t = first; t < mesh.triangles.size() && !uvs.empty(); ++t) {
    for (int k = 0; k < 3; ++k)
      mesh.uvs[t][k] = uvs[std::ranges::find(corners, mesh.triangles[t][k]) - corners.begin()];
  }
}

}  // namespace sinew
