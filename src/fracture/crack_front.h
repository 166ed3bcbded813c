// Where cracks end, and which way they are heading. All of it is read from the breaks, so a crack has no
// other record, and a cut can run on as one.
#pragma once

#include "fracture/pending_breaks.h"
#include "fracture/vicinity.h"

namespace sinew {

/// Two planes are of one crack if their normals have at least this cosine.
inline constexpr double kParallel = 0.7;

/// A place on the edge of a crack.
struct CrackFront {
  Plane plane;  ///< Its point is on the edge.
  Vec3d ahead;  ///< In the plane, away from the crack.
  Vec3d tip;    ///< The front as the particles resolve it, averaged over the midpoints of the broken bonds.
};

/// The crack that a front has left behind it.
struct Wake {
  double length = 0;        ///< How far back it goes, in spacings.
  int first_break = -1;     ///< The break at its far end.
  bool is_straight = true;  ///< It has no bend, and no other crack joins it.
};

/// The normal with which a crack goes on. It turns so as to be rid of the shear on its plane. `tension` is
/// the mean stress or strain around the front, and `drive` its J-integral if that is known.
Vec3d steer(const CrackFront& front, const Sym3<double>& tension, const Vec3d& drive = {});

/// Turns the front's normal towards `normal`, by no more than a running crack can turn in one disc. Only a
/// notch or a cut kinks at once.
Vec3d turned_gently(const CrackFront& front, const Vec3d& normal);

/// Looks at one body's cracks near a particle `i`.
class FrontFinder {
 public:
  explicit FrontFinder(const PendingBreaks& pending)
      : pending_(pending), body_(pending.body()), vicinity_(body_) {}

  /// Whether the particle, or one of its family, has lost a bond on the edge of a crack.
  bool is_near_front(int i) const;

  /// The nearest edge of a crack, as it was before this step.
  std::optional<CrackFront> front_near(int i);

  /// Follows the crack back from its front, for up to this many spacings.
  Wake wake_of(int i, const CrackFront& front, double spacings);

  /// The nearest crack that is parallel to a plane, within some distance of its point. Breaks that were
  /// chosen in this step count too.
  std::optional<Plane> crack_beside(int i, const Plane& plane, double distance);

 private:
  bool is_on_edge(const Break& broken) const;

  const PendingBreaks& pending_;
  const LiveBody& body_;
  Vicinity vicinity_;
};

}  // namespace sinew
