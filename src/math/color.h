#pragma once

#include "sinew/vectors.h"

namespace sinew {

/// Converts an sRGB colour to linear RGB.
template <class T>
Vec3<T> to_linear(Vec3<T> color) {
  for (int k = 0; k < 3; ++k)
    color[k] =
        static_cast<T>(color[k] <= 0.04045 ? color[k] / 12.92 : std::pow((color[k] + 0.055) / 1.055, 2.4));
  return color;
}

/// Converts linear RGB to sRGB. Components are clamped to [0, 1], and NaN becomes 0.
template <class T>
Vec3<T> to_srgb(Vec3<T> light) {
  for (int k = 0; k < 3; ++k) {
    const double part = light[k] > 0 ? min(static_cast<double>(light[k]), 1.0) : 0;
    light[k] = static_cast<T>(part <= 0.0031308 ? 12.92 * part : 1.055 * std::pow(part, 1 / 2.4) - 0.055);
  }
  return light;
}

}  // namespace sinew
