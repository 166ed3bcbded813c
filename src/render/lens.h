#pragma once

#include "render/gl_objects.h"

namespace sinew {

/// A view of the scene, from the eye or from the sun.
struct Lens {
  Mat3d axes;
  Vec3d eye;
  double half_width, half_height;  ///< At a depth of 1, if there is perspective.
  double near, far;
  bool has_perspective;

  gl::Matrix matrix() const {
    gl::Matrix matrix{};
    const auto set_row = [&](int row, const Vec3d& axis, double offset) {
      for (int k = 0; k < 3; ++k) matrix[4 * k + row] = static_cast<float>(axis[k]);
      matrix[12 + row] = static_cast<float>(offset - dot(axis, eye));
    };
    const double range = far - near;
    set_row(0, axes.x / half_width, 0);
    set_row(1, axes.y / half_height, 0);
    set_row(2, axes.z * (has_perspective ? far + near : 2) / -range,
            (has_perspective ? 2 * far * near : far + near) / -range);
    set_row(3, has_perspective ? -axes.z : Vec3d{}, has_perspective ? 0 : 1);
    return matrix;
  }
};

}  // namespace sinew
