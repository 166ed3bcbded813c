#pragma once

#include "exec/field.h"
#include "sinew/vectors.h"

namespace sinew {

/// Damped springs from grabbed particles to their places around the pointer.
struct Grab {
  static constexpr float kRate = 30;  ///< The angular frequency of the whole body on these springs, in rad/s.
  Field<float> stiffness;             ///< Per unit mass.
  Field<Vec3f> offset;
  Vec3f pointer{};
  bool is_active = false;
};

}  // namespace sinew
