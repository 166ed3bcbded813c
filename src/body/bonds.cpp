#include "body/bonds.h"

#include <Eigen/Eigenvalues>

#include "body/model.h"

namespace sinew {
namespace {

/// ω = 1 / |ξ|², over a full cell's volume so that K is a volume at any scale.
float weight_of(const Body& body, int i, size_t step) {
  const int j = body.voxels.particles[i].bonded[step];
  if (j < 0) return 0;
  return static_cast<float>(body.volume(i) * body.volume(j) /
                            (std::pow(body.spacing(), 5) * squared_length(kLatticeSteps[step])));
}

Vec3f xi_of(const Body& body, size_t step) {
  return as<float>(kLatticeSteps[step]) * static_cast<float>(body.spacing());
}

struct Rows {
  std::vector<int> first{0};
  std::vector<Bonds::Row> rows;
  std::vector<int> others;
  std::vector<float> weights;

  void add(const Body& body, int tile_start, size_t step) {
    std::array<int, kTile> row{};
    int lowest = body.end();
    int highest = -1;
    for (int lane = 0; lane < kTile; ++lane) {
      const int j =
          tile_start + lane < body.count() ? body.voxels.particles[tile_start + lane].bonded[step] : -1;
      row[lane] = j < 0 ? -1 : body.first + j;
      if (j >= 0) lowest = min(lowest, row[lane]);
      highest = max(highest, row[lane]);
    }
    if (highest < 0) return;
    const bool is_compact = highest / kTile - lowest / kTile < TileWindow::kTiles;
    rows.push_back({xi_of(body, step), is_compact ? TileWindow{lowest / kTile} : TileWindow{}});
    for (int lane = 0; lane < kTile; ++lane) {
      others.push_back(max(row[lane], lowest));
      weights.push_back(row[lane] < 0 ? 0 : weight_of(body, tile_start + lane, step));
    }
  }
};

struct Shape {
  Sym3f inverse{};
  float rank = 0;
  float share = 0;
};

Shape shape_of(const Body& body, int i) {
  Eigen::Matrix3d tensor = Eigen::Matrix3d::Zero();
  for (size_t step = 0; step < kLatticeSteps.size(); ++step) {
    const Vec3f xi = xi_of(body, step);
    const Eigen::Vector3d bond(xi.x, xi.y, xi.z);
    tensor += weight_of(body, i, step) * bond * bond.transpose();
  }
  Shape shape;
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

}  // namespace

Bonds Bonds::build(const Model& model, Storage& storage) {
  Rows table;
  for (const Body& body : model.bodies()) {
    for (int tile_start = 0; tile_start < body.count(); tile_start += kTile) {
      for (size_t step = 0; step < kLatticeSteps.size(); ++step) table.add(body, tile_start, step);
      table.first.push_back(static_cast<int>(table.rows.size()));
    }
  }
  const std::vector<Shape> shapes = model.per_particle<Shape>(shape_of);
  const auto field_of = [&]<class Value>(Value Shape::*member) {
    std::vector<Value> values(shapes.size());
    for (size_t i = 0; i < shapes.size(); ++i) values[i] = shapes[i].*member;
    return storage.field(values);
  };
  return {storage.array(table.first),   storage.array(table.rows), storage.array(table.others),
          storage.field(table.weights), field_of(&Shape::inverse), field_of(&Shape::rank),
          field_of(&Shape::share)};
}

}  // namespace sinew
