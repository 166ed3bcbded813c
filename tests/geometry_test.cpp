#include "geometry/distance.h"
#include "geometry/polygon.h"
#include "geometry/primitives.h"
#include "geometry/triangle_tree.h"
#include "geometry/voxelize.h"
#include "support.h"

namespace sinew {
namespace {

constexpr double kBall = 4 * std::numbers::pi / 3;

TEST(Voxelize, FillsABoxWithCellCentres) {
  const Cloud voxels = voxelize(repair(box_mesh({1, 0.4, 0.2})), 0.1);
  ASSERT_EQ(voxels.particles.size(), 10 * 4 * 2);
  EXPECT_LT(length(voxels.particles[0].position - Vec3d{-0.45, -0.15, -0.05}), 1e-12);
  for (const Cloud::Particle& particle : voxels.particles) EXPECT_NEAR(particle.size, 1e-3, 1e-12);
}

TEST(Voxelize, SeesPastHolesAndFlippedFaces) {
  Random random(5);
  Mesh mesh = sphere_mesh(1, 12);
  std::erase_if(mesh.triangles, [&](const Triangle& t) {
    return mesh.vertices[t[0]].y > 0.96 || random.number(0, 1) < 0.01;
  });
  for (Triangle& triangle : mesh.triangles) {
    if (random.number() < 0) std::swap(triangle[0], triangle[1]);
  }
  const Cloud voxels = voxelize(repair(mesh), 0.125);
  EXPECT_NEAR(voxels.size() / kBall, 1, 0.02);
  EXPECT_EQ(voxels.count_pieces(), 1);
}

TEST(Voxelize, CountsOverlappingPartsOnceAndKeepsCavities) {
  const Mesh cube = box_mesh({1, 1, 1});
  EXPECT_NEAR(voxelize(repair(joined(cube, cube, {0.5, 0.2, 0.1})), 0.1).size(), 2 - 0.5 * 0.8 * 0.9, 0.02);
  EXPECT_NEAR(voxelize(repair(joined(cube, cube.scaled(Vec3d::all(-0.6)))), 0.1).size(), 1 - 0.216, 1e-9);
}

TEST(Voxelize, KeepsAPartThinnerThanACellAttached) {
  const Cloud voxels =
      voxelize(repair(joined(box_mesh({1, 1, 1}), box_mesh({1.2, 0.01, 0.02}), {1, 0.02, 0.01})), 0.1);
  EXPECT_EQ(voxels.count_pieces(), 1);
  EXPECT_TRUE(
      std::ranges::any_of(voxels.particles, [](const Cloud::Particle& p) { return p.position.x > 1.5; }));
}

TEST(Voxelize, PutsNoBondAcrossAGap) {
  const Mesh finger = box_mesh({0.49, 1, 1});
  EXPECT_EQ(voxelize(repair(joined(finger, finger, {0.51, 0, 0})), 0.1).count_pieces(), 2);
}

TEST(TriangleTree, AgreesWithBruteForce) {
  Random random(6);
  const Mesh mesh = sphere_mesh(1, 8).scaled({1, 0.5, 2});
  const TriangleTree tree(mesh);
  for (int trial = 0; trial < 200; ++trial) {
    const Vec3d point = random.vector(1.2);
    double nearest = 9;
    bool is_inside = true;
    for (const Triangle& triangle : mesh.triangles) {
      const auto [a, b, c] = mesh.corners(triangle);
      nearest = min(nearest, length(Mat3d{a, b, c} * nearest_on_triangle(point, a, b, c) - point));
      is_inside = is_inside && dot(point - a, mesh.area_vector(triangle)) < 0;
    }
    EXPECT_NEAR(tree.nearest(point, 9).distance, nearest, 1e-12);
    EXPECT_TRUE(nearest < 0.02 || tree.contains(point) == is_inside);
  }
}

TEST(Distance, NoPointOfATriangleIsNearerThanTheNearest) {
  Random random(7);
  for (int trial = 0; trial < 300; ++trial) {
    const Mat3d corners = random.matrix();
    const Vec3d point = random.vector();
    const Vec3d weights = nearest_on_triangle(point, corners.x, corners.y, corners.z);
    ASSERT_GE(smallest(weights), 0);
    for (int sample = 0; sample < 100; ++sample) {
      const double u = random.number(0, 1);
      const double v = random.number(0, 1 - u);
      EXPECT_LE(length(corners * weights - point), length(corners * Vec3d{u, v, 1 - u - v} - point) + 1e-12);
    }
  }
}

TEST(Polygon, ConcaveOneKeepsItsAreaFromAnyStart) {
  std::vector<int> corners{0, 1, 2, 3, 4, 5, 6, 7};
  for (int start = 0; start < 8; ++start) {
    Mesh mesh{{{0, 0, 0}, {3, 0, 0}, {3, 3, 0}, {2, 3, 0}, {2, 1, 0}, {1, 1, 0}, {1, 3, 0}, {0, 3, 0}}, {}};
    add_polygon(mesh, corners);
    EXPECT_NEAR(mesh.area(), 7, 1e-12);
    std::rotate(corners.begin(), corners.begin() + 1, corners.end());
  }
}

}  // namespace
}  // namespace sinew
