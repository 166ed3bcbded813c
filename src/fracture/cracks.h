#pragma once

#include "fracture/crack_front.h"

namespace sinew {

/// Adds a disc of about a spacing at a time to one body's cracks. The discs join up into smooth surfaces.
///
/// Each function works near a particle `i`, and returns whether any bond breaks. `load` is a multiple of what
/// can be borne there. A crumb, which is a piece of only a few particles, comes off only under a load far
/// above 1.
class CrackGrower {
 public:
  /// Cracks stop at a material that cannot crack, unless `tears_anything` is set for a solver that limits
  /// stretch.
  explicit CrackGrower(PendingBreaks& pending, bool tears_anything = false)
      : pending_(pending), body_(pending.body()), vicinity_(body_), tears_anything_(tears_anything) {}

  /// Starts a crack around the plane's point.
  bool start(int i, const Plane& plane, double load);
  /// Starts a crack regardless of the sides that earlier breaks gave the particles. It is meant for a
  /// ligament that is left between two cracks.
  bool snap(int i, const Plane& plane, double load);
  /// Carries a crack on past the particle, with a new normal.
  bool extend(int i, const CrackFront& front, const Vec3d& normal, double load);
  /// Carries a crack on as two branches.
  bool fork(int i, const CrackFront& front);

 private:
  struct Disc {
    Plane plane;
    double radius;  ///< In spacings.
    Vec3d ahead{};
    double behind = -DBL_MAX;  ///< The disc starts this far along `ahead` from its centre.
    bool keeps_sides = true;
  };

  bool may_crack(int i, int j) const;
  bool add_disc(int i, const Disc& disc, double load);

  PendingBreaks& pending_;
  const LiveBody& body_;
  Vicinity vicinity_;
  bool tears_anything_;
};

}  // namespace sinew
