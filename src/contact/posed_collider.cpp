#include "contact/posed_collider.h"

#include <utility>

#include "geometry/crossing.h"
#include "geometry/distance.h"
#include "geometry/repair.h"

namespace sinew {
namespace {

Mesh shell_at_start(const RestBody& body) {
  Mesh mesh = body.shell;
  std::ranges::transform(mesh.vertices, mesh.vertices.begin(), body.pose);
  return mesh;
}

bool has_edge_through(const std::array<Vec3d, 3>& own, const std::array<Vec3d, 3>& other) {
  for (int k = 0; k < 3; ++k) {
    const auto time = line_crossing(own[k], own[(k + 1) % 3] - own[k], other);
    if (time && *time > 0 && *time < 1) return true;
  }
  return false;
}

}  // namespace

PosedCollider::PosedCollider(const World& world, int body)
    : body_(world.bodies()[body].rest),
      pins_(world.bodies()[body].pins),
      number_(body),
      encloses_(is_nearly_closed(body_.shell)),
      mesh_(shell_at_start(body_)),
      ends_(mesh_.vertices),
      tree_(mesh_),
      bounds_(mesh_.bounds()) {}

void PosedCollider::set_span(const DeformingColliders& deforming, double begin, double end) {
  if (!may_move()) return;
  mesh_.vertices = deforming.vertices(number_, begin);
  ends_ = deforming.vertices(number_, end);
  is_tree_stale_ = true;
  bounds_ = {};
  Bounds<double> moves;
  for (size_t v = 0; v < ends_.size(); ++v) {
    bounds_.add(mesh_.vertices[v]);
    moves.add(ends_[v] - mesh_.vertices[v]);
  }
  drift_ = moves.centre();
  spread_ = length(moves.size()) / 2;
}

const TriangleTree& PosedCollider::tree() {
  if (std::exchange(is_tree_stale_, false)) tree_.refit();
  return tree_;
}

std::array<PosedCollider::Spot, 2> PosedCollider::follow(int triangle, const Vec3d& point) const {
  const Triangle& t = mesh_.triangles[triangle];
  const Vec3d weights =
      nearest_on_triangle(point, mesh_.vertices[t[0]], mesh_.vertices[t[1]], mesh_.vertices[t[2]]);
  const auto among = [&](const std::vector<Vec3d>& at) {
    return Spot{Mat3d{at[t[0]], at[t[1]], at[t[2]]} * weights,
                normalized(cross(at[t[1]] - at[t[0]], at[t[2]] - at[t[0]]))};
  };
  return {among(mesh_.vertices), among(ends_)};
}

bool PosedCollider::is_crossed_by(const std::array<Vec3d, 3>& corners) {
  Bounds<double> box;
  for (const Vec3d& corner : corners) box.add(corner);
  if (!box.overlaps(bounds_)) return false;
  return std::ranges::any_of(tree().overlapping(box), [&](int triangle) {
    const std::array<Vec3d, 3> own = mesh_.corners(mesh_.triangles[triangle]);
    return has_edge_through(corners, own) || has_edge_through(own, corners);
  });
}

}  // namespace sinew
