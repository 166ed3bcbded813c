#pragma once

#include <span>
#include <vector>

#include "geometry/surfel.h"

namespace sinew {

/// One particle's surfels, with the faces first.
class SurfelSet {
 public:
  explicit SurfelSet(double spacing, std::span<const Surfel<float>> surfels = {});

  /// A face that would cut into the others, as at an inner corner, makes contact but does not bound the
  /// solid.
  void add_face(Surfel<float> face);

  /// Adds a face, and takes away whatever is beyond it. `depth` is the particle's distance below the face.
  void cut(const Vec3f& normal, float depth);

  /// Adds the edges where the new faces meet any, and trims all surfels to the piece that the faces bound.
  void finish();

  /// Adds a point of the surface, if it stands out of all the surfels. Returns whether it did.
  bool add_tip(const Vec3f& point, const Vec3f& normal);

  /// How far a point of the surface stands out of the surfels along its normal.
  float protrusion(const Vec3f& point, const Vec3f& normal) const;

  const std::vector<Surfel<float>>& list() const { return surfels_; }

 private:
  void add_edge(const Surfel<float>& a, const Surfel<float>& b);
  void trim(int own);

  float spacing_;
  std::vector<Surfel<float>> surfels_;
  int faces_;
  int finished_faces_;
};

}  // namespace sinew
