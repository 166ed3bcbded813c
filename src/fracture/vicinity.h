#pragma once

#include <utility>

#include "model/live_body.h"

namespace sinew {

/// The distance between particles around this one, which in a graded mesh is not the body's `spacing`.
inline double local_spacing(const LiveBody& body, int i) {
  const Cloud& cloud = body.rest.cloud;
  if (cloud.is_lattice) return body.spacing;
  double size = cloud.particles[i].size;
  for (const int j : cloud.families[i]) size += cloud.particles[j].size;
  size /= static_cast<double>(cloud.families[i].size() + 1);
  return body.is_cloth() ? std::sqrt(size) : std::cbrt(size);
}

/// Finds the matter around a particle by following the bonds that are left. So it goes round the tip of a
/// crack, but never across one, or across any other gap.
class Vicinity {
 public:
  explicit Vicinity(const LiveBody& body) : cloud_(body.cloud()), is_found_(body.count()) {}

  /// Returns `start` and every particle that bonds lead to through particles that pass `accepts`. The result
  /// is valid until the next call.
  template <class Accepts>
  const std::vector<int>& reached_from(int start, Accepts accepts) {
    found_ = tried_ = {start};
    is_found_[start] = 1;
    for (size_t next = 0; next < found_.size(); ++next) {
      for (const int j : cloud_.families[found_[next]]) {
        if (std::exchange(is_found_[j], 1) != 0) continue;
        tried_.push_back(j);
        if (accepts(j)) found_.push_back(j);
      }
    }
    for (const int i : tried_) is_found_[i] = 0;
    return found_;
  }

  const std::vector<int>& within(double radius, const Vec3d& centre, int start) {
    return reached_from(
        start, [&](int j) { return squared_length(cloud_.particles[j].position - centre) < square(radius); });
  }

 private:
  const Cloud& cloud_;
  std::vector<char> is_found_;
  std::vector<int> found_, tried_;
};

}  // namespace sinew
