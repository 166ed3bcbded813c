#pragma once

#include "geometry/repair.h"
#include "geometry/triangle_tree.h"
#include "surface/broken_surface.h"

namespace sinew {

/// Ties a solid's own mesh to its particles.
class SolidSkin {
 public:
  explicit SolidSkin(const LiveBody& body);
  SolidSkin(const SolidSkin&) = delete;

  /// For each vertex of the body's surface, as it was when this was made.
  const std::vector<Anchors>& anchors() const { return anchors_; }

  /// The mesh, split along the body's present cracks and closed again by faces on both sides of each. Away
  /// from them it keeps its triangles.
  AnchoredSurface opened() const;

 private:
  class Opener;

  int root_beneath(const Vec3d& point, const Vec3d& normal) const;

  const LiveBody& body_;
  RepairedMesh shape_;
  TriangleTree tree_;
  ParticleFinder finder_;
  std::vector<int> roots_;  ///< The particle beneath each vertex.
  std::vector<Anchors> anchors_;
};

}  // namespace sinew
