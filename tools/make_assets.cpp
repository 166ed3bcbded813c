// Generates the meshes in assets/:  build/make_assets assets
#include <fmt/core.h>

#include <map>

#include "geometry/distance.h"
#include "io/files.h"
#include "io/obj.h"
#include "math/mat.h"

namespace sinew {
namespace {

/// A cone with round ends.
struct Limb {
  Vec3d from, to;
  double from_radius, to_radius;
  double blend;  ///< The width of the fillet where it meets the limbs before it.
};

/// Negative inside. The figure is mirrored in x.
double distance_to(const std::vector<Limb>& limbs, Vec3d point) {
  point.x = std::hypot(point.x, 0.004);
  double distance = 1;
  for (const Limb& limb : limbs) {
    const double along = nearest_on_segment(point, limb.from, limb.to);
    const double own = length(point - limb.from - (limb.to - limb.from) * along) -
                       std::lerp(limb.from_radius, limb.to_radius, along);
    distance = min(distance, own) - square(max(limb.blend - abs(distance - own), 0.0)) / (4 * limb.blend);
  }
  return distance;
}

/// Surface nets: a vertex in each cell that the surface passes, and a quad across each edge that it cuts.
Mesh surface_of(const std::vector<Limb>& limbs, double cell) {
  const auto field = [&](const Vec3d& point) { return distance_to(limbs, point); };
  const auto place = [&](const Vec3i& at) { return as<double>(at) * cell; };
  Mesh mesh;
  std::map<std::array<int, 3>, int> numbered;
  const auto vertex = [&](const Vec3i& at) {
    const auto [entry, is_new] = numbered.try_emplace({at.x, at.y, at.z}, mesh.vertices.size());
    if (!is_new) return entry->second;
    Vec3d point = place(at) + Vec3d::all(cell / 2);
    for (int round = 0; round < 4; ++round) {
      Vec3d slope{};
      for (int k = 0; k < 3; ++k)
        slope[k] =
            field(point + Mat3d::identity(0.1 * cell)[k]) - field(point - Mat3d::identity(0.1 * cell)[k]);
      point -= normalized(slope) * field(point);
    }
    mesh.vertices.push_back(point);
    return entry->second;
  };
  double reach = 0;
  for (const Limb& limb : limbs)
    reach = max(reach, max(length(limb.from), length(limb.to)) + 2 * max(limb.from_radius, limb.to_radius));
  const int side = 2 * static_cast<int>(reach / cell);
  for (int number = 0; number < side * side * side; ++number) {
    const Vec3i at = Vec3i{number % side, number / side % side, number / side / side} - Vec3i::all(side / 2);
    const double here = field(place(at));
    for (int axis = 0; axis < 3 && abs(here) < 3 * cell; ++axis) {
      const Mat3<int> steps = Mat3<int>::identity();
      if ((here < 0) == (field(place(at + steps[axis])) < 0)) continue;
      const Vec3i u = steps[(axis + (here < 0 ? 1 : 2)) % 3];
      const Vec3i v = steps[(axis + (here < 0 ? 2 : 1)) % 3];
      mesh.triangles.push_back({vertex(at - u - v), vertex(at - v), vertex(at)});
      mesh.triangles.push_back({vertex(at - u - v), vertex(at), vertex(at - u)});
    }
  }
  return mesh;
}

Mesh bear() {
  return surface_of({{{0, 0.105, 0}, {0, 0.185, 0}, 0.074, 0.06, 0.01},                    // Trunk
                     {{0, 0.295, 0.005}, {0.012, 0.295, 0.005}, 0.06, 0.06, 0.015},        // Head
                     {{0, 0.28, 0.04}, {0, 0.278, 0.058}, 0.03, 0.025, 0.008},             // Muzzle
                     {{0, 0.288, 0.08}, {0.003, 0.288, 0.08}, 0.009, 0.009, 0.004},        // Nose
                     {{0.027, 0.313, 0.055}, {0.027, 0.314, 0.055}, 0.009, 0.009, 0.004},  // Eyes
                     {{0.052, 0.348, 0}, {0.056, 0.354, 0}, 0.023, 0.023, 0.008},          // Ears
                     {{0.055, 0.205, 0.005}, {0.13, 0.175, 0.035}, 0.03, 0.028, 0.012},    // Arms
                     {{0.042, 0.075, 0.005}, {0.066, 0.005, 0.02}, 0.04, 0.035, 0.012},    // Legs
                     {{0.066, 0.002, 0.02}, {0.072, 0, 0.05}, 0.032, 0.028, 0.012},        // Feet
                     {{0, 0.075, -0.072}, {0, 0.076, -0.074}, 0.02, 0.02, 0.008}},         // Tail
                    0.0065);
}

void save(const std::filesystem::path& path, const Mesh& mesh) {
  std::vector<Vec3f> vertices;
  const auto rounded = [](double metres) { return static_cast<float>(std::round(metres * 1e5) / 1e5); };
  for (const Vec3d& v : mesh.vertices) vertices.push_back({rounded(v.x), rounded(v.y), rounded(v.z)});
  write_file(path, "# Made by tools/make_assets.cpp\n" + format_obj(vertices, mesh.triangles));
}

}  // namespace
}  // namespace sinew

int main(int argc, char** argv) try {
  const std::filesystem::path folder = argc > 1 ? argv[1] : ".";
  sinew::save(folder / "bear.obj", sinew::bear());
  return 0;
} catch (const std::exception& error) {
  std::fprintf(stderr, "%s\n", error.what());
  return 1;
}
