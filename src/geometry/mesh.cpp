#include "sinew/geometry.h"

#include "geometry/distance.h"

#include <algorithm>
#include <map>
#include <set>

namespace sinew {

Mesh Mesh::of_tets(const std::vector<Vec3d>& vertices, std::vector<Tet> tets) {
  std::set<Tet> seen;
  std::erase_if(tets, [&](Tet tet) {
    std::ranges::sort(tet);
    return !seen.insert(tet).second;
  });
  Mesh mesh{.tets = std::move(tets)};
  std::vector<int> number(vertices.size(), -1);
  for (const Tet& tet : mesh.tets) {
    for (const int vertex : tet) number[vertex] = 0;
  }
  for (size_t vertex = 0; vertex < vertices.size(); ++vertex) {
    if (number[vertex] < 0) continue;
    number[vertex] = static_cast<int>(mesh.vertices.size());
    mesh.vertices.push_back(vertices[vertex]);
  }

  std::map<Triangle, Triangle> unmatched;
  for (Tet& tet : mesh.tets) {
    for (int& vertex : tet) vertex = number[vertex];
    if (mesh.volume_of(tet) < 0) std::swap(tet[0], tet[1]);
    const auto [a, b, c, d] = tet;
    for (const Triangle& face : {Triangle{b, c, d}, {a, d, c}, {a, b, d}, {a, c, b}}) {
      Triangle key = face;
      std::ranges::sort(key);
      if (unmatched.erase(key) == 0) unmatched[key] = face;
    }
  }
  for (const auto& [key, face] : unmatched) mesh.triangles.push_back(face);
  return mesh;
}

Bounds<double> Mesh::bounds() const {
  Bounds<double> bounds;
  for (const Triangle& triangle : triangles) {
    for (const Vec3d& corner : corners(triangle)) bounds.add(corner);
  }
  return bounds;
}

double Mesh::area() const {
  double area = 0;
  for (const Triangle& triangle : triangles) area += length(area_vector(triangle));
  return area;
}

double Mesh::volume() const {
  const Vec3d centre = bounds().centre();
  double volume = 0;
  for (const Triangle& triangle : triangles)
    volume += dot(vertices[triangle[0]] - centre, area_vector(triangle)) / 3;
  return volume;
}

Uv Mesh::uv_at(int triangle, const Vec3d& point) const {
  const auto [a, b, c] = corners(triangles[triangle]);
  const Vec3d weights = nearest_on_triangle(point, a, b, c);
  Uv uv{};
  for (int k = 0; k < 6; ++k) uv[k % 2] += static_cast<float>(weights[k / 2]) * uvs[triangle][k / 2][k % 2];
  return uv;
}

Mesh Mesh::scaled(const Vec3d& factors) const {
  Mesh mesh = *this;
  for (Vec3d& vertex : mesh.vertices)
    vertex = {vertex.x * factors.x, vertex.y * factors.y, vertex.z * factors.z};
  return mesh;
}

}  // namespace sinew
