#include "body/skin.h"

#include <algorithm>

#include "geometry/point_grid.h"
#include "geometry/repair.h"

namespace sinew {
namespace {

struct Anchor {
  double distance;
  int particle;
};

class AnchorFinder {
 public:
  explicit AnchorFinder(const Body& body)
      : body_(body), grid_(body.cloud.particles[0].position, 2 * body.spacing) {
    for (int i = 0; i < body.count(); ++i) grid_.add(i, body.cloud.particles[i].position);
  }

  /// The nearest particle on the inner side of the surface, then those bonded to it by distance. Going
  /// by bonds keeps the skin of one finger off the next.
  std::vector<Anchor> find(const Vec3d& vertex, const Vec3d& normal) const {
    const Vec3d beneath = vertex - normal * (body_.has_shell() ? 0 : 0.5 * body_.spacing);
    Anchor nearest{DBL_MAX, 0};
    const auto consider = [&](int i) {
      nearest = std::ranges::min(nearest, anchor(i, beneath), {}, &Anchor::distance);
    };
    grid_.near(beneath, 2 * body_.spacing, consider);
    if (nearest.distance == DBL_MAX) {
      for (int i = 0; i < body_.count(); ++i) consider(i);
    }
    std::vector<Anchor> anchors{anchor(nearest.particle, vertex)};
    for (const int j : body_.cloud.families[nearest.particle]) anchors.push_back(anchor(j, vertex));
    std::ranges::stable_sort(anchors, {}, &Anchor::distance);
    return anchors;
  }

 private:
  Anchor anchor(int i, const Vec3d& point) const {
    return {length(body_.cloud.particles[i].position - point), i};
  }

  const Body& body_;
  PointGrid grid_;
};

/// Vertices that coincide get one normal, so that the skin does not open along a seam.
std::vector<Vec3d> outward_normals(const Mesh& surface) {
  const RepairedMesh repaired = repair(surface);
  std::vector<Vec3d> sums(repaired.mesh.vertices.size());
  for (const Triangle& triangle : repaired.mesh.triangles) {
    for (const int vertex : triangle) sums[vertex] += normalized(repaired.mesh.area_vector(triangle));
  }
  std::vector<Vec3d> normals;
  for (const int welded : repaired.welded) normals.push_back(welded < 0 ? Vec3d{} : normalized(sums[welded]));
  return normals;
}

}  // namespace

Skin::Skin(const Model& model, const State& state, const Measurements& measurements)
    : device_(model.device()), storage_(device_) {
  constexpr int kAnchors = SkinVertices::kAnchors;
  for (const Body& body : model.bodies()) count_ += static_cast<int>(body.surface.vertices.size());
  count_ = round_up_to_tile(count_);
  std::vector<int> anchors(static_cast<size_t>(count_) * kAnchors);
  std::vector<float> weights(anchors.size());
  std::vector<Vec3f> arms(anchors.size());

  int next = 0;
  for (const Body& body : model.bodies()) {
    if (!body.is_solid()) {
      for (const int particle : body.particles) {
        const int slot = SkinVertices::slot(next++, 0);
        anchors[slot] = body.first + max(particle, 0);
        weights[slot] = 1;
      }
      continue;
    }
    const AnchorFinder finder(body);
    const std::vector<Vec3d> normals = outward_normals(body.surface);
    for (size_t v = 0; v < normals.size(); ++v, ++next) {
      const Vec3d& vertex = body.surface.vertices[v];
      std::vector<Anchor> found = finder.find(vertex, normals[v]);
      const bool is_particle = body.has_shell() && found[0].distance < 1e-6 * body.spacing;
      found.resize(is_particle ? 1 : std::min<size_t>(found.size(), kAnchors));
      const double reach = found[0].distance + 0.9 * body.spacing;
      const auto weight = [&](const Anchor& anchor) {
        return square(max(0.0, 1 - square(anchor.distance / reach)));
      };
      double total = 0;
      for (const Anchor& anchor : found) total += weight(anchor);
      for (int k = 0; k < std::ssize(found); ++k) {
        const int slot = SkinVertices::slot(next, k);
        anchors[slot] = body.first + found[k].particle;
        weights[slot] = static_cast<float>(weight(found[k]) / total);
        arms[slot] = as<float>(vertex - body.cloud.particles[found[k].particle].position);
      }
    }
  }
  kernel_ = {storage_.array(anchors), storage_.field(weights), storage_.field(arms),
             state.position,          measurements.frame,      storage_.field<Vec3f>(count_)};
}

void Skin::update() { for_each(device_, count_, kernel_); }

}  // namespace sinew
