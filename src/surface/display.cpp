#include "surface/display.h"

#include "geometry/distance.h"

namespace sinew {

std::vector<Appearance> appearances_of(const Mesh& mesh, const Vec3d& color, const Finish& finish,
                                       bool is_cloth) {
  constexpr Vec3d kFlesh{1, 0.96, 0.9};
  const bool is_painted = finish.texture || (finish.shows_file && !mesh.colors.empty());
  std::vector<Appearance> all{
      {"", is_painted ? Vec3d::all(1) : color, is_cloth ? 0.85 : 0.4, 0, finish.texture}};
  if (finish.shows_file) all.insert(all.end(), mesh.appearances.begin(), mesh.appearances.end());
  for (Appearance& each : all) {
    each.roughness = finish.roughness.value_or(each.roughness);
    each.metallic = finish.metallic.value_or(each.metallic);
    if (mesh.uvs.empty()) each.texture = nullptr;
  }
  const Vec3d outside = all.back().color;
  all.push_back({"cut", outside + (kFlesh - outside) * 0.5, 0.6});
  return all;
}

Display::Display(Mesh own, const Vec3d& color, const Finish& finish, bool is_cloth)
    : whole_(std::move(own)), is_cloth_(is_cloth), normals_(whole_, is_cloth) {
  // A program may have changed the triangles of a mesh that it read.
  if (whole_.uvs.size() != whole_.triangles.size()) whole_.uvs.clear();
  if (!finish.shows_file || whole_.colors.size() != whole_.vertices.size()) whole_.colors.clear();
  whole_.appearances = appearances_of(whole_, color, finish, is_cloth);
  whole_.triangle_appearances.resize(whole_.triangles.size(), -1);
  for (int& number : whole_.triangle_appearances)
    number = number >= 0 && number + 1 < cut_appearance() ? number + 1 : 0;
}

bool Display::follow(const std::shared_ptr<const BrokenSurface>& broken) {
  if (broken == broken_) return false;
  broken_ = broken;
  if (broken) {
    open();
  } else {
    normals_ = ShadingNormals(whole_, is_cloth_);
  }
  return true;
}

void Display::open() {
  if (!is_cloth_ && !first_normals_) first_normals_.emplace(whole_);
  normals_ = ShadingNormals(*broken_, first_normals_ ? &*first_normals_ : nullptr);
  opened_ = broken_->mesh;
  opened_.uvs = broken_->uvs_from(whole_);
  opened_.triangle_appearances.assign(opened_.triangles.size(), cut_appearance());
  opened_.colors.assign(whole_.colors.empty() ? 0 : opened_.vertices.size(),
                        as<float>(appearances().back().color));
  for (size_t t = 0; t < broken_->source_triangles.size(); ++t) {
    const int source = broken_->source_triangles[t];
    opened_.triangle_appearances[t] = whole_.triangle_appearances[source];
    if (whole_.colors.empty()) continue;
    const auto [i, j, k] = whole_.triangles[source];
    const auto [a, b, c] = whole_.corners(whole_.triangles[source]);
    for (const int vertex : opened_.triangles[t])
      opened_.colors[vertex] = Mat3f{whole_.colors[i], whole_.colors[j], whole_.colors[k]} *
                               as<float>(nearest_on_triangle(opened_.vertices[vertex], a, b, c));
  }
}

}  // namespace sinew
