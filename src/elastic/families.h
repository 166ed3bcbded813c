#pragma once

#include <Eigen/Core>

#include "model/live_body.h"

namespace sinew {

inline Eigen::Vector3d to_eigen(const Vec3d& v) { return {v.x, v.y, v.z}; }

/// A body's bonds with their weights, on the host.
class Families {
 public:
  explicit Families(const LiveBody& body);

  /// w = ω Vᵢ Vⱼ, scaled so that Σ w ξ ξᵀ is a volume at any size.
  double weight(int i, int j) const;

  /// K = Σ w ξ ξᵀ
  Eigen::Matrix3d shape_tensor(int i) const;

  /// How many directions the family spans. For cloth it is at most 2.
  int rank(int i) const;

  /// For the bond law: weights near those of weight() that add up to 1, and whose Σ w n⊗n⊗n⊗n is as near to
  /// isotropic as the family allows. Weights that depend on length alone give the wrong Poisson's ratio on a
  /// lattice and at a surface.
  std::vector<double> isotropic_weights(int i) const;

 private:
  const LiveBody& body_;
  const Cloud& cloud_;
  /// Each particle's horizon. For a weight function that fades out, it is widened so that no bond's weight is
  /// zero.
  std::vector<double> horizons_;
};

/// How many directions a particle's bonds span, whatever their weights.
int count_directions(const Cloud& cloud, int i);

/// How many directions a shape tensor with these eigenvalues spans.
inline int rank_of(const Eigen::Vector3d& eigenvalues) {
  return static_cast<int>((eigenvalues.array() > 1e-6 * eigenvalues.sum()).count());
}

}  // namespace sinew
