#pragma once

#include <functional>

#include "fracture/pending_breaks.h"
#include "fracture/tension_kernel.h"
#include "fracture/vicinity.h"

namespace sinew {

/// One body's stresses on the host, and what they mean for a crack. A single particle's stress at a tip
/// depends on the spacing and on the lattice. So the functions here sum over a few spacings, which removes
/// that dependence. All places and directions are at rest, and `i` is a particle near the place.
class StressField {
 public:
  StressField(const LiveBody& body, Records<Stressed<float>> stressed, Field<Tension<float>> tensions)
      : body_(body), stressed_(stressed), tensions_(tensions), vicinity_(body) {}

  /// Return a particle's greatest tension, or its tension along a direction.
  Tension<float> tension(int i) const { return tensions_[body_.first + i]; }
  Tension<float> tension(int i, const Vec3d& along) const {
    return tension_along(stressed(i), as<float>(along));
  }

  /// Rice's J-integral: the energy that a crack's edge frees as it moves, in J/m², along the way that it is
  /// driven.
  Vec3d release_rate(int i, const Vec3d& tip);

  /// A multiple of the mean stress in the matter that is pulled.
  Sym3<double> stress_around(int i, const Vec3d& place);
  /// Returns the direction of the greatest tension in stress_around(). A new crack is normal to it.
  Vec3d pull_around(int i, const Vec3d& place) { return greatest_direction(stress_around(i, place)); }

  /// The particles along a plane through a body, as far as unbroken bonds connect them.
  struct Section {
    double load;  ///< The mean of `load_of`.
    std::vector<int> particles;
  };

  /// The section on a plane, within a radius of its point. A radius under a few spacings cannot be resolved.
  /// The load is then fitted over a few spacings, and extrapolated to the surface if `is_at_surface`.
  Section section(int i, const Plane& plane, double radius, bool is_at_surface,
                  const std::function<double(int)>& load_of);

 private:
  Stressed<float> stressed(int i) const { return stressed_[body_.first + i]; }

  const LiveBody& body_;
  Records<Stressed<float>> stressed_;
  Field<Tension<float>> tensions_;
  Vicinity vicinity_;
};

}  // namespace sinew
