#include "contact/blade_faces.h"

#include "exec/storage.h"
#include "geometry/point_grid.h"
#include "geometry/triangle_tree.h"

namespace sinew {

BladeFaces find_blade_faces(Mesh mesh, double spacing, Storage& storage) {
  constexpr double kMostCells = 1e6;
  // Faces are stored for cells within this many cells of the mesh. A particle that arrives from farther off
  // within one step is cut but not pushed.
  constexpr double kReach = 6;
  // A closed mesh that has been flattened has triangles of no area along its rim.
  const double least_area = 1e-9 * mesh.area();
  std::erase_if(mesh.triangles, [&](const Triangle& t) { return length(mesh.area_vector(t)) <= least_area; });
  if (mesh.triangles.empty()) return {};
  const Bounds<double> bounds = mesh.bounds();
  double cell = spacing / 3;
  const auto cells_across = [&] { return bounds.size() / cell + Vec3d::all(2 * kReach + 3); };
  while (cells_across().x * cells_across().y * cells_across().z > kMostCells) cell *= 1.1;
  const Vec3i size = as<int>(cells_across());
  const Vec3d origin = bounds.centre() - as<double>(size) * (cell / 2);

  const TriangleTree tree(mesh);
  std::vector<BladeFace<float>> faces;
  for_each_cell({}, size - Vec3i::all(1), [&](const Vec3i& at) {
    BladeFace<float>& face = faces.emplace_back();
    const Vec3d centre = origin + (as<double>(at) + Vec3d::all(0.5)) * cell;
    const TriangleTree::Nearest nearest = tree.nearest(centre, kReach * cell);
    if (nearest.triangle < 0) return;
    const Vec3d normal = normalized(mesh.area_vector(mesh.triangles[nearest.triangle]));
    // Over a ridge between two faces, the nearest point is a little to one side too.
    const Vec3d away = centre - nearest.point;
    if (length(across(away, normal)) < 0.3 * (cell + abs(dot(away, normal))))
      face = {as<float>(normal), static_cast<float>(dot(normal, nearest.point))};
  });
  return {storage.records(faces), as<float>(origin), size, static_cast<float>(1 / cell)};
}

}  // namespace sinew
