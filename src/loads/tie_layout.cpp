#include "loads/tie_layout.h"

#include <Eigen/Eigenvalues>

#include "geometry/particle_finder.h"

namespace sinew {
namespace {

/// Returns a tie's stiffness in N/m. It is about twice that of the body's own bonds at the particle, so that
/// the tie stretches less than the material beside it.
double tie_stiffness_at(const LiveBody& body, int i) {
  const Material material = body.material_for(body.rest.region_of(i));
  return 2 * 2.8 * material.at_rest.mu * (body.is_cloth() ? body.material.thickness : body.spacing);
}

Eigen::Vector3d as_eigen(const Vec3d& v) { return {v.x, v.y, v.z}; }

/// Lays a tie's point on a family, by a weighted least-squares fit of an affine map. The fit has two
/// directions on cloth, and on a solid as many as the family spans. The offset that is left over becomes the
/// tie's height if the fit has two directions, and slack if it has fewer.
void fit_terms(const Vec3d& point, const LiveBody& body, const std::vector<Vec3d>& starts, int nearest,
               Tie& tie, std::vector<TieTerm>& terms) {
  std::vector<int> family = body.cloud().families[nearest];
  family.push_back(nearest);
  const auto count = static_cast<long>(family.size());
  Eigen::VectorXd shares(count);
  Eigen::Matrix3Xd arms(3, count);
  for (long k = 0; k < count; ++k) {
    arms.col(k) = as_eigen(starts[family[k]] - point);
    shares[k] = 1 / square(arms.col(k).squaredNorm() + 0.25 * square(body.spacing));
  }
  shares /= shares.sum();
  Eigen::Vector3d missing = -arms * shares;
  arms.colwise() += missing;

  const Eigen::SelfAdjointEigenSolver<Eigen::Matrix3d> spread(arms * shares.asDiagonal() * arms.transpose());
  const Eigen::Matrix3d& axes = spread.eigenvectors();  // The widest comes last.
  Eigen::MatrixX3d slopes = Eigen::MatrixX3d::Zero(count, 3);
  Eigen::VectorXd weights = shares;
  int rank = 0;
  for (int axis = 2;
       axis >= (body.is_cloth() ? 1 : 0) && spread.eigenvalues()[axis] > 1e-2 * spread.eigenvalues()[2];
       --axis, ++rank) {
    slopes.col(axis) = shares.cwiseProduct(arms.transpose() * axes.col(axis)) / spread.eigenvalues()[axis];
    const double along = missing.dot(axes.col(axis));
    weights += slopes.col(axis) * along;
    missing -= axes.col(axis) * along;
  }
  if (rank == 2) tie.height = static_cast<float>(missing.dot(axes.col(2).cross(axes.col(1))));
  if (rank < 2) tie.open_length = tie.shut_length = static_cast<float>(missing.norm());
  for (long k = 0; k < count; ++k)
    terms.push_back({body.first + family[k], static_cast<float>(weights[k]), static_cast<float>(slopes(k, 2)),
                     static_cast<float>(slopes(k, 1))});
}

}  // namespace

float lever_of(const Tie& tie, const TieTerm& term) {
  return abs(term.weight) + abs(tie.height) * std::hypot(term.along_u, term.along_v);
}

TieLayout::TieLayout(const World& world) {
  for (const LiveBody& body : world.bodies()) sew(body);
  for (const auto& [first, second, box, stencil] : world.model().attachments()) {
    const LiveBody& tied = world.bodies().at(first);
    attach(tied, world.bodies().at(second), tied.rest.particles_in(box, stencil));
  }
}

void TieLayout::sew(const LiveBody& body) {
  if (!body.sewing) return;
  const std::vector<Vec3d> starts = body.rest.start_positions();
  for (const auto& [i, j] : body.rest.seams) {
    const auto term = static_cast<int>(terms.size());
    terms.push_back({body.first + j, 1});
    const double width = seam_width(body, i);
    ties.push_back({body.first + i, term, term + 1,
                    static_cast<float>(min(tie_stiffness_at(body, i), tie_stiffness_at(body, j))), 0,
                    static_cast<float>(max(length(starts[i] - starts[j]), width)), static_cast<float>(width),
                    static_cast<float>(body.sewing->seconds)});
  }
}

void TieLayout::attach(const LiveBody& first, const LiveBody& second, const std::vector<int>& tied) {
  const std::vector<Vec3d> points = first.rest.start_positions();
  const std::vector<Vec3d> starts = second.rest.start_positions();
  const ParticleFinder finder(second.rest.cloud);
  for (const int i : tied) {
    const int nearest = finder.nearest(transposed(second.pose.rotation) * (points[i] - second.pose.position));
    Tie tie{first.first + i, static_cast<int>(terms.size())};
    fit_terms(points[i], second, starts, nearest, tie, terms);
    tie.end_term = static_cast<int>(terms.size());
    double leverage = 0;
    for (int k = tie.first_term; k < tie.end_term; ++k) leverage += square(lever_of(tie, terms[k]));
    tie.stiffness =
        static_cast<float>(min(tie_stiffness_at(first, i), tie_stiffness_at(second, nearest) / leverage));
    ties.push_back(tie);
  }
}

}  // namespace sinew
