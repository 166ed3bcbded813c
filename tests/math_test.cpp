#include <Eigen/Eigenvalues>

#include "math/svd.h"
#include "support.h"

namespace sinew {
namespace {

TEST(Svd, AgreesWithEigenEvenWhenFlatOrInverted) {
  Random random(1);
  const Vec3d masks[] = {{1, 1, 1}, {1, 1, 0}, {1, 0, 0}, {0, 0, 0}, {1, 1e-3, 1e-3}};
  for (int trial = 0; trial < 2000; ++trial) {
    const Vec3d values = trial % 7 == 0 ? Vec3d::all(1) + random.vector(1e-4) : random.vector(3);
    const Mat3d f =
        random.rotation() * Mat3d::diagonal(Mat3d::diagonal(masks[trial % 5]) * values) * random.rotation();
    const Svd<float> svd = signed_svd(as<float>(f));
    EXPECT_LT(norm(as<double>(svd.with(svd.sigma)) - f), 2e-3);
    EXPECT_NEAR(determinant(svd.u), 1, 1e-4);
    EXPECT_NEAR(determinant(svd.v), 1, 1e-4);
    const Eigen::Map<const Eigen::Matrix3d> map(&f.x.x);
    const Eigen::Vector3d squares =
        Eigen::SelfAdjointEigenSolver<Eigen::Matrix3d>(map.transpose() * map).eigenvalues();
    for (int k = 0; k < 3; ++k) EXPECT_NEAR(square(svd.sigma[k]), squares[2 - k], 2e-5);
    EXPECT_NEAR(svd.sigma.x * svd.sigma.y * svd.sigma.z, determinant(f), 1e-3);
  }
}

TEST(Solve, UndoesMultiplication) {
  Random random(2);
  for (int trial = 0; trial < 200; ++trial) {
    const Sym3<double> a = gram(random.matrix()) + Sym3<double>::identity(0.01);
    const Vec3d x = random.vector();
    EXPECT_LT(length(solve(a, a * x) - x), 1e-10);
  }
}

TEST(Rotation, TurnsAboutXThenYThenZ) {
  EXPECT_LT(length(rotation_from_degrees({90, 90, 0}) * Vec3d{0, 1, 0} - Vec3d{1, 0, 0}), 1e-12);
  EXPECT_LT(length(rotation_from_degrees({0, 90, 90}) * Vec3d{0, 0, 1} - Vec3d{0, 1, 0}), 1e-12);
}

}  // namespace
}  // namespace sinew
