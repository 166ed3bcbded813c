#include "material/material.h"

#include "material/sheet.h"
#include "support.h"

namespace sinew {
namespace {

/// Each law plain and anisotropic, and with each kind of basis if it takes one.
std::vector<Material> sample_materials() {
  Basis sum = Basis::single('B', 3);
  sum.set('A', 2, 0.5F);
  std::vector<Material> materials;
  for (const LawEntry& law : all_laws()) {
    for (const Basis& basis :
         {Basis::single('A', 1), Basis::single('A', 4), Basis::single('B', 1), Basis::single('C', 2), sum}) {
      MaterialSettings settings{.model = law.name, .young = 1, .s0 = 0.5, .basis = basis};
      materials.push_back(Material::from(settings));
      settings.anisotropy = {{10, 20, 30}, {4, 0.25, 1}};
      materials.push_back(Material::from(settings));
      if (law.bases.empty()) break;
    }
  }
  return materials;
}

// The law itself, in double precision, is the reference. A bond law has no stress of its own in the plane.
TEST(Material, ClothsSeriesIsItsLawOverTheWholeRange) {
  Random random(5);
  for (const LawEntry& law : all_laws()) {
    for (const Basis& basis : {Basis::single('A', 1), Basis::single('A', 3), Basis::single('C', 8)}) {
      for (const double limit : {0.0, 0.002, 0.05}) {
        const Material material =
            Material::for_cloth({.model = law.name, .poisson = 0.4, .basis = basis, .strain_limit = limit});
        if (material.bond_law()) continue;
        EXPECT_GT(material.series.range, limit > 0 ? 0.2 * limit : 0.01) << law.name;
        for (int trial = 0; trial < 200; ++trial) {
          const double size = material.series.range * (trial % 2 == 0 ? 1 : random.number(0.02, 1));
          const double angle = random.number(0, 2 * std::numbers::pi);
          const double first = size * std::cos(angle), second = size * std::sin(angle);
          const Vec3d sigma{std::sqrt(1 + 2 * first), std::sqrt(1 + 2 * second), 1};
          Response<double> exact = respond(material.law, sigma);
          if (limit > 0) limit_strain(material, sigma, exact);
          const Planar<double> strain{(first + second) / 2, (first - second) / 2, 0};
          const SheetResponse<double> series = sheet_near_rest(material, strain);
          const double allowed = SheetSeries::kAccuracy * 2 * material.at_rest.mu * size;
          const Response<double> rest = respond(material.law, Vec3d::all(1));
          EXPECT_NEAR(series.mean + series.lean * strain.half_gap, exact.stress.x / sigma.x - rest.stress.x,
                      allowed)
              << law.name;
          EXPECT_NEAR(series.energy, exact.energy - rest.energy - rest.stress.x * (first + second),
                      allowed * size)
              << law.name;
        }
      }
    }
  }
}

TEST(Material, StressIsTheGradientOfEnergyAndTurnsWithTheBody) {
  Random random(3);
  for (const Material& material : sample_materials()) {
    EXPECT_LT(norm(material(random.rotation()).piola), 1e-6);
    for (int trial = 0; trial < 100; ++trial) {
      const Mat3d f = trial % 2 == 0 ? Mat3d::identity() + random.matrix(0.3) : random.matrix(1.5);
      const Mat3d stress = material(f).piola;
      const Mat3d step = random.matrix(1e-6);
      const double slack = 1e-4 * (norm(stress) + 1);
      EXPECT_NEAR((material(f + step).energy - material(f - step).energy) / 2e-6,
                  contract(stress, step) / 1e-6, slack);
      const Mat3d turn = random.rotation();
      EXPECT_LT(norm(material(turn * f).piola - turn * stress), slack);
    }
  }
}

TEST(Material, PushesBackFinitelyWhenFlatOrInverted) {
  for (const Material& material : sample_materials()) {
    for (const float height : {0.1F, 0.0F, -0.5F}) {
      const Stress<float> stress = material(Mat3f::diagonal({1.1F, 1, height}));
      EXPECT_TRUE(std::isfinite(stress.energy) && std::isfinite(contract(stress.piola, stress.piola)));
      EXPECT_LT(stress.piola.z.z, 0);
    }
  }
}

TEST(Material, NeoHookeanShortcutAgreesWithItsPrincipalForm) {
  Random random(4);
  const NeoHookean law = NeoHookean::from({.young = 1});
  for (int trial = 0; trial < 100; ++trial) {
    const Mat3d f = random.rotation() * (Mat3d::identity() + random.matrix(0.2));
    const Svd<double> svd = signed_svd(f);
    Stress<double> stress{};
    ASSERT_TRUE(law.stress_without_svd(f, stress));
    EXPECT_LT(norm(stress.piola - svd.with(law(svd.sigma).stress)), 1e-9);
  }
}

TEST(Material, LawsMatchTheirTextbookForms) {
  const MaterialSettings settings{.young = 2.6, .poisson = 0.3, .mooney = 0.4};  // μ = 1 and λ = 1.5
  const Vec3d sigma{1.6, 1 / std::sqrt(1.6), 1 / std::sqrt(1.6)};
  const Vec3d rubber = MooneyRivlin::from(settings)(sigma).stress;
  EXPECT_NEAR(rubber.x * sigma.x - rubber.y * sigma.y, 2 * (0.3 + 0.2 / 1.6) * (square(1.6) - 1 / 1.6), 1e-6);
  EXPECT_NEAR(StVK::from(settings)(Vec3d{1.6, 1, 1}).stress.x, 1.6 * 3.5 * (square(1.6) - 1) / 2, 1e-6);
  EXPECT_NEAR(Corotated::from(settings)(Vec3d{1.6, 1, 1}).stress.x, 3.5 * 0.6, 1e-6);
}

TEST(Basis, MatchesItsClosedForm) {
  for (int n = 1; n <= Basis::kHighestOrder; ++n) {
    for (const double s : {0.7, 1.0, 1.6}) {
      EXPECT_NEAR(Basis::single('A', n)(s).slope, (std::pow(s, n) - std::pow(s, -n)) / n, 1e-6);
      EXPECT_NEAR(Basis::single('B', n)(s).slope, 2 * (std::pow(s, n) - 1) / n, 1e-6);
    }
  }
}

}  // namespace
}  // namespace sinew
