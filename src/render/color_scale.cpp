#include "render/color_scale.h"

#include <algorithm>

namespace sinew {

float ColorScale::value(const BodySnapshot& body, int particle) const {
  switch (quantity) {
    case Quantity::stress:
      return von_mises(body.stresses[particle]);
    case Quantity::dilatation:
      return body.dilatations[particle];
    case Quantity::speed:
      return length(body.velocities[particle]);
    case Quantity::damage:
      return body.damages[particle];
    default:
      return body.plastic_strains[particle];
  }
}

void ColorScale::follow(const Snapshot& snapshot) {
  if (quantity == Quantity::none) return;
  const float rest = quantity == Quantity::dilatation ? 1 : 0;
  std::vector<float> sizes;
  for (const BodySnapshot& body : snapshot.bodies) {
    for (int i = 0; i < std::ssize(body.positions); ++i) sizes.push_back(abs(value(body, i) - rest));
  }
  const auto typical = sizes.begin() + std::ssize(sizes) * 98 / 100;
  std::ranges::nth_element(sizes, typical);
  const float wanted =
      quantity == Quantity::damage ? 0.5F : max(*typical, quantity == Quantity::stress ? 1 : 1e-3F);
  if (wanted <= high - rest && 10 * wanted > high - rest) return;
  const float decade = std::pow(10.0F, std::floor(std::log10(wanted)));
  high = rest + decade * (wanted <= 2 * decade ? 2.0F : wanted <= 5 * decade ? 5.0F : 10.0F);
  low = rest == 0 ? 0 : 2 * rest - high;
}

Vec3f ColorScale::color(float value) const {
  // Lightness rises all along one colour map and peaks in the middle of the other, so both can be read with
  // red-green colour blindness.
  constexpr Vec3f kRising[] = {{0.16F, 0.17F, 0.5F},
                               {0.5F, 0.2F, 0.62F},
                               {0.85F, 0.3F, 0.42F},
                               {0.98F, 0.6F, 0.2F},
                               {0.99F, 0.94F, 0.45F}};
  constexpr Vec3f kTwoSided[] = {{0.1F, 0.28F, 0.8F},
                                 {0.5F, 0.66F, 0.95F},
                                 {0.92F, 0.92F, 0.9F},
                                 {0.96F, 0.58F, 0.42F},
                                 {0.78F, 0.08F, 0.12F}};
  const Vec3f* stops = quantity == Quantity::dilatation ? kTwoSided : kRising;
  const float along = value > low ? 4 * min((value - low) / (high - low), 1.0F) : 0;
  const int stop = min(static_cast<int>(along), 3);
  return stops[stop] + (stops[stop + 1] - stops[stop]) * (along - static_cast<float>(stop));
}

}  // namespace sinew
