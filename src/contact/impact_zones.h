#pragma once

#include "contact/guard_kernels.h"
#include "geometry/disjoint_sets.h"
#include "sinew/device.h"

namespace sinew {

/// Joins the particles of pairs that cross into zones, and gives all of a zone one move, so that nothing
/// within it can cross (Provot 1997). A zone keeps its momentum, or follows its pinned particles if it has
/// any. This is seldom needed, so the host does it.
class ImpactZones {
 public:
  /// The zones' moves are averaged from the move as it is now.
  ImpactZones(Device& device, const GuardFields& fields);

  /// Merges the pairs that were last found to cross into zones, and updates the move. Returns false if each
  /// pair was within one zone already.
  bool grow(const GuardFields& fields);

 private:
  Device& device_;
  DisjointSets zones_;
  std::vector<int> members_;
  std::vector<Vec3f> moves_;
  std::vector<float> is_free_, masses_;
};

}  // namespace sinew
