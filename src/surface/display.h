#pragma once

#include "surface/shading_normals.h"

namespace sinew {

/// The materials that a mesh is shown with. The first is its owner's plain colour, then come the file's own,
/// and the last is for the faces that breaking lays bare.
std::vector<Appearance> appearances_of(const Mesh& mesh, const Vec3d& color, const Finish& finish,
                                       bool is_cloth);

/// A body or a collider as pictures and files show it, whole or broken.
class Display {
 public:
  Display(Mesh own, const Vec3d& color, const Finish& finish, bool is_cloth = false);
  explicit Display(const Body& body) : Display(body.surface, body.color, body.finish, body.is_cloth()) {}

  /// Takes the surface of a snapshot, which is null while the body is whole. Returns whether the surface has
  /// changed.
  bool follow(const std::shared_ptr<const BrokenSurface>& broken);

  const std::vector<Appearance>& appearances() const { return whole_.appearances; }
  int cut_appearance() const { return static_cast<int>(appearances().size()) - 1; }
  bool is_cloth() const { return is_cloth_; }
  bool is_broken() const { return broken_ != nullptr; }

  /// The mesh at rest. Every triangle has an entry in `triangle_appearances`, which indexes appearances().
  const Mesh& mesh() const { return broken_ ? opened_ : whole_; }
  const Mesh& whole() const { return whole_; }
  const ShadingNormals& normals() const { return normals_; }

 private:
  void open();

  Mesh whole_, opened_;
  bool is_cloth_;
  std::shared_ptr<const BrokenSurface> broken_;
  std::optional<SmoothNormals> first_normals_;  ///< A solid's unbroken normals, made when it first breaks.
  ShadingNormals normals_;
};

}  // namespace sinew
