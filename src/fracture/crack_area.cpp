#include "fracture/crack_area.h"

namespace sinew {
namespace {

/// A uniform stress P makes a bond pull with P w (Vᵢ Kᵢ⁻¹ + Vⱼ Kⱼ⁻¹) ξ, so what P acts on there is the bond's
/// area, as a vector. This is the term of one end.
Vec3d area_at_end(const Cloud& cloud, int i, int j) {
  const auto weight = [&](int k) { return cloud.particles[k].size / squared_length(cloud.bond(i, k)); };
  auto shape = Sym3<double>::zero();
  for (const int k : cloud.families[i]) shape += outer(cloud.bond(i, k)) * weight(k);
  shape += Sym3<double>::identity(1e-6 * trace(shape));  // This keeps the tensor of a flat family invertible.
  return solve(shape, cloud.bond(i, j)) * (weight(j) * cloud.particles[i].size);
}

/// In cloth, an edge's area is the thickness times the length of its dual Voronoi edge, which the cotangents
/// give.
Vec3d area_of_edge(const LiveBody& body, int i, int j) {
  const Cloud& cloud = body.rest.cloud;
  constexpr double kFlattest = 10;  // This caps a cotangent, so that a sliver does not outweigh all else.
  double cotangents = 0;
  for (const int corner : body.topology.shell_corners_at(i)) {
    const Triangle& t = body.rest.shell.triangles[corner / 3];
    if (std::ranges::count(t, j) == 0) continue;
    const int k = t[0] + t[1] + t[2] - i - j;
    const Vec3d a = cloud.bond(k, i), b = cloud.bond(k, j);
    cotangents += clamp(dot(a, b) / (length(cross(a, b)) + kTiny), -kFlattest, kFlattest);
  }
  return cloud.bond(i, j) * (cotangents / 2 * body.material.thickness);
}

}  // namespace

double area_of(const LiveBody& body, const Break& broken) {
  const auto [i, j, point, normal] = broken;
  const Cloud& cloud = body.rest.cloud;
  return dot(body.is_cloth() ? area_of_edge(body, i, j) : area_at_end(cloud, i, j) - area_at_end(cloud, j, i),
             normal);
}

}  // namespace sinew
