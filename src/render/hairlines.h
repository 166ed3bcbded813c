#pragma once

#include <span>

#include "sinew/snapshot.h"

namespace sinew {

/// Lines along the cracks and cuts that have not opened, and so would not show.
class Hairlines {
 public:
  Hairlines() = default;
  explicit Hairlines(const BrokenSurface& rest);

  /// The two ends of each line whose sides are no farther apart than `widest`.
  std::vector<Vec3f> ends(std::span<const Vec3f> vertices, float widest) const;

 private:
  std::vector<std::pair<Line, Line>> doubled_;  ///< The edges of the surface that a crack has doubled.
};

}  // namespace sinew
