#include "surface/shading_normals.h"

#include <numeric>

namespace sinew {
namespace {

/// A rotation that goes with a triangle. Its last axis is the normal.
template <class T>
Mat3<T> triangle_frame(const Vec3<T>& a, const Vec3<T>& b, const Vec3<T>& c) {
  const Vec3<T> along = normalized(b - a), normal = normalized(cross(b - a, c - a));
  return {along, cross(normal, along), normal};
}

/// Sums of the areas of small triangles would underflow if they were squared as they are.
Vec3f direction_of(const Vec3f& sum) {
  const float size = largest(max(sum, -sum));
  return size > 0 ? normalized(sum / size) : Vec3f{0, 1, 0};
}

}  // namespace

ShadingNormals::ShadingNormals(const Mesh& rest, bool is_blurred) : is_blurred_(is_blurred) {
  const RepairedMesh repaired = repair(rest);
  std::vector<bool> is_flipped(rest.triangles.size());
  for (size_t t = 0; t < repaired.source_triangle.size(); ++t) {
    const int source = repaired.source_triangle[t];
    is_flipped[source] = dot(repaired.mesh.area_vector(repaired.mesh.triangles[t]),
                             rest.area_vector(rest.triangles[source])) < 0;
  }
  split_at_creases(rest, repaired.welded, is_flipped, rest.triangles.size());
}

ShadingNormals::ShadingNormals(const BrokenSurface& rest, const SmoothNormals* normals) : is_blurred_(true) {
  const size_t outer = rest.source_triangles.size();
  for (size_t t = 0; normals && t < outer; ++t) {
    const auto [a, b, c] = rest.mesh.corners(rest.mesh.triangles[t]);
    for (const Vec3d& corner : {a, b, c})
      kept_.push_back(
          as<float>(transposed(triangle_frame(a, b, c)) * normals->at(rest.source_triangles[t], corner)));
  }
  std::vector<int> each_its_own(rest.mesh.vertices.size());
  std::iota(each_its_own.begin(), each_its_own.end(), 0);
  split_at_creases(rest.mesh, each_its_own, std::vector<bool>(rest.mesh.triangles.size()), outer);
}

void ShadingNormals::split_at_creases(const Mesh& rest, const std::vector<int>& welded,
                                      const std::vector<bool>& is_flipped, size_t outer) {
  struct Fan {
    Vec3d normal;
    int number;
    bool is_outer;
  };
  std::vector<std::vector<Fan>> fans(rest.vertices.size());
  triangles_ = corners_ = rest.triangles;
  for (size_t t = 0; t < corners_.size(); ++t) {
    const Vec3d normal = normalized(rest.area_vector(triangles_[t])) * (is_flipped[t] ? -1.0 : 1.0);
    for (int& corner : corners_[t]) {
      std::vector<Fan>& known = fans[welded[corner]];
      auto fan = std::ranges::find_if(known, [&](const Fan& other) {
        return other.is_outer == (t < outer) &&
               (normal == Vec3d{} || dot(other.normal, normal) > kCreaseCosine);
      });
      if (fan == known.end()) {
        fan = known.insert(fan, {normal, count(), t < outer});
        is_on_crease_.push_back(known.size() > 1);
        is_on_crease_[known[0].number] = known.size() > 1;
      }
      corner = fan->number;
    }
  }
  for (size_t t = 0; t < corners_.size(); ++t) {
    if (!is_flipped[t]) continue;
    has_flipped_ = true;
    for (int& corner : corners_[t]) corner += count();
  }
}

std::vector<Vec3f> ShadingNormals::at(std::span<const Vec3f> vertices) const {
  const size_t kept = kept_.size() / 3;
  const int count = this->count();
  const auto unflipped = [&](size_t t) {
    const int offset = corners_[t][0] < count ? 0 : count;
    return Triangle{corners_[t][0] - offset, corners_[t][1] - offset, corners_[t][2] - offset};
  };
  std::vector<Vec3f> normals(count);
  for (size_t t = kept; t < triangles_.size(); ++t) {
    const auto [a, b, c] = triangles_[t];
    const Vec3f area = cross(vertices[b] - vertices[a], vertices[c] - vertices[a]);
    for (const int corner : unflipped(t)) normals[corner] += corners_[t][0] < count ? area : -area;
  }
  if (is_blurred_) {
    std::vector<Vec3f> sharp(count);
    std::ranges::transform(normals, sharp.begin(), direction_of);
    std::ranges::fill(normals, Vec3f{});
    for (size_t t = kept; t < triangles_.size(); ++t) {
      const auto [a, b, c] = unflipped(t);
      for (const int corner : {a, b, c}) normals[corner] += sharp[a] + sharp[b] + sharp[c] + sharp[corner];
    }
  }
  for (size_t t = 0; t < kept; ++t) {
    const auto [a, b, c] = triangles_[t];
    const Mat3f frame = triangle_frame(vertices[a], vertices[b], vertices[c]) *
                        length(cross(vertices[b] - vertices[a], vertices[c] - vertices[a]));
    for (int k = 0; k < 3; ++k) normals[corners_[t][k]] += frame * kept_[3 * t + k];
  }
  std::ranges::transform(normals, normals.begin(), direction_of);
  for (int k = 0; k < count && has_flipped_; ++k) normals.push_back(-normals[k]);
  return normals;
}

}  // namespace sinew
