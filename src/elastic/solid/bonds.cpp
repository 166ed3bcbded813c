#include "elastic/solid/bonds.h"

#include <Eigen/Eigenvalues>
#include <algorithm>
#include <map>

#include "elastic/families.h"
#include "model/world.h"
#include "sinew/errors.h"

namespace sinew {
namespace {

struct ShapeTensor {
  Sym3f inverse{};
  float rank = 0;
  float share = 0;
  float skew = 1;
  float reach = 0;
};

ShapeTensor shape_of(const LiveBody& body, const Families& families, int i) {
  ShapeTensor shape;
  if (body.cloud().families[i].empty()) return shape;
  const Eigen::SelfAdjointEigenSolver<Eigen::Matrix3d> eigen(families.shape_tensor(i));
  const Eigen::Vector3d& values = eigen.eigenvalues();
  const int rank = rank_of(values);
  auto inverse = Sym3<double>::zero();
  for (int k = 3 - rank; k < 3; ++k) {
    const Eigen::Vector3d axis = eigen.eigenvectors().col(k);
    inverse += outer(Vec3d{axis.x(), axis.y(), axis.z()}) * (1 / values[k]);
  }
  double weight = 0;
  for (const int j : body.cloud().families[i]) weight += families.weight(i, j);

  return {as<float>(inverse), static_cast<float>(rank), static_cast<float>(3 * body.volume(i) / values.sum()),
          static_cast<float>(max(1.0, values.sum() / (3 * Bonds::kLatticeSkew * values[3 - rank]))),
          static_cast<float>(weight * trace(inverse) / 3)};
}

/// A tile's rows. Each lane holds j + 1 for its bond to particle j, or 0 if it has no bond in that row.
using TileRows = std::map<std::array<long, 4>, std::array<int, kTile>>;

TileRows rows_of(const LiveBody& body, int start, bool as_runs) {
  TileRows rows;
  for (int i = start; i < min(start + kTile, body.count()); ++i) {
    long place = 0;
    for (const int j : body.cloud().families[i]) {
      const Vec3d step = body.cloud().bond(i, j) / body.spacing;
      const auto key =
          as_runs ? std::array<long, 4>{j - i, std::lround(step.x), std::lround(step.y), std::lround(step.z)}
                  : std::array<long, 4>{place++};
      rows[key][i - start] = j + 1;
    }
  }
  return rows;
}

/// Whether a body's bonds are quicker to read as runs than by gathering, judging by some of its tiles.
bool is_better_in_runs(const LiveBody& body) {
  // A plastic body loads much for each row of either kind, so runs save it less. The choice uses the scene's
  // original materials, so that a bookmark's rows still fit after a material has changed.
  double cost_of_gathering = 4;
  for (int region = 0; region < body.region_count(); ++region) {
    if (body.rest.material_for(region).plasticity.model != PlasticModel::none) cost_of_gathering = 1.3;
  }
  if (!body.cloud().is_lattice) return false;
  size_t runs = 0;
  size_t scattered = 0;
  for (int start = 0; start < body.count(); start += kTile * (1 + body.count() / (100 * kTile))) {
    runs += rows_of(body, start, true).size();
    scattered += rows_of(body, start, false).size();
  }
  return static_cast<double>(runs) < cost_of_gathering * static_cast<double>(scattered);
}

/// The first lane that has a bond, and one past the last.
std::pair<int, int> lanes_of(const std::array<int, kTile>& row) {
  int first = 0, end = kTile;
  while (row[first] == 0) ++first;
  while (row[end - 1] == 0) --end;
  return {first, end};
}

struct Rows {
  std::vector<int> first{0}, first_scattered, others;
  std::vector<RowSpan> spans;
  std::vector<Run> runs;
  std::vector<Vec3f> xi, xi_low;
  std::vector<float> weights;

  void add_tile(const LiveBody& body, const Families& families, int start, bool as_runs) {
    first_scattered.push_back(as_runs ? -1 : static_cast<int>(others.size() / kTile));
    const TileRows unsorted = rows_of(body, start, as_runs);
    std::vector<std::pair<TileRows::key_type, TileRows::mapped_type>> rows(unsorted.begin(), unsorted.end());
    // Rows for the first lanes go first, so that registers narrower than a tile can pass over the others.
    std::ranges::stable_sort(rows, {}, [](const auto& row) {
      const auto [low, high] = lanes_of(row.second);
      return std::pair((low >= kTile / 2 ? 1 : 0) + (high > kTile / 2 ? 1 : 0), low + high);
    });
    for (int lane = 0; lane < kTile; lane += RowSpan::kLanes) {
      int skipped = 0, end = static_cast<int>(rows.size());
      while (skipped < end && lanes_of(rows[skipped].second).second <= lane) ++skipped;
      while (end > 0 && lanes_of(rows[end - 1].second).first >= lane + RowSpan::kLanes) --end;
      spans.push_back({first.back() + skipped, first.back() + end});
    }
    for (const auto& [key, row] : rows) {
      const auto step = in_two_floats(as<double>(Vec3<long>{key[1], key[2], key[3]}) * body.spacing);
      runs.push_back({step.high, static_cast<int>(key[0]), step.low});
      for (int i = start; i < start + kTile; ++i) {
        const int j = row[i - start] - 1;
        weights.push_back(j < 0 ? 0 : static_cast<float>(families.weight(i, j)));
        if (as_runs) continue;
        others.push_back(body.first + (j < 0 ? i : j));
        const auto bond = in_two_floats(j < 0 ? Vec3d{body.spacing, 0, 0} : body.cloud().bond(i, j));
        xi.push_back(bond.high);
        xi_low.push_back(bond.low);
      }
    }
    if (weights.size() > 2'000'000'000)
      throw InputError("the bonds fill more than 2e9 entries; try a wider spacing or a shorter horizon");
    first.push_back(static_cast<int>(runs.size()));
  }
};

}  // namespace

Bonds Bonds::build(const World& world, Storage& storage) {
  std::vector<ShapeTensor> shapes(world.particles().solid_end);
  Rows table;
  int runs_end = 0;
  int scattered_end = 0;
  for (const LiveBody& body : world.bodies()) {
    if (!body.is_solid()) continue;
    const Families families(body);
    for (int i = 0; i < body.count(); ++i) shapes[body.first + i] = shape_of(body, families, i);
    const bool as_runs = is_better_in_runs(body);
    (as_runs ? runs_end : scattered_end) = body.end();
    for (int start = 0; start < body.count(); start += kTile) table.add_tile(body, families, start, as_runs);
  }
  return {storage.array(table.first),
          storage.array(table.spans),
          storage.array(table.runs),
          storage.array(table.first_scattered),
          storage.array(table.others),
          storage.field(table.xi),
          storage.field(table.xi_low),
          storage.field(table.weights),
          storage.field<float>(table.others.empty() ? 0 : table.weights.size()),
          storage.column(shapes, &ShapeTensor::inverse),
          storage.column(shapes, &ShapeTensor::rank),
          storage.field(std::vector<float>(shapes.size(), 1)),
          storage.column(shapes, &ShapeTensor::share),
          storage.column(shapes, &ShapeTensor::skew),
          storage.column(shapes, &ShapeTensor::reach),
          static_cast<int>(table.weights.size()),
          runs_end,
          scattered_end};
}

}  // namespace sinew
