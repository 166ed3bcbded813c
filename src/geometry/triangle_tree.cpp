#include "geometry/triangle_tree.h"

#include <algorithm>
#include <numbers>
#include <numeric>

#include "geometry/crossing.h"
#include "geometry/distance.h"

namespace sinew {
namespace {

/// The solid angle of a triangle seen from the origin (Van Oosterom and Strackee 1983).
double solid_angle(const Vec3d& a, const Vec3d& b, const Vec3d& c) {
  const double la = length(a);
  const double lb = length(b);
  const double lc = length(c);
  return 2 * std::atan2(dot(a, cross(b, c)), la * lb * lc + dot(a, b) * lc + dot(b, c) * la + dot(c, a) * lb);
}

}  // namespace

TriangleTree::TriangleTree(const Mesh& mesh) : mesh_(mesh), order_(mesh.triangles.size()) {
  std::iota(order_.begin(), order_.end(), 0);
  std::vector<Vec3d> centroids(order_.size());
  std::ranges::transform(mesh.triangles, centroids.begin(), [&](const Triangle& triangle) {
    const auto [a, b, c] = mesh.corners(triangle);
    return (a + b + c) / 3;
  });
  if (!order_.empty()) build(0, static_cast<int>(order_.size()), centroids);
  refit();
}

void TriangleTree::build(int first, int last, const std::vector<Vec3d>& centroids) {
  Node node;
  for (int k = first; k < last; ++k) {
    for (const Vec3d& corner : mesh_.corners(mesh_.triangles[order_[k]])) node.bounds.add(corner);
  }

  const size_t self = nodes_.size();
  nodes_.emplace_back();
  constexpr int kLeafSize = 4;
  if (last - first <= kLeafSize) {
    node.first = first;
    node.last = last;
  } else {
    const int axis = node.bounds.longest_axis();
    const int middle = std::midpoint(first, last);
    std::nth_element(order_.begin() + first, order_.begin() + middle, order_.begin() + last,
                     [&](int a, int b) { return centroids[a][axis] < centroids[b][axis]; });
    build(first, middle, centroids);
    build(middle, last, centroids);
  }
  node.skip = static_cast<int>(nodes_.size());
  nodes_[self] = node;
}

void TriangleTree::refit() {
  for (size_t at = nodes_.size(); at-- > 0;) {
    Node& node = nodes_[at] = {
        .bounds = {}, .first = nodes_[at].first, .last = nodes_[at].last, .skip = nodes_[at].skip};
    const auto add = [&](const Bounds<double>& bounds, const Vec3d& area_vector, const Vec3d& centroid,
                         double area) {
      node.bounds.add(bounds);
      node.area_vector += area_vector;
      node.centroid += centroid * area;
      node.area += area;
    };
    for (int k = node.first; k < node.last; ++k) {
      const auto [a, b, c] = mesh_.corners(mesh_.triangles[order_[k]]);
      const Vec3d area_vector = cross(b - a, c - a) * 0.5;
      add({min(a, min(b, c)), max(a, max(b, c))}, area_vector, (a + b + c) / 3, length(area_vector));
    }
    for (size_t child = at + 1; child < static_cast<size_t>(node.skip); child = nodes_[child].skip)
      add(nodes_[child].bounds, nodes_[child].area_vector, nodes_[child].centroid, nodes_[child].area);
    node.centroid = node.area > 0 ? node.centroid / node.area : node.bounds.centre();
    node.radius = length(max(node.bounds.high - node.centroid, node.centroid - node.bounds.low));
  }
}

template <class Enter, class Visit>
void TriangleTree::walk(Enter enter, Visit visit) const {
  for (size_t at = 0; at < nodes_.size();) {
    const Node& node = nodes_[at];
    if (!enter(node)) {
      at = node.skip;
      continue;
    }
    for (int k = node.first; k < node.last; ++k) visit(order_[k], mesh_.corners(mesh_.triangles[order_[k]]));
    ++at;
  }
}

double TriangleTree::winding(const Vec3d& point) const {
  double angle = 0;
  walk(
      [&](const Node& node) {
        const Vec3d offset = node.centroid - point;
        const double squared = squared_length(offset);
        if (squared <= square(2 * node.radius)) return true;
        angle += dot(offset, node.area_vector) / (squared * std::sqrt(squared));
        return false;
      },
      [&](int, const auto& corners) {
        angle += solid_angle(corners[0] - point, corners[1] - point, corners[2] - point);
      });
  return angle / (4 * std::numbers::pi);
}

std::vector<std::pair<double, int>> TriangleTree::crossings(const Vec3d& from, const Vec3d& to) const {
  const Bounds<double> reach{min(from, to), max(from, to)};
  std::vector<std::pair<double, int>> found;
  walk([&](const Node& node) { return node.bounds.overlaps(reach); },
       [&](int triangle, const auto& corners) {
         const auto& [a, b, c] = corners;
         if (!reach.overlaps({min(a, min(b, c)), max(a, max(b, c))})) return;
         const auto time = line_crossing(from, to - from, corners);
         if (time && *time > 0 && *time < 1) found.emplace_back(*time, triangle);
       });
  std::ranges::sort(found);
  return found;
}

std::vector<int> TriangleTree::overlapping(const Bounds<double>& box) const {
  std::vector<int> found;
  walk([&](const Node& node) { return node.bounds.overlaps(box); },
       [&](int triangle, const auto&) { found.push_back(triangle); });
  return found;
}

/// Faces of overlapping parts lie inside the shape, so crossing one proves nothing by itself.
bool TriangleTree::stays_inside(const Vec3d& from, const Vec3d& to) const {
  const auto found = crossings(from, to);
  for (size_t k = 1; k < found.size(); ++k) {
    const bool is_gap = found[k].first - found[k - 1].first > 1e-6;
    if (is_gap && !contains(from + (to - from) * std::midpoint(found[k - 1].first, found[k].first)))
      return false;
  }
  return true;
}

TriangleTree::Nearest TriangleTree::nearest(const Vec3d& point, double limit) const {
  Nearest best{limit};
  const auto is_near = [&](const Vec3d& low, const Vec3d& high) {
    return squared_length(max(max(low - point, point - high), Vec3d{})) < square(best.distance);
  };
  walk([&](const Node& node) { return is_near(node.bounds.low, node.bounds.high); },
       [&](int triangle, const auto& corners) {
         const auto& [a, b, c] = corners;
         if (!is_near(min(a, min(b, c)), max(a, max(b, c)))) return;
         const Vec3d weights = nearest_on_triangle(point, a, b, c);
         const Vec3d nearest = a * weights.x + b * weights.y + c * weights.z;
         const double distance = length(nearest - point);
         if (distance < best.distance) best = {distance, triangle, nearest};
       });
  return best;
}

TriangleTree::Nearest TriangleTree::nearest_of_all(const Vec3d& point, double guess) const {
  Nearest found = nearest(point, guess);
  while (found.triangle < 0 && guess < 1e100) found = nearest(point, guess *= 3);
  return found;
}

}  // namespace sinew
