#include "render/shaded_mesh.h"

#include <numeric>

#include "math/color.h"

namespace sinew {
namespace {

/// The locations of the vertex attributes in surface.glsl.
enum Attribute { kPosition, kNormal, kTint, kUvAndHem, kRestPosition, kBulge };

}  // namespace

ShadedMesh::ShadedMesh(const Display& display) : display_(display), subdivision_(split()) {}

Subdivision ShadedMesh::split() {
  const Mesh& mesh = display_.mesh();
  starts_.resize(display_.appearances().size() + 1);
  for (const int appearance : mesh.triangle_appearances) ++starts_[appearance + 1];
  std::partial_sum(starts_.begin(), starts_.end(), starts_.begin());

  std::vector<size_t> next = starts_;
  std::vector<Triangle> triangles(mesh.triangles.size());
  std::vector<std::vector<int>> copies(mesh.vertices.size());
  // Around an interior vertex, each neighbour is the next corner of one triangle and the previous corner of
  // another, so the differences of their indices sum to zero. Any other sum marks the hem.
  std::vector<long> unmatched(6 * triangles.size());
  for (size_t t = 0; t < triangles.size(); ++t) {
    const Triangle& normals = display_.normals().corners()[t];
    Triangle& own = triangles[next[mesh.triangle_appearances[t]]++];
    for (int k = 0; k < 3; ++k) {
      const Corner corner{mesh.triangles[t][k], normals[k], mesh.uvs.empty() ? Uv{} : mesh.uvs[t][k]};
      std::vector<int>& known = copies[corner.vertex];
      auto copy = std::ranges::find_if(known, [&](int other) { return corners_[other] == corner; });
      if (copy == known.end()) {
        copy = known.insert(copy, static_cast<int>(corners_.size()));
        corners_.push_back(corner);
      }
      own[k] = *copy;
      unmatched[normals[k]] += normals[(k + 1) % 3] - normals[(k + 2) % 3];
    }
  }
  std::vector<bool> is_on_crease, is_on_hem;
  for (const Corner& corner : corners_) {
    is_on_crease.push_back(display_.normals().is_on_crease(corner.normal));
    is_on_hem.push_back(unmatched[corner.normal] != 0);
  }
  return {std::move(triangles), std::move(is_on_crease), std::move(is_on_hem)};
}

void ShadedMesh::move_to(std::span<const Vec3f> vertices, std::span<const Vec3f> tints) {
  const Mesh& mesh = display_.mesh();
  const std::vector<Vec3f> normals = display_.normals().at(vertices);
  std::vector<Vec3f> sums(tints.empty() ? 0 : normals.size());
  std::vector<float> counts(sums.size());
  for (size_t t = 0; t < mesh.triangles.size() && !tints.empty(); ++t) {
    const auto [a, b, c] = mesh.triangles[t];
    for (const int normal : display_.normals().corners()[t]) {
      sums[normal] += tints[a] + tints[b] + tints[c];
      counts[normal] += 3;
    }
  }
  for (auto* values : {&positions_, &normals_, &tints_}) values->clear();
  for (const auto& [vertex, normal, uv] : corners_) {
    positions_.push_back(vertices[vertex]);
    normals_.push_back(normals[normal]);
    tints_.push_back(!tints.empty()        ? (sums[normal] + tints[vertex]) / (counts[normal] + 1)
                     : mesh.colors.empty() ? Vec3f::all(1)
                                           : to_linear(mesh.colors[vertex]));
  }
  has_moved_ = true;
}

void ShadedMesh::upload(int most_levels) {
  constexpr size_t kMostTriangles = 150'000;
  int level = display_.is_cloth() ? most_levels : 0;
  while (level > 0 && starts_.back() << 2 * level > kMostTriangles) --level;
  if (level == level_ && !has_moved_) return;
  has_moved_ = false;
  glBindVertexArray(array_);
  if (std::exchange(level_, level) != level) upload_rest();
  for (auto* values : {&positions_, &normals_, &tints_}) values->resize(corners_.size());
  subdivision_.interpolate(level, positions_);
  subdivision_.interpolate(level, tints_);
  gl::stream(attributes_[kBulge], kBulge, subdivision_.curve(level, positions_, normals_));
  gl::stream(attributes_[kPosition], kPosition, positions_);
  gl::stream(attributes_[kNormal], kNormal, normals_);
  gl::stream(attributes_[kTint], kTint, tints_);
}

void ShadedMesh::upload_rest() {
  subdivision_.deepen(level_);
  const std::vector<Triangle>& triangles = subdivision_.triangles(level_);
  glBindBuffer(GL_ELEMENT_ARRAY_BUFFER, indices_);
  glBufferData(GL_ELEMENT_ARRAY_BUFFER, static_cast<GLsizeiptr>(triangles.size() * sizeof(Triangle)),
               triangles.data(), GL_STATIC_DRAW);
  std::vector<Vec3f> uvs, rest;
  for (const auto& [vertex, normal, uv] : corners_) {
    uvs.push_back({uv[0], uv[1], 0});
    rest.push_back(as<float>(display_.mesh().vertices[vertex]));
  }
  subdivision_.interpolate(level_, uvs);
  subdivision_.interpolate(level_, rest);
  for (int v = 0; v < std::ssize(uvs); ++v) uvs[v].z = subdivision_.is_on_hem(v) ? 1 : 0;
  gl::stream(attributes_[kUvAndHem], kUvAndHem, uvs);
  gl::stream(attributes_[kRestPosition], kRestPosition, rest);
}

std::vector<int> ShadedMesh::appearances() const {
  std::vector<int> used;
  for (int k = 0; k + 1 < std::ssize(starts_); ++k) {
    if (starts_[k] < starts_[k + 1]) used.push_back(k);
  }
  return used;
}

void ShadedMesh::draw(int appearance) const { draw(starts_[appearance], starts_[appearance + 1]); }

void ShadedMesh::draw_wireframe() const {
  glPolygonMode(GL_FRONT_AND_BACK, GL_LINE);
  draw(0, starts_.back());
  glPolygonMode(GL_FRONT_AND_BACK, GL_FILL);
}

void ShadedMesh::draw(size_t first, size_t end) const {
  const size_t parts = size_t{1} << 2 * level_;
  glBindVertexArray(array_);
  // NOLINTNEXTLINE(performance-no-int-to-ptr): OpenGL takes an offset as a pointer.
  const auto* offset = reinterpret_cast<void*>(parts * first * sizeof(Triangle));
  glDrawElements(GL_TRIANGLES, static_cast<GLsizei>(3 * parts * (end - first)), GL_UNSIGNED_INT, offset);
}

}  // namespace sinew
