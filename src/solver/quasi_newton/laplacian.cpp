#include "solver/quasi_newton/laplacian.h"

#include "elastic/families.h"

namespace sinew {
namespace {

/// A sweep's diagonal bounds the stiffest mode. This factor scales it to the stiffness of a typical mode.
constexpr double kTypical = 0.5;

Vec3d row_of(const Vectors& vectors, int i) { return {vectors(i, 0), vectors(i, 1), vectors(i, 2)}; }
Eigen::RowVector3d as_row(const Vec3d& v) { return {v.x, v.y, v.z}; }

}  // namespace

Laplacian::Laplacian(const World& world) {
  for (const LiveBody& body : world.bodies()) {
    if (body.is_collider()) continue;
    const Families families(body);
    for (int i = 0; i < body.count(); ++i) {
      double total = 0;
      for (const int j : body.cloud().families[i]) total += families.weight(i, j);
      for (const int j : body.cloud().families[i])
        shares_.emplace_back(body.first + i, body.first + j, families.weight(i, j) / total);
    }
  }
}

bool Laplacian::is_near(const std::vector<Vec3f>& diagonal) const {
  if (diagonal_.empty()) return false;
  const auto differs = [](float a, float b) { return a > 5 * b || b > 5 * a; };
  size_t stiffened = 0;
  for (size_t i = 0; i < diagonal.size(); ++i) {
    if (differs(diagonal[i].x, diagonal_[i].x) || diagonal[i].z != diagonal_[i].z) return false;
    stiffened += differs(diagonal[i].y, diagonal_[i].y) ? 1 : 0;
  }
  return stiffened <= diagonal.size() / 50;
}

void Laplacian::update(const std::vector<Vec3f>& diagonal) {
  if (is_near(diagonal)) return;
  diagonal_ = diagonal;
  const int count = static_cast<int>(diagonal.size());
  const auto is_free = [&](int i) { return diagonal[i].z > 0; };

  std::vector<Eigen::Triplet<double>> entries;
  for (int i = 0; i < count; ++i) {
    // The small shift keeps the matrix of an unsupported body from being singular in a static step.
    const double own = diagonal[i].x + 1e-6 * diagonal[i].y;
    entries.emplace_back(i, i, is_free(i) && own > 0 ? own : 1);
  }
  for (const Eigen::Triplet<double>& share : shares_) {
    const auto [j, i] = std::minmax(share.row(), share.col());
    const double spring = kTypical * share.value() * diagonal[share.row()].y / 2;
    entries.emplace_back(i, i, spring);
    entries.emplace_back(j, j, spring);
    if (is_free(i) && is_free(j)) entries.emplace_back(i, j, -spring);
  }
  Eigen::SparseMatrix<double> lower(count, count);
  lower.setFromTriplets(entries.begin(), entries.end());
  factor_.compute(lower);
}

Vectors Laplacian::solve(const Vectors& residual, const std::vector<Sym3f>& support) const {
  // With D a particle's own diagonal and B = D (D + support)⁻¹, this is B A⁻¹ B + (I − B) B / D.
  const auto own = [&](int i) { return diagonal_[i].x + kTypical * diagonal_[i].y + kTiny; };
  const auto let_through = [&](Vectors vectors) {
    for (int i = 0; i < vectors.rows(); ++i) {
      if (trace(support[i]) > 0)
        vectors.row(i) = as_row(sinew::solve(Sym3<double>::identity() + as<double>(support[i]) * (1 / own(i)),
                                             row_of(vectors, i)));
    }
    return vectors;
  };
  const Vectors passed = let_through(residual);
  const Vectors held = passed - let_through(passed);
  Vectors move = let_through(factor_.solve(Eigen::MatrixX3d(passed)).eval());
  for (int i = 0; i < move.rows(); ++i) move.row(i) += held.row(i) / own(i);
  return move;
}

}  // namespace sinew
