#include "geometry/mesh.h"

namespace sinew {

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

Mesh Mesh::scaled(const Vec3d& factors) const {
  Mesh mesh = *this;
  for (Vec3d& vertex : mesh.vertices)
    vertex = {vertex.x * factors.x, vertex.y * factors.y, vertex.z * factors.z};
  return mesh;
}

}  // namespace sinew
