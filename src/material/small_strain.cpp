#include "material/small_strain.h"

namespace sinew {

SmallStrainLaw SmallStrainLaw::fit(const Law& law, double scale) {
  constexpr double kStep = 5e-4;
  const auto stress_at = [&](const Vec3d& strain) {
    const Vec3d sigma{std::sqrt(1 + 2 * strain.x), std::sqrt(1 + 2 * strain.y), std::sqrt(1 + 2 * strain.z)};
    const Vec3d first_piola = respond(law, sigma).stress * scale;
    return Vec3d{first_piola.x / sigma.x, first_piola.y / sigma.y, first_piola.z / sigma.z};
  };
  // The principal stresses' terms of first and of second order, for strain in a given proportion.
  const auto odd = [&](const Vec3d& e) {
    return (stress_at(e * kStep) - stress_at(e * -kStep)) / (2 * kStep);
  };
  const auto even = [&](const Vec3d& e) {
    return (stress_at(e * kStep) + stress_at(e * -kStep) - stress_at({}) * 2) / (2 * square(kStep));
  };
  const Vec3d shear{1, -1, 0};
  const double b = even(shear).z / 2;
  return {kRange,
          {static_cast<float>(odd(shear).x / 2), static_cast<float>(odd({1, 0, 0}).y)},
          static_cast<float>(even(shear).x - 2 * b),
          static_cast<float>(b),
          static_cast<float>(even({1, 0, 0}).y - b)};
}

}  // namespace sinew
