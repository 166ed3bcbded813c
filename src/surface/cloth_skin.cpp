#include <map>

#include "surface/body_skin.h"

namespace sinew {
namespace {

class ClothSkin final : public BodySkin {
 public:
  ClothSkin(const LiveBody& body, AnchorTable& table) : body_(body), shell_(body.rest.shell), table_(table) {
    for (int i = 0; i < body.count(); ++i) {
      slots_.push_back(table.add_slot());
      table.set(slots_.back(), body, {Anchor{i, 1}});
    }
    for (const int particle : body.rest.particles) own_slots_.push_back(slots_[max(particle, 0)]);
  }

  AnchoredSurface open() override {
    for (const std::vector<Break>& breaks = body_.topology.breaks(); known_breaks_ < breaks.size();
         ++known_breaks_)
      points_[std::minmax(breaks[known_breaks_].i, breaks[known_breaks_].j)] = breaks[known_breaks_].point;
    tips_.clear();
    surface_ = {};
    surface_.mesh.vertices = shell_.vertices;
    surface_.slots.assign(slots_.begin(), slots_.begin() + body_.count());
    for (size_t k = 0; k < shell_.triangles.size(); ++k) {
      const Triangle& t = shell_.triangles[k];
      body_.cloud().is_torn(t) ? add_flaps(t) : surface_.mesh.triangles.push_back(t);
      surface_.source_triangles.resize(surface_.mesh.triangles.size(), body_.rest.source_triangles[k]);
    }
    return std::move(surface_);
  }

 private:
  void add_flaps(const Triangle& t) {
    std::vector<Triangle>& triangles = surface_.mesh.triangles;
    for (int k = 0; k < 3; ++k) {
      const int a = t[k];
      const int b = t[(k + 1) % 3];
      const int c = t[(k + 2) % 3];
      const bool ab = body_.cloud().is_torn(a, b);
      const bool bc = body_.cloud().is_torn(b, c);
      const bool ca = body_.cloud().is_torn(c, a);
      if (ab && ca) triangles.push_back({a, tip(a, b), tip(a, c)});
      if (ab && ca && bc) {
        const auto [p, q, r] = shell_.corners(t);
        triangles.push_back({tip(a, b), add_vertex(a, (p + q + r) / 3), tip(a, c)});
      }
      if (!ab && bc) triangles.push_back({a, b, tip(b, c)});
      if (!ab && ca) triangles.push_back({a, bc ? tip(b, c) : b, tip(a, c)});
    }
  }

  /// Where a torn edge ends, as seen from one of its vertices.
  int tip(int from, int to) {
    const auto [entry, is_new] = tips_.try_emplace({from, to});
    if (!is_new) return entry->second;
    const auto point = points_.find(std::minmax(from, to));
    return entry->second = add_vertex(from, point == points_.end() ? shell_.vertices[from] : point->second);
  }

  int add_vertex(int owner, const Vec3d& point) {
    surface_.mesh.vertices.push_back(point);
    if (slots_.size() == surface_.slots.size()) slots_.push_back(table_.add_slot());
    surface_.slots.push_back(slots_[surface_.slots.size()]);
    table_.set(surface_.slots.back(), body_, anchors_at(owner, point));
    return static_cast<int>(surface_.slots.size()) - 1;
  }

  /// Anchors a point in the plane of the nearest whole triangle at a vertex.
  Anchors anchors_at(int owner, const Vec3d& point) const {
    Anchors anchors{Anchor{owner, 1, as<float>(point - shell_.vertices[owner])}};
    double least = 10;  // Larger barycentric weights, as a sliver gives, would throw the point far out.
    for (const int corner : body_.topology.shell_corners_at(owner)) {
      const Triangle& t = shell_.triangles[corner / 3];
      if (body_.cloud().is_torn(t)) continue;
      const auto [a, b, c] = shell_.corners(t);
      const Vec3d normal = cross(b - a, c - a);
      const Vec3d weights = Vec3d{dot(cross(c - b, point - b), normal), dot(cross(a - c, point - c), normal),
                                  dot(cross(b - a, point - a), normal)} /
                            squared_length(normal);
      if (!(length(weights) < least)) continue;
      least = length(weights);
      // The owner comes first.
      for (int k = 0; k < 3; ++k)
        anchors[k] = {t[(corner + k) % 3], static_cast<float>(weights[(corner + k) % 3])};
    }
    return anchors;
  }

  const LiveBody& body_;
  const Mesh& shell_;
  AnchorTable& table_;
  std::vector<int> slots_;  ///< For the particles, and then for the vertices of flaps.
  size_t known_breaks_ = 0;
  std::map<std::pair<int, int>, Vec3d> points_;
  std::map<std::pair<int, int>, int> tips_;
  AnchoredSurface surface_;
};

}  // namespace

std::unique_ptr<BodySkin> make_cloth_skin(const LiveBody& body, AnchorTable& table) {
  return std::make_unique<ClothSkin>(body, table);
}

}  // namespace sinew
