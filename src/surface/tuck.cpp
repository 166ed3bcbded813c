#include "surface/tuck.h"

#include <algorithm>
#include <array>
#include <cfloat>
#include <span>

#include "base/groups.h"
#include "geometry/triangle_tree.h"
#include "math/two_floats.h"

namespace sinew {
namespace {

/// How much of the way to its particle a vertex has gone, after each round in which it still crossed. The
/// particle is at 1. A solid's vertex may go on towards the solid's middle, which is at 2.
constexpr std::array kTucks{0.0, 0.05, 0.1, 0.2, 0.3, 0.45, 0.6, 0.8, 1.0, 1.05, 1.1, 1.2, 1.35, 1.6};

/// A point this far beside a triangle, as a part of its size, counts as over it.
constexpr double kSlack = 1e-4;

/// Whether one triangle lies so well to one side of another's plane that may_pierce() is false for all their
/// edges.
bool is_clear_of_plane(const std::array<Vec3d, 3>& own, const std::array<Vec3d, 3>& other, double margin) {
  const Vec3d normal = cross(other[1] - other[0], other[2] - other[0]);
  Vec3d heights;
  for (int k = 0; k < 3; ++k) heights[k] = dot(normal, own[k] - other[0]);
  if (heights.x < 0) heights = -heights;
  return -largest(-heights) > margin * length(normal) + 3 * kSlack * largest(heights);
}

/// Whether a segment crosses a triangle. Near misses count, so that a mesh exported with fewer digits has no
/// crossing either: those just beside the triangle, and those that end within `margin` of it.
bool may_pierce(const Vec3d& from, const Vec3d& to, const std::array<Vec3d, 3>& corners, double margin) {
  const Vec3d u = corners[1] - corners[0];
  const Vec3d v = corners[2] - corners[0];
  const Vec3d normal = cross(u, v);
  const auto is_over_triangle = [&](const Vec3d& point) {
    const double along_u = dot(cross(point - corners[0], v), normal) / squared_length(normal);
    const double along_v = dot(cross(u, point - corners[0]), normal) / squared_length(normal);
    return min(along_u, along_v) > -kSlack && along_u + along_v < 1 + kSlack;
  };
  const double before = dot(normal, from - corners[0]);
  const double after = dot(normal, to - corners[0]);
  const double touching = margin * length(normal);
  if ((abs(before) < touching && is_over_triangle(from)) || (abs(after) < touching && is_over_triangle(to)))
    return true;
  if (before * after >= 0 || min(abs(before), abs(after)) < 1e-11 * length(normal) * length(to - from))
    return false;
  // The two sides of a fresh cut lie in one plane, where only rounding could make them cross, and flicker.
  if (max(abs(before), abs(after)) < 1e-5 * length(normal) * length(to - from)) return false;
  return is_over_triangle(from + (to - from) * (before / (before - after)));
}

/// Gathers all bodies' drawn surfaces into one mesh, and pulls in the vertices that cross cloth.
class Tucker {
 public:
  Tucker(const World& world, const std::vector<BodySnapshot>& bodies) : device_(world.device()) {
    size_t vertex_count = 0;
    for (const BodySnapshot& body : bodies) vertex_count += body.surface.size();
    for (std::vector<Vec3d>* points : {&drawn_, &roots_, &middles_}) points->reserve(vertex_count);
    riding_.reserve(2 * vertex_count);
    for (size_t b = 0; b < bodies.size(); ++b) add(world.bodies()[b], bodies[b]);
    tucks_.resize(drawn_.size());
    cloth_.vertices = drawn_;
    const Bounds<double> around = around_riders();
    std::erase_if(cloth_.triangles, [&](const Triangle& t) { return !bounds_of(t).overlaps(around); });
  }

  void run() {
    if (cloth_.triangles.empty()) return;
    const TriangleTree tree(cloth_);
    std::vector<int> crossing = find_crossings(tree, riding_);
    constexpr int kMostRounds = 4 * kTucks.size();
    for (int round = 0; round < kMostRounds && !crossing.empty(); ++round) {
      std::vector<char> is_suspect(drawn_.size());
      for (const int v : crossing) {
        tuck(v, min(tucks_[v] + 1, kTucks.size() - 1));
        is_suspect[v] = 1;
      }
      std::vector<Triangle> suspects;
      std::ranges::copy_if(riding_, std::back_inserter(suspects), [&](const Triangle& t) {
        return is_suspect[t[0]] + is_suspect[t[1]] + is_suspect[t[2]] > 0;
      });
      crossing = find_crossings(tree, suspects);
    }
    // A surface that still crosses either started that way or has triangles far larger than its spacing. A
    // dent would not help, so its vertices are put back.
    for (const int v : crossing) tuck(v, 0);
  }

  void write(std::vector<BodySnapshot>& bodies) const {
    for (size_t v = 0; BodySnapshot & body : bodies) {
      for (Vec3f& vertex : body.surface) vertex = as<float>(cloth_.vertices[v++]);
    }
  }

 private:
  void add(const LiveBody& body, const BodySnapshot& now) {
    const auto first = static_cast<int>(drawn_.size());
    Vec3d middle{};
    for (const Vec3d& position : now.positions) middle += position / body.count();
    for (int v = 0; v < std::ssize(now.surface); ++v) {
      drawn_.push_back(as<double>(now.surface[v]));

      rides_.push_back(body.is_solid() || (now.broken && v >= body.count()));
      is_cloth_.push_back(body.is_cloth());
      const int root = rides_.back() ? (*now.vertex_particles)[v] : v;
      roots_.push_back(body.is_solid() ? now.positions[root] : as<double>(now.surface[root]));
      middles_.push_back(body.is_solid() && !body.has_pieces() ? middle : roots_.back());
    }
    for (const auto& [a, b, c] : now.broken ? now.broken->mesh.triangles : body.rest.surface.triangles) {
      const Triangle triangle{first + a, first + b, first + c};
      if (body.is_cloth()) cloth_.triangles.push_back(triangle);
      if (rides_[first + a] || rides_[first + b] || rides_[first + c]) riding_.push_back(triangle);
    }
  }

  void tuck(int v, size_t level) {
    tucks_[v] = level;
    const Vec3d path = (roots_[v] - drawn_[v]) * min(kTucks[level], 1.0) +
                       (middles_[v] - roots_[v]) * max(kTucks[level] - 1, 0.0);
    cloth_.vertices[v] = as<double>(in_two_floats(drawn_[v] + path).high);
    if (is_cloth_[v]) folded_ = max(folded_, length(path));
  }

  /// A solid keeps clear of cloth by more than single precision rounds off. A flap may lie flat on its cloth.
  double margin_of(const Triangle& triangle) const {
    return is_cloth_[triangle[0]] ? 0 : 2 * FLT_EPSILON * length(cloth_.vertices[triangle[0]]);
  }

  Bounds<double> bounds_of(const Triangle& triangle) const {
    Bounds<double> box;
    for (const int v : triangle) box.add(cloth_.vertices[v]);
    const Vec3d margin = Vec3d::all(margin_of(triangle));
    return {box.low - margin, box.high + margin};
  }

  Bounds<double> around_riders() const {
    Bounds<double> box;
    for (size_t v = 0; v < drawn_.size(); ++v) {
      if (!is_cloth_[v]) box.add(drawn_[v]);
    }
    const Vec3d margin = Vec3d::all(2 * FLT_EPSILON * length(max(box.high, -box.low)));
    box = {box.low - margin, box.high + margin};
    for (const Triangle& triangle : riding_) {
      if (is_cloth_[triangle[0]]) box.add(bounds_of(triangle));
    }
    return box;
  }

  bool has_edge_through(const Triangle& own, const Triangle& other, double margin) const {
    for (int k = 0; k < 3; ++k) {
      const int from = own[k];
      const int to = own[(k + 1) % 3];
      if (std::ranges::count(other, from) + std::ranges::count(other, to) == 0 &&
          may_pierce(cloth_.vertices[from], cloth_.vertices[to], cloth_.corners(other), margin))
        return true;
    }
    return false;
  }

  /// The riding vertices of those triangles that cross cloth, and of the cloth that they cross.
  std::vector<int> find_crossings(const TriangleTree& tree, std::span<const Triangle> triangles) const {
    constexpr size_t kBlock = 512;
    std::vector<std::vector<int>> found((triangles.size() + kBlock - 1) / kBlock);
    const auto search = [&](int block) {
      const std::span rest = triangles.subspan(block * kBlock);
      found[block] = corners_that_cross(tree, rest.first(min(kBlock, rest.size())));
    };
    const auto search_each = [](const void* context, int begin, int end) {
      for (int block = begin; block < end; ++block) (*static_cast<decltype(search)*>(context))(block);
    };
    device_.share_out(static_cast<int>(found.size()), search_each, &search);

    std::vector<int> vertices;
    for (const std::vector<int>& corners : found)
      std::ranges::copy_if(corners, std::back_inserter(vertices), [&](int v) { return rides_[v]; });
    sort_without_repeats(vertices);
    return vertices;
  }

  std::vector<int> corners_that_cross(const TriangleTree& tree, std::span<const Triangle> triangles) const {
    std::vector<int> vertices;
    // A mesh's triangles mostly come in patches, so one search of the tree serves several in a row.
    Bounds<double> searched;
    std::vector<std::pair<Triangle, Bounds<double>>> near;
    for (const Triangle& own : triangles) {
      const Bounds<double> box = bounds_of(own);
      const double margin = margin_of(own);
      if (!searched.contains(box.low) || !searched.contains(box.high)) {
        const Vec3d room = Vec3d::all(2 * largest(box.size()));
        searched = {box.low - room, box.high + room};
        const Vec3d reach = Vec3d::all(folded_);
        near.clear();
        for (const int t : tree.overlapping({searched.low - reach, searched.high + reach}))
          near.emplace_back(cloth_.triangles[t], bounds_of(cloth_.triangles[t]));
      }
      for (const auto& [other, other_box] : near) {
        if (!box.overlaps(other_box)) continue;
        if (is_clear_of_plane(cloth_.corners(own), cloth_.corners(other), margin)) continue;
        if (!has_edge_through(own, other, margin) && !has_edge_through(other, own, margin)) continue;
        vertices.insert(vertices.end(), own.begin(), own.end());
        vertices.insert(vertices.end(), other.begin(), other.end());
      }
    }
    return vertices;
  }

  Device& device_;
  Mesh cloth_;  ///< It has every vertex, as tucked so far, but only the triangles of cloth.
  std::vector<Triangle> riding_;
  std::vector<Vec3d> drawn_, roots_, middles_;
  std::vector<bool> rides_, is_cloth_;
  double folded_ = 0;  ///< The farthest that a flap has moved from where the tree of triangles has it.
  std::vector<size_t> tucks_;
};

}  // namespace

bool may_show_through(const World& world) {
  const auto bodies = world.bodies_without_colliders();

  return std::ranges::any_of(bodies, &LiveBody::is_cloth) &&
         std::ranges::any_of(bodies,
                             [](const LiveBody& body) { return body.is_solid() || body.is_broken(); });
}

void tuck_behind_cloth(const World& world, std::vector<BodySnapshot>& bodies) {
  Tucker tucker(world, bodies);
  tucker.run();
  tucker.write(bodies);
}

}  // namespace sinew
