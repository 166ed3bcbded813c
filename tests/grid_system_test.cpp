#include "solver/coarse/grid_system.h"

#include <Eigen/Dense>
#include <map>
#include <numeric>

#include "exec/scan.h"
#include "exec/storage.h"
#include "geometry/point_grid.h"
#include "support.h"

namespace sinew {
namespace {

/// A box of cells, of which a part are left out at random.
struct RandomGrid {
  RandomGrid(const Vec3i& size, double holes, Random& random) {
    std::map<int64_t, int> numbers;
    std::vector<Vec3i> places;
    for_each_cell({}, size - Vec3i::all(1), [&](const Vec3i& cell) {
      if (random.number(0, 1) < holes) return;
      cells.emplace_back();
      int corner = 0;
      for_each_cell(cell, cell + Vec3i::all(1), [&](const Vec3i& place) {
        if (numbers.try_emplace(cell_key(place), places.size()).second) places.push_back(place);
        cells.back()[corner++] = numbers[cell_key(place)];
      });
    });
    dissection = Dissection::of(cells, places);
  }

  std::vector<CellNodes> cells;
  Dissection dissection;
};

TEST(GridSystem, AgreesWithADenseSolve) {
  Random random(4);
  const RandomGrid shapes[] = {
      {{6, 6, 5}, 0, random}, {{9, 7, 3}, 0.75, random}, {{1, 1, 1}, 0, random}, {{20, 1, 1}, 0.2, random}};
  std::vector<GridSystem::Grid> grids;
  std::vector<Mat3f> blocks;
  std::vector<Vec3f> loads;
  std::vector<Vec3d> expected;
  for (const auto& [cells, dissection] : shapes) {
    grids.push_back({cells, dissection});
    Eigen::MatrixXd matrix = Eigen::MatrixXd::Zero(3 * dissection.node_count, 3 * dissection.node_count);
    Eigen::VectorXd load = Eigen::VectorXd::Zero(matrix.rows());
    for (const CellNodes& cell : cells) {
      const Eigen::MatrixXd root = Eigen::MatrixXd::NullaryExpr(24, 60, [&] { return random.number(); });
      const Eigen::MatrixXd own = root * root.transpose();
      for (int a = 0; a < 8; ++a) {
        loads.push_back(as<float>(random.vector()));
        load.segment<3>(3 * cell[a]) += Eigen::Vector3d(loads.back().x, loads.back().y, loads.back().z);
        for (int b = 0; b < 8; ++b) {
          matrix.block<3, 3>(3 * cell[a], 3 * cell[b]) += own.block<3, 3>(3 * a, 3 * b);
          Eigen::Map<Eigen::Matrix3f>(&blocks.emplace_back().x.x) =
              own.block<3, 3>(3 * a, 3 * b).cast<float>();
        }
      }
    }
    const Eigen::VectorXd moves = matrix.llt().solve(load);
    for (const CellNodes& cell : cells) {
      for (const int node : cell)
        expected.push_back({moves[3 * node], moves[3 * node + 1], moves[3 * node + 2]});
    }
  }
  EXPECT_GT(shapes[0].dissection.fronts.back().level, 4);

  for (const Target target : available_targets()) {
    Device device(target);
    GridSystem system(device, grids);
    upload(device, system.blocks(), blocks);
    for (int again = 0; again < 2; ++again) {
      system.factorise({});
      upload(device, system.corners(), loads);
      system.solve({});
      const std::vector<Vec3f> got = download(device, system.corners(), static_cast<int>(loads.size()));
      for (size_t k = 0; k < got.size(); ++k)
        ASSERT_LT(length(as<double>(got[k]) - expected[k]), 1e-4) << name_of(target) << ", corner " << k;
    }
  }
}

TEST(Scan, AgreesWithTheStandardLibrary) {
  Random random(2);
  Device device(choose_target(Backend::cpu));
  for (const int size : {1, 511, 512, 513, 70'000}) {
    std::vector<int> counts(size), expected(size + 1);
    for (int& count : counts) count = static_cast<int>(random.number(0, 1000));
    std::partial_sum(counts.begin(), counts.end(), expected.begin() + 1);
    const Buffer<int> starts(device, size + 1);
    scan(device, Buffer(device, counts).data(), size, starts.data());
    EXPECT_EQ(starts.download(), expected);
  }
}

}  // namespace
}  // namespace sinew
