#include "body/bonds.h"

#include <Eigen/Eigenvalues>
#include <map>

#include "body/families.h"
#include "body/model.h"

namespace sinew {
namespace {

struct ShapeTensor {
  Sym3f inverse{};
  float rank = 0;
  float share = 0;
  float skew = 1;
  float reach = 0;
};

ShapeTensor shape_of(const Body& body, const Families& families, int i) {
  ShapeTensor shape;
  if (body.cloud.families[i].empty()) return shape;
  const Eigen::SelfAdjointEigenSolver<Eigen::Matrix3d> eigen(families.shape_tensor(i));
  const Eigen::Vector3d& values = eigen.eigenvalues();
  const int rank = rank_of(values);
  auto inverse = Sym3<double>::zero();
  for (int k = 3 - rank; k < 3; ++k) {
    const Eigen::Vector3d axis = eigen.eigenvectors().col(k);
    inverse += outer(Vec3d{axis.x(), axis.y(), axis.z()}) * (1 / values[k]);
  }
  double weight = 0;
  for (const int j : body.cloud.families[i]) weight += families.weight(i, j);

  constexpr double kLatticeSkew = 2;  // The stiffness bound allows for this much.
  return {as<float>(inverse), static_cast<float>(rank), static_cast<float>(3 * body.volume(i) / values.sum()),
          static_cast<float>(max(1.0, values.sum() / (3 * kLatticeSkew * values[3 - rank]))),
          static_cast<float>(weight * trace(inverse) / 3)};
}

struct Rows {
  std::vector<int> first{0}, first_scattered;
  std::vector<Vec3f> lattice_xi, scattered_xi;
  std::vector<int> others;
  std::vector<float> weights;

  void add_tile(const Body& body, const Families& families, int start) {
    const Cloud& cloud = body.cloud;
    std::map<std::array<long, 3>, std::array<int, kTile>> rows;  // One more than the other end, in each lane.
    for (int i = start; i < min(start + kTile, body.count()); ++i) {
      long place = 0;
      for (const int j : cloud.families[i]) {
        const Vec3d step = cloud.bond(i, j) / body.spacing;
        rows[cloud.is_lattice ? std::array{std::lround(step.z), std::lround(step.y), std::lround(step.x)}
                              : std::array{place++, 0L, 0L}][i - start] = j + 1;
      }
    }

    first_scattered.push_back(cloud.is_lattice ? -1 : static_cast<int>(scattered_xi.size() / kTile));
    for (const auto& [step, row] : rows) {
      lattice_xi.push_back(as<float>(as<double>(Vec3<long>{step[2], step[1], step[0]}) * body.spacing));
      for (int i = start; i < start + kTile; ++i) {
        const int j = row[i - start] - 1;
        others.push_back(body.first + (j < 0 ? i : j));
        weights.push_back(j < 0 ? 0 : static_cast<float>(families.weight(i, j)));
        if (!cloud.is_lattice)
          scattered_xi.push_back(as<float>(j < 0 ? Vec3d{body.spacing, 0, 0} : cloud.bond(i, j)));
      }
    }
    first.push_back(static_cast<int>(lattice_xi.size()));
  }
};

}  // namespace

Bonds Bonds::build(const Model& model, Storage& storage) {
  std::vector<ShapeTensor> shapes(model.particles().solid_end);
  Rows table;
  for (const Body& body : model.bodies()) {
    if (!body.is_solid()) continue;
    const Families families(body);
    for (int i = 0; i < body.count(); ++i) shapes[body.first + i] = shape_of(body, families, i);
    for (int start = 0; start < body.count(); start += kTile) table.add_tile(body, families, start);
  }
  return {storage.array(table.first),
          storage.array(table.lattice_xi),
          storage.array(table.first_scattered),
          storage.field(table.scattered_xi),
          storage.array(table.others),
          storage.field(table.weights),
          storage.field<float>(table.weights.size()),
          storage.column(shapes, &ShapeTensor::inverse),
          storage.column(shapes, &ShapeTensor::rank),
          storage.column(shapes, &ShapeTensor::share),
          storage.column(shapes, &ShapeTensor::skew),
          storage.column(shapes, &ShapeTensor::reach)};
}

}  // namespace sinew
