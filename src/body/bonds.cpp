#include "body/bonds.h"

#include <Eigen/Eigenvalues>

#include "body/model.h"

namespace sinew {
namespace {

/// ω = 1 / |ξ|², over a full cell's volume so that K is a volume at any scale.
float weight_of(const Body& body, int i, size_t step) {
  const int j = body.voxels.particles[i].bonded[step];
  if (j < 0) return 0;
  return static_cast<float>(
      body.volume(i) * body.volume(j) /
      (square(square(body.spacing)) * body.spacing * squared_length(kLatticeSteps[step])));
}

Vec3f xi_of(const Body& body, size_t step) {
  return as<float>(kLatticeSteps[step]) * static_cast<float>(body.spacing);
}

struct ShapeTensor {
  Sym3f inverse{};
  float rank = 0;
  float share = 0;
};

ShapeTensor shape_of(const Body& body, int i) {
  if (!body.is_solid()) return {};
  Eigen::Matrix3d tensor = Eigen::Matrix3d::Zero();
  for (size_t step = 0; step < kLatticeSteps.size(); ++step) {
    const Vec3f xi = xi_of(body, step);
    const Eigen::Vector3d bond(xi.x, xi.y, xi.z);
    tensor += weight_of(body, i, step) * bond * bond.transpose();
  }
  ShapeTensor shape;
  if (tensor.trace() == 0) return shape;
  const Eigen::SelfAdjointEigenSolver<Eigen::Matrix3d> eigen(tensor);
  auto inverse = Sym3<double>::zero();
  for (int k = 0; k < 3; ++k) {
    if (eigen.eigenvalues()[k] < 1e-6 * tensor.trace()) continue;
    const Eigen::Vector3d axis = eigen.eigenvectors().col(k);
    inverse += outer(Vec3d{axis.x(), axis.y(), axis.z()}) * (1 / eigen.eigenvalues()[k]);
    ++shape.rank;
  }
  shape.inverse = as<float>(inverse);
  shape.share = static_cast<float>(3 * body.volume(i) / tensor.trace());
  return shape;
}

struct Rows {
  std::vector<int> first{0};
  std::vector<Vec3f> xi;
  std::vector<int> others;
  std::vector<float> weights, shared_weights;

  void add(const Body& body, int tile_start, size_t step, const std::vector<ShapeTensor>& shapes) {
    const auto other = [&](int i) { return i < body.count() ? body.voxels.particles[i].bonded[step] : -1; };
    bool is_used = false;
    for (int i = tile_start; i < tile_start + kTile; ++i) is_used = is_used || other(i) >= 0;
    if (!is_used) return;
    xi.push_back(xi_of(body, step));
    for (int i = tile_start; i < tile_start + kTile; ++i) {
      others.push_back(body.first + (other(i) < 0 ? i : other(i)));
      weights.push_back(other(i) < 0 ? 0 : weight_of(body, i, step));
      shared_weights.push_back(weights.back() * (shapes[body.first + i].share + shapes[others.back()].share));
    }
  }
};

}  // namespace

Bonds Bonds::build(const Model& model, Storage& storage) {
  const std::vector<ShapeTensor> shapes = model.per_particle<ShapeTensor>(shape_of);
  Rows table;
  for (const Body& body : model.bodies()) {
    for (int tile_start = 0; tile_start < body.count() && body.is_solid(); tile_start += kTile) {
      for (size_t step = 0; step < kLatticeSteps.size(); ++step) table.add(body, tile_start, step, shapes);
      table.first.push_back(static_cast<int>(table.xi.size()));
    }
  }

  return {storage.array(table.first),
          storage.array(table.xi),
          storage.array(table.others),
          storage.field(table.weights),
          storage.field(table.shared_weights),
          storage.column(shapes, &ShapeTensor::inverse),
          storage.column(shapes, &ShapeTensor::rank),
          storage.column(shapes, &ShapeTensor::share)};
}

}  // namespace sinew
