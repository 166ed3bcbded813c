#include "elastic/solid/thin_parts.h"

#include <Eigen/Eigenvalues>
#include <Eigen/Geometry>

#include "elastic/families.h"

namespace sinew {
namespace {

using Eigen::Matrix3d;
using Eigen::Vector3d;

/// With a smaller factor on the second term, non-affine motion would meet almost no resistance.
constexpr double kLeastFactor = 0.02;
constexpr double kMostFactor = 4;

/// In a staircase of particles, the first term is softer than the analytic bending predicts. So the second
/// term keeps at least this fraction of the rigidity.
constexpr double kLeastLoad = 0.22;

/// The fit's weight on plate bending, where the wall stays straight across. The rest is on strip bending,
/// where it is free to curl.
constexpr double kPlateWeight = 0.25;

/// The bending energies are smoothed over this many bonds, because one family covers only one side of a wall,
/// or one stair of a slanting wall.
constexpr int kSmoothingRounds = 4;

/// The directions in a wall's plane, each with how much the wall runs that way. A rod runs only one way.
std::array<std::pair<Vector3d, double>, 2> directions_of(const Cloud& cloud, const Wall& wall) {
  const Matrix3d plane = Matrix3d::Identity() - to_eigen(wall.normal) * to_eigen(wall.normal).transpose();
  Matrix3d spread = Matrix3d::Zero();
  for (const int j : cloud.families[wall.particle]) {
    for (const int k : cloud.families[j]) {
      const Vector3d way = plane * to_eigen(cloud.bond(wall.particle, k) / cloud.spacing);
      spread += way * way.transpose();
    }
  }
  const Eigen::SelfAdjointEigenSolver<Matrix3d> axes(spread);
  const double narrowness = axes.eigenvalues()[1] / (axes.eigenvalues()[2] + 1e-9);
  return {{{axes.eigenvectors().col(2), 1}, {axes.eigenvectors().col(1), square(square(narrowness))}}};
}

template <class Product>
Sym3<double> quadratic_form(Product product) {
  return {{product(0, 0), product(1, 1), product(2, 2)}, {product(1, 2), product(2, 0), product(0, 1)}};
}

/// The rigidities of a wall that is kept straight across, as in a long pipe, and of one that is free to curl,
/// as in a strip.
std::pair<double, double> rigidities(const Sym3<double>& energy) {
  const Mat3d e = energy.full();
  const double least = 1e-9 * trace(energy);
  const auto relaxed = [&](int a, int b) { return e[a][b] - e[a][2] * e[b][2] / (e[2][2] + least); };
  return {relaxed(0, 0), max(relaxed(0, 0) - square(relaxed(0, 1)) / (relaxed(1, 1) + least), least)};
}

}  // namespace

void ThinParts::Bending::add(const Bending& other, double weight) {
  wanted += other.wanted * weight;
  wide += other.wide * weight;
  shear += other.shear * weight;
  bulk += other.bulk * weight;
  misfit += other.misfit * weight;
}

ThinParts::Bending ThinParts::bend(const Cloud& cloud, const Families& families, const Wall& wall) {
  const int i = wall.particle;
  const Matrix3d shape = families.shape_tensor(i);
  const Eigen::SelfAdjointEigenSolver<Matrix3d> axes(shape);
  Matrix3d inverse = Matrix3d::Zero();
  for (int k = 3 - rank_of(axes.eigenvalues()); k < 3; ++k)
    inverse += axes.eigenvectors().col(k) * axes.eigenvectors().col(k).transpose() / axes.eigenvalues()[k];
  const Matrix3d span = inverse * shape;
  const Vector3d normal = to_eigen(wall.normal);

  const double height = wall.height;
  const auto directions = directions_of(cloud, wall);

  Bending sum;
  for (const auto& [along, share] : directions) {
    // At a free end a family is all on one side, and the wall does not bend there as it does within.
    double lean = 0;
    double reach = 0;
    for (const int j : cloud.families[i]) {
      lean += families.weight(i, j) * along.dot(to_eigen(cloud.bond(i, j)));
      reach += families.weight(i, j) * abs(along.dot(to_eigen(cloud.bond(i, j))));
    }
    if (!(abs(lean) < 0.75 * reach)) continue;

    const Vector3d across = normal.cross(along);
    std::array<Matrix3d, 3> moments{Matrix3d::Zero(), Matrix3d::Zero(), Matrix3d::Zero()};
    Matrix3d products = Matrix3d::Zero();
    for (const int j : cloud.families[i]) {
      const Vector3d xi = to_eigen(cloud.bond(i, j));
      const double x = along.dot(xi);
      const double y = across.dot(xi);
      const double z = height + normal.dot(xi);
      Matrix3d moves;
      moves << x * x / 2 * normal - x * z * along, y * y / 2 * normal - y * z * across,
          (z * z - height * height) / 2 * normal;
      for (int k = 0; k < 3; ++k) moments[k] += families.weight(i, j) * moves.col(k) * xi.transpose();
      products += families.weight(i, j) * moves.transpose() * moves;
    }
    std::array<Matrix3d, 3> strains;
    for (int k = 0; k < 3; ++k)
      strains[k] = span * (moments[k] * inverse + inverse * moments[k].transpose()) * span / 2;
    const Bending own{
        wall.second_moment, wall.second_moment * directions[1].second,
        quadratic_form([&](int a, int b) { return 2 * strains[a].cwiseProduct(strains[b]).sum(); }),
        quadratic_form([&](int a, int b) { return strains[a].trace() * strains[b].trace(); }),
        quadratic_form([&](int a, int b) {
          return 3 * (products(a, b) - (moments[a] * inverse).cwiseProduct(moments[b]).sum()) / shape.trace();
        })};
    sum.add(own, share * cloud.particles[i].size);
  }
  return sum;
}

ThinParts::ThinParts(const LiveBody& body, const std::vector<Wall>& walls) {
  if (walls.empty()) return;
  const Cloud& cloud = body.cloud();
  const Families families(body);
  std::vector<int> wall_of(cloud.count(), -1);
  for (const Wall& wall : walls) {
    wall_of[wall.particle] = static_cast<int>(bendings_.size());
    bendings_.push_back(bend(cloud, families, wall));
  }
  for (int round = 0; round < kSmoothingRounds; ++round) {
    std::vector<Bending> smoothed = bendings_;
    for (size_t k = 0; k < walls.size(); ++k) {
      for (const int j : cloud.families[walls[k].particle]) {
        if (wall_of[j] < 0) continue;
        // The exchange is symmetric, so smoothing conserves the totals.
        const double weight = 1 / (1 + static_cast<double>(max(cloud.families[j].size(),
                                                               cloud.families[walls[k].particle].size())));
        smoothed[k].add(bendings_[wall_of[j]], weight);
        smoothed[k].add(bendings_[k], -weight);
      }
    }
    bendings_ = std::move(smoothed);
  }
}

ThinParts::Fit ThinParts::fit(int wall, const Material& material) const {
  const Bending& bending = bendings_[wall];
  const double mu = material.at_rest.mu;
  const double lambda = material.at_rest.lambda;
  if (!(bending.wanted > 0 && bending.misfit.diagonal.x > 0)) return {};
  const double as_plate = 4 * mu * (lambda + mu) / (lambda + 2 * mu) * bending.wanted;
  const double as_strip = mu * (3 * lambda + 2 * mu) / (lambda + mu) * bending.wanted;
  const double width = bending.wide / bending.wanted;

  // The second term has a Poisson's ratio of its own, so no factor is right for both kinds of bending.
  const auto errors = [&](double factor) {
    const auto [plate, strip] =
        rigidities(bending.shear * mu + bending.bulk * lambda + bending.misfit * (2 * mu * factor));
    return std::pair(std::log(plate / as_plate), std::log(strip / as_strip));
  };
  double low = clamp(kLeastLoad * as_strip / (2 * mu * bending.misfit.diagonal.x), kLeastFactor, kMostFactor);
  double high = kMostFactor;
  for (int round = 0; round < 12; ++round) {
    const double middle = std::sqrt(low * high);
    const auto [plate, strip] = errors(middle);
    (std::lerp(strip, plate, kPlateWeight * width) > 0 ? high : low) = middle;
  }
  const auto [plate, strip] = errors(low);
  const double wide = std::lerp(strip, plate, width);
  return {low, std::exp(abs(wide) > abs(strip) ? wide : strip)};
}

}  // namespace sinew
