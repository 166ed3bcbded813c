#include "viewer/panels/stress_curve.h"

#include <fmt/core.h>

#include "material/laws.h"
#include "viewer/widgets.h"

namespace sinew {
namespace {

/// Force over the first area, for a bar that is free to narrow. For the bond law, that of its basis alone.
float nominal_stress(const MaterialSettings& settings, const Law& law, float stretch) {
  if (settings.model == BondLaw::kName)
    return static_cast<float>(settings.young) * settings.basis(stretch).slope / (2 * settings.basis.total());
  float narrow = 0.05F;
  float wide = 2;
  for (int round = 0; round < 20; ++round) {
    const float side = (narrow + wide) / 2;
    (respond(law, Vec3f{stretch, side, side}).stress.y > 0 ? wide : narrow) = side;
  }
  return respond(law, Vec3f{stretch, wide, wide}).stress.x;
}

}  // namespace

void plot_stress_curve(const MaterialSettings& settings, const TensileTest* test) {
  constexpr int kSegments = 60;
  constexpr size_t kMostDots = 60;
  double shortest = test ? 1 : 0.5, longest = test ? 1 : 2;
  for (size_t k = 0; test && k < test->points.size(); ++k) {
    shortest = min(shortest, test->points[k].stretch);
    longest = max(longest, test->points[k].stretch);
  }
  const auto part_of = [&](double stretch) {
    return static_cast<float>((stretch - shortest) / (longest - shortest));
  };
  const Law law = law_named(settings.model).make(settings);
  Series curve{"", kLineColors[0], {}};
  for (int k = 0; k <= kSegments; ++k)
    curve.values.push_back(nominal_stress(
        settings, law, static_cast<float>(std::lerp(shortest, longest, static_cast<double>(k) / kSegments))));
  for (size_t k = 0; test && k < test->points.size(); k += 1 + test->points.size() / kMostDots)
    curve.dots.emplace_back(part_of(test->points[k].stretch), static_cast<float>(test->points[k].stress));
  const auto [corner, far] =
      plot(fmt::format("Stress (Pa), for stretch {:.4g} to {:.4g}", shortest, longest).c_str(), {&curve, 1},
           em(test ? 6 : 4));
  const float at_rest = std::lerp(corner.x, far.x, part_of(1));
  ImGui::GetWindowDrawList()->AddLine({at_rest, corner.y}, {at_rest, far.y}, IM_COL32(255, 255, 255, 50));
}

}  // namespace sinew
