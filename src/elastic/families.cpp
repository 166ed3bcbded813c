#include "elastic/families.h"
#include "elastic/influence.h"

#include <Eigen/Cholesky>
#include <Eigen/Eigenvalues>

namespace sinew {
namespace {

/// The distinct entries of a symmetric tensor of fourth order, scaled so that they keep its norm.
using Moments = Eigen::Matrix<double, 15, 1>;

template <class Entry>
Moments moments_of(Entry entry) {
  constexpr int kIndices[15][5] = {{0, 0, 0, 0, 1},  {1, 1, 1, 1, 1},  {2, 2, 2, 2, 1}, {0, 0, 0, 1, 4},
                                   {0, 0, 0, 2, 4},  {1, 1, 1, 0, 4},  {1, 1, 1, 2, 4}, {2, 2, 2, 0, 4},
                                   {2, 2, 2, 1, 4},  {0, 0, 1, 1, 6},  {0, 0, 2, 2, 6}, {1, 1, 2, 2, 6},
                                   {0, 0, 1, 2, 12}, {1, 1, 0, 2, 12}, {2, 2, 0, 1, 12}};
  Moments moments;
  for (int row = 0; row < 15; ++row) {
    const auto [a, b, c, d, repeats] = kIndices[row];
    moments[row] = std::sqrt(repeats) * entry(a, b, c, d);
  }
  return moments;
}

/// The weights nearest to `prior`, none far below it, that best give Σ w · bond = wanted. Solves the dual
/// problem, and then again for as long as that changes which weights are at their floor.
std::vector<double> fit_weights(const std::vector<double>& prior, const std::vector<Moments>& bonds,
                                const Moments& wanted) {
  constexpr double kFloor = 0.02;
  constexpr double kSlack = 1e-4;
  std::vector<double> factors(prior.size(), 1);
  bool has_changed = true;
  for (int round = 0; round < 20 && has_changed; ++round) {
    Eigen::Matrix<double, 15, 15> normal = Eigen::Matrix<double, 15, 15>::Identity() * kSlack;
    Moments lack = wanted;
    for (size_t k = 0; k < prior.size(); ++k) {
      if (factors[k] > kFloor) normal += (prior[k] * bonds[k]).lazyProduct(bonds[k].transpose());
      lack -= prior[k] * (factors[k] > kFloor ? 1 : kFloor) * bonds[k];
    }
    const Moments dual = normal.llt().solve(lack);
    has_changed = false;
    for (size_t k = 0; k < prior.size(); ++k) {
      const double factor = max(1 + dual.dot(bonds[k]), kFloor);
      has_changed = has_changed || (factor > kFloor) != (factors[k] > kFloor);
      factors[k] = factor;
    }
  }
  for (size_t k = 0; k < prior.size(); ++k) factors[k] *= prior[k];
  return factors;
}

std::vector<double> as_shares(std::vector<double> weights) {
  double total = 0;
  for (const double weight : weights) total += weight;
  for (double& weight : weights) weight /= total;
  return weights;
}

}  // namespace

int count_directions(const Cloud& cloud, int i) {
  Eigen::Matrix3d tensor = Eigen::Matrix3d::Zero();
  for (const int j : cloud.families[i]) {
    const Eigen::Vector3d bond = to_eigen(cloud.bond(i, j));
    tensor += bond * (bond.transpose() / bond.squaredNorm());
  }
  // The threshold is wide, because a kernel has to find the same directions again in single precision.
  const Eigen::Vector3d values = Eigen::SelfAdjointEigenSolver<Eigen::Matrix3d>()
                                     .computeDirect(tensor, Eigen::EigenvaluesOnly)
                                     .eigenvalues();
  return static_cast<int>((values.array() > 1e-3 * values.sum()).count());
}

Families::Families(const LiveBody& body)
    : body_(body), cloud_(body.cloud()), horizons_(body.count(), body.horizon * body.spacing) {
  for (int i = 0; i < body.count() && fades_out(body.weight_function); ++i) {
    for (const int j : cloud_.families[i]) horizons_[i] = max(horizons_[i], 1.05 * length(cloud_.bond(i, j)));
  }
}

double Families::weight(int i, int j) const {
  const double omega =
      influence(body_.weight_function, length(cloud_.bond(i, j)) / max(horizons_[i], horizons_[j]));
  return omega * body_.volume(i) * body_.volume(j) / (square(square(body_.spacing)) * body_.spacing);
}

Eigen::Matrix3d Families::shape_tensor(int i) const {
  Eigen::Matrix3d tensor = Eigen::Matrix3d::Zero();
  for (const int j : cloud_.families[i]) {
    const Eigen::Vector3d xi = to_eigen(cloud_.bond(i, j));
    tensor += weight(i, j) * xi * xi.transpose();
  }
  return tensor;
}

int Families::rank(int i) const {
  return min(rank_of(Eigen::SelfAdjointEigenSolver<Eigen::Matrix3d>(shape_tensor(i)).eigenvalues()),
             body_.is_cloth() ? 2 : 3);
}

std::vector<double> Families::isotropic_weights(int i) const {
  if (cloud_.families[i].empty()) return {};
  const Eigen::SelfAdjointEigenSolver<Eigen::Matrix3d> eigen(shape_tensor(i));
  const int spans = rank(i);
  Eigen::Matrix3d p = Eigen::Matrix3d::Zero();  // Projects onto what the family spans.
  for (int k = 3 - spans; k < 3; ++k)
    p += eigen.eigenvectors().col(k) * eigen.eigenvectors().col(k).transpose();

  std::vector<double> prior;
  std::vector<Moments> bonds;
  for (const int j : cloud_.families[i]) {
    const Eigen::Vector3d n = (p * to_eigen(cloud_.bond(i, j))).normalized();
    prior.push_back(weight(i, j));
    bonds.push_back(moments_of([&](int a, int b, int c, int d) { return n[a] * n[b] * n[c] * n[d]; }));
  }
  const Moments isotropic = moments_of([&](int a, int b, int c, int d) {
    return (p(a, b) * p(c, d) + p(a, c) * p(b, d) + p(a, d) * p(b, c)) / (spans * (spans + 2));
  });
  return as_shares(fit_weights(as_shares(prior), bonds, isotropic));
}

}  // namespace sinew
