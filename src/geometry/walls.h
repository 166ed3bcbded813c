#pragma once

#include "sinew/geometry.h"

namespace sinew {

/// The true shape of a solid at one of its particles, where it is only a few particles thick.
struct Wall {
  int particle;
  Vec3d normal;
  double height;  ///< The particle's height above the middle of the wall.
  double thickness;
  double second_moment;  ///< The mean square of height over the section. In a plate it is thickness² / 12.
};

/// Measures the plates, shells and rods in a solid that are under five particles thick, in the order of the
/// particles.
std::vector<Wall> find_walls(const Cloud& cloud, const Mesh& surface);

}  // namespace sinew
