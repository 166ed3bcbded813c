#pragma once

#include <span>

#include "geometry/surfel.h"
#include "sinew/geometry.h"

namespace sinew {

/// A solid's true surface, shared out among its outer particles. It is at rest, and in the body's frame.
struct FittedSurface {
  std::vector<int> first;  ///< Where each particle's surfels start, and where the last one's end.
  std::vector<Surfel<float>> surfels;

  std::span<const Surfel<float>> of(int i) const {
    return std::span(surfels).subspan(first[i], first[i + 1] - first[i]);
  }
};

/// Each particle gets the part of the mesh that is nearest to it.
FittedSurface fit_surfels(const Cloud& cloud, const Mesh& surface);

}  // namespace sinew
