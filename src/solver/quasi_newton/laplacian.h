#pragma once

#include <Eigen/SparseCholesky>

#include "model/world.h"

namespace sinew {

/// A row for each particle.
using Vectors = Eigen::Matrix<double, Eigen::Dynamic, 3, Eigen::RowMajor>;

/// Xu et al.'s stand-in for the Hessian (eq. 23): the bonds' Laplacian plus inertia. It is the same for x, y
/// and z, and does not turn with the body, so one factorisation serves for many steps.
class Laplacian {
 public:
  explicit Laplacian(const World& world);

  /// `diagonal` has each particle's inertia, stiffness and is_free flag as x, y and z. Factorises again only
  /// if they have changed much.
  void update(const std::vector<Vec3f>& diagonal);

  /// Returns the diagonal of the last factorisation.
  const std::vector<Vec3f>& diagonal() const { return diagonal_; }

  /// Contact is not in the factor. Along the directions that `support` holds, a particle is relaxed by itself
  /// instead.
  Vectors solve(const Vectors& residual, const std::vector<Sym3f>& support) const;

 private:
  bool is_near(const std::vector<Vec3f>& diagonal) const;

  std::vector<Eigen::Triplet<double>> shares_;  ///< Each bond's share of its particle's stiffness.
  std::vector<Vec3f> diagonal_;
  Eigen::SimplicialLDLT<Eigen::SparseMatrix<double>> factor_;
};

}  // namespace sinew
