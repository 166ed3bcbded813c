#include "geometry/disjoint_sets.h"
#include "sinew/geometry.h"

#include <algorithm>

namespace sinew {

Cloud Cloud::at_vertices(const Mesh& mesh) {
  const bool is_solid = !mesh.tets.empty();
  Cloud cloud;
  for (const Vec3d& vertex : mesh.vertices) cloud.particles.push_back({vertex, 0, 0, !is_solid});
  cloud.families.resize(mesh.vertices.size());

  const auto add_element = [&](const auto& corners, double size) {
    for (const int i : corners) {
      cloud.particles[i].size += size / static_cast<double>(corners.size());
      for (const int j : corners) cloud.join(i, j);
    }
  };
  for (const Tet& tet : mesh.tets) add_element(tet, abs(mesh.volume_of(tet)));
  for (const Triangle& triangle : mesh.triangles) {
    for (const int i : triangle) cloud.particles[i].is_outer = true;
    if (!is_solid) add_element(triangle, length(mesh.area_vector(triangle)));
  }

  const double mean = cloud.size() / cloud.count();
  cloud.spacing =
      is_solid ? std::cbrt(mean) : std::sqrt(2 * cloud.size() / static_cast<double>(mesh.triangles.size()));
  for (Particle& particle : cloud.particles) particle.size = max(particle.size, 1e-4 * mean);
  return cloud;
}

double Cloud::size() const {
  double total = 0;
  for (const Particle& particle : particles) total += particle.size;
  return total;
}

DisjointSets::Labels Cloud::pieces() const {
  DisjointSets pieces(particles.size());
  for (int i = 0; i < count(); ++i) {
    for (const int j : families[i]) {
      if (j < i) pieces.join(i, j);
    }
  }
  return pieces.label();
}

void Cloud::join(int i, int j) {
  if (are_bonded(i, j) || bond(i, j) == Vec3d{}) return;
  families[i].insert(std::ranges::lower_bound(families[i], j), j);
  families[j].insert(std::ranges::lower_bound(families[j], i), i);
}

void Cloud::widen_families(double horizon) {
  if (is_lattice && horizon < std::sqrt(3)) return;
  const std::vector<std::vector<int>> nearest = families;
  std::vector<double> reach(count());
  for (int i = 0; i < count(); ++i) {
    double mean = 0;
    for (const int j : nearest[i]) mean += length(bond(i, j)) / static_cast<double>(nearest[i].size());
    reach[i] = (1 - 1e-9) * horizon * min(spacing, mean);
  }

  for (int i = 0; i < count(); ++i) {
    std::vector<int> found = nearest[i];
    for (size_t next = 0; next < found.size(); ++next) {
      const int via = found[next];
      for (const int j : nearest[via]) {
        const bool leads_on = dot(bond(i, via), bond(via, j)) > -1e-9 * square(spacing);
        if (leads_on && length(bond(i, j)) < min(reach[i], reach[j]) && std::ranges::count(found, j) == 0)
          found.push_back(j);
      }
    }
    for (const int j : found) join(i, j);
  }
}

}  // namespace sinew
