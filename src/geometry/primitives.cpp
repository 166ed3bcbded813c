#include "geometry/primitives.h"

#include <map>
#include <numbers>

namespace sinew {

Mesh box_mesh(const Vec3d& size, const Vec3i& cells) {
  Mesh mesh;
  std::map<std::array<int, 3>, int> numbered;
  const auto vertex = [&](const Vec3i& at) {
    const auto [entry, is_new] = numbered.try_emplace({at.x, at.y, at.z}, mesh.vertices.size());
    if (is_new) {
      Vec3d& point = mesh.vertices.emplace_back();
      for (int k = 0; k < 3; ++k) point[k] = size[k] * (static_cast<double>(at[k]) / cells[k] - 0.5);
    }
    return entry->second;
  };
  for (int face = 0; face < 6; ++face) {
    const int axis = face / 2;
    const int side = face % 2;
    const int u = (axis + 2 - side) % 3;
    const int v = (axis + 1 + side) % 3;
    const auto corner = [&](int i, int j) {
      Vec3i at{};
      at[axis] = side * cells[axis];
      at[u] = i;
      at[v] = j;
      return vertex(at);
    };
    for (int i = 0; i < cells[u]; ++i) {
      for (int j = 0; j < cells[v]; ++j) {
        mesh.triangles.push_back({corner(i, j), corner(i + 1, j), corner(i + 1, j + 1)});
        mesh.triangles.push_back({corner(i, j), corner(i + 1, j + 1), corner(i, j + 1)});
      }
    }
  }
  return mesh;
}

Mesh sphere_mesh(double radius, int cells) {
  Mesh mesh = box_mesh(Vec3d::all(std::numbers::pi / 2), Vec3i::all(cells));
  for (Vec3d& angles : mesh.vertices) {
    angles = normalized(Vec3d{std::tan(angles.x), std::tan(angles.y), std::tan(angles.z)});
  }
  return mesh.scaled(Vec3d::all(radius * std::cbrt(4 * std::numbers::pi / 3 / mesh.volume())));
}

Mesh sheet_mesh(double width, double depth, int columns, int rows) {
  Mesh mesh;
  for (int j = 0; j <= rows; ++j) {
    for (int i = 0; i <= columns; ++i) {
      mesh.vertices.push_back({width * (static_cast<double>(i) / columns - 0.5), 0,
                               depth * (static_cast<double>(j) / rows - 0.5)});
      if (i == columns || j == rows) continue;
      const int first = i + j * (columns + 1);
      const std::array quad{first, first + columns + 1, first + columns + 2, first + 1};
      const int turn = (i + j) % 2;
      mesh.triangles.push_back({quad[turn], quad[turn + 1], quad[turn + 2]});
      mesh.triangles.push_back({quad[turn], quad[turn + 2], quad[(turn + 3) % 4]});
    }
  }
  return mesh;
}

Mesh with_sheet_uvs(Mesh sheet) {
  const Vec3d size = sheet.bounds().size();
  const auto uv = [&](int vertex) {
    const Vec3d& point = sheet.vertices[vertex];
    return Uv{static_cast<float>(0.5 + point.x / size.x), static_cast<float>(0.5 - point.z / size.z)};
  };
  for (const auto& [a, b, c] : sheet.triangles) sheet.uvs.push_back({uv(a), uv(b), uv(c)});
  return sheet;
}

}  // namespace sinew
