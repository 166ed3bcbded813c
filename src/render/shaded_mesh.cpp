#include "render/shaded_mesh.h"

#include <algorithm>

#include "geometry/repair.h"

namespace sinew {

ShadedMesh::ShadedMesh(const Mesh& rest, bool blurs_normals) : blurs_normals_(blurs_normals) {
  const RepairedMesh repaired = repair(rest);
  outer_ = repaired.mesh.triangles.size();
  split_at_creases(repaired.mesh);
  for (int& vertex : source_) vertex = repaired.source_vertex[vertex];
}

ShadedMesh::ShadedMesh(const BrokenSurface& rest)
    : blurs_normals_(true), outer_(rest.source_triangles.size()) {
  split_at_creases(rest.mesh);
}

void ShadedMesh::split_at_creases(const Mesh& rest) {
  constexpr double kCreaseCosine = 0.4;
  struct Copy {
    Vec3d normal;
    int vertex;
    bool is_outer;
  };
  std::vector<std::vector<Copy>> copies(rest.vertices.size());
  for (Triangle triangle : rest.triangles) {
    const Vec3d normal = normalized(rest.area_vector(triangle));
    const bool is_outer = triangles_.size() < outer_;
    for (int& corner : triangle) {
      std::vector<Copy>& known = copies[corner];
      auto copy = std::ranges::find_if(known, [&](const Copy& other) {
        return other.is_outer == is_outer && dot(other.normal, normal) > kCreaseCosine;
      });
      if (copy == known.end()) {
        copy = known.insert(copy, {normal, static_cast<int>(source_.size()), is_outer});
        source_.push_back(corner);
      }
      corner = copy->vertex;
    }
    triangles_.push_back(triangle);
  }
  glBindVertexArray(array_);
  glBindBuffer(GL_ELEMENT_ARRAY_BUFFER, indices_);
  glBufferData(GL_ELEMENT_ARRAY_BUFFER, static_cast<GLsizeiptr>(triangles_.size() * sizeof(Triangle)),
               triangles_.data(), GL_STATIC_DRAW);
}

void ShadedMesh::move_to(std::span<const Vec3f> vertices) {
  std::vector<Vec3f> positions(source_.size());
  std::ranges::transform(source_, positions.begin(), [&](int vertex) { return vertices[vertex]; });
  std::vector<Vec3f> normals(positions.size());
  for (const auto& [a, b, c] : triangles_) {
    const Vec3f normal = cross(positions[b] - positions[a], positions[c] - positions[a]);
    for (const int corner : {a, b, c}) normals[corner] += normal;
  }
  if (blurs_normals_) {
    std::vector<Vec3f> sharp(normals.size());
    std::ranges::transform(normals, sharp.begin(), [](const Vec3f& sum) { return normalized(sum); });
    std::ranges::fill(normals, Vec3f{});
    for (const auto& [a, b, c] : triangles_) {
      for (const int corner : {a, b, c}) normals[corner] += sharp[a] + sharp[b] + sharp[c] + sharp[corner];
    }
  }
  glBindVertexArray(array_);
  gl::stream(positions_, 0, positions);
  gl::stream(normals_, 1, normals);
}

void ShadedMesh::tint(std::span<const Vec3f> colors) {
  std::vector<Vec3f> tints(source_.size());
  std::ranges::transform(source_, tints.begin(), [&](int vertex) { return colors[vertex]; });
  std::vector<float> counts(tints.size(), 1);
  for (const auto& [a, b, c] : triangles_) {
    for (const int corner : {a, b, c}) {
      tints[corner] += colors[source_[a]] + colors[source_[b]] + colors[source_[c]];
      counts[corner] += 3;
    }
  }
  for (size_t k = 0; k < tints.size(); ++k) tints[k] = tints[k] / counts[k];
  glBindVertexArray(array_);
  gl::stream(tints_, 2, tints);
}

void ShadedMesh::draw(size_t first, size_t end) const {
  glBindVertexArray(array_);
  // NOLINTNEXTLINE(performance-no-int-to-ptr): OpenGL takes an offset as a pointer.
  const auto* offset = reinterpret_cast<void*>(first * sizeof(Triangle));
  glDrawElements(GL_TRIANGLES, static_cast<GLsizei>(3 * (end - first)), GL_UNSIGNED_INT, offset);
}

}  // namespace sinew
