#pragma once

#include "sinew/snapshot.h"

namespace sinew {

enum class Quantity { none, stress, dilatation, speed, damage, plastic_strain };
inline constexpr std::array kQuantityNames{"none",  "stress", "dilatation",
                                           "speed", "damage", "plastic_strain"};

/// Turns a quantity of the particles into colour.
struct ColorScale {
  Quantity quantity = Quantity::none;
  float low = 0;
  float high = 0;

  /// Fits the range to all but the most extreme particles, in round numbers, and does not shrink it for small
  /// changes.
  void follow(const Snapshot& snapshot);

  float value(const BodySnapshot& body, int particle) const;
  Vec3f color(float value) const;
};

}  // namespace sinew
